/* The monitor: a command language that controls and inspects one session. See doc/monitor.md. */
#ifndef EMU_MONITOR_MONITOR_H
#define EMU_MONITOR_MONITOR_H

#include <stdbool.h>
#include <stdio.h>

#include "emu/session/session.h"

typedef struct Monitor Monitor;
struct Display;
struct Observer;

typedef struct MonitorConfig {
    FILE *out;                 /* what commands print; NULL for standard output */
    FILE *errors;              /* "FILE:LINE: cause"; NULL for standard error */
    struct Observer *observer; /* the session's; with NULL the monitor makes its own */
    struct Display *display;   /* likewise */
    /*
     * For a script that the user did not name, such as one beside an image. It reads only files
     * in or below its own folder, attaches them only on overlays, and writes only plain names in
     * `output_folder`, which is made when first needed. With no such folder it writes nothing.
     */
    bool restricted;
    const char *output_folder;
} MonitorConfig;

/*
 * Runs the session as its options say, and returns the exit status: first each -e and --script,
 * or with none of those and no --monitor, `continue`. Then, unless one of them failed or ended
 * the run, it prompts if standard input is a terminal; otherwise it returns, after reading
 * commands from standard input if --monitor was given.
 */
ExitStatus monitor_main(Session *session, const MonitorConfig *config);

/* NULL if the host has no room. Destroy the monitor before its session. */
Monitor *monitor_create(Session *session, const MonitorConfig *config);
void monitor_destroy(Monitor *monitor);

/* These stop at the first command that fails, print its error, and return false. */
bool monitor_run_line(Monitor *monitor, const char *line);
bool monitor_run_script(Monitor *monitor, const char *path);

/* The last error, with its file and line. */
const char *monitor_error(const Monitor *monitor);

/* What the first failure, the limit or `quit` has made of the exit status. */
ExitStatus monitor_status(const Monitor *monitor);

/* Whether `quit` was given. */
bool monitor_has_quit(const Monitor *monitor);

/* Why the machine last stopped; SESSION_REACHED if it has not run. */
SessionStop monitor_last_stop(const Monitor *monitor);

#endif
