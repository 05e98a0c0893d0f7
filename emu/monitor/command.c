#include "emu/monitor/command.h"

#include <stdlib.h>
#include <string.h>

#include "emu/base/text_file.h"
#include "emu/monitor/paths.h"
#include "emu/monitor/released_words.h"
#include "emu/monitor/run.h"
#include "emu/monitor/state.h"

typedef struct Invocation {
    const Command *command;
    Line *line;
    bool has_begun;
} Invocation;

typedef struct LineTask {
    Line line;
    bool has_begun;
    char text[];
} LineTask;

typedef struct ScriptTask {
    char *text;
    char *rest; /* NULL after the last line */
    ScriptPosition outer_source;
    ConsoleDefaults outer_defaults;
    char path[];
} ScriptTask;

const Family families[] = {
    {"Running", running_commands},
    {"Stopping", stopping_commands},
    {"Going back, and snapshots", time_commands},
    {"Registers and memory", data_commands},
    {"Code", code_commands},
    {"Source", source_commands},
    {"What has run", tracing_commands},
    {"Address translation", mapping_commands},
    {"The kernel's structures", kernel_commands},
    {"The kernel's events, and the display", story_commands},
    {"Lessons and lectures", teaching_commands},
    {"Devices", device_commands},
    {"Scripts", script_commands},
    {"The 11/780's console", console_commands},
    {"Help", help_commands},
    {NULL, NULL},
};

static bool is_spelled(const char *spelling, const char *word)
{
    return spelling != NULL && strcasecmp(spelling, word) == 0;
}

/* How well a word names a command, from worst to best. */
typedef enum Match {
    MATCH_NONE,
    MATCH_START,
    MATCH_RELEASED_START,
    MATCH_WHOLE,
    MATCH_LETTER
} Match;

static Match match(const Monitor *monitor, const Command *command, const char *word)
{
    if (monitor->console.radix != 0 && is_spelled(command->letter, word)) {
        return MATCH_LETTER;
    }
    if (is_spelled(command->name, word) || is_spelled(command->alias, word)) {
        return MATCH_WHOLE;
    }
    if (!has_prefix(command->name, word)) {
        return MATCH_NONE;
    }
    return is_released_command(command->name) ? MATCH_RELEASED_START : MATCH_START;
}

const Command *find_command(Monitor *monitor, const char *word)
{
    const Command *best = NULL;
    Match best_match = MATCH_START;
    size_t rivals = 0;
    char names[sizeof monitor->error.message / 2] = "";
    for (const Family *family = families; family->title != NULL; family++) {
        for (const Command *command = family->commands; command->name != NULL; command++) {
            const Match how_well = match(monitor, command, word);
            if (how_well >= best_match) {
                rivals = how_well == best_match && best != NULL ? rivals + 1 : 0;
                best = command;
                best_match = how_well;
            }
            if (how_well != MATCH_NONE) {
                const size_t used = strlen(names);
                snprintf(names + used, sizeof names - used, ", %s", command->name);
            }
        }
    }
    if (best == NULL) {
        fail(&monitor->error, "there is no command '%s'; `help` lists them", word);
    } else if (rivals != 0) {
        fail(&monitor->error, "'%s' could be any of: %s", word, names + strlen(", "));
    }
    return rivals == 0 ? best : NULL;
}

static const Command *take_command(Monitor *monitor, Line *line)
{
    char word[WORD_SIZE];
    if (line_accept(line, '@')) {
        return find_command(monitor, "include");
    }
    if (line_accept(line, '?')) {
        return find_command(monitor, "help");
    }
    if (!line_name(line, "-_", word)) {
        line_expected(line, "a command");
        return NULL;
    }
    return find_command(monitor, word);
}

static bool is_cut_short(const Monitor *monitor)
{
    return monitor->has_quit || monitor->abandoned;
}

/* An error about a command's form is followed by the right one. */
static void add_usage(Monitor *monitor, const Command *command)
{
    if (!monitor->error_is_located && has_prefix(monitor->error.message, "expected ") &&
        strstr(monitor->error.message, "`help ") == NULL) {
        const Error bare = monitor->error;
        fail(&monitor->error, "%s: %s; see `help %s`", command->name, bare.message, command->name);
    }
}

static bool enter(Monitor *monitor)
{
    if (monitor->depth > NESTING_LIMIT) {
        return fail(&monitor->error, "scripts and commands may nest %d deep at most",
                    NESTING_LIMIT);
    }
    monitor->depth++;
    return true;
}

static bool step_command(Monitor *monitor, void *state)
{
    Invocation *invocation = state;
    const Command *command = invocation->command;
    Tasks *tasks = &monitor->tasks;
    if (!invocation->has_begun) {
        if (tasks->failed || is_cut_short(monitor)) {
            return true;
        }
        invocation->has_begun = enter(monitor);
        tasks->failed = !invocation->has_begun || !command->run(monitor, invocation->line);
        return !invocation->has_begun;
    }
    monitor->depth--;
    monitor->may_repeat = !tasks->failed && command->repeats;
    invocation->line->radix = 10;
    report_flush(&monitor->report);
    if (tasks->failed) {
        add_usage(monitor, command);
    }
    return true;
}

bool begin_command(Monitor *monitor, Line *line)
{
    Line typed = *line;
    if (line_accept_word(&typed, "go")) {
        monitor_warn(monitor,
                     "`go` is short for `goto`, which goes to a cycle; SIMH's `go` is `continue`");
    }
    const Command *command = take_command(monitor, line);
    Invocation *invocation =
        command != NULL ? task_push(monitor, step_command, sizeof *invocation) : NULL;
    if (invocation == NULL) {
        return false;
    }
    *invocation = (Invocation){.command = command, .line = line};
    return command->awaits_start || begin_run_if_started(monitor);
}

static bool step_line(Monitor *monitor, void *state)
{
    LineTask *task = state;
    /* A semicolon that starts a line is a comment, as in SIMH's scripts. */
    if (task->has_begun) {
        line_accept(&task->line, ';');
    }
    task->has_begun = true;
    if (monitor->tasks.failed || line_at_end(&task->line) || is_cut_short(monitor)) {
        return true;
    }
    monitor->tasks.failed = !begin_command(monitor, &task->line);
    return false;
}

bool begin_line(Monitor *monitor, const char *text)
{
    const size_t length = strnlen(text, LINE_LIMIT + 1);
    if (length > LINE_LIMIT) {
        return fail(&monitor->error, "a line may have %d characters at most", LINE_LIMIT);
    }
    LineTask *task = task_push(monitor, step_line, sizeof *task + length + 1);
    if (task != NULL) {
        memcpy(task->text, text, length);
        task->line = monitor_line(monitor, task->text);
    }
    return task != NULL;
}

bool run_line_at_once(Monitor *monitor, const char *text)
{
    const Task *base = monitor->tasks.top;
    const bool succeeded =
        begin_line(monitor, text) && tasks_work(monitor, base) && !monitor->tasks.failed;
    monitor->tasks.failed = false;
    return succeeded;
}

static bool step_script(Monitor *monitor, void *state)
{
    ScriptTask *task = state;
    Tasks *tasks = &monitor->tasks;
    if (!tasks->failed && task->rest != NULL && !is_cut_short(monitor)) {
        monitor->source.line++;
        tasks->failed = !begin_line(monitor, strsep(&task->rest, "\n"));
        return false;
    }
    if (tasks->failed && !monitor->error_is_located) {
        const Error bare = monitor->error;
        fail(&monitor->error, "%s:%u: %s", task->path, monitor->source.line, bare.message);
        monitor->error_is_located = true;
    }
    monitor->source = task->outer_source;
    monitor->console = task->outer_defaults;
    free(task->text);
    return true;
}

bool begin_script(Monitor *monitor, const char *path)
{
    char *text = read_text_file(path, &monitor->error);
    const size_t length = strlen(path);
    ScriptTask *task =
        text != NULL ? task_push(monitor, step_script, sizeof *task + length + 1) : NULL;
    if (task == NULL) {
        free(text);
        return false;
    }
    if (text[0] == '\0') {
        fail(&monitor->error, "%s is empty", path);
        monitor_warn(monitor, monitor->error.message);
    }
    guard_input(monitor, path, "a script");
    task->text = text;
    task->rest = text;
    task->outer_source = monitor->source;
    task->outer_defaults = monitor->console;
    memcpy(task->path, path, length);
    monitor->source = (ScriptPosition){.path = task->path};
    return true;
}
