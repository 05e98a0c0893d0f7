#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <readline/history.h>
#include <readline/readline.h>

#include "emu/host/path.h"
#include "emu/host/terminal.h"
#include "emu/monitor/complete.h"
#include "emu/monitor/editor.h"

enum { HISTORY_LINES = 1000 };

struct LineEditor {
    Monitor *monitor;
    bool has_line;
    char *line; /* NULL at the end of input */
    Completions completions;
    size_t next_completion;
    char history_path[PATH_MAX];
};

/* readline keeps one state for the process, and gives its callbacks no context. */
static LineEditor *active_editor;

/* The file is $XDG_STATE_HOME/starvax/history. Without it the monitor works all the same. */
static void load_history(LineEditor *editor)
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
static void remember(LineEditor *editor, const char *line)
{
    const HIST_ENTRY *last = history_get(history_base + history_length - 1);
    if (last != NULL && strcmp(last->line, line) == 0) {
        return;
    }
    add_history(line);
    char *path = editor->history_path;
    if (path[0] != '\0' && append_history(1, path) == ENOENT) {
        char folder[PATH_MAX];
        path_folder(path, folder);
        host_make_folders(folder, 0700);
        write_history(path);
    }
}

static char *next_completion(const char *word, int call)
{
    (void)word;
    LineEditor *editor = active_editor;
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

void editor_drop_line(LineEditor *editor)
{
    (void)editor;
    rl_free_line_state();
    rl_callback_sigcleanup();
    rl_point = rl_end;
    rl_redisplay();
    rl_crlf();
    rl_callback_handler_remove();
}

void editor_begin_line(LineEditor *editor)
{
    editor->has_line = false;
    rl_callback_handler_install(PROMPT, take_line);
}

bool editor_read(LineEditor *editor, char **line)
{
    rl_reset_screen_size();
    rl_callback_read_char();
    if (!editor->has_line) {
        return false;
    }
    *line = editor->line;
    if (*line == NULL) {
        rl_crlf();
    } else if ((*line)[strspn(*line, " \t")] != '\0') {
        remember(editor, *line);
    }
    return true;
}

bool editor_take_key(LineEditor *editor, uint8_t key, char **line)
{
    rl_stuff_char(key);
    return editor_read(editor, line);
}

/* The shell has put its own modes on the terminal, while readline believes that it has its. */
void editor_resume(LineEditor *editor)
{
    rl_free_line_state();
    rl_callback_sigcleanup();
    rl_callback_handler_remove();
    editor_begin_line(editor);
}

LineEditor *editor_create(Monitor *monitor)
{
    LineEditor *editor = calloc(1, sizeof *editor);
    if (editor == NULL) {
        return NULL;
    }
    editor->monitor = monitor;
    active_editor = editor;
    rl_readline_name = "starvax";
    rl_outstream = host_is_terminal(HOST_STDOUT) ? stdout : stderr;
    rl_catch_signals = 0;
    rl_catch_sigwinch = 0;
    rl_change_environment = 0;
    rl_attempted_completion_function = complete;
    rl_completion_word_break_hook = choose_word_breaks;
    load_history(editor);
    return editor;
}

void editor_destroy(LineEditor *editor)
{
    clear_history();
    active_editor = NULL;
    free(editor);
}
