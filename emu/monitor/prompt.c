#include "emu/monitor/prompt.h"

#include <stdlib.h>
#include <string.h>

#include "emu/host/file.h"
#include "emu/monitor/editor.h"
#include "emu/monitor/run.h"
#include "emu/monitor/state.h"
#include "emu/session/loop.h"

/* Returns SESSION_WAIT_READABLE once a whole line has been typed. */
static SessionWakeup edit_line(Monitor *monitor, LineEditor *editor, char **line)
{
    report_fresh_line(&monitor->report);
    editor_begin_line(editor);
    uint8_t key;
    if (session_take_early_key(monitor->session, &key) && editor_take_key(editor, key, line)) {
        return SESSION_WAIT_READABLE;
    }
    for (;;) {
        const SessionWakeup wakeup = session_wait(monitor->session, HOST_STDIN);
        if (wakeup == SESSION_WAIT_CONTINUED) {
            editor_resume(editor);
        } else if (wakeup != SESSION_WAIT_READABLE) {
            editor_drop_line(editor);
            return wakeup;
        } else if (editor_read(editor, line)) {
            return wakeup;
        }
    }
}

static void obey_user(Monitor *monitor, const char *line)
{
    if (!monitor_obey(monitor, line)) {
        monitor->error_status = STATUS_SUCCESS;
        monitor_conclude(monitor, false);
    }
}

static void obey_typed_line(Monitor *monitor, char *line, char last_line[LINE_LIMIT + 1])
{
    if (line[strspn(line, " \t")] != '\0') {
        snprintf(last_line, LINE_LIMIT + 1, "%s", line);
        monitor->may_repeat = false;
        /* A pasted text comes as one line, with its line ends inside. */
        for (char *rest = line; rest != NULL && !run_is_over(monitor);) {
            obey_user(monitor, strsep(&rest, "\r\n"));
        }
    } else if (monitor->may_repeat) {
        obey_user(monitor, last_line);
    }
}

static void greet(Monitor *monitor)
{
    const int key =
        monitor_shares_terminal(monitor) ? session_escape_key(monitor->session) : 'C' - '@';
    if (key == NO_ESCAPE_KEY) {
        report_line(&monitor->report, NULL,
                    "Monitor. `help` lists the commands; no key stops `continue`.");
    } else {
        report_line(&monitor->report, NULL,
                    "Monitor. `help` lists the commands; `continue` runs until Ctrl-%c.",
                    key + '@');
    }
}

void prompt_user(Monitor *monitor)
{
    LineEditor *editor = editor_create(monitor);
    if (editor == NULL) {
        monitor_conclude(monitor, fail(&monitor->error, "the host has too little memory"));
        return;
    }
    char last_line[LINE_LIMIT + 1] = "";
    monitor->may_repeat = false;
    greet(monitor);
    report_flush(&monitor->report);

    while (!run_is_over(monitor)) {
        char *line = NULL;
        const SessionWakeup wakeup = edit_line(monitor, editor, &line);
        if (line != NULL) {
            obey_typed_line(monitor, line, last_line);
            free(line);
        } else if (wakeup == SESSION_WAIT_RESUME) {
            obey_user(monitor, "continue");
        } else if (wakeup != SESSION_WAIT_INTERRUPTED) {
            monitor->has_quit = true;
        }
    }
    editor_destroy(editor);
}
