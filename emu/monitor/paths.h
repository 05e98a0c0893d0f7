/* Every host file that a command names passes through here, where a restricted script is confined.
 */
#ifndef EMU_MONITOR_PATHS_H
#define EMU_MONITOR_PATHS_H

#include "emu/host/output.h"
#include "emu/monitor/line.h"
#include "emu/monitor/monitor.h"

/*
 * Finds a file to read: beside the script under way, else from the current folder. If no file has
 * the name, one that differs only in letter case serves.
 */
bool find_input(Monitor *monitor, const char *name, char path[PATH_MAX]);

/* Take a file's name from the line. */
bool parse_input_path(Monitor *monitor, Line *line, char path[PATH_MAX]);
bool parse_output_path(Monitor *monitor, Line *line, char path[PATH_MAX]);

/* The same for a snapshot, which names other files: a restricted script gets only its own. */
bool parse_snapshot_path(Monitor *monitor, Line *line, char path[PATH_MAX]);

/* Tells the door for output files that a command reads this one, as `role`. */
void guard_input(Monitor *monitor, const char *path, const char *role);

/*
 * Opens a file for text, or returns NULL, with an error. Where a user may look at it between
 * commands it grows in place; a script's appears whole, when it is closed.
 */
Output *open_text_output(Monitor *monitor, const char *path);

/* Puts that file in place. Fails if any of `what`, such as "trace", was lost. */
bool close_text_output(Monitor *monitor, Output *output, const char *what);

/* Completes the file of `log`, if there is one. Fails if any of its text was lost. */
bool close_log(Monitor *monitor);

#endif
