/* Debugging by the source: its text, its lines, its frames and its variables. */
#include <ctype.h>
#include <string.h>

#include "emu/debug/reverse.h"
#include "emu/debug/sites.h"
#include "emu/debug/source_text.h"
#include "emu/monitor/c_expression.h"
#include "emu/monitor/code.h"
#include "emu/monitor/command.h"
#include "emu/monitor/expression.h"
#include "emu/monitor/frame_text.h"
#include "emu/monitor/run.h"
#include "emu/monitor/source_places.h"
#include "emu/monitor/state.h"
#include "emu/monitor/value_text.h"

enum { LIST_LINES = 10, REVERSE_LINE_LIMIT = 1000 };

/* The subject may become the one whose frame was chosen, until the command is over. */
static bool use_chosen_frame(Monitor *monitor, CallFrame *frame)
{
    Debugger *debugger = monitor->debugger;
    return restore_afterwards(monitor, &debugger->subject, sizeof debugger->subject) &&
           frame_chosen(debugger, frame);
}

static bool has_source(Monitor *monitor, const CallFrame *frame)
{
    return frame->line.file != NULL || source_fail_absent(monitor->debugger, frame->code);
}

static bool find_function_line(Monitor *monitor, Line *line, SourceLine *place)
{
    Line ahead = *line;
    char name[WORD_SIZE];
    char program[NAME_SIZE];
    Point unused = {0};
    const Scope *function =
        line_name(&ahead, "_", name) && (line_at_end(&ahead) || isdigit((unsigned char)*ahead.next))
            ? sites_of_function(monitor->debugger, name, &unused, program)
            : NULL;
    if (function != NULL && function->declared.file != NULL) {
        *place = function->declared;
        *line = ahead;
    }
    return place->file != NULL;
}

static bool is_at_file_name(Line *line)
{
    const size_t length = strcspn(line->next, " \t;");
    return length > 2 && line->next[length - 2] == '.' &&
           strchr("chSs", line->next[length - 1]) != NULL;
}

/* A listing is centred on a line or an address, but starts with a function or a file. */
static bool parse_list_place(Monitor *monitor, Line *line, SourceLine *place, bool *is_centred)
{
    char program[NAME_SIZE];
    Argument name;
    uint32_t address = 0;
    if (!accept_source_line(monitor, line, place, program)) {
        return false;
    }
    *is_centred = place->file != NULL;
    if (place->file != NULL || find_function_line(monitor, line, place)) {
        return true;
    }
    if (is_at_file_name(line) && line_text(line, "a file's name", &name)) {
        *place = (SourceLine){find_source_file(monitor->debugger, name.bytes, program), 1};
        return place->file != NULL;
    }
    *is_centred = true;
    return parse_address(monitor, line, &address) &&
           (source_line_at(monitor->debugger, address, place) ||
            source_fail_absent(monitor->debugger, address));
}

static bool report_listing(Monitor *monitor, SourceLine first, uint64_t count, SourceLine marked)
{
    const SourceText *text = source_text(monitor->debugger, first.file);
    if (text == NULL) {
        return false;
    }
    if (first.number > text->line_count) {
        return fail(&monitor->error, "%s has only %u lines", first.file->name, text->line_count);
    }
    if (!monitor->report.json) {
        report_line(&monitor->report, NULL, "%s:", first.file->name);
    }
    SourceLine next = first;
    for (; next.number <= text->line_count && next.number - first.number < count; next.number++) {
        const char *words = text->lines[next.number - 1];
        report_line(&monitor->report,
                    CELLS(text_cell("file", next.file->name), number_cell("line", next.number),
                          text_cell("text", words)),
                    "%s%5u%s%s", same_line(next, marked) ? "=>" : "  ", next.number,
                    words[0] != '\0' ? "  " : "", words);
    }
    monitor->list_next = next;
    monitor->list_cycle = monitor->cpu->cycles;
    return true;
}

static bool list_command(Monitor *monitor, Line *line)
{
    const bool goes_on = monitor->list_next.file != NULL &&
                         subject_is_any(&monitor->debugger->subject) &&
                         monitor->list_cycle == monitor->cpu->cycles;
    CallFrame frame = {0};
    const bool has_frame = use_chosen_frame(monitor, &frame);
    SourceLine place = goes_on ? monitor->list_next : frame.line;
    bool is_centred = !goes_on;
    uint64_t count = LIST_LINES;
    if (line_at_end(line) ? !goes_on && !(has_frame && has_source(monitor, &frame))
                          : !parse_list_place(monitor, line, &place, &is_centred)) {
        return false;
    }
    if (!parse_optional_count(monitor, line, INT32_MAX, &count) || !line_end(line)) {
        return false;
    }
    const uint32_t lead = is_centred ? (uint32_t)count / 2 : 0;
    place.number = place.number > lead ? place.number - lead : 1;
    return report_listing(monitor, place, count, frame.line);
}

static bool step_line_command(Monitor *monitor, Line *line)
{
    return begin_steps(monitor, line, MOTION_STEP_LINE);
}

static bool next_line_command(Monitor *monitor, Line *line)
{
    return begin_steps(monitor, line, MOTION_NEXT_LINE);
}

static bool go_back_by_lines(Monitor *monitor, Line *line, bool enters_calls)
{
    uint64_t count = 1;
    if (!parse_optional_count(monitor, line, REVERSE_LINE_LIMIT, &count) || !line_end(line) ||
        !may_move(monitor) || !reverse_is_possible(monitor->debugger) ||
        !reverse_lines(monitor->debugger, count, enters_calls)) {
        return false;
    }
    report_position(monitor);
    return true;
}

static bool reverse_step_line_command(Monitor *monitor, Line *line)
{
    return go_back_by_lines(monitor, line, true);
}

static bool reverse_next_line_command(Monitor *monitor, Line *line)
{
    return go_back_by_lines(monitor, line, false);
}

static bool choose_frame(Monitor *monitor, uint64_t number)
{
    CallFrame frame;
    if (!frame_numbered(monitor->debugger, number, &frame)) {
        return false;
    }
    frame_choose(monitor->debugger, number);
    monitor->list_next.file = NULL;
    report_frame(monitor, &frame);
    if (frame.line.file != NULL && !monitor->report.json) {
        report_source_line(monitor, &frame);
    }
    return true;
}

/* A number counts in the backtrace of the command's own subject, whoever's frame was chosen. */
static bool frame_command(Monitor *monitor, Line *line)
{
    CallFrame frame = {0};
    return (line_at_end(line)
                ? use_chosen_frame(monitor, &frame)
                : parse_count(monitor, line, "a frame", 0, FRAME_LIMIT, &frame.number)) &&
           line_end(line) && choose_frame(monitor, frame.number);
}

static bool move_frame(Monitor *monitor, Line *line, bool is_outward)
{
    CallFrame frame;
    uint64_t count = 1;
    if (!parse_optional_count(monitor, line, FRAME_LIMIT, &count) || !line_end(line) ||
        !use_chosen_frame(monitor, &frame)) {
        return false;
    }
    if (!is_outward && count > frame.number) {
        return fail(line->error, "frame 0 is the innermost");
    }
    return choose_frame(monitor, is_outward ? frame.number + count : frame.number - count);
}

static bool up_command(Monitor *monitor, Line *line)
{
    return move_frame(monitor, line, true);
}

static bool down_command(Monitor *monitor, Line *line)
{
    return move_frame(monitor, line, false);
}

static bool parse_style(Line *line, ValueStyle *style)
{
    style->in_hex = line_accept(line, '/');
    return !style->in_hex || line_accept_word(line, "x") || line_expected(line, "x after the /");
}

/* The function's own come first, and then those of the blocks within it. */
static size_t report_variables(Monitor *monitor, ValueScope *scope, const Scope *block,
                               ValueStyle style)
{
    size_t count =
        block->kind == SCOPE_BLOCK ? report_variables(monitor, scope, block->parent, style) : 0;
    for (const SourceVariable *each = block->variables; each != NULL; each = each->next) {
        const Value value = value_of_variable(scope, each);
        if (!each->is_declaration) {
            report_value(monitor, scope, each->name, &value, style);
            count++;
        }
    }
    return count;
}

static bool locals_command(Monitor *monitor, Line *line)
{
    ValueScope scope = {.debugger = monitor->debugger};
    ValueStyle style = {.is_brief = true};
    if (!parse_style(line, &style) || !line_end(line) || !use_chosen_frame(monitor, &scope.frame) ||
        !has_source(monitor, &scope.frame)) {
        return false;
    }
    const Scope *block = scope.frame.scope;
    if ((block == NULL || report_variables(monitor, &scope, block, style) == 0) &&
        !monitor->report.json) {
        report_line(&monitor->report, NULL, "This frame has no variables.");
    }
    return true;
}

/* What is only a part of a value says in place that it cannot be read; a whole one is an error. */
static bool inspect_one(Monitor *monitor, Line *line, ValueScope *scope, ValueStyle style)
{
    Value value;
    uint8_t first = 0;
    line_peek(line);
    const char *start = line->next;
    if (!parse_c_expression(monitor, line, scope, &value) ||
        (line_peek(line) != ',' && !line_end(line)) ||
        (value.in_memory && type_size_of(value.type) != 0 &&
         !value_read(scope, &value, &first, 1))) {
        return false;
    }
    int length = (int)(line->next - start);
    while (isspace((unsigned char)start[length - 1])) {
        length--;
    }
    char name[WORD_SIZE];
    snprintf(name, sizeof name, "%.*s", length, start);
    report_value(monitor, scope, name, &value, style);
    return true;
}

static bool inspect_command(Monitor *monitor, Line *line)
{
    ValueScope scope = {.debugger = monitor->debugger};
    ValueStyle style = {0};
    if (!parse_style(line, &style) || !use_chosen_frame(monitor, &scope.frame)) {
        return false;
    }
    do {
        scope.derived_count = 0;
        if (!inspect_one(monitor, line, &scope, style)) {
            return false;
        }
    } while (line_accept(line, ','));
    return true;
}

const Command source_commands[] = {
    {.name = "list",
     .syntax = "[FILE:LINE|FILE|FUNCTION|ADDRESS [COUNT]]",
     .summary = "show the source",
     .help =
         "Alone it shows ten lines around the chosen frame's, or goes on from the last listing. "
         "The end of a file's path will do, and :LINE is in the frame's own file.",
     .example = "list pagein 20",
     .run = list_command,
     .complete = complete_source_place},
    {.name = "step-line",
     .alias = "sl",
     .syntax = "[COUNT]",
     .summary = "run to the next line of source, into calls",
     .help = "It steps over faults, interrupts, system calls and functions that have no source.",
     .example = "step-line",
     .run = step_line_command,
     .repeats = true},
    {.name = "next-line",
     .alias = "nl",
     .syntax = "[COUNT]",
     .summary = "run to the next line of source, over calls",
     .help = "It stays in this call of this function, or in its caller once it has returned.",
     .example = "next-line",
     .run = next_line_command,
     .repeats = true},
    {.name = "reverse-step-line",
     .alias = "rsl",
     .syntax = "[COUNT]",
     .summary = "go back to the start of the last line, into calls",
     .help = "In the middle of a line, that is this one's start. It passes over breakpoints.",
     .example = "reverse-step-line",
     .run = reverse_step_line_command,
     .repeats = true},
    {.name = "reverse-next-line",
     .alias = "rnl",
     .syntax = "[COUNT]",
     .summary = "go back to the start of the last line, over calls",
     .help = "From a function's first line it goes to the line that called it.",
     .example = "reverse-next-line",
     .run = reverse_next_line_command,
     .repeats = true},
    {.name = "frame",
     .syntax = "[NUMBER]",
     .summary = "choose a frame of `backtrace`, or show the chosen one",
     .help = "`list`, `locals`, `inspect` and {...} use it until the machine moves. After `in PID` "
             "it is one of that process's.",
     .example = "in sh frame 2",
     .run = frame_command},
    {.name = "up",
     .syntax = "[COUNT]",
     .summary = "choose the frame that called this one",
     .help = "With a COUNT it goes that many outward.",
     .example = "up",
     .run = up_command,
     .repeats = true},
    {.name = "down",
     .syntax = "[COUNT]",
     .summary = "choose the frame that this one called",
     .help = "With a COUNT it goes that many inward.",
     .example = "up; down",
     .run = down_command,
     .repeats = true},
    {.name = "locals",
     .syntax = "[/x]",
     .summary = "show the chosen frame's arguments and variables",
     .help = "A long value is cut short; `inspect` shows all of it. One that is optimized out is "
             "often there a few lines back. /x shows numbers in hexadecimal.",
     .example = "locals",
     .run = locals_command},
    {.name = "inspect",
     .syntax = "[/x] EXPRESSION [, EXPRESSION]...",
     .summary = "show the value of an expression in C",
     .help = "It knows the chosen frame's variables, the globals, the types and the enums, but no "
             "macros. X@COUNT is the array that starts at X, and $r0 a register. In any other "
             "command, {EXPRESSION} is its number: `watch {&curproc->p_flag}`.",
     .example = "inspect curproc->p_flag, cmap[40]",
     .run = inspect_command,
     .complete = complete_variable},
    {0},
};
