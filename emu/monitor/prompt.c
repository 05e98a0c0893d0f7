#include "emu/monitor/prompt.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include <readline/history.h>
#include <readline/readline.h>

#include "emu/monitor/command.h"
#include "emu/monitor/run.h"
#include "emu/monitor/state.h"

#define PROMPT ">>> "

enum { HISTORY_LINES = 1000 };

typedef struct Editor {
    Monitor *monitor;
    bool has_line;
    char *line; /* NULL at the end of input */
    Completions completions;
    size_t next_completion;
    char history_path[PATH_MAX];
    char last_line[LINE_LIMIT + 1];
} Editor;

/* readline keeps one state for the process, and gives its callbacks no context. */
static Editor *active_editor;

/* The file is $XDG_STATE_HOME/starvax/history. Without it the monitor works all the same. */
static void load_history(Editor *editor)
{
    const char *state = getenv("XDG_STATE_HOME");
    const char *home = getenv("HOME");
    char *path = editor->history_path;
    if (state != NULL && state[0] == '/') {
        snprintf(path, PATH_MAX, "%s/starvax/history", state);
    } else if (home != NULL) {
        snprintf(path, PATH_MAX, "%s/.local/state/starvax/history", home);
    } else {
        return;
    }
    stifle_history(HISTORY_LINES);
    history_truncate_file(path, HISTORY_LINES);
    read_history(path);
}

/* Each line is appended at once, so that two monitors do not lose each other's. */
static void remember(Editor *editor, const char *line)
{
    const HIST_ENTRY *last = history_get(history_base + history_length - 1);
    if (last != NULL && strcmp(last->line, line) == 0) {
        return;
    }
    add_history(line);
    char *path = editor->history_path;
    if (path[0] != '\0' && append_history(1, path) == ENOENT) {
        for (char *slash = strchr(path + 1, '/'); slash != NULL; slash = strchr(slash + 1, '/')) {
            *slash = '\0';
            mkdir(path, 0700);
            *slash = '/';
        }
        write_history(path);
    }
}

static char *next_completion(const char *word, int call)
{
    (void)word;
    Editor *editor = active_editor;
    editor->next_completion = call == 0 ? 0 : editor->next_completion;
    if (editor->next_completion == editor->completions.count) {
        return NULL;
    }
    return strdup(editor->completions.words[editor->next_completion++]);
}

static char **complete(const char *word, int start, int end)
{
    (void)end;
    Completions *completions = &active_editor->completions;
    complete_line(active_editor->monitor, rl_line_buffer, (size_t)start, word, completions);
    rl_attempted_completion_over = !completions->files;
    char **matches = rl_completion_matches(word, next_completion);
    completions_release(completions);
    return matches;
}

/* A hyphen is part of a command's name and a slash of a file's, but operators elsewhere. */
static char *choose_word_breaks(void)
{
    static char around_words[] = " \t\";=,@";
    static char around_names[] = " \t\";=,@()[]*+-/<>&|!~^%";
    Completions completions;
    size_t start = (size_t)rl_point;
    while (start > 0 && strchr(around_words, rl_line_buffer[start - 1]) == NULL) {
        start--;
    }
    complete_line(active_editor->monitor, rl_line_buffer, start, "\n", &completions);
    const bool in_expression = completions.in_expression;
    completions_release(&completions);
    return in_expression ? around_names : around_words;
}

static void take_line(char *line)
{
    active_editor->line = line;
    active_editor->has_line = true;
    /* So that no prompt appears, and the terminal has its own modes, while the command runs. */
    rl_callback_handler_remove();
}

static void drop_line(void)
{
    rl_free_line_state();
    rl_callback_sigcleanup();
    rl_point = rl_end;
    rl_redisplay();
    rl_crlf();
    rl_callback_handler_remove();
}

/* Returns SESSION_WAIT_READABLE once a whole line has been typed. */
static SessionWakeup edit_line(Editor *editor)
{
    report_fresh_line(&editor->monitor->report);
    editor->has_line = false;
    rl_callback_handler_install(PROMPT, take_line);
    while (!editor->has_line) {
        const SessionWakeup wakeup = session_wait(editor->monitor->session, STDIN_FILENO);
        if (wakeup != SESSION_WAIT_READABLE) {
            drop_line();
            return wakeup;
        }
        rl_reset_screen_size();
        rl_callback_read_char();
    }
    return SESSION_WAIT_READABLE;
}

static void obey_user(Monitor *monitor, const char *line)
{
    if (!run_given_line(monitor, line)) {
        monitor->error_status = STATUS_SUCCESS;
        monitor_conclude(monitor, false);
    }
}

static void obey_typed_line(Editor *editor)
{
    Monitor *monitor = editor->monitor;
    const char *line = editor->line;
    if (line == NULL) {
        rl_crlf();
        monitor->has_quit = true;
    } else if (line[strspn(line, " \t")] != '\0') {
        remember(editor, line);
        snprintf(editor->last_line, sizeof editor->last_line, "%s", line);
        monitor->may_repeat = false;
        /* A pasted text comes as one line, with its line ends inside. */
        for (char *rest = editor->line; rest != NULL && !run_is_over(monitor);) {
            obey_user(monitor, strsep(&rest, "\r\n"));
        }
    } else if (monitor->may_repeat) {
        obey_user(monitor, editor->last_line);
    }
    free(editor->line);
    editor->line = NULL;
}

void prompt_user(Monitor *monitor)
{
    Editor editor = {.monitor = monitor};
    active_editor = &editor;
    rl_readline_name = "starvax";
    rl_outstream = isatty(STDOUT_FILENO) ? stdout : stderr;
    rl_catch_signals = 0;
    rl_catch_sigwinch = 0;
    rl_change_environment = 0;
    rl_attempted_completion_function = complete;
    rl_completion_word_break_hook = choose_word_breaks;
    load_history(&editor);
    monitor->may_repeat = false;
    report_line(&monitor->report, NULL,
                "Monitor. `help` lists the commands; `continue` runs until %s.",
                monitor_shares_terminal(monitor) ? "Ctrl-P" : "Ctrl-C");
    report_flush(&monitor->report);

    while (!run_is_over(monitor)) {
        const SessionWakeup wakeup = edit_line(&editor);
        if (wakeup == SESSION_WAIT_READABLE) {
            obey_typed_line(&editor);
        } else if (wakeup == SESSION_WAIT_RESUME) {
            obey_user(monitor, "continue");
        } else if (wakeup == SESSION_WAIT_QUIT) {
            monitor->has_quit = true;
        }
    }
    clear_history();
    active_editor = NULL;
}
