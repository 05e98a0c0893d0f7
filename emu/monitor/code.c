#include "emu/monitor/code.h"

#include <string.h>

#include "emu/monitor/frame_text.h"
#include "emu/monitor/state.h"

enum { ARGUMENTS_SHOWN = 6, FIRST_SAVED_BY_COMPILERS = 6 };

static bool name_operand(void *context, uint32_t address, char *text, size_t size)
{
    char name[SYMBOLIC_NAME_SIZE];
    if (name_address(context, address, name) == NULL) {
        return false;
    }
    snprintf(text, size, "%s", name);
    return true;
}

bool read_instruction(Monitor *monitor, const MapRegisters *map, uint32_t address,
                      Disassembly *result)
{
    uint8_t bytes[INSTRUCTION_BYTES_LIMIT];
    const uint32_t count = peek_virtual(monitor->debugger, map, address, bytes, sizeof bytes);
    if (count == 0) {
        *result = (Disassembly){.text = "(not in memory)"};
        return false;
    }
    disassemble(bytes, count, address, &(AddressNamer){monitor->debugger, name_operand}, result);
    return true;
}

static bool read_word(Monitor *monitor, const MapRegisters *map, uint32_t address, uint32_t *word)
{
    uint8_t bytes[SIZE_WORD] = {0};
    const uint32_t count = peek_virtual(monitor->debugger, map, address, bytes, SIZE_WORD);
    *word = load_little(bytes, SIZE_WORD);
    return count == SIZE_WORD;
}

/*
 * A symbol does not say whether it is a procedure or a mere label, so this goes by the look of the
 * word: a mask saves only what compilers do, or one run of registers from R2 up.
 */
static bool read_entry_mask(Monitor *monitor, const MapRegisters *map, uint32_t address,
                            uint32_t *mask)
{
    const Symbol *symbol = symbol_at(monitor->debugger, address);
    if (symbol == NULL || symbol->address != address || symbol->kind != SYMBOL_TEXT ||
        address == monitor->cpu->r[PC] || !read_word(monitor, map, address, mask) ||
        (*mask & ~ENTRY_REGISTERS) != 0) {
        return false;
    }
    const uint32_t filled = *mask | 3;
    return *mask % (1U << FIRST_SAVED_BY_COMPILERS) == 0 ||
           (*mask % 4 == 0 && (filled & (filled + 1)) == 0);
}

/* `line` is NULL in a listing. */
static void report_instruction(Monitor *monitor, uint32_t address, const char *text,
                               const SourceLine *line)
{
    char name[SYMBOLIC_NAME_SIZE];
    char place[WORD_SIZE];
    const bool is_next = address == monitor->cpu->r[PC] &&
                         subject_is_running(monitor->debugger, &monitor->debugger->subject);
    report_line(&monitor->report,
                CELLS(hex_cell("address", address),
                      text_cell("symbol", name_address(monitor->debugger, address, name)),
                      text_cell("instruction", text),
                      line != NULL ? text_cell("file", line->file->name) : (Cell){0},
                      number_cell("line", line != NULL ? line->number : 0)),
                "%s %s:  %s", is_next ? "=>" : "  ",
                describe_address(monitor->debugger, address, place), text);
}

bool list_instructions(Monitor *monitor, const MapRegisters *map, uint32_t *address, uint64_t count,
                       uint64_t end)
{
    uint32_t table = 0;
    uint32_t entries_left = 0;
    for (uint64_t done = 0; done < count && *address < end; done++) {
        Disassembly line;
        uint32_t word = 0;
        uint32_t length = SIZE_WORD;
        if (entries_left > 0 && read_word(monitor, map, *address, &word)) {
            disassemble_case_entry(word, table, &(AddressNamer){monitor->debugger, name_operand},
                                   &line);
            entries_left--;
        } else if (read_entry_mask(monitor, map, *address, &word)) {
            disassemble_entry_mask(word, &line);
        } else if (read_instruction(monitor, map, *address, &line)) {
            length = line.length;
            table = *address + length;
            entries_left = line.case_entries;
        } else {
            return fail_unmapped(monitor->debugger, map, *address);
        }
        report_instruction(monitor, *address, line.text, NULL);
        *address += length;
    }
    return true;
}

void report_position(Monitor *monitor)
{
    const Cpu *cpu = monitor->cpu;
    const Subject outer = monitor->debugger->subject;
    monitor->debugger->subject = ANY_SUBJECT;
    Disassembly line = {.text = "(PDP-11 code)"};
    if ((cpu->psl & PSL_CM) == 0) {
        read_instruction(monitor, &cpu->mmu.map, cpu->r[PC], &line);
    }
    CallFrame frame;
    const Error error = monitor->error;
    const bool has_source = frame_innermost(monitor->debugger, &frame) && frame.line.file != NULL;
    monitor->error = error;
    if (has_source && !monitor->report.json) {
        report_source_line(monitor, &frame);
    }
    report_instruction(monitor, cpu->r[PC], line.text, has_source ? &frame.line : NULL);
    monitor->debugger->subject = outer;
}

void describe_arguments(Monitor *monitor, const MapRegisters *map, uint32_t ap,
                        char text[ARGUMENTS_SIZE])
{
    uint32_t count = 0;
    size_t used = 0;
    text[0] = '\0';
    peek_long(monitor->debugger, map, ap, &count);
    for (uint32_t i = 1; i <= (count & 0xFF); i++) {
        uint32_t value = 0;
        const char *comma = i == 1 ? "" : ", ";
        if (i > ARGUMENTS_SHOWN || !peek_long(monitor->debugger, map, ap + i * SIZE_LONG, &value)) {
            snprintf(text + used, ARGUMENTS_SIZE - used, "%s...", comma);
            return;
        }
        used += (size_t)snprintf(text + used, ARGUMENTS_SIZE - used, value < 10 ? "%s%u" : "%s0x%x",
                                 comma, value);
    }
}
