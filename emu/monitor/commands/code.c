#include <string.h>

#include "emu/debug/channels.h"
#include "emu/monitor/code.h"
#include "emu/monitor/command.h"
#include "emu/monitor/expression.h"
#include "emu/monitor/frame_text.h"
#include "emu/monitor/paths.h"
#include "emu/monitor/qualifiers.h"
#include "emu/monitor/state.h"
#include "vax/opcodes.h"

enum { LISTING_LINES = 10, FUNCTION_LINES = 2000, FRAMES_SHOWN = 64 };

/* Where the function that starts at `address` ends, or 0 if none starts there. */
static uint64_t function_end(Monitor *monitor, uint32_t address)
{
    const Symbol *symbol = symbol_at(monitor->debugger, address);
    if (symbol == NULL || symbol->address != address || symbol->kind != SYMBOL_TEXT) {
        return 0;
    }
    uint32_t end = address + 1;
    while (end - address < FUNCTION_LINES * SIZE_QUAD &&
           (symbol = symbol_at(monitor->debugger, end)) != NULL && symbol->address == address) {
        end++;
    }
    return end;
}

static bool disassemble_command(Monitor *monitor, Line *line)
{
    Context context;
    if (!subject_context(monitor->debugger, &context)) {
        return false;
    }
    const bool goes_on = monitor->listing_cycle == monitor->cpu->cycles &&
                         subject_is_any(&monitor->debugger->subject);
    uint32_t address = goes_on ? monitor->listing_end : context.r[PC];
    const bool has_address = !line_at_end(line);
    uint64_t count = 0;
    if ((has_address && !parse_address(monitor, line, &address)) ||
        !parse_optional_count(monitor, line, VALUE_COUNT_LIMIT, &count) || !line_end(line)) {
        return false;
    }
    const uint64_t end = has_address && count == 0 ? function_end(monitor, address) : 0;
    if (count == 0) {
        count = end != 0 ? FUNCTION_LINES : LISTING_LINES;
    }
    const bool listed =
        list_instructions(monitor, &context.map, &address, count, end != 0 ? end : UINT64_MAX);
    monitor->listing_end = address;
    monitor->listing_cycle = monitor->cpu->cycles;
    return listed;
}

static bool assemble_command(Monitor *monitor, Line *line)
{
    MachineLocation location = {.space = SPACE_VIRTUAL};
    if (line_accept(line, '+')) {
        location = location_after(monitor->last_location, monitor->last_size, 1);
        if (!location_is_memory(&location)) {
            return fail(line->error, "the last deposit was not in memory; give an address");
        }
    } else if (!parse_address(monitor, line, &location.address)) {
        return false;
    }
    return deposit_instruction(monitor, line, &location);
}

static void complete_assemble(Monitor *monitor, Completions *completions)
{
    if (completions->argument != 1) {
        complete_expression(monitor, completions);
        return;
    }
    for (size_t i = 0; i < OPCODE_COUNT; i++) {
        char name[WORD_SIZE] = "";
        for (size_t letter = 0; opcodes[i].name != NULL && opcodes[i].name[letter] != '\0';
             letter++) {
            name[letter] = (char)(opcodes[i].name[letter] | 0x20);
        }
        offer(completions, name[0] == '\0' ? NULL : name);
    }
}

/* In JSON each process is a row of its own before its frames. */
static void report_backtraces(Monitor *monitor, const Model *model, uint64_t count, bool has_count)
{
    int32_t pids[PROCESS_LIMIT];
    const uint32_t process_count = model->process_count;
    for (uint32_t i = 0; i < process_count; i++) {
        pids[i] = model->by_pid[i]->pid;
    }
    for (uint32_t i = 0; i < process_count; i++) {
        monitor->debugger->subject = (Subject){.pid = pids[i]};
        const Process *process = model_find_process(observer_model(monitor->observer), pids[i]);
        char channel[LABEL_SIZE];
        const bool waits = process->wait_channel != 0;
        name_channel(monitor->debugger, process->wait_channel, channel);
        report_line(&monitor->report,
                    CELLS(signed_cell("pid", process->pid), text_cell("name", process->name),
                          text_cell("channel", waits ? channel : NULL)),
                    "%sProcess %d, %s: %s%s%s", i == 0 || monitor->report.json ? "" : "\n",
                    process->pid, process->name, process_state_name(process->state),
                    waits ? ", on " : "", waits ? channel : "");
        if (!report_backtrace(monitor, count, has_count)) {
            report_line(&monitor->report, NULL, "Its stack is not in memory.");
        }
    }
}

static bool backtrace_command(Monitor *monitor, Line *line)
{
    uint64_t count = FRAMES_SHOWN;
    const bool all = line_accept_word(line, "all");
    const bool has_count = !line_at_end(line);
    if (!parse_optional_count(monitor, line, FRAME_LIMIT, &count) || !line_end(line)) {
        return false;
    }
    if (!all) {
        return report_backtrace(monitor, count, has_count);
    }
    const Subject outer = monitor->debugger->subject;
    const Model *model = known_model(monitor->debugger);
    if (model != NULL) {
        report_backtraces(monitor, model, count, has_count);
    }
    monitor->debugger->subject = outer;
    return model != NULL;
}

static void complete_backtrace(Monitor *monitor, Completions *completions)
{
    (void)monitor;
    offer(completions, "all");
}

static void list_symbols(Monitor *monitor, const Symbols *symbols, const char *origin,
                         const char *part)
{
    static const char *const kinds[] = {
        [SYMBOL_TEXT] = "text", [SYMBOL_DATA] = "data", [SYMBOL_ABSOLUTE] = "absolute"};
    for (size_t i = 0; i < symbols_count(symbols); i++) {
        const Symbol *symbol = symbols_get(symbols, i);
        if (strcasestr(symbol->name, part) != NULL) {
            report_row(&monitor->report,
                       CELLS(hex_cell("address", symbol->address),
                             text_cell("kind", kinds[symbol->kind]), text_cell("from", origin),
                             text_cell("name", symbol->name)));
        }
    }
}

static bool load_symbols(Monitor *monitor, Line *line)
{
    char path[PATH_MAX];
    if (monitor->debugger->subject.pid != NO_PID) {
        return fail(line->error, "symbols belong to a program: give `in` its name, not a pid");
    }
    const Error *warning = NULL;
    if (!parse_input_path(monitor, line, path) || !line_end(line) ||
        !programs_load(monitor->debugger, path, monitor->debugger->subject.program, &warning)) {
        return false;
    }
    if (warning != NULL) {
        monitor_warn(monitor, warning->message);
    }
    return true;
}

static bool symbols_command(Monitor *monitor, Line *line)
{
    if (line_accept_word(line, "load")) {
        return load_symbols(monitor, line);
    }
    Argument part = {.length = 0};
    if ((!line_at_end(line) && !line_text(line, "part of a name", &part)) || !line_end(line)) {
        return false;
    }
    const SymbolTables search = symbol_tables(monitor->debugger);
    size_t total = 0;
    for (size_t i = 0; i < SYMBOL_TABLES; i++) {
        const char *origin = search.tables[i] == search.user ? search.program : "kernel";
        list_symbols(monitor, search.tables[i], i == 0 ? "file" : origin, part.bytes);
        total += symbols_count(search.tables[i]);
    }
    return total > 0 || fail(line->error, "there are no symbols; `symbols load FILE` reads some");
}

static void complete_symbols(Monitor *monitor, Completions *completions)
{
    if (completions->argument == 0) {
        offer(completions, "load");
        complete_expression(monitor, completions);
    } else {
        complete_file(monitor, completions);
    }
}

const Command code_commands[] = {
    {.name = "disassemble",
     .alias = "dis",
     .syntax = "[ADDRESS [COUNT]]",
     .summary = "show instructions",
     .help = "Given a function it shows all of it. With no address it starts at the PC, or goes on "
             "from the last listing.",
     .example = "disassemble pagein 20",
     .run = disassemble_command,
     .complete = complete_expression},
    {.name = "assemble",
     .syntax = "ADDRESS|+ INSTRUCTION",
     .summary = "put an instruction in memory",
     .help =
         "It reads DEC's notation and UNIX's, and .byte, .word, .long and .ascii. + is the place "
         "after the last one. No comment may follow, since # marks a constant.",
     .example = "assemble pc movl #1, r0; assemble + halt",
     .run = assemble_command,
     .complete = complete_assemble},
    {.name = "backtrace",
     .alias = "bt",
     .syntax = "[all] [COUNT]",
     .summary = "show the calls, traps and interrupts that led here",
     .help = "The column `entry` says how each frame was entered from the one below it. `in PID "
             "backtrace` shows where a process sleeps, and `all` does so for every one.",
     .example = "backtrace",
     .run = backtrace_command,
     .complete = complete_backtrace},
    {.name = "symbols",
     .syntax = "[TEXT]\nload FILE",
     .summary = "list the symbols that contain TEXT, or read more",
     .help =
         "Those of the kernel and of the running program are read from the guest's disk. `load` "
         "reads a host file, a.out or ELF with its DWARF, for every process or, after `in NAME`, "
         "for one "
         "program.",
     .example = "symbols page",
     .run = symbols_command,
     .complete = complete_symbols},
    {0},
};
