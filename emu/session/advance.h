/* The one place where a session runs its machine, forwards or over its past. */
#ifndef EMU_SESSION_ADVANCE_H
#define EMU_SESSION_ADVANCE_H

#include "emu/session/session.h"

/*
 * Runs once towards `limit`, not past anything in the log, and does what the stop calls for.
 * `*now` is the host's time, which this brings up to date: reading the clock is not free.
 */
SessionStop session_advance(Session *session, uint64_t limit, uint64_t *now);

#endif
