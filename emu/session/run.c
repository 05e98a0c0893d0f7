/* A slice is as many stretches as are due and fit in its time. Input enters between stretches. */
#include "emu/session/run.h"

#include "emu/session/advance.h"
#include "emu/session/object.h"
#include "emu/session/saving.h"

#define SLICE_TIME (2 * NANOSECONDS_PER_MILLISECOND)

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

bool session_take_resume_request(Session *session)
{
    const bool requested = session->resume_requested;
    session->resume_requested = false;
    return requested;
}

bool session_is_running(const Session *session)
{
    return session->running;
}

void session_refresh(Session *session)
{
    for (SessionListener *listener = session->listeners, *next; listener != NULL; listener = next) {
        next = listener->next;
        if (listener->refresh != NULL) {
            listener->refresh(listener->context);
        }
    }
}

static bool serves_lines(const Session *session)
{
    return session->telnet != NULL && !history_repeats(&session->history);
}

static bool serves_network(const Session *session)
{
    return session->network != NULL && !history_repeats(&session->history);
}

void session_watch_lines(const Session *session, Poller *poller)
{
    if (session->running && serves_network(session)) {
        network_watch(session->network, poller);
    }
    if (session->running && serves_lines(session)) {
        telnet_watch(session->telnet, poller);
    }
}

static void serve_lines(Session *session)
{
    const uint64_t inputs = session->history.log.position;
    if (serves_lines(session)) {
        telnet_service(session->telnet);
    }
    if (serves_network(session)) {
        network_service(session->network);
    }
    peripherals_flush(session);
    if (session->history.log.position != inputs) {
        pace_wake(session);
    }
}

/* Why the run may not go on, or SESSION_REACHED. */
static SessionStop pending_stop(const Session *session)
{
    if (session->quitting) {
        return SESSION_QUIT;
    }
    if (session->request == SESSION_REACHED && session_cycle(session) >= session_limit(session)) {
        return SESSION_LIMIT;
    }
    return session->request;
}

/* Gives the machine what is due from the host, and returns the cycle at which more may be. */
static uint64_t feed(Session *session, uint64_t now)
{
    history_settle(&session->history);
    if (history_repeats(&session->history)) {
        return CYCLE_NEVER;
    }
    pace_credit_clocks(session, now);
    if (session->network != NULL) {
        network_deliver(session->network);
    }
    return console_feed(session);
}

static SessionStop run_stretch(Session *session, uint64_t *now)
{
    const uint64_t next_input = feed(session, *now);
    if (session->request != SESSION_REACHED) {
        return session->request;
    }
    const uint64_t goal = session->goal.cycle;
    const uint64_t start = session_cycle(session);
    const uint64_t limit = earlier(earlier(goal, session_limit(session)),
                                   earlier(next_input, pace_stretch_end(session)));
    const SessionStop stop = session_advance(session, limit, now);
    pace_account(session, session_cycle(session) - earlier(start, session_cycle(session)), goal,
                 *now);
    return stop;
}

/* A step is a run to the next cycle, and is never paced. */
static void aim_at_next_step(Session *session)
{
    session->goal.steps--;
    session->goal.cycle = session_cycle(session) + 1;
}

static bool has_reached_goal(Session *session)
{
    if (session_cycle(session) >= session->goal.cycle && session->goal.steps != 0) {
        aim_at_next_step(session);
        session->pace.due = 0;
    }
    return session_cycle(session) >= session->goal.cycle;
}

void session_begin_run(Session *session, RunGoal goal)
{
    session->goal = goal;
    if (goal.steps != 0) {
        aim_at_next_step(session);
    }
    session->running = true;
    session->pipe_ready = false;
    session->request = SESSION_REACHED;
    session->resume_requested = false;
    saving_forget_origin(session);
    history_settle(&session->history);
    pace_start(session);
}

static Slice end_run(Session *session, SessionStop stop)
{
    session->running = false;
    session->request = SESSION_REACHED;
    serve_lines(session);
    recorder_flush(&session->recorder);
    return (Slice){.ended = true, .stop = stop};
}

Slice session_run_slice(Session *session)
{
    history_settle(&session->history);
    serve_lines(session);
    uint64_t now = host_now();
    const uint64_t end = now + SLICE_TIME;
    for (;;) {
        SessionStop stop = pending_stop(session);
        if (stop != SESSION_REACHED || has_reached_goal(session)) {
            return end_run(session, stop);
        }
        if (now < session->pace.due || now >= end) {
            recorder_flush(&session->recorder);
            return (Slice){.due = session->pace.due};
        }
        stop = run_stretch(session, &now);
        if (stop != SESSION_REACHED) {
            return end_run(session, stop);
        }
    }
}
