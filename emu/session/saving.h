/* Joins a session to its store: what it adds to saved states, and how it starts from one. */
#ifndef EMU_SESSION_SAVING_H
#define EMU_SESSION_SAVING_H

#include "emu/session/session.h"
#include "emu/store/replay.h"

/* Sets up the store of a session that has its machine. */
void saving_connect(Session *session);

/* Reads the file of --restore or --replay. NULL on failure. */
const SavedState *saving_read_origin(Session *session);

/* Gives the machine that state, and a replay its future. */
bool saving_start_from_origin(Session *session);

/* Frees the snapshot of --restore, once the machine is about to leave that state. */
void saving_forget_origin(Session *session);

/* Acts on a change, or on the end, of the recording that is being replayed. */
void saving_replay(Session *session, const RecordedEvent *record);

#endif
