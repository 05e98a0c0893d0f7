/* %1 and %NAME%. A file's variables hide the environment's, and never change it. */
#ifndef EMU_SIMH_VARIABLES_H
#define EMU_SIMH_VARIABLES_H

#include "emu/simh/script.h"

enum { SIMH_VARIABLE_LIMIT = 1024 };

typedef struct SimhVariables {
    char *entries[SIMH_VARIABLE_LIMIT]; /* NAME=VALUE */
    size_t count;
} SimhVariables;

/* Copies the value of the file's variable, the environment's or a built-in one, if there is any. */
bool variables_get(Simh *simh, const char *name, SimhWord *value);

bool variables_set(Simh *simh, const char *name, const char *value);

/* Replaces every argument and variable in a command. False if the result is too long. */
bool variables_expand(Simh *simh, const char *command, char expanded[SIMH_LINE_SIZE]);

void variables_release(SimhVariables *variables);

#endif
