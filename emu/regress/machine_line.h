/* The "# machine:" lines of a script, which say what machine it needs. */
#ifndef EMU_REGRESS_MACHINE_LINE_H
#define EMU_REGRESS_MACHINE_LINE_H

#include "emu/session/options.h"

/* What options that came from scripts point into. Starts as all zeros. */
typedef struct MachineLines {
    char **scripts;
    size_t script_count;
    size_t line_count; /* how many were applied */
    char boot_arguments[MAX_BOOT_ARGUMENTS + 1];
} MachineLines;

/* Applies a script's lines to `options`. They can name only disks beside it, on overlays. */
bool machine_lines_apply(MachineLines *lines, const char *script, Options *options, Error *error);

/* Applies arguments on top of those. A boot argument among them overrides only its own name. */
bool machine_lines_override(MachineLines *lines, Options *options, int count,
                            char *const *arguments, Error *error);

/*
 * For starvax itself: `options` have been parsed from these arguments. Parses them again on top of
 * the lines of each --script. Where that cannot be done it says so, and leaves them as they were.
 */
void machine_lines_honour(MachineLines *lines, Options *options, int count, char *const *arguments);

/* Call it once the options are no longer used. */
void machine_lines_release(MachineLines *lines);

#endif
