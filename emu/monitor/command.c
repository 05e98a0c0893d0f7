#include "emu/monitor/command.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "emu/base/text_file.h"
#include "emu/monitor/run.h"
#include "emu/monitor/state.h"

const Family families[] = {
    {"Running", running_commands},
    {"Stopping", stopping_commands},
    {"Going back, and snapshots", time_commands},
    {"Registers and memory", data_commands},
    {"Code", code_commands},
    {"What has run", recording_commands},
    {"Address translation", mapping_commands},
    {"The kernel's structures", kernel_commands},
    {"The kernel's events, and the display", story_commands},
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

/* How well a word names a command: 0 not at all, 1 as an abbreviation, and so on up. */
static int closeness(const Monitor *monitor, const Command *command, const char *word)
{
    if (monitor->console.radix != 0 && is_spelled(command->letter, word)) {
        return 3;
    }
    if (is_spelled(command->name, word) || is_spelled(command->alias, word)) {
        return 2;
    }
    return has_prefix(command->name, word);
}

const Command *find_command(Monitor *monitor, const char *word)
{
    const Command *best = NULL;
    int best_closeness = 1;
    size_t rivals = 0;
    char names[sizeof monitor->error.message / 2] = "";
    for (const Family *family = families; family->title != NULL; family++) {
        for (const Command *command = family->commands; command->name != NULL; command++) {
            const int how_close = closeness(monitor, command, word);
            if (how_close >= best_closeness) {
                rivals = how_close == best_closeness && best != NULL ? rivals + 1 : 0;
                best = command;
                best_closeness = how_close;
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

bool run_command(Monitor *monitor, Line *line)
{
    const Command *command = take_command(monitor, line);
    if (command == NULL || (!command->awaits_start && !run_if_started(monitor))) {
        return false;
    }
    if (is_cut_short(monitor)) {
        return true;
    }
    if (!enter(monitor)) {
        return false;
    }
    const bool succeeded = command->run(monitor, line);
    monitor->depth--;
    monitor->may_repeat = succeeded && command->repeats;
    line->radix = 10;
    report_flush(&monitor->report);
    if (!succeeded) {
        add_usage(monitor, command);
    }
    return succeeded;
}

bool run_commands(Monitor *monitor, const char *text)
{
    if (strnlen(text, LINE_LIMIT + 1) > LINE_LIMIT) {
        return fail(&monitor->error, "a line may have %d characters at most", LINE_LIMIT);
    }
    Line line = {.next = text,
                 .error = &monitor->error,
                 .radix = 10,
                 .rate = session_rate(monitor->session)};
    /* A semicolon that starts a line is a comment, as in SIMH's scripts. */
    while (!line_at_end(&line) && !is_cut_short(monitor)) {
        if (!run_command(monitor, &line)) {
            return false;
        }
        line_accept(&line, ';');
    }
    return true;
}

static bool run_lines(Monitor *monitor, char *text)
{
    while (text != NULL && !is_cut_short(monitor)) {
        monitor->source.line++;
        if (!run_commands(monitor, strsep(&text, "\n"))) {
            return false;
        }
    }
    return true;
}

bool run_file(Monitor *monitor, const char *path)
{
    char *text = read_text_file(path, &monitor->error);
    if (text == NULL) {
        return false;
    }
    if (text[0] == '\0') {
        fail(&monitor->error, "%s is empty", path);
        monitor_warn(monitor, monitor->error.message);
    }
    const Source outer = monitor->source;
    const ConsoleDefaults outer_defaults = monitor->console;
    monitor->source = (Source){.path = path};
    const bool succeeded = run_lines(monitor, text);
    if (!succeeded && !monitor->error_is_located) {
        const Error bare = monitor->error;
        fail(&monitor->error, "%s:%u: %s", path, monitor->source.line, bare.message);
        monitor->error_is_located = true;
    }
    monitor->source = outer;
    monitor->console = outer_defaults;
    free(text);
    return succeeded;
}
