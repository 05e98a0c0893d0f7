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
#define BYTE_ORDER_MARK "\xEF\xBB\xBF"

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

static bool obey(Monitor *monitor, const char *line)
{
    monitor->abandoned = false;
    return run_commands(monitor, line) && run_if_started(monitor);
}

static void obey_user(Monitor *monitor, const char *line)
{
    if (!obey(monitor, line)) {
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

typedef struct Reader {
    int descriptor; /* -1 once the input has ended */
    uint32_t number;
    size_t length;
    char line[LINE_LIMIT + 2]; /* one more than fits, so that a long line is refused */
} Reader;

static void obey_read_line(Monitor *monitor, Reader *reader)
{
    reader->line[reader->length] = '\0';
    reader->length = 0;
    reader->number++;
    const char *line = reader->line;
    if (reader->number == 1 && has_prefix(line, BYTE_ORDER_MARK)) {
        line += strlen(BYTE_ORDER_MARK);
    }
    if (!obey(monitor, line)) {
        if (!monitor->error_is_located) {
            const Error bare = monitor->error;
            fail(&monitor->error, "standard input:%u: %s", reader->number, bare.message);
        }
        monitor_conclude(monitor, false);
    }
}

static void read_some(Monitor *monitor, Reader *reader)
{
    char bytes[LINE_LIMIT];
    const ssize_t count = read(reader->descriptor, bytes, sizeof bytes);
    if (count == 0 || (count < 0 && errno != EINTR && errno != EAGAIN)) {
        reader->descriptor = -1;
        obey_read_line(monitor, reader);
    }
    for (ssize_t i = 0; i < count && !run_is_over(monitor); i++) {
        if (bytes[i] == '\n') {
            obey_read_line(monitor, reader);
        } else if (reader->length <= LINE_LIMIT) {
            reader->line[reader->length++] = bytes[i] == '\0' ? '\177' : bytes[i];
        }
    }
}

void read_commands(Monitor *monitor)
{
    Reader reader = {.descriptor = STDIN_FILENO};
    /* With no commands left, only a window can set a paused machine going again. */
    while (!run_is_over(monitor) &&
           (reader.descriptor >= 0 ||
            (display_is_open(monitor->display) && monitor->last_stop != SESSION_HALTED))) {
        const SessionWakeup wakeup = session_wait(monitor->session, reader.descriptor);
        if (wakeup == SESSION_WAIT_READABLE) {
            read_some(monitor, &reader);
        } else if (wakeup == SESSION_WAIT_RESUME) {
            monitor_conclude(monitor, obey(monitor, "continue"));
        } else if (wakeup == SESSION_WAIT_QUIT || reader.descriptor < 0) {
            monitor->has_quit = true;
        }
    }
}
