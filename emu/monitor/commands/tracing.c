#include "emu/monitor/command.h"
#include "emu/monitor/expression.h"
#include "emu/monitor/paths.h"
#include "emu/monitor/state.h"

enum { LINES_SHOWN = 20 };

static bool history_command(Monitor *monitor, Line *line)
{
    uint64_t count = LINES_SHOWN;
    return parse_optional_count(monitor, line, HISTORY_LIMIT, &count) && line_end(line) &&
           history_report(monitor, count);
}

static bool trace_command(Monitor *monitor, Line *line)
{
    if (line_accept_word(line, "off")) {
        return line_end(line) && trace_stop(monitor);
    }
    char path[PATH_MAX];
    uint64_t lines = TRACE_DEFAULT_LINES;
    return parse_output_path(monitor, line, path) &&
           parse_optional_count(monitor, line, INT64_MAX, &lines) && line_end(line) &&
           trace_start(monitor, path, lines);
}

static bool profile_command(Monitor *monitor, Line *line)
{
    if (line_accept_word(line, "on")) {
        return line_end(line) && profile_start(monitor);
    }
    if (line_accept_word(line, "off")) {
        if (line_at_end(line)) {
            profile_stop(monitor);
        }
        return line_end(line);
    }
    uint64_t count = LINES_SHOWN;
    return parse_optional_count(monitor, line, INT64_MAX, &count) && line_end(line) &&
           profile_report(monitor, count);
}

const Command tracing_commands[] = {
    {.name = "history",
     .syntax = "[COUNT]",
     .summary = "show the last instructions that ran",
     .help = "Nothing need be turned on first: they are run again from a checkpoint, and the "
             "machine ends up as it was.",
     .example = "history 50",
     .run = history_command},
    {.name = "trace",
     .syntax = "FILE [LINES]\noff",
     .summary = "write every instruction and exception to a file",
     .help = "A line has the cycle, the mode, the instruction and the registers that it changed. "
             "The file ends after ten million lines, or LINES. `json trace` writes JSON.",
     .example = "trace run.txt; continue 1ms; trace off",
     .run = trace_command,
     .complete = complete_file,
     .awaits_start = true},
    {.name = "profile",
     .syntax = "on|off\n[COUNT]",
     .summary = "count guest cycles by function",
     .help =
         "`on` starts from nothing, and `profile` shows the 20 that spent most, or COUNT. Every "
         "cycle is counted, so the emulator runs slower meanwhile; the guest cannot tell.",
     .example = "profile on; continue 100ms; profile",
     .run = profile_command,
     .complete = complete_switch,
     .awaits_start = true},
    {0},
};
