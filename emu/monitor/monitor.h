/* The monitor: a command language that controls and inspects one session. See doc/monitor.md. */
#ifndef EMU_MONITOR_MONITOR_H
#define EMU_MONITOR_MONITOR_H

#include <stdbool.h>
#include <stdio.h>

#include "emu/session/session.h"

typedef struct Monitor Monitor;
struct Debugger;
struct Display;
struct Observer;

/* How a prelude leaves things for the monitor. */
typedef struct PreludeEnd {
    bool quits;
    bool starts_machine; /* as BOOT does: the next command, or else the monitor, runs it */
    ExitStatus status;
} PreludeEnd;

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
    bool has_prompt; /* the front end prompts a user for the lines that it gives */
    /* For monitor_main(): what drives the machine before the first command does. May be NULL. */
    PreludeEnd (*prelude)(void *context, Monitor *monitor);
    void *prelude_context;
} MonitorConfig;

/*
 * Runs the session as its options say, and returns the exit status: first each -e and --script,
 * or with none of those and no --monitor, `continue`. Then, unless one of them failed or ended
 * the run, it prompts if standard input is a terminal; otherwise it returns, after reading
 * commands from standard input if --monitor was given.
 */
ExitStatus monitor_main(Session *session, const MonitorConfig *config);

/* NULL if the host has no room. Destroy it before its session; that ends a line under way. */
Monitor *monitor_create(Session *session, const MonitorConfig *config);
void monitor_destroy(Monitor *monitor);

/* These stop at the first command that fails, print its error, and return false. */
bool monitor_run_line(Monitor *monitor, const char *line);
bool monitor_run_script(Monitor *monitor, const char *path);

/*
 * For a front end with a loop of its own, such as a browser's. Takes a line as the prompt would,
 * and runs nothing yet. The last line must be done.
 */
void monitor_give_line(Monitor *monitor, const char *line);

typedef struct MonitorProgress {
    bool done;
    bool succeeded; /* if it is done; the error has been printed */
    uint64_t due;   /* if not, the host's time at which there is more to run */
} MonitorProgress;

/*
 * Goes on with that line, for one slice of the machine at most, and never waits. Between two
 * calls, session_request_stop() with SESSION_INTERRUPTED abandons the line, as Ctrl-C does.
 */
MonitorProgress monitor_work(Monitor *monitor);

/* For other front ends to share. Its errors are the monitor's. */
struct Debugger *monitor_debugger(const Monitor *monitor);

/* The last error, with its file and line. */
const char *monitor_error(const Monitor *monitor);

/* What the first failure, the limit or `quit` has made of the exit status. */
ExitStatus monitor_status(const Monitor *monitor);

/* Whether `quit` was given. */
bool monitor_has_quit(const Monitor *monitor);

/* Why the machine last stopped; SESSION_REACHED if it has not run. */
SessionStop monitor_last_stop(const Monitor *monitor);

#endif
