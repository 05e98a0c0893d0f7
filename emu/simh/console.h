/* The console as a command file sees it: EXPECT's rules, what SEND has queued, and the log. */
#ifndef EMU_SIMH_CONSOLE_H
#define EMU_SIMH_CONSOLE_H

#include "emu/simh/pattern.h"
#include "emu/simh/script.h"

enum { SIMH_RULE_LIMIT = 256, SIMH_HEARD_SIZE = 2 * SIMH_LINE_SIZE };

typedef struct SimhRule {
    SimhWord text;
    SimhPattern *pattern; /* NULL for plain text */
    char actions[SIMH_LINE_SIZE];
    uint64_t skips; /* matches that are still to be passed over */
    uint64_t delay; /* cycles from the match to the stop */
    bool persists;
    bool clears_all;
} SimhRule;

typedef struct SimhConsole {
    SimhRule *rules[SIMH_RULE_LIMIT]; /* oldest first */
    size_t rule_count;
    char heard[SIMH_HEARD_SIZE]; /* the end of the output since the last match */
    size_t heard_size;
    uint64_t default_halt_delay;

    bool has_matched; /* the machine is to stop at `match_due`, for `match_actions` */
    uint64_t match_due;
    char match_actions[SIMH_LINE_SIZE];

    Buffer unsent; /* to be typed at `send_due` */
    uint64_t send_due;
    uint64_t default_send_delay;

    Output *log;
} SimhConsole;

/* Takes a byte of the guest's output, and stops the machine if a rule matches. */
void console_hear(Simh *simh, uint8_t byte);

/* Types what is due, and returns the cycle at which the console next needs the machine to stop. */
uint64_t console_attend(Simh *simh);

/* Whether a rule has matched and its time has come. If so, its actions are next. */
bool console_take_match(Simh *simh);

/* Whether nothing is expected, and nothing waits to be typed later. */
bool console_is_idle(const SimhConsole *console);

bool console_set_escape_key(Simh *simh, uint64_t key);

/* Takes the switches and the name of a file, to which the guest's output is added from now on. */
bool console_open_log(Simh *simh, const char *rest);
bool console_close_log(SimhConsole *console, Error *error);

void console_release(SimhConsole *console);

SimhHandler simh_expect, simh_no_expect, simh_send, simh_no_send;

#endif
