/* Every host file that a command names passes through here, where a restricted script is confined.
 */
#ifndef EMU_MONITOR_PATHS_H
#define EMU_MONITOR_PATHS_H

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

/* Opens a file for text, or returns NULL, with an error. */
FILE *create_text_file(Monitor *monitor, const char *path);

/* Closes it, and fails if any of the text was lost. */
bool close_text_file(Monitor *monitor, FILE *file, const char *what);

#endif
