#include "emu/session/pace.h"

#include "emu/session/object.h"

/* With a window, once the guest is up: slow enough to follow the clock hands by eye. */
#define WATCHING_SPEED 4.0
#define FRAMES_PER_SECOND 60
#define CREDIT_STEP (10 * NANOSECONDS_PER_MILLISECOND)
/* A paced run makes up for this much lost time, and no more. */
#define MOST_ARREARS (250 * NANOSECONDS_PER_MILLISECOND)
/* A system that has shown no prompt yet may sleep this long on its way up. */
#define BOOT_PAUSE_SECONDS 8
/* A guest that is short of memory sleeps between the pagedaemon's rounds, four to a second. */
#define TRANSFER_PAUSE_MICROSECONDS 500000
/* With no user, a guest that has printed nothing for so long is taken to wait for good. */
#define HOPELESS_SECONDS 600

static uint64_t cycle_nanoseconds(const Session *session)
{
    return NANOSECONDS_PER_SECOND / session_rate(session);
}

static bool has_window(const Session *session)
{
    return session->host != NULL && session->host->has_window;
}

double session_speed(const Session *session)
{
    if (session->pace.speed != SPEED_DEFAULT) {
        return session->pace.speed;
    }
    return has_window(session) ? WATCHING_SPEED : SPEED_MAX;
}

void session_set_speed(Session *session, double speed)
{
    session->pace.speed = speed;
    session->pace.due = host_now();
}

void pace_start(Session *session)
{
    session->pace.due = host_now();
    session->pace.waits_for_user = false;
}

void pace_wake(Session *session)
{
    if (session->pace.waits_for_user) {
        pace_start(session);
    }
}

void pace_reset_credit(Session *session)
{
    /* One step is owed at once, since the clocks run free until their first credit. */
    session->pace.credited = host_now() - CREDIT_STEP;
    session->pace.clock_until = 0;
}

void pace_credit_clocks(Session *session, uint64_t now)
{
    Pace *pace = &session->pace;
    SessionState *state = &session->state;
    if (!state->host_clock) {
        return;
    }
    while (now - pace->credited >= CREDIT_STEP) {
        const uint64_t cycles =
            earlier((now - pace->credited) / cycle_nanoseconds(session), INT32_MAX);
        machine_input(session->machine, INPUT_CLOCK_CREDIT, 0, (uint32_t)cycles);
        pace->credited += cycles * cycle_nanoseconds(session);
        const uint64_t cycle = session_cycle(session);
        pace->clock_until = (pace->clock_until > cycle ? pace->clock_until : cycle) + cycles;
    }
}

static bool follows_wall(const Session *session)
{
    return session->state.host_clock && !history_repeats(&session->history);
}

/* The cycles for which the guest's clocks can still run. */
static uint64_t credit_left(const Session *session)
{
    return session->pace.clock_until - earlier(session->pace.clock_until, session_cycle(session));
}

/* The pace while the guest works. By default it comes up, and runs scripts, as fast as it can. */
static double working_speed(const Session *session)
{
    const Pace *pace = &session->pace;
    if (follows_wall(session) && credit_left(session) > session_rate(session) / 4 &&
        session_speed(session) >= 1) {
        return SPEED_MAX;
    }
    if (pace->speed == SPEED_DEFAULT && !(pace->has_come_up && session->goal.attended)) {
        return SPEED_MAX;
    }
    return session_speed(session);
}

uint64_t pace_stretch_end(const Session *session)
{
    const double speed = working_speed(session);
    uint64_t cycles = feeder_interval(session->machine);
    if (speed != SPEED_MAX) {
        cycles = earlier(cycles,
                         (uint64_t)(speed * (double)session_rate(session) / FRAMES_PER_SECOND) + 1);
    }
    if (follows_wall(session) && credit_left(session) != 0) {
        cycles = earlier(cycles, credit_left(session));
    }
    return session_cycle(session) + cycles;
}

static bool has_caller(const Session *session)
{
    for (uint32_t line = 0; line < LINE_COUNT; line++) {
        if (hardware_line_has_carrier(session->machine->hardware, line)) {
            return true;
        }
    }
    return false;
}

/* Whether someone may yet give input that is not here already. */
static bool expects_user(const Session *session)
{
    const Host *host = session->host;
    if (session->network != NULL) {
        return !network_has_frames(session->network);
    }
    if (session->telnet != NULL && (session->goal.attended || has_caller(session))) {
        return !session->pipe_ready;
    }
    return session->goal.attended && host != NULL &&
           (host->has_window || (console_reads_input(session) && !session->pipe_ready));
}

/* Whether an idle guest should keep to the wall's pace, rather than skip to what comes next. */
static bool should_idle(const Session *session, uint64_t goal)
{
    const FeederState *console = &session->feeder.state;
    if (follows_wall(session)) {
        return credit_left(session) == 0 && feeder_waiting(&session->feeder) == 0;
    }
    if (history_repeats(&session->history)) {
        return has_window(session) && session->goal.attended;
    }
    if (feeder_waiting(&session->feeder) != 0 || session->pipe_ready) {
        return false;
    }
    const uint64_t silence = session_cycle(session) - console->last_output;
    if (console->saw_user && !console->started && !session->pace.has_come_up &&
        silence < BOOT_PAUSE_SECONDS * session_rate(session)) {
        return false;
    }
    const bool is_endless = goal == SESSION_FOREVER && session->options.limit_seconds == 0;
    const bool is_hopeless = (session->goal.attended && console->at_prompt) ||
                             silence > HOPELESS_SECONDS * session_rate(session);
    return expects_user(session) || (is_endless && is_hopeless);
}

/* Whether an idle guest has used a drive so lately that its job is most likely not done. */
static bool is_between_transfers(Session *session)
{
    Pace *pace = &session->pace;
    uint64_t transfers = 0;
    for (uint32_t index = 0; index < UNIT_COUNT; index++) {
        const UnitActivity activity = hardware_unit(session->machine->hardware, index).activity;
        transfers += activity.reads + activity.writes;
    }
    if (transfers != pace->transfers) {
        pace->transfers = transfers;
        pace->transfers_seen = session_cycle(session);
    }
    return session_cycle(session) - pace->transfers_seen <
               machine_microseconds(session->machine, TRANSFER_PAUSE_MICROSECONDS) &&
           !session->feeder.state.at_prompt && !follows_wall(session);
}

void pace_account(Session *session, uint64_t cycles, uint64_t goal, uint64_t now)
{
    Pace *pace = &session->pace;
    const Machine *machine = session->machine;
    const bool is_idle = machine->cpu->idle.waiting && !hardware_is_busy(machine->hardware);
    const bool is_free = pace->speed == SPEED_DEFAULT || pace->speed == SPEED_MAX;
    pace->has_come_up |= is_idle && session->feeder.state.at_prompt;
    /* A busy guest may sleep for a tick now and then, and a stretch may happen to end there. */
    const bool stays_idle = is_idle && (pace->was_idle || follows_wall(session));
    pace->was_idle = is_idle;
    pace->waits_for_user =
        stays_idle && is_free && should_idle(session, goal) && !is_between_transfers(session);

    const double speed = pace->waits_for_user ? 1 : working_speed(session);
    if (speed == SPEED_MAX) {
        pace->due = now;
    } else if (pace->waits_for_user && follows_wall(session)) {
        pace->due = now + 2 * CREDIT_STEP;
    } else {
        pace->due = pace->due + MOST_ARREARS < now ? now - MOST_ARREARS : pace->due;
        pace->due += (uint64_t)((double)(cycles * cycle_nanoseconds(session)) / speed);
    }
}
