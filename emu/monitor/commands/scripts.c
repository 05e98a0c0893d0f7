#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "emu/monitor/command.h"
#include "emu/monitor/expression.h"
#include "emu/monitor/paths.h"
#include "emu/monitor/run.h"
#include "emu/monitor/state.h"

enum { DETAIL_SIZE = 512, SHOWN_BYTES = 60, SHOWN_SIZE = 4 * SHOWN_BYTES + 1 };

static bool send_command(Monitor *monitor, Line *line)
{
    Argument text;
    if (!line_text(line, "text in double quotes", &text) || !line_end(line)) {
        return false;
    }
    session_send(monitor->session, text.bytes, text.length);
    return true;
}

static const char *why_not_found(const Monitor *monitor, RunResult result)
{
    if (result == RUN_ELAPSED) {
        return "the time ran out";
    }
    switch (monitor->last_stop) {
    case SESSION_HALTED:
        return "the processor halted";
    case SESSION_DONE:
        return "the guest shut down";
    case SESSION_LIMIT:
        return "the limit was reached";
    case SESSION_QUIT:
        return "the emulator was told to end";
    default:
        return "the machine was stopped";
    }
}

static bool fail_to_find(Monitor *monitor, const Expectation *wanted, RunResult result)
{
    const ConsoleMatcher *matcher = &monitor->matcher;
    const size_t tail = matcher->length < SHOWN_BYTES ? matcher->length : SHOWN_BYTES;
    const char quote = wanted->is_pattern ? '/' : '"';
    char text[SHOWN_SIZE];
    char seen[SHOWN_SIZE];
    quote_bytes(wanted->text.bytes, wanted->text.length, text, sizeof text);
    quote_bytes(matcher->unread + matcher->length - tail, tail, seen, sizeof seen);
    fail(&monitor->error, "expect %c%s%c: %s first, at %.3f s; the console last printed \"%s\"",
         quote, wanted->is_pattern ? wanted->text.bytes : text, quote,
         why_not_found(monitor, result),
         seconds_of(session_rate(monitor->session), monitor->cpu->cycles), seen);
    return monitor_test_failed(monitor);
}

static void discard_expectation(Expectation *wanted)
{
    expectation_release(wanted);
    free(wanted);
}

static bool after_expect(Monitor *monitor, RunResult result, void *context)
{
    Expectation *wanted = context;
    monitor->matcher.wanted = NULL;
    const bool user_took_over = monitor->has_prompt && monitor->abandoned;
    const bool script_quit = monitor->has_quit && monitor->last_stop != SESSION_QUIT;
    const bool succeeded =
        result != RUN_FAILED && (result == RUN_ARRIVED || user_took_over || script_quit ||
                                 fail_to_find(monitor, wanted, result));
    discard_expectation(wanted);
    return succeeded;
}

static bool expect_command(Monitor *monitor, Line *line)
{
    Expectation *wanted = malloc(sizeof *wanted);
    if (wanted == NULL) {
        return fail(line->error, "the host has too little memory");
    }
    if (!may_move(monitor) || !expectation_parse(line, wanted)) {
        free(wanted);
        return false;
    }
    uint64_t cycles = 0;
    const bool has_limit = line_accept_word(line, "within");
    const bool parsed = (!has_limit || line_duration(line, &cycles)) && line_end(line);
    if (parsed) {
        matcher_search(&monitor->matcher, wanted);
    }
    if (!parsed || monitor->matcher.wanted == NULL) {
        discard_expectation(wanted);
        return parsed;
    }
    const uint64_t end = has_limit ? monitor->cpu->cycles + cycles : SESSION_FOREVER;
    return begin_run(monitor, (MotionPlan){.until_cycle = end}, after_expect, wanted);
}

/* Writes the value of the expression's first term, which is most often the one in doubt. */
static void describe_first_term(Monitor *monitor, const char *source, char text[DETAIL_SIZE])
{
    const size_t length = strcspn(source, "=!<>");
    char term[WORD_SIZE];
    snprintf(term, sizeof term, "%.*s", (int)length, source);
    Line line = monitor_line(monitor, term);
    int64_t value = 0;
    text[0] = '\0';
    if (source[length] != '\0' && parse_expression(monitor, &line, &value) && line_at_end(&line)) {
        snprintf(text, DETAIL_SIZE, " (the left side is %" PRId64 ", or 0x%" PRIx64 ")", value,
                 (uint64_t)value);
    }
}

static bool assert_command(Monitor *monitor, Line *line)
{
    line_peek(line);
    const char *start = line->next;
    int64_t value = 0;
    if (!parse_expression(monitor, line, &value)) {
        return false;
    }
    int length = (int)(line->next - start);
    while (isspace((unsigned char)start[length - 1])) {
        length--;
    }
    Argument message = {.length = 0};
    line_accept(line, ',');
    if ((line_peek(line) == '"' && !line_text(line, "a message", &message)) || !line_end(line)) {
        return false;
    }
    if (value != 0) {
        return true;
    }
    char source[DETAIL_SIZE];
    char term[DETAIL_SIZE];
    snprintf(source, sizeof source, "%.*s", length, start);
    describe_first_term(monitor, source, term);
    fail(line->error, "assert %s failed%s%s%s", source, term, message.length == 0 ? "" : ": ",
         message.bytes);
    return monitor_test_failed(monitor);
}

static bool echo_command(Monitor *monitor, Line *line)
{
    Argument text;
    if (line_peek(line) != '"') {
        line_rest(line, &text);
    } else if (!line_text(line, "text", &text) || !line_end(line)) {
        return false;
    }
    report_line(&monitor->report, NULL, "%s", text.bytes);
    return true;
}

static bool include_command(Monitor *monitor, Line *line)
{
    char path[PATH_MAX];
    return parse_input_path(monitor, line, path) && line_end(line) && begin_script(monitor, path);
}

static bool in_command(Monitor *monitor, Line *line)
{
    Subject *subject = &monitor->debugger->subject;
    return restore_afterwards(monitor, subject, sizeof *subject) &&
           parse_subject(monitor, line, subject) && begin_command(monitor, line);
}

static bool json_command(Monitor *monitor, Line *line)
{
    const bool outer = monitor->report.json;
    const bool on = line_accept_word(line, "on");
    if (on || line_accept_word(line, "off")) {
        monitor->report.json = line_at_end(line) ? on : outer;
        return line_end(line);
    }
    if (!restore_afterwards(monitor, &monitor->report.json, sizeof monitor->report.json)) {
        return false;
    }
    monitor->report.json = true;
    return begin_command(monitor, line);
}

static bool log_command(Monitor *monitor, Line *line)
{
    Report *report = &monitor->report;
    char path[PATH_MAX];
    const bool off = line_accept_word(line, "off");
    if ((!off && !parse_output_path(monitor, line, path)) || !line_end(line)) {
        return false;
    }
    if (!close_log(monitor)) {
        return false;
    }
    monitor->log = off ? NULL : open_text_output(monitor, path);
    if (monitor->log != NULL) {
        report->out = output_stream(monitor->log);
    }
    return off || monitor->log != NULL;
}

const Command script_commands[] = {
    {.name = "send",
     .syntax = "\"TEXT\"",
     .summary = "type on the console",
     .help =
         "The text has C's escapes: \\r is Return, \\003 is Ctrl-C. It is queued, and the guest "
         "gets it as the machine runs.",
     .example = "send \"ls\\r\"",
     .run = send_command,
     .awaits_start = true},
    {.name = "expect",
     .syntax = "\"TEXT\" [within TIME]\n/PATTERN/ [within TIME]",
     .summary = "run until the console prints something",
     .help =
         "Text printed since the last match counts too. A PATTERN is an extended regular "
         "expression, matched within a line as soon as it can be, so end one with $ to have the "
         "whole line; its groups become $1 to $9. If the guest time runs out or the machine "
         "stops first, the script fails with status 1.",
     .example = "expect \"# \" within 30s",
     .run = expect_command,
     .awaits_start = true},
    {.name = "assert",
     .syntax = "CONDITION [\"MESSAGE\"]",
     .summary = "fail unless a condition holds",
     .help = "The script then ends with status 1.",
     .example = "assert *freemem > 0 \"memory ran out\"",
     .run = assert_command,
     .complete = complete_expression},
    {.name = "echo",
     .syntax = "[TEXT]",
     .summary = "print a line",
     .help = "Quotes are needed only for escapes and semicolons. `print` shows values.",
     .example = "echo the guest is up",
     .run = echo_command,
     .awaits_start = true},
    {.name = "include",
     .syntax = "FILE",
     .summary = "run a file of commands",
     .help = "@FILE does the same. A script's files are looked for beside it first.",
     .example = "include setup.script",
     .run = include_command,
     .complete = complete_file,
     .awaits_start = true},
    {.name = "in",
     .syntax = "PID|NAME COMMAND",
     .summary = "give a command for one process",
     .help = "Its addresses, registers and symbols are then that process's, and breakpoints, "
             "traces and profiles are limited to it. A NAME is a program's; for symbols and "
             "breakpoints it need not be running yet.",
     .example = "in sh backtrace",
     .run = in_command,
     .awaits_start = true},
    {.name = "json",
     .syntax = "COMMAND\non|off",
     .summary = "print JSON, for one command or for all",
     .help = "Each row or line becomes one object on a line of its own. Numbers are numbers, and "
             "prose is the member \"message\".",
     .example = "json processes",
     .run = json_command,
     .complete = complete_switch,
     .awaits_start = true},
    {.name = "log",
     .syntax = "FILE|off",
     .summary = "send what commands print to a file",
     .help = "That keeps it apart from the guest's console. Errors still go to standard error.",
     .example = "log pages.txt; pages; log off",
     .run = log_command,
     .complete = complete_file,
     .awaits_start = true},
    {0},
};
