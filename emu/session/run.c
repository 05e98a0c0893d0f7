/* The run loop: slices of the machine, and between them the host's input, output and sleep. */
#include <poll.h>
#include <string.h>
#include <unistd.h>

#include "emu/session/internal.h"

#define SERVICE_INTERVAL (2 * NANOSECONDS_PER_MILLISECOND)
#define REFRESH_INTERVAL (NANOSECONDS_PER_SECOND / 60)

enum { CONTROL_C = 0x03, CONTROL_P = 0x10, PASTE_SIZE = 4096 };
enum { WATCH_SIGNALS, WATCH_INPUT, WATCH_LINES, WATCH_COUNT };

static SessionStop halted(Session *session, const char *cause)
{
    hardware_settle(session->machine->hardware);
    fail(&session->error, "%s", cause);
    return SESSION_HALTED;
}

static SessionStop answer_stop(Session *session, StopReason reason)
{
    Machine *machine = session->machine;
    switch (reason) {
    case STOP_REQUESTED:
        return session->request != SESSION_REACHED ? session->request : SESSION_BREAK;
    case STOP_HALT:
        return halted(session, session_boot_failed(session)
                                   ? "the bootstrap found no kernel that it could start"
                                   : halt_reason_text(machine->cpu->halt));
    case STOP_SOFTWARE_DONE:
        hardware_settle(machine->hardware);
        return SESSION_DONE;
    case STOP_REBOOT:
        return reboot_machine(session)
                   ? SESSION_REACHED
                   : halted(session, "a request to reboot, with no disk to boot");
    case STOP_HOST_ERROR:
        session->error = machine->host_error;
        return SESSION_BLOCKED;
    default:
        return SESSION_REACHED;
    }
}

/* Returns the cycle, beyond the present one, at which the first of them wants to look again. */
static uint64_t let_listeners_look(const Session *session)
{
    uint64_t next = CYCLE_NEVER;
    for (const SessionListener *listener = session->listeners; listener != NULL;
         listener = listener->next) {
        if (listener->before_running != NULL) {
            next = earlier(next, listener->before_running(listener->context));
        }
    }
    return next > session_cycle(session) ? next : session_cycle(session) + 1;
}

SessionStop advance(Session *session, uint64_t limit)
{
    if (session->telnet != NULL) {
        telnet_mute(session->telnet, session->history.visiting);
    }
    limit = earlier(limit, let_listeners_look(session));
    const uint64_t start = host_now();
    session->in_machine = true;
    const StopReason reason =
        machine_run(session->machine, earlier(limit, history_horizon(session)));
    session->in_machine = false;
    const SessionStop stop = answer_stop(session, reason);
    const bool replayed = history_follow(session, host_now() - start);
    return stop == SESSION_REACHED && replayed ? SESSION_REPLAYED : stop;
}

void session_request_stop(Session *session, SessionStop reason)
{
    session->quitting |= reason == SESSION_QUIT;
    session->request = reason;
    if (session->in_machine) {
        machine_stop(session->machine, STOP_REQUESTED);
    }
}

void session_request_resume(Session *session)
{
    session->resume_requested = !session->running;
}

bool session_is_running(const Session *session)
{
    return session->running;
}

void session_send(Session *session, const void *bytes, size_t size)
{
    if (size == 0 || session->history.seeking) {
        return;
    }
    Feeder *feeder = &session->feeder;
    if (history_repeats(session) && !session->sent_in_past) {
        feeder_clear(feeder, session_cycle(session));
        session->sent_in_past = true;
    }
    feeder_add(feeder, session->machine, bytes, size);
    if (session->in_machine) {
        /* Where this slice happens to end must not decide when the guest gets it. */
        const uint64_t interval = feeder_interval(session->machine);
        feeder->state.next_offer = (session_cycle(session) / interval + 1) * interval;
    } else if (session->sent_in_past) {
        history_discard_future(session);
    }
    if (session->pace.waits_for_user) {
        pace_start(session);
    }
}

bool reads_input(const Session *session)
{
    const Host *host = session->host;
    if (host == NULL || host->input_ended || !session->running) {
        return false;
    }
    if (host->input_is_terminal) {
        return host->is_raw;
    }
    return session->attended && !host->has_window && !session->options.monitor &&
           !history_repeats(session);
}

static bool reads_pipe(const Session *session)
{
    return reads_input(session) && !session->host->input_is_terminal;
}

/* A pipe is read only as the guest takes its bytes, so what follows a Ctrl-P is left for the
 * monitor. */
static int next_piped_byte(void *context)
{
    Session *session = context;
    uint8_t byte;
    if (session->request != SESSION_REACHED || host_read(session->host, &byte, 1) == 0) {
        session->pipe_ready = false;
        return -1;
    }
    if (byte == CONTROL_P) {
        session->request = SESSION_INTERRUPTED;
        return -1;
    }
    return byte;
}

/* With a window the terminal is the monitor's, and any key calls that up. Ctrl-C is the guest's
 * only while the user, and no command, is talking to it. */
static void read_keys(Session *session)
{
    Host *host = session->host;
    if (host->has_window) {
        session->request = SESSION_INTERRUPTED;
        return;
    }
    uint8_t keys[PASTE_SIZE];
    size_t count = 0;
    while (count < sizeof keys && host_read(host, &keys[count], 1) == 1) {
        if (keys[count] == CONTROL_P || (keys[count] == CONTROL_C && !session->attended)) {
            session->request = SESSION_INTERRUPTED;
            break;
        }
        count++;
    }
    session->quitting |= host->input_ended;
    session_send(session, keys, count);
}

static bool has_refresher(const Session *session)
{
    for (const SessionListener *listener = session->listeners; listener != NULL;
         listener = listener->next) {
        if (listener->refresh != NULL) {
            return true;
        }
    }
    return false;
}

static void refresh_if_due(Session *session)
{
    Pace *pace = &session->pace;
    const uint64_t now = host_now();
    if (now < pace->next_refresh) {
        return;
    }
    for (SessionListener *listener = session->listeners, *next; listener != NULL; listener = next) {
        next = listener->next;
        if (listener->refresh != NULL) {
            listener->refresh(listener->context);
        }
    }
    /* However slow the drawing is, the machine gets a share of the time. */
    const uint64_t soonest = host_now() + REFRESH_INTERVAL / 4;
    pace->next_refresh = pace->next_refresh + REFRESH_INTERVAL > soonest
                             ? pace->next_refresh + REFRESH_INTERVAL
                             : soonest;
}

/* Sleeps until the host's time `until`, or the next refresh, or until a descriptor is readable. */
static void watch(const Session *session, struct pollfd watched[WATCH_COUNT], uint64_t until)
{
    const bool has_window = session->host != NULL && session->host->has_window;
    if (has_refresher(session) && (has_window || session->host == NULL)) {
        until = earlier(until, session->pace.next_refresh);
    }
    const uint64_t now = host_now();
    const uint64_t delay = earlier(until - earlier(until, now), NANOSECONDS_PER_SECOND - 1);
    watched[WATCH_SIGNALS].fd = session->host != NULL ? session->host->signal_fd : -1;
    for (size_t i = 0; i < WATCH_COUNT; i++) {
        watched[i].events = POLLIN;
    }
    ppoll(watched, WATCH_COUNT, &(struct timespec){.tv_nsec = (long)delay}, NULL);
}

/* Returns whether SIGINT came. */
static bool take_signals(Session *session, const struct pollfd watched[WATCH_COUNT])
{
    Host *host = session->host;
    const bool interrupted = watched[WATCH_SIGNALS].revents != 0 && host_take_signals(host);
    session->quitting |= host != NULL && host->quitting;
    return interrupted;
}

/* Attends to the host, sleeping until the next slice is due if nothing else comes first. */
static void serve_host(Session *session)
{
    Pace *pace = &session->pace;
    const bool serves_lines = session->telnet != NULL && !history_repeats(session);
    if (session->host != NULL) {
        host_flush(session->host);
        host_set_raw(session->host, true);
    }
    if (serves_lines) {
        telnet_service(session->telnet);
    }
    recording_flush(session);

    struct pollfd watched[WATCH_COUNT] = {
        [WATCH_INPUT].fd = reads_input(session) && !session->pipe_ready ? STDIN_FILENO : -1,
        [WATCH_LINES].fd = serves_lines ? telnet_descriptor(session->telnet) : -1,
    };
    watch(session, watched, pace->due);
    if (take_signals(session, watched)) {
        session->request = SESSION_INTERRUPTED;
    }
    if (watched[WATCH_INPUT].revents != 0 && session->host->input_is_terminal) {
        read_keys(session);
    } else if (watched[WATCH_INPUT].revents != 0) {
        session->pipe_ready = true;
    }
    if (watched[WATCH_LINES].revents != 0) {
        telnet_service(session->telnet);
    }
    if (pace->waits_for_user && (session->pipe_ready || watched[WATCH_LINES].revents != 0)) {
        pace_start(session);
    }
    refresh_if_due(session);
    pace->next_service = host_now() + SERVICE_INTERVAL;
}

/* Gives the machine what is due from the host, and returns the cycle at which more may be. */
static uint64_t feed(Session *session)
{
    history_settle(session);
    if (history_repeats(session)) {
        return CYCLE_NEVER;
    }
    pace_credit_clocks(session, host_now());
    return feeder_offer(&session->feeder, session->machine,
                        reads_pipe(session) ? next_piped_byte : NULL, session);
}

static SessionStop standing_stop(const Session *session)
{
    if (session->quitting) {
        return SESSION_QUIT;
    }
    if (session->request == SESSION_REACHED && session_cycle(session) >= session_limit(session)) {
        return SESSION_LIMIT;
    }
    return session->request;
}

static SessionStop run_slice(Session *session, uint64_t goal)
{
    const uint64_t next_input = feed(session);
    if (session->request != SESSION_REACHED) {
        return session->request;
    }
    const uint64_t limit = session_limit(session);
    const uint64_t start = session_cycle(session);
    const SessionStop stop = advance(
        session, earlier(earlier(goal, limit), earlier(next_input, pace_slice_end(session))));
    pace_account(session, session_cycle(session) - earlier(start, session_cycle(session)), goal,
                 host_now());
    return stop;
}

static SessionStop run_until(Session *session, uint64_t goal)
{
    for (;;) {
        SessionStop stop = standing_stop(session);
        if (stop != SESSION_REACHED || session_cycle(session) >= goal) {
            return stop;
        }
        const uint64_t now = host_now();
        if (now >= session->pace.next_service || now < session->pace.due) {
            serve_host(session);
        }
        if (standing_stop(session) == SESSION_REACHED && host_now() >= session->pace.due) {
            stop = run_slice(session, goal);
        }
        if (stop != SESSION_REACHED) {
            return stop;
        }
    }
}

static void begin_run(Session *session, bool attended)
{
    session->running = true;
    session->attended = attended;
    session->pipe_ready = false;
    session->request = SESSION_REACHED;
    session->resume_requested = false;
    history_settle(session);
    pace_start(session);
}

static SessionStop end_run(Session *session, SessionStop stop)
{
    session->running = false;
    session->request = SESSION_REACHED;
    if (session->telnet != NULL && !history_repeats(session)) {
        telnet_service(session->telnet);
    }
    recording_flush(session);
    if (session->host != NULL) {
        host_flush(session->host);
        host_set_raw(session->host, false);
    }
    return stop;
}

SessionStop session_run(Session *session, uint64_t cycle)
{
    begin_run(session, true);
    return end_run(session, run_until(session, cycle));
}

SessionStop session_run_unattended(Session *session, uint64_t cycle)
{
    begin_run(session, false);
    return end_run(session, run_until(session, cycle));
}

SessionStop session_step(Session *session, uint64_t count)
{
    begin_run(session, false);
    /* A few steps leave the terminal, and commands typed ahead on it, alone. */
    session->pace.next_service = host_now() + 50 * SERVICE_INTERVAL;
    SessionStop stop = SESSION_REACHED;
    for (; count > 0 && stop == SESSION_REACHED; count--) {
        session->pace.due = 0;
        stop = run_until(session, session_cycle(session) + 1);
    }
    return end_run(session, stop);
}

SessionWakeup session_wait(Session *session, int fd)
{
    while (!session->quitting) {
        if (session->resume_requested) {
            session->resume_requested = false;
            return SESSION_WAIT_RESUME;
        }
        struct pollfd watched[WATCH_COUNT] = {[WATCH_INPUT].fd = fd, [WATCH_LINES].fd = -1};
        watch(session, watched, UINT64_MAX);
        if (take_signals(session, watched)) {
            return SESSION_WAIT_INTERRUPTED;
        }
        refresh_if_due(session);
        if (watched[WATCH_INPUT].revents != 0 && !session->quitting) {
            return SESSION_WAIT_READABLE;
        }
    }
    return SESSION_WAIT_QUIT;
}
