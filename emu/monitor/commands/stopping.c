#include <string.h>

#include "emu/monitor/clauses.h"
#include "emu/monitor/command.h"
#include "emu/monitor/expression.h"
#include "emu/monitor/source_places.h"
#include "emu/monitor/state.h"
#include "emu/monitor/system_calls.h"

enum { CATCH_WORDS = OBSERVER_EVENT_COUNT + 5, HIGHEST_LEVEL = 31, HIGHEST_VECTOR = 0xFFFC };

static const char *const watch_kinds[] = {
    [WATCH_WRITE] = "write",
    [WATCH_READ] = "read",
    [WATCH_ACCESS] = "access",
    [WATCH_CHANGE] = "change",
    NULL,
};

static const struct {
    const char *name;
    Vector vector;
} exceptions[] = {
    {"machine-check", VECTOR_MACHINE_CHECK},
    {"kernel-stack", VECTOR_KERNEL_STACK_NOT_VALID},
    {"reserved-instruction", VECTOR_RESERVED_INSTRUCTION},
    {"customer-instruction", VECTOR_CUSTOMER_INSTRUCTION},
    {"reserved-operand", VECTOR_RESERVED_OPERAND},
    {"reserved-mode", VECTOR_RESERVED_ADDRESSING_MODE},
    {"access-violation", VECTOR_ACCESS_VIOLATION},
    {"not-valid", VECTOR_TRANSLATION_NOT_VALID},
    {"trace", VECTOR_TRACE},
    {"breakpoint", VECTOR_BREAKPOINT},
    {"compatibility", VECTOR_COMPATIBILITY},
    {"arithmetic", VECTOR_ARITHMETIC},
};

enum { EXCEPTION_COUNT = sizeof exceptions / sizeof exceptions[0] };

/* An address made from a user program's symbol means nothing in other programs. */
static bool parse_point_address(Monitor *monitor, Line *line, Point *point, char place[WORD_SIZE])
{
    char program[NAME_SIZE];
    point->physical = line_accept_word(line, "physical");
    if (!parse_address_in(monitor, line, &point->address, program)) {
        return false;
    }
    point->has_address = true;
    if (point->physical) {
        snprintf(place, WORD_SIZE, "physical 0x%08x", point->address);
        return point->address < monitor->machine->memory.size ||
               fail(line->error, "%s is beyond memory, which ends at 0x%x", place,
                    monitor->machine->memory.size);
    }
    if (subject_is_any(&point->subject)) {
        memcpy(point->subject.program, program, sizeof program);
    }
    describe_address(monitor->debugger, point->address, place);
    return true;
}

static bool break_command(Monitor *monitor, Line *line)
{
    Point point = {.kind = POINT_BREAK, .subject = monitor->debugger->subject};
    char place[DESCRIPTION_SIZE] = "";
    if (!accept_source_sites(monitor, line, &point, place) ||
        (point.site_count == 0 && !parse_point_address(monitor, line, &point, place))) {
        return false;
    }
    if (point.physical) {
        return fail(line->error, "a breakpoint's address is virtual");
    }
    return set_point(monitor, line, &point, "Breakpoint", place);
}

static bool watch_command(Monitor *monitor, Line *line)
{
    Point point = {.kind = POINT_WATCH, .subject = monitor->debugger->subject};
    for (WatchKind kind = 0; watch_kinds[kind] != NULL; kind++) {
        if (line_accept_word(line, watch_kinds[kind])) {
            point.watch = kind;
            break;
        }
    }
    char place[WORD_SIZE];
    uint64_t length = SIZE_LONG;
    if (!parse_point_address(monitor, line, &point, place) ||
        (!at_clauses(line) &&
         !parse_count(monitor, line, "a length", 1, WATCH_LENGTH_LIMIT, &length))) {
        return false;
    }
    point.length = (uint32_t)length;
    if (point.physical &&
        !memory_contains(&monitor->machine->memory, point.address, point.length)) {
        return fail(line->error, "the range runs past the end of memory");
    }
    char description[DESCRIPTION_SIZE];
    snprintf(description, sizeof description, "%s of %u byte%s at %s", watch_kinds[point.watch],
             point.length, length == 1 ? "" : "s", place);
    return set_point(monitor, line, &point, "Watchpoint", description);
}

static void complete_watch(Monitor *monitor, Completions *completions)
{
    if (completions->argument == 0) {
        offer_list(completions, watch_kinds);
    }
    offer(completions, "physical");
    complete_expression(monitor, completions);
}

static bool parse_selector(Monitor *monitor, Line *line, Point *point, const char *what,
                           uint64_t least, uint64_t most)
{
    uint64_t number = 0;
    const bool parsed = parse_count(monitor, line, what, least, most, &number);
    point->selector = (uint32_t)number;
    return parsed;
}

static bool starts_name(Line *line)
{
    const char first = line_peek(line);
    return (first >= 'a' && first <= 'z') || (first >= 'A' && first <= 'Z');
}

static bool parse_exception(Monitor *monitor, Line *line, Point *point)
{
    if (!starts_name(line)) {
        return parse_selector(monitor, line, point, "a vector", 4, HIGHEST_VECTOR) &&
               (point->selector % SIZE_LONG == 0 ||
                fail(line->error, "a vector is an offset in the SCB, and a multiple of 4"));
    }
    const char *names[EXCEPTION_COUNT + 1] = {0};
    for (size_t i = 0; i < EXCEPTION_COUNT; i++) {
        names[i] = exceptions[i].name;
    }
    size_t index = 0;
    const bool parsed = line_choice(line, names, &index);
    point->selector = exceptions[index].vector;
    return parsed;
}

static bool parse_system_call(Monitor *monitor, Line *line, Point *point)
{
    if (!starts_name(line)) {
        return parse_selector(monitor, line, point, "a system call", 0, UINT16_MAX);
    }
    for (uint32_t number = 0; number < SYSTEM_CALL_COUNT; number++) {
        if (system_call_name(number) != NULL && line_accept_word(line, system_call_name(number))) {
            point->selector = number;
            return true;
        }
    }
    return line_expected(line, "the name or number of a system call");
}

/* The first four are in the order of PointKind; the kinds of event follow. */
static void list_catch_words(const char *words[CATCH_WORDS])
{
    static const char *const general[] = {"exception", "interrupt", "syscall", "event"};
    memcpy(words, general, sizeof general);
    for (ObserverEvent kind = 0; kind < OBSERVER_EVENT_COUNT; kind++) {
        words[4 + kind] = event_kind_name(kind);
    }
    words[CATCH_WORDS - 1] = NULL;
}

static bool parse_catch_argument(Monitor *monitor, Line *line, Point *point, char text[WORD_SIZE])
{
    if (point->kind == POINT_EVENT) {
        return parse_point_address(monitor, line, point, text);
    }
    const char *start = line->next;
    bool parsed = false;
    if (point->kind == POINT_EXCEPTION) {
        parsed = parse_exception(monitor, line, point);
    } else if (point->kind == POINT_INTERRUPT) {
        parsed = parse_selector(monitor, line, point, "a level", 1, HIGHEST_LEVEL);
    } else {
        parsed = parse_system_call(monitor, line, point);
    }
    snprintf(text, WORD_SIZE, "%.*s", (int)strcspn(start, " \t;"), start);
    return parsed;
}

static bool catch_command(Monitor *monitor, Line *line)
{
    const char *words[CATCH_WORDS];
    list_catch_words(words);
    size_t index = 0;
    if (!line_choice(line, words, &index)) {
        return false;
    }
    Point point = {.kind = index < 4 ? POINT_EXCEPTION + (PointKind)index : POINT_EVENT,
                   .selector = index < 4 ? ANY_NUMBER : (uint32_t)index - 4,
                   .subject = monitor->debugger->subject};
    char argument[WORD_SIZE] = "";
    line_peek(line);
    if (!at_clauses(line) && !parse_catch_argument(monitor, line, &point, argument)) {
        return false;
    }
    char description[DESCRIPTION_SIZE];
    snprintf(description, sizeof description, "%.24s%s%s", words[index],
             argument[0] == '\0' ? "" : " ", argument);
    return set_point(monitor, line, &point, "Catchpoint", description);
}

static void complete_catch(Monitor *monitor, Completions *completions)
{
    if (completions->argument == 0) {
        const char *words[CATCH_WORDS];
        list_catch_words(words);
        offer_list(completions, words);
    } else if (completions->argument == 1 && has_prefix("exception", completions->first)) {
        for (size_t i = 0; i < EXCEPTION_COUNT; i++) {
            offer(completions, exceptions[i].name);
        }
    } else if (completions->argument == 1 && has_prefix("syscall", completions->first)) {
        for (uint32_t number = 0; number < SYSTEM_CALL_COUNT; number++) {
            offer(completions, system_call_name(number));
        }
    } else {
        complete_expression(monitor, completions);
    }
}

static bool list_command(Monitor *monitor, Line *line)
{
    if (!line_end(line)) {
        return false;
    }
    if (monitor->debugger->points.count == 0 && !monitor->report.json) {
        report_line(&monitor->report, NULL, "There are none.");
    }
    for (size_t i = 0; i < monitor->debugger->points.count; i++) {
        const Point *point = monitor->debugger->points.points[i];
        if (point->number == 0) {
            continue;
        }
        const PointClauses *clauses = point->client.context;
        const char *kind = point->kind == POINT_BREAK ? "break" : "catch";
        const char *state = clauses->once ? "once" : "on";
        const Subject *subject = &point->subject;
        report_row(
            &monitor->report,
            CELLS(number_cell("number", point->number),
                  text_cell("kind", point->kind == POINT_WATCH ? "watch" : kind),
                  text_cell("state", point->enabled ? state : "off"),
                  number_cell("hits", point->hits), number_cell("skip", point->skip),
                  text_cell("what", clauses->description),
                  subject->pid != NO_PID
                      ? signed_cell("process", subject->pid)
                      : text_cell("process", subject->program[0] == '\0' ? NULL : subject->program),
                  text_cell("if", clauses->condition), text_cell("do", clauses->commands)));
    }
    return true;
}

/* Applies `change` to the points that the line names, or to all, once every number has been found.
 */
static bool change_points(Monitor *monitor, Line *line, void (*change)(Point *point))
{
    const Points *points = &monitor->debugger->points;
    bool chosen[POINT_LIMIT + GOAL_LIMIT] = {false};
    const bool all = line_accept_word(line, "all") || line_at_end(line);
    while (!all && !line_at_end(line)) {
        uint64_t number = 0;
        if (!parse_count(monitor, line, "a number", 1, UINT32_MAX, &number)) {
            return false;
        }
        if (points_find(monitor->debugger, (uint32_t)number) == NULL) {
            return fail(line->error, "there is no number %u; `breakpoints` lists them",
                        (uint32_t)number);
        }
        for (size_t i = 0; i < points->count; i++) {
            chosen[i] |= points->points[i]->number == number;
        }
    }
    if (!line_end(line)) {
        return false;
    }
    for (size_t i = points->count; i-- > 0;) {
        if ((all || chosen[i]) && points->points[i]->number != 0) {
            change(points->points[i]);
        }
    }
    return true;
}

static void enable(Point *point)
{
    point_enable(point, true);
}

static void disable(Point *point)
{
    point_enable(point, false);
}

static bool delete_command(Monitor *monitor, Line *line)
{
    return change_points(monitor, line, point_delete);
}

static bool enable_command(Monitor *monitor, Line *line)
{
    return change_points(monitor, line, enable);
}

static bool disable_command(Monitor *monitor, Line *line)
{
    return change_points(monitor, line, disable);
}

const Command stopping_commands[] = {
    {.name = "break",
     .alias = "b",
     .syntax =
         "ADDRESS [process PID|NAME] [skip COUNT] [once] [quiet] [if CONDITION] [do COMMANDS]\n"
         "FILE:LINE|FUNCTION [CLAUSES]",
     .summary = "stop at a virtual address, a line of source or a function",
     .help =
         "At a procedure it stops just past the entry mask, and wherever it was inlined. `process` "
         "limits it to one process, "
         "or to those that run one program, as a user program's symbol does by itself. `skip` "
         "lets the first COUNT hits pass, `once` deletes it at its first stop, and `quiet` prints "
         "nothing there. `do` takes "
         "the rest of the line; if that has `continue`, the run goes on.",
     .example = "break pagein if pid > 2 do backtrace 3; continue",
     .run = break_command,
     .complete = complete_source_place,
     .awaits_start = true},
    {.name = "watch",
     .alias = "w",
     .syntax = "[write|read|access|change] [physical] ADDRESS [LENGTH] [CLAUSES]",
     .summary = "stop after a reference to memory",
     .help =
         "It watches writes to 4 bytes, unless told otherwise; `change` passes over writes that "
         "leave the bytes as they were. Devices' DMA counts, and fetching instructions does "
         "not. It takes the clauses of `break`, and a condition sees the new value.",
     .example = "watch change freemem if *freemem < 100",
     .run = watch_command,
     .complete = complete_watch,
     .awaits_start = true},
    {.name = "catch",
     .syntax = "exception [NAME|VECTOR] [CLAUSES]\n"
               "interrupt [LEVEL] [CLAUSES]\n"
               "syscall [NAME|NUMBER] [CLAUSES]\n"
               "EVENT|event [[physical] ADDRESS] [CLAUSES]",
     .summary = "stop at an exception, a system call or an event of the memory system",
     .help = "The first three stop at the handler's first instruction. An EVENT is one that "
             "`events` shows, such as fault, steal, page-out or swap-out, and `event` is any; an "
             "ADDRESS limits it to that page. `catch` alone lists them. It takes the clauses of "
             "`break`.",
     .example = "catch page-out 0x8000 process memhog",
     .run = catch_command,
     .complete = complete_catch,
     .awaits_start = true},
    {.name = "breakpoints",
     .syntax = "",
     .summary = "list the breakpoints, watchpoints and catchpoints",
     .help = "A hit is counted when the process and the condition fit.",
     .example = "breakpoints",
     .run = list_command},
    {.name = "delete",
     .syntax = "[NUMBER]...",
     .summary = "remove some of them, or all",
     .help = "`breakpoints` shows their numbers.",
     .example = "delete",
     .run = delete_command},
    {.name = "disable",
     .syntax = "[NUMBER]...",
     .summary = "turn some of them off, or all",
     .help = "One that is off costs nothing.",
     .example = "disable",
     .run = disable_command},
    {.name = "enable",
     .syntax = "[NUMBER]...",
     .summary = "turn them on again",
     .help = "They keep their conditions and their counts.",
     .example = "enable",
     .run = enable_command},
    {0},
};
