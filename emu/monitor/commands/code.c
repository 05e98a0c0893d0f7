#include <string.h>

#include "emu/debug/unwind.h"
#include "emu/monitor/code.h"
#include "emu/monitor/command.h"
#include "emu/monitor/expression.h"
#include "emu/monitor/paths.h"
#include "emu/monitor/qualifiers.h"
#include "emu/monitor/state.h"
#include "vax/opcodes.h"

enum { LISTING_LINES = 10, FUNCTION_LINES = 2000, FRAMES_SHOWN = 64, FRAME_LIMIT = 100000 };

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
    Location location = {.space = SPACE_VIRTUAL};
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

/* A call that never returns may end its function, so a return address is named by what precedes it.
 */
static const char *name_frame(Monitor *monitor, uint32_t pc, bool is_return_address,
                              char text[SYMBOLIC_NAME_SIZE])
{
    const Symbol *symbol = is_return_address ? symbol_at(monitor->debugger, pc - 1) : NULL;
    if (symbol == NULL) {
        return name_address(monitor->debugger, pc, text);
    }
    snprintf(text, SYMBOLIC_NAME_SIZE, "%.64s+0x%x", symbol->name, pc - symbol->address);
    return text;
}

static bool follows_system_call(Monitor *monitor, const Context *frame)
{
    uint8_t opcode = 0;
    peek_virtual(monitor->debugger, &frame->map, frame->r[PC] - 2, &opcode, sizeof opcode);
    return opcode == OPCODE_CHMK;
}

static void report_frame(Monitor *monitor, uint64_t number, const Context *frame,
                         const char *symbol, FrameKind kind, bool has_caller)
{
    static const char *const kinds[] = {[FRAME_PROCEDURE] = "call",
                                        [FRAME_SUBROUTINE] = "subroutine",
                                        [FRAME_HANDLER] = "trap or interrupt"};
    char arguments[ARGUMENTS_SIZE] = "";
    const bool has_arguments = has_caller && kind == FRAME_PROCEDURE;
    if (has_arguments) {
        describe_arguments(monitor, &frame->map, frame->r[AP], arguments);
    }
    report_row(&monitor->report, CELLS(number_cell("frame", number), hex_cell("pc", frame->r[PC]),
                                       text_cell("symbol", symbol),
                                       text_cell("mode", mode_name(psl_mode(frame->psl))),
                                       hex_cell("fp", frame->r[FP]),
                                       text_cell("entry", has_caller ? kinds[kind] : NULL),
                                       text_cell("arguments", arguments)));
}

static bool backtrace_command(Monitor *monitor, Line *line)
{
    uint64_t count = FRAMES_SHOWN;
    const bool has_count = !line_at_end(line);
    Context context;
    if (!parse_optional_count(monitor, line, FRAME_LIMIT, &count) || !line_end(line) ||
        !subject_context(monitor->debugger, &context)) {
        return false;
    }
    bool has_caller = true;
    bool is_return_address = false;
    for (uint64_t number = 0; number < count && has_caller; number++) {
        const Context frame = context;
        FrameExit exit;
        has_caller = unwind(monitor->debugger, &context, &exit);
        char name[SYMBOLIC_NAME_SIZE];
        report_frame(monitor, number, &frame,
                     name_frame(monitor, frame.r[PC], is_return_address, name), exit.kind,
                     has_caller);
        is_return_address = exit.kind != FRAME_HANDLER || follows_system_call(monitor, &context);
    }
    if (has_caller && !has_count) {
        report_line(&monitor->report, NULL, "There are more; `backtrace COUNT` shows them.");
    }
    return true;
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
    return parse_input_path(monitor, line, path) && line_end(line) &&
           programs_load(monitor->debugger, path, monitor->debugger->subject.program);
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
     .syntax = "[COUNT]",
     .summary = "show the calls, traps and interrupts that led here",
     .help = "The column `entry` says how each frame was entered from the one below it. `in PID "
             "backtrace` shows where a process sleeps.",
     .example = "backtrace",
     .run = backtrace_command},
    {.name = "symbols",
     .syntax = "[TEXT]\nload FILE",
     .summary = "list the symbols that contain TEXT, or read more",
     .help =
         "Those of the kernel and of the running program are read from the guest's disk. `load` "
         "reads a host file, a.out or ELF, for every process or, after `in NAME`, for one "
         "program.",
     .example = "symbols page",
     .run = symbols_command,
     .complete = complete_symbols},
    {0},
};
