/* The flow of a command file: its lines, nested files, labels, actions and traps. */
#ifndef EMU_SIMH_SCRIPT_H
#define EMU_SIMH_SCRIPT_H

#include "emu/simh/simh.h"
#include "emu/simh/words.h"

enum { SIMH_DEPTH_LIMIT = 20, SIMH_ARGUMENT_COUNT = 10 };

/* One DO or CALL. It owns its strings. */
typedef struct SimhFrame {
    char *path;
    char *text;
    const char *next; /* the line after the present one */
    uint32_t line;
    char *arguments[SIMH_ARGUMENT_COUNT]; /* %0 to %9; NULL for one that was not given */
    char *actions;                        /* commands that come before the next line, or NULL */
    bool condition_failed;                /* in the last IF, so an ELSE applies */
    bool verifies;                        /* each command is printed before it runs */
    bool stops_at_mistakes;
    bool traps;
    char *on_error;
    char *on_assertion;
} SimhFrame;

typedef struct SimhScript {
    SimhFrame frames[SIMH_DEPTH_LIMIT];
    size_t depth;
    bool last_failed; /* for %STATUS% */
} SimhScript;

/* Takes the command's text after its name. False leaves an error. */
typedef bool SimhHandler(Simh *simh, const char *rest);

/* Opens the file that the options name. */
bool script_start(Simh *simh);

/* Runs one command, and deals with its failure. At the end of the file, sets `has_ended`. */
void script_step(Simh *simh);

void script_release(SimhScript *script);

/* The innermost one. There is one until the file has ended. */
SimhFrame *script_frame(SimhScript *script);

/* Puts commands, parted by semicolons, before whatever else is to come. */
bool script_add_actions(Simh *simh, const char *actions);

/* Whether no command is left to run. With `but_exit`, a plain EXIT or a DETACH counts as none. */
bool script_is_finished(const SimhScript *script, bool but_exit);

/* Prints a message on standard error, after the file's name and the line's number. */
void script_report(const SimhScript *script, const char *message);

SimhHandler simh_do, simh_call, simh_goto, simh_return, simh_shift, simh_on, simh_exit;

#endif
