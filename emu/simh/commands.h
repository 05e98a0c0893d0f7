/* SIMH's commands: one row each. */
#ifndef EMU_SIMH_COMMANDS_H
#define EMU_SIMH_COMMANDS_H

#include "emu/simh/script.h"

typedef struct SimhCommand {
    const char *name;
    SimhHandler *run;    /* NULL for one that is refused */
    const char *refusal; /* why, and what to do */
    bool in_survey;      /* its handler works without a machine too */
    bool has_actions;    /* the rest of its line is commands, so a semicolon starts no comment */
    bool is_text;        /* nor does one in this command */
} SimhCommand;

/* The first that `word` abbreviates, in SIMH's order, or NULL. */
const SimhCommand *simh_find_command(const char *word);

/* Runs one command, whose variables have been replaced. It may cut a comment off `command`. */
bool simh_obey(Simh *simh, char *command);

SimhHandler simh_change_folder;

#endif
