/* The session's end of the console: what the guest has printed, and what is on its way to it. */
#ifndef EMU_SESSION_CONSOLE_H
#define EMU_SESSION_CONSOLE_H

#include "emu/session/session.h"
#include "emu/store/saved_state.h"

/* A stretch of the console's output, which may reach past the present when that is in the past. */
typedef struct ConsoleText {
    Buffer bytes;
    uint64_t start; /* how many came before it */
} ConsoleText;

/* Starts to listen to the session's machine. */
void console_connect(Session *session);

/* Makes the text agree with the count of printed bytes, after that has jumped. */
void console_follow_jump(Session *session);

/* Whether the run in progress takes the console's input from standard input. */
bool console_reads_input(const Session *session);

/* Gives the machine the input that is due, and returns the cycle at which more may be. */
uint64_t console_feed(Session *session);

/* Adds the console's sections to a state, and fills in `saved_feeder`. */
void console_save(Session *session, Payload *state);

/* Takes them back, once the state's fields have been loaded. */
void console_restore(Session *session, const SavedState *saved);

#endif
