#include <ctype.h>
#include <inttypes.h>
#include <string.h>

#include "emu/monitor/code.h"
#include "emu/monitor/command.h"
#include "emu/monitor/expression.h"
#include "emu/monitor/qualifiers.h"
#include "emu/monitor/state.h"

enum { ROW_BYTES = 16, STRING_LIMIT = 256, ROW_SIZE = 4 * STRING_LIMIT + 1 };

static void describe_psl(uint32_t psl, char text[WORD_SIZE])
{
    static const struct {
        uint32_t bit;
        const char *name;
    } flags[] = {
        {PSL_CM, "CM"}, {PSL_TP, "TP"}, {PSL_FPD, "FPD"}, {PSL_IS, "IS"},
        {PSL_DV, "DV"}, {PSL_FU, "FU"}, {PSL_IV, "IV"},   {PSL_T, "T"},
        {PSL_N, "N"},   {PSL_Z, "Z"},   {PSL_V, "V"},     {PSL_C, "C"},
    };
    int used = sprintf(text, "%s mode, from %s, IPL %u", mode_name(psl_mode(psl)),
                       mode_name(psl_previous_mode(psl)), psl_ipl(psl));
    const char *joint = ", ";
    for (size_t i = 0; i < sizeof flags / sizeof flags[0]; i++) {
        if ((psl & flags[i].bit) != 0) {
            used += sprintf(text + used, "%s%s", joint, flags[i].name);
            joint = " ";
        }
    }
}

static void report_general_registers(Monitor *monitor, const Context *context)
{
    Report *report = &monitor->report;
    const uint32_t *r = context->r;
    if (report->json) {
        Cell cells[REGISTER_COUNT + 2] = {[REGISTER_COUNT] = hex_cell("psl", context->psl)};
        for (uint32_t number = 0; number < REGISTER_COUNT; number++) {
            cells[number] = hex_cell(register_name(number), r[number]);
        }
        report_record(report, cells);
        return;
    }
    char text[WORD_SIZE];
    for (uint32_t n = 0; n < AP; n += 4) {
        report_line(report, NULL, "r%-2u 0x%08x   r%-2u 0x%08x   r%-2u 0x%08x   r%-2u 0x%08x", n,
                    r[n], n + 1, r[n + 1], n + 2, r[n + 2], n + 3, r[n + 3]);
    }
    report_line(report, NULL, "ap  0x%08x   fp  0x%08x   sp  0x%08x   pc  %s", r[AP], r[FP], r[SP],
                describe_address(monitor->debugger, r[PC], text));
    describe_psl(context->psl, text);
    report_line(report, NULL, "psl 0x%08x   %s", context->psl, text);
}

static void report_internal_registers(Monitor *monitor)
{
    Cell cells[INTERNAL_REGISTER_COUNT + 1] = {0};
    size_t count = 0;
    for (uint32_t number = 0; number < INTERNAL_REGISTER_COUNT; number++) {
        const MachineLocation location = {.space = SPACE_INTERNAL, .address = number};
        uint64_t value = 0;
        if (internal_register_name(number) != NULL &&
            location_read(monitor->debugger, &location, SIZE_LONG, &value)) {
            cells[count++] = hex_cell(internal_register_name(number), (uint32_t)value);
        }
    }
    report_record(&monitor->report, cells);
}

static bool registers_command(Monitor *monitor, Line *line)
{
    const bool all = line_accept_word(line, "all");
    Context context;
    if (!line_end(line) || !subject_context(monitor->debugger, &context)) {
        return false;
    }
    report_general_registers(monitor, &context);
    if (all) {
        report_internal_registers(monitor);
    }
    return true;
}

static void complete_registers(Monitor *monitor, Completions *completions)
{
    (void)monitor;
    offer(completions, "all");
}

static const char *describe_location(Monitor *monitor, const MachineLocation *location,
                                     char text[WORD_SIZE])
{
    return location->space == SPACE_VIRTUAL
               ? describe_address(monitor->debugger, location->address, text)
               : location_name(location, text);
}

static int format_value(char *text, uint64_t value, uint32_t size, Format format)
{
    if (format != FORMAT_DECIMAL) {
        return sprintf(text, "0x%0*" PRIx64, 2 * (int)size, value);
    }
    return sprintf(text, "%" PRId64,
                   size == SIZE_QUAD ? (int64_t)value : signed_value((uint32_t)value, size));
}

static bool examine_one(Monitor *monitor, const MachineLocation *location,
                        const Qualifiers *qualifiers)
{
    const uint32_t size = location_size(location, qualifiers->size);
    uint64_t value = 0;
    if (!location_read(monitor->debugger, location, size, &value)) {
        return false;
    }
    char name[WORD_SIZE];
    char number[WORD_SIZE];
    char meaning[WORD_SIZE] = "";
    char symbol[SYMBOLIC_NAME_SIZE];
    format_value(number, value, size, qualifiers->format);
    if (location->space == SPACE_PSL) {
        describe_psl((uint32_t)value, meaning);
    } else if (size == SIZE_LONG && value >= SYSTEM_BASE &&
               name_address(monitor->debugger, (uint32_t)value, symbol) != NULL) {
        snprintf(meaning, sizeof meaning, "<%s>", symbol);
    }
    describe_location(monitor, location, name);
    report_line(&monitor->report,
                CELLS(location_is_memory(location) ? hex_cell("address", location->address)
                                                   : text_cell("register", name),
                      sized_cell("value", value, size)),
                "%s:  %s%s%s", name, number, meaning[0] == '\0' ? "" : "  ", meaning);
    return true;
}

/* Prints as much of a row as can be read. */
static bool examine_row(Monitor *monitor, const MachineLocation *location,
                        const Qualifiers *qualifiers, uint32_t count)
{
    const uint32_t size = qualifiers->size;
    char values[ROW_SIZE];
    char characters[ROW_BYTES + 1] = "";
    int used = 0;
    uint32_t done = 0;
    for (uint64_t value = 0; done < count; done++) {
        const MachineLocation next = location_after(*location, size, done);
        if (!location_read(monitor->debugger, &next, size, &value)) {
            break;
        }
        values[used++] = ' ';
        used += format_value(values + used, value, size, qualifiers->format);
        characters[done] = (char)(value >= ' ' && value <= '~' ? value : '.');
    }
    if (done > 0) {
        const Error error = monitor->error;
        char name[WORD_SIZE];
        report_line(&monitor->report, NULL, "%s: %s%s%s",
                    describe_location(monitor, location, name), values,
                    size == SIZE_BYTE ? "  " : "", size == SIZE_BYTE ? characters : "");
        monitor->error = error;
    }
    return done == count;
}

static bool examine_values(Monitor *monitor, MachineLocation location, const Qualifiers *qualifiers)
{
    const uint32_t size = qualifiers->size;
    const bool in_rows =
        qualifiers->count > 1 && location_is_memory(&location) && !monitor->report.json;
    const uint32_t per_row = in_rows ? (size == SIZE_BYTE ? ROW_BYTES / 2 : ROW_BYTES / size) : 1;
    for (uint32_t left = qualifiers->count; left > 0;) {
        const uint32_t count = left < per_row ? left : per_row;
        if (in_rows ? !examine_row(monitor, &location, qualifiers, count)
                    : !examine_one(monitor, &location, qualifiers)) {
            return false;
        }
        monitor->last_location = location_after(location, size, count - 1);
        monitor->last_size = size;
        location = location_after(location, size, count);
        left -= count;
    }
    return true;
}

static bool examine_strings(Monitor *monitor, MachineLocation location, uint32_t count)
{
    for (; count > 0; count--) {
        char bytes[STRING_LIMIT + 1] = "";
        uint32_t length = 0;
        uint64_t byte = 1;
        while (length < STRING_LIMIT && byte != 0) {
            const MachineLocation next = location_after(location, SIZE_BYTE, length);
            if (!location_read(monitor->debugger, &next, SIZE_BYTE, &byte)) {
                return false;
            }
            bytes[length++] = (char)byte;
        }
        char name[WORD_SIZE];
        char text[ROW_SIZE];
        quote_bytes(bytes, strlen(bytes), text, sizeof text);
        report_line(&monitor->report,
                    CELLS(hex_cell("address", location.address), text_cell("string", bytes)),
                    "%s:  \"%s\"%s", describe_location(monitor, &location, name), text,
                    byte == 0 ? "" : "...");
        location.address += length;
    }
    return true;
}

static bool examine_instructions(Monitor *monitor, const MachineLocation *location, uint32_t count)
{
    MapRegisters map = {.enabled = false};
    uint32_t address = location->address;
    return (location->space == SPACE_PHYSICAL || subject_map(monitor->debugger, &map)) &&
           list_instructions(monitor, &map, &address, count, UINT64_MAX);
}

static bool examine_command(Monitor *monitor, Line *line)
{
    Qualifiers qualifiers;
    MachineLocation location;
    if (!parse_qualifiers(monitor, line, false, &qualifiers) ||
        !parse_location(monitor, line, &qualifiers, &location)) {
        return false;
    }
    const bool has_count = !line_at_end(line);
    uint64_t count = qualifiers.count;
    line->radix = 10;
    if (!parse_optional_count(monitor, line, VALUE_COUNT_LIMIT, &count) || !line_end(line)) {
        return false;
    }
    qualifiers.count = (uint32_t)count;
    const bool is_text =
        qualifiers.format == FORMAT_STRING || qualifiers.format == FORMAT_INSTRUCTION;
    const bool is_pointer =
        location.space == SPACE_GENERAL && has_count && qualifiers.space != location.space;
    if (is_pointer || (is_text && !location_is_memory(&location))) {
        uint64_t address = 0;
        if (!location_read(monitor->debugger, &location, SIZE_LONG, &address)) {
            return false;
        }
        location = (MachineLocation){.space = qualifiers.space == SPACE_PHYSICAL ? SPACE_PHYSICAL
                                                                                 : SPACE_VIRTUAL,
                                     .address = (uint32_t)address};
    }
    if (qualifiers.format == FORMAT_INSTRUCTION) {
        return examine_instructions(monitor, &location, qualifiers.count);
    }
    return is_text ? examine_strings(monitor, location, qualifiers.count)
                   : examine_values(monitor, location, &qualifiers);
}

static bool deposit_command(Monitor *monitor, Line *line)
{
    return deposit_values(monitor, line, false);
}

static bool print_value(Monitor *monitor, Line *line, bool is_only)
{
    line_peek(line);
    const char *start = line->next;
    int64_t value = 0;
    if (!parse_expression(monitor, line, &value)) {
        return false;
    }
    char source[WORD_SIZE];
    int length = (int)(line->next - start);
    while (isspace((unsigned char)start[length - 1])) {
        length--;
    }
    snprintf(source, sizeof source, "%.*s", length, start);
    is_only = is_only && line_peek(line) != ',';
    if (line_peek(line) != ',' && !line_end(line)) {
        return false;
    }
    const bool is_long = value_fits(value, SIZE_LONG);
    char symbol[SYMBOLIC_NAME_SIZE];
    const bool has_name = is_long && value >= SYSTEM_BASE &&
                          name_address(monitor->debugger, (uint32_t)value, symbol) != NULL;
    report_line(&monitor->report,
                CELLS(text_cell("expression", source), signed_cell("value", value)),
                "%s%s0x%" PRIx64 "  %" PRId64 "%s%s%s", is_only ? "" : source, is_only ? "" : " = ",
                is_long ? (uint32_t)value : (uint64_t)value, value, has_name ? "  <" : "",
                has_name ? symbol : "", has_name ? ">" : "");
    return true;
}

static bool print_command(Monitor *monitor, Line *line)
{
    bool is_first = true;
    do {
        if (!print_value(monitor, line, is_first)) {
            return false;
        }
        is_first = false;
    } while (line_accept(line, ','));
    return true;
}

const Command data_commands[] = {
    {.name = "registers",
     .alias = "r",
     .syntax = "[all]",
     .summary = "show the general registers and the PSL",
     .help = "`all` adds the processor registers. `devices` shows the devices'.",
     .example = "registers",
     .run = registers_command,
     .complete = complete_registers},
    {.name = "examine",
     .alias = "x",
     .syntax = "[/QUALIFIER]... ADDRESS|REGISTER [COUNT]",
     .summary = "show memory or a register",
     .help =
         "Addresses are /virtual, or /physical. The sizes are /byte, /word, /long and /quad; the "
         "forms are hexadecimal, /decimal, /string and /instruction. One letter of each will do. "
         "With a COUNT, a general register stands for the memory that it points to; + is the "
         "place after the last one. Looking changes nothing, even in a device's register.",
     .example = "examine/p/w 0x200 16",
     .run = examine_command,
     .complete = complete_expression},
    {.name = "deposit",
     .syntax = "[/QUALIFIER]... ADDRESS|REGISTER VALUE|\"TEXT\"...",
     .summary = "change memory or a register",
     .help = "It takes the qualifiers of `examine`, and heeds no protection. Several values go in "
             "one after another; with /instruction the rest of the command is assembled. A "
             "device's field is written as DEVICE.FIELD.",
     .example = "deposit/b sp-4 1 2 3",
     .run = deposit_command,
     .complete = complete_expression},
    {.name = "print",
     .alias = "p",
     .syntax = "EXPRESSION [, EXPRESSION]...",
     .summary = "show values, in hexadecimal and decimal",
     .help = "See `help expressions`.",
     .example = "print *freemem, pte(pc) >> 27 & 15",
     .run = print_command,
     .complete = complete_expression},
    {0},
};
