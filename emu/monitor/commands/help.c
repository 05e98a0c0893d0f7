#include <string.h>

#include "emu/monitor/command.h"
#include "emu/monitor/state.h"

enum { HELP_WIDTH = 78 };

static const char expressions_help[] =
    "Expressions have C's operators and precedence, on 64-bit signed numbers.\n"
    "  12  0x1f  0o17  'a'     numbers; E, D, START and LOAD read bare ones as hex\n"
    "  2s  1.5ms  20us         guest time, in cycles\n"
    "  r0 ap fp sp pc psl      registers, and processor registers such as p0br\n"
    "  hp0.da  mba0.map[3]     devices' fields\n"
    "  freemem                 a symbol's address; _pc is a symbol called pc\n"
    "  *A  byte(A)  word(A)  long(A)  quad(A)  physical(A)   what memory holds\n"
    "  pa(A)  pte(A)           a virtual address's physical one, and its entry\n"
    "  signed(X)               a longword taken as a signed number\n"
    "  cycles  instructions  mode  pid  state_hash\n"
    "  vm.NAME                 a counter or tunable of the kernel: see `vmstat`\n"
    "  {curproc->p_pid}        a C expression of the guest's source, as for `inspect`\n"
    "  $name  $1               a variable from `set`, a group from `expect`\n"
    "Where arguments follow each other, \"x -1\" is two and \"x - 1\" is one.";

/* Prints text indented, and broken at blanks. Its own line ends are kept. */
static void report_paragraph(Report *report, const char *text)
{
    while (*text != '\0') {
        size_t length = strcspn(text, "\n");
        if (length > HELP_WIDTH && text[length] == '\0') {
            const char *blank = memrchr(text, ' ', HELP_WIDTH);
            length = blank != NULL ? (size_t)(blank - text) : length;
        }
        report_line(report, NULL, "  %.*s", (int)length, text);
        text += length + (text[length] != '\0');
    }
}

static void report_as_json(Report *report, const Command *command)
{
    report_record(
        report, CELLS(text_cell("name", command->name), text_cell("alias", command->alias),
                      text_cell("syntax", command->syntax), text_cell("summary", command->summary),
                      text_cell("help", command->help), text_cell("example", command->example)));
}

static void describe_command(Report *report, const Command *command)
{
    if (report->json) {
        report_as_json(report, command);
        return;
    }
    const char *form = command->syntax;
    do {
        const size_t length = strcspn(form, "\n");
        report_line(report, NULL, "%s%s%.*s", command->name, length == 0 ? "" : " ", (int)length,
                    form);
        form += length;
    } while (*form++ != '\0');
    report_line(report, NULL, "  %c%s.", command->summary[0] - 'a' + 'A', command->summary + 1);
    report_paragraph(report, command->help);
    if (command->alias != NULL) {
        report_line(report, NULL, "  Also: %s", command->alias);
    }
    report_line(report, NULL, "  Example: %s", command->example);
}

static void list_commands(Report *report)
{
    for (const Family *family = families; family->title != NULL; family++) {
        if (!report->json) {
            report_line(report, NULL, "%s", family->title);
        }
        for (const Command *command = family->commands; command->name != NULL; command++) {
            if (report->json) {
                report_as_json(report, command);
            } else {
                report_line(report, NULL, "  %-18s%s", command->name, command->summary);
            }
        }
    }
}

static bool help_command(Monitor *monitor, Line *line)
{
    char word[WORD_SIZE];
    if (line_accept_word(line, "expressions") && line_end(line)) {
        report_line(&monitor->report, NULL, "%s", expressions_help);
        return true;
    }
    const bool has_word = line_name(line, "-", word);
    if (!line_end(line)) {
        return false;
    }
    if (!has_word) {
        list_commands(&monitor->report);
        return true;
    }
    const Command *command = find_command(monitor, word);
    if (command != NULL) {
        describe_command(&monitor->report, command);
    }
    return command != NULL;
}

static void complete_help(Monitor *monitor, Completions *completions)
{
    offer(completions, "expressions");
    complete_command(monitor, completions);
}

const Command help_commands[] = {
    {.name = "help",
     .alias = "h",
     .syntax = "[COMMAND|expressions]",
     .summary = "explain a command, with an example; also `help expressions`",
     .help =
         "A command may be cut to any start that is unique, in any letter case. Tab completes. A "
         "semicolon separates commands, and # or ! starts a comment.",
     .example = "help watch",
     .run = help_command,
     .complete = complete_help,
     .awaits_start = true},
    {0},
};
