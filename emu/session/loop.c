#include "emu/session/loop.h"

#include "emu/session/object.h"

#define REFRESH_INTERVAL (NANOSECONDS_PER_SECOND / 60)

enum { CONTROL_C = 0x03, PASTE_SIZE = 4096 };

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
        if (keys[count] == session_escape_key(session)
                ? !host_key_repeats(host, keys[count])
                : keys[count] == CONTROL_C && !session->goal.attended) {
            session->request = SESSION_INTERRUPTED;
            break;
        }
        count++;
    }
    session->quitting |= host->input_ended;
    session_send(session, keys, count);
}

static void take_input(Session *session)
{
    if (session->host->input_is_terminal) {
        read_keys(session);
    } else {
        session->pipe_ready = true;
        pace_wake(session);
    }
}

static bool wakes_to_refresh(const Session *session)
{
    bool has_refresher = false;
    for (const SessionListener *listener = session->listeners; listener != NULL;
         listener = listener->next) {
        has_refresher |= listener->refresh != NULL;
    }
    return has_refresher && (session->host == NULL || session->host->has_window);
}

static void refresh_if_due(Session *session)
{
    if (host_now() < session->next_refresh) {
        return;
    }
    session_refresh(session);
    /* However slow the drawing is, the machine gets a share of the time. */
    const uint64_t soonest = host_now() + REFRESH_INTERVAL / 4;
    const uint64_t regular = session->next_refresh + REFRESH_INTERVAL;
    session->next_refresh = regular > soonest ? regular : soonest;
}

/* Sleeps until the host's time `until`, or the next refresh, or until a descriptor is ready.
 * Returns whether SIGINT came. */
static bool sleep_until(Session *session, Poller *poller, uint64_t until)
{
    Host *host = session->host;
    if (wakes_to_refresh(session)) {
        until = earlier(until, session->next_refresh);
    }
    poller_add(poller, host != NULL ? host->signal_fd : -1, READY_TO_READ);
    poller_wait(poller, earlier(until - earlier(until, host_now()), NANOSECONDS_PER_SECOND));
    if (host == NULL) {
        return false;
    }
    const bool interrupted = poller_found(poller, host->signal_fd) != 0 && host_take_signals(host);
    session->quitting |= host->quitting;
    return interrupted;
}

void session_prepare_terminal(const Session *session)
{
    if (session->host != NULL) {
        host_flush(session->host);
        host_set_raw(session->host, session->running);
    }
}

bool session_serve_host(Session *session, uint64_t until, int fd)
{
    session_prepare_terminal(session);
    const bool reads_input = console_reads_input(session) && !session->pipe_ready;
    Poller poller;
    poller.count = 0;
    poller_add(&poller, fd, READY_TO_READ);
    poller_add(&poller, reads_input ? HOST_STDIN : -1, READY_TO_READ);
    session_watch_lines(session, &poller);
    const bool must_stop = session->request != SESSION_REACHED || session->quitting;
    if (sleep_until(session, &poller, session->running && must_stop ? 0 : until)) {
        session->request = SESSION_INTERRUPTED;
    }
    if (reads_input && poller_found(&poller, HOST_STDIN) != 0) {
        take_input(session);
    }
    refresh_if_due(session);
    return fd >= 0 && poller_found(&poller, fd) != 0;
}

static SessionStop run_to_goal(Session *session, RunGoal goal)
{
    session_begin_run(session, goal);
    const uint64_t first_service = goal.steps != 0 ? host_now() + BRIEF_STEPPING : 0;
    Slice slice = {.due = 0};
    while (!slice.ended) {
        if (host_now() >= first_service) {
            session_serve_host(session, slice.due, -1);
        }
        slice = session_run_slice(session);
    }
    session_prepare_terminal(session);
    return slice.stop;
}

SessionStop session_run(Session *session, uint64_t cycle)
{
    return run_to_goal(session, (RunGoal){.cycle = cycle, .attended = true});
}

SessionStop session_run_unattended(Session *session, uint64_t cycle)
{
    return run_to_goal(session, (RunGoal){.cycle = cycle});
}

SessionStop session_step(Session *session, uint64_t count)
{
    return count != 0 ? run_to_goal(session, (RunGoal){.steps = count}) : SESSION_REACHED;
}

SessionWakeup session_wait(Session *session, int fd)
{
    while (!session->quitting) {
        if (session_take_resume_request(session)) {
            return SESSION_WAIT_RESUME;
        }
        Poller poller;
        poller.count = 0;
        poller_add(&poller, fd, READY_TO_READ);
        if (sleep_until(session, &poller, UINT64_MAX)) {
            return SESSION_WAIT_INTERRUPTED;
        }
        if (fd >= 0 && session->host != NULL && session->host->was_continued) {
            session->host->was_continued = false;
            return SESSION_WAIT_CONTINUED;
        }
        refresh_if_due(session);
        if (fd >= 0 && poller_found(&poller, fd) != 0 && !session->quitting) {
            return SESSION_WAIT_READABLE;
        }
    }
    return SESSION_WAIT_QUIT;
}

SessionWakeup session_pause(Session *session, uint64_t until)
{
    Poller poller;
    poller.count = 0;
    const bool interrupted = sleep_until(session, &poller, until);
    refresh_if_due(session);
    if (session->quitting) {
        return SESSION_WAIT_QUIT;
    }
    return interrupted ? SESSION_WAIT_INTERRUPTED : SESSION_WAIT_READABLE;
}
