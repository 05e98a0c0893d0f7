/*
 * The loop of a front end that has a terminal, ready made. Between slices it reads keys, takes
 * signals, has the listeners refreshed, and sleeps. It serves a session without a host too.
 */
#ifndef EMU_SESSION_LOOP_H
#define EMU_SESSION_LOOP_H

#include "emu/session/run.h"

/* Runs, at the session's speed, to the first instruction boundary at or after `cycle`. While it
 * does, the host's terminal is the console, unless a window has taken that over. */
SessionStop session_run(Session *session, uint64_t cycle);

/* The same for a script that waits for the guest: it reads no piped input and never idles at wall
 * speed, since no user is awaited. */
SessionStop session_run_unattended(Session *session, uint64_t cycle);

/* Runs `count` steps, each an instruction or the entry into a handler. */
SessionStop session_step(Session *session, uint64_t count);

typedef enum SessionWakeup {
    SESSION_WAIT_READABLE,
    SESSION_WAIT_INTERRUPTED, /* SIGINT */
    SESSION_WAIT_CONTINUED,   /* SIGCONT, as after Ctrl-Z and `fg` */
    SESSION_WAIT_RESUME,      /* session_request_resume */
    SESSION_WAIT_QUIT,
} SessionWakeup;

/* Waits, with the machine stopped and the window live, until descriptor `fd` can be read; with -1,
 * for the other wakeups only. SIGINT, SIGTERM and SIGHUP are blocked and arrive only this way. */
SessionWakeup session_wait(Session *session, int fd);

/* The same until the host's time `until` at the latest: SESSION_WAIT_READABLE unless SIGINT came or
 * the run is to end. It may return early. */
SessionWakeup session_pause(Session *session, uint64_t until);

/*
 * One turn of the loop, for a front end that calls session_run_slice itself: attends to the host,
 * and sleeps until the host's time `until` at the latest. Returns whether `fd`, which may be -1,
 * can be read.
 */
bool session_serve_host(Session *session, uint64_t until, int fd);

/*
 * Writes what the console has printed. The terminal is the console's during a run and has its own
 * modes otherwise, so such a front end calls this when the run has ended.
 */
void session_prepare_terminal(const Session *session);

/* Steps that take less of the host's time leave the terminal, and commands typed ahead, alone. */
#define BRIEF_STEPPING UINT64_C(100000000)

#endif
