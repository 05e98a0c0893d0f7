/*
 * Running a session a slice at a time. The front end owns the loop:
 *
 *     session_begin_run(session, (RunGoal){.cycle = SESSION_FOREVER, .attended = true});
 *     for (Slice slice; !(slice = session_run_slice(session)).ended;) {
 *         ...answer its own events, draw, and sleep until slice.due...
 *     }
 *
 * Nothing here waits or draws. emu/session/loop.h has that loop ready made for a terminal.
 */
#ifndef EMU_SESSION_RUN_H
#define EMU_SESSION_RUN_H

#include "emu/host/poller.h"
#include "emu/session/session.h"

/* How far a run is to go. */
typedef struct RunGoal {
    uint64_t cycle; /* to the first instruction boundary at or after it, or SESSION_FOREVER */
    uint64_t steps; /* if not 0, this many instead: each an instruction or the entry to a handler */
    bool attended;  /* a user may type, so an idle guest keeps to the wall's pace */
} RunGoal;

typedef struct Slice {
    bool ended;       /* the run is over, and session_is_running is false again */
    SessionStop stop; /* why, if it is */
    uint64_t due;     /* if not, the host's time (host_now) at which there is more to run */
} Slice;

/* Starts a run, and runs nothing yet. No run may be in progress. */
void session_begin_run(Session *session, RunGoal goal);

/*
 * Runs what is due of the run in progress, for about 2 ms of the host's time or 20 ms of the
 * guest's, whichever is longer. A call before `due` is harmless. Between two calls any function of
 * session.h may be used; session_request_stop makes the next one end the run.
 */
Slice session_run_slice(Session *session);

/* Adds the sockets of the machine's lines, at whose news a slice is due early. */
void session_watch_lines(const Session *session, Poller *poller);

/* Calls each listener's `refresh`. A front end does so between slices, before it draws. */
void session_refresh(Session *session);

/* Whether session_request_resume was called since the last run began, or since this last said so.
 */
bool session_take_resume_request(Session *session);

#endif
