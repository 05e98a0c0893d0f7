#include "emu/monitor/qualifiers.h"

#include <ctype.h>
#include <inttypes.h>
#include <string.h>

#include "emu/monitor/expression.h"
#include "emu/monitor/state.h"
#include "vax/assemble.h"

/* Each value takes two characters of the line or more, and eight bytes at most. */
enum { DEPOSIT_LIMIT = LINE_LIMIT / 2 * SIZE_QUAD };

typedef enum QualifierKind { SETS_SPACE, SETS_SIZE, SETS_FORMAT, SETS_COUNT } QualifierKind;

/* An abbreviation means the first that it fits. */
static const struct {
    const char *name;
    QualifierKind kind;
    uint32_t value;
} known[] = {
    {"physical", SETS_SPACE, SPACE_PHYSICAL}, {"virtual", SETS_SPACE, SPACE_VIRTUAL},
    {"general", SETS_SPACE, SPACE_GENERAL},   {"instruction", SETS_FORMAT, FORMAT_INSTRUCTION},
    {"internal", SETS_SPACE, SPACE_INTERNAL}, {"byte", SETS_SIZE, SIZE_BYTE},
    {"word", SETS_SIZE, SIZE_WORD},           {"longword", SETS_SIZE, SIZE_LONG},
    {"quadword", SETS_SIZE, SIZE_QUAD},       {"hexadecimal", SETS_FORMAT, FORMAT_HEX},
    {"x", SETS_FORMAT, FORMAT_HEX},           {"decimal", SETS_FORMAT, FORMAT_DECIMAL},
    {"string", SETS_FORMAT, FORMAT_STRING},   {"next", SETS_COUNT, 0},
};

static bool parse_next_count(Monitor *monitor, Line *line, Qualifiers *qualifiers)
{
    char word[WORD_SIZE] = "1";
    if (line_accept(line, ':') && !line_name(line, "", word)) {
        return line_expected(line, "a count");
    }
    Line digits = {.next = word, .error = line->error, .radix = line->radix};
    uint64_t more = 0;
    const bool parsed = parse_count(monitor, &digits, "a count", 0, VALUE_COUNT_LIMIT - 1, &more);
    qualifiers->count = (uint32_t)more + 1;
    return parsed;
}

static bool parse_qualifier(Monitor *monitor, Line *line, Qualifiers *qualifiers)
{
    char word[WORD_SIZE];
    if (!line_name(line, "", word)) {
        return line_expected(line, "a qualifier");
    }
    for (size_t i = 0; i < sizeof known / sizeof known[0]; i++) {
        const QualifierKind kind = known[i].kind;
        if (!has_prefix(known[i].name, word) || (qualifiers->is_console && kind == SETS_FORMAT)) {
            continue;
        }
        qualifiers->space = kind == SETS_SPACE ? (Space)known[i].value : qualifiers->space;
        qualifiers->size = kind == SETS_SIZE ? known[i].value : qualifiers->size;
        qualifiers->format = kind == SETS_FORMAT ? (Format)known[i].value : qualifiers->format;
        qualifiers->has_size |= kind == SETS_SIZE;
        return kind != SETS_COUNT || parse_next_count(monitor, line, qualifiers);
    }
    return fail(line->error, "expected a qualifier such as /p or /b, not /%s", word);
}

bool parse_qualifiers(Monitor *monitor, Line *line, bool is_console, Qualifiers *qualifiers)
{
    const ConsoleDefaults *defaults = &monitor->console;
    /* In a console's command file EXAMINE and DEPOSIT are the console's too. */
    is_console |= defaults->radix != 0;
    *qualifiers = (Qualifiers){.is_console = is_console,
                               .space = is_console ? defaults->space : SPACE_VIRTUAL,
                               .size = defaults->size,
                               .count = 1};
    if (is_console) {
        line->radix = defaults->radix != 0 ? defaults->radix : 16;
    }
    while (line_accept(line, '/')) {
        if (!parse_qualifier(monitor, line, qualifiers)) {
            return false;
        }
    }
    return true;
}

static bool ends_argument(char character)
{
    return character == '\0' || character == ';' || isspace((unsigned char)character);
}

static bool accept_relative_location(Monitor *monitor, Line *line, Qualifiers *qualifiers,
                                     MachineLocation *location)
{
    const char sign = line_peek(line);
    if (sign == '\0' || strchr("+-*@", sign) == NULL || !ends_argument(line->next[1])) {
        return false;
    }
    line->next++;
    qualifiers->size = qualifiers->has_size ? qualifiers->size : monitor->last_size;
    *location = monitor->last_location;
    if (sign == '+') {
        *location = location_after(*location, monitor->last_size, 1);
    } else if (sign == '-') {
        *location = location_after(*location, qualifiers->size, UINT32_MAX);
    } else if (sign == '@') {
        *location = (MachineLocation){.space = qualifiers->space, .address = monitor->last_value};
    }
    return true;
}

/* Whether a register's or a field's name is the whole argument, and no part of an expression. */
static bool accept_named_location(Monitor *monitor, Line *line, MachineLocation *location)
{
    Line ahead = *line;
    char name[WORD_SIZE];
    if (!line_name(&ahead, "_.", name) || !location_named(monitor->debugger, name, location)) {
        return false;
    }
    if (location->space == SPACE_FIELD && *ahead.next == '[' && line_accept(&ahead, '[') &&
        !(parse_address(monitor, &ahead, &location->address) && line_accept(&ahead, ']'))) {
        return false;
    }
    const bool is_spaced = ends_argument(*ahead.next);
    const char next = line_peek(&ahead);
    const bool is_sign = next != '\0' && strchr("+-*&", next) != NULL;
    if (!is_spaced || (is_sign && ends_argument(ahead.next[1])) ||
        (next != '\0' && strchr("/|^<>", next) != NULL)) {
        return false;
    }
    *line = ahead;
    return true;
}

bool parse_location(Monitor *monitor, Line *line, Qualifiers *qualifiers, MachineLocation *location)
{
    if (accept_relative_location(monitor, line, qualifiers, location) ||
        accept_named_location(monitor, line, location)) {
        return true;
    }
    *location = (MachineLocation){.space = qualifiers->space};
    if (!parse_address(monitor, line, &location->address)) {
        return false;
    }
    if (qualifiers->is_console && location_is_memory(location)) {
        location->address += monitor->console.relocation;
    }
    return true;
}

static bool find_value(void *context, const char *name, uint32_t *value)
{
    const Symbol *symbol = find_symbol(context, name, NULL);
    *value = symbol != NULL ? symbol->address : 0;
    return symbol != NULL;
}

bool deposit_instruction(Monitor *monitor, Line *line, const MachineLocation *location)
{
    Argument statement;
    Assembly assembly;
    if (line_at_end(line)) {
        return line_expected(line, "an instruction");
    }
    line_rest(line, &statement);
    if (!assemble(statement.bytes, location->address,
                  &(SymbolFinder){monitor->debugger, find_value}, &assembly)) {
        return fail(line->error, "%s: %s", statement.bytes, assembly.error);
    }
    if (!location_write_bytes(monitor->debugger, location, assembly.bytes, assembly.length)) {
        return false;
    }
    monitor_changed_machine(monitor);
    monitor->last_location = location_after(*location, 1, assembly.length - SIZE_BYTE);
    monitor->last_size = SIZE_BYTE;
    return true;
}

static bool parse_sized_value(Monitor *monitor, Line *line, uint32_t size, uint64_t *bits)
{
    int64_t value = 0;
    if (!parse_value(monitor, line, "a value", &value)) {
        return false;
    }
    *bits = size == SIZE_QUAD ? (uint64_t)value : (uint32_t)value & size_mask(size);
    return value_fits(value, size) ||
           fail(line->error, "0x%" PRIx64 " does not fit in %u bits", (uint64_t)value, 8 * size);
}

static bool deposit_list(Monitor *monitor, Line *line, const MachineLocation *location,
                         uint32_t size)
{
    uint8_t bytes[DEPOSIT_LIMIT + SIZE_QUAD];
    uint32_t length = 0;
    while (!line_at_end(line)) {
        Argument text;
        uint64_t value = 0;
        if (length + LINE_LIMIT > DEPOSIT_LIMIT) {
            return fail(line->error, "there are too many values; give them in several commands");
        }
        if (line_peek(line) == '"') {
            if (!line_text(line, "text", &text)) {
                return false;
            }
            memcpy(bytes + length, text.bytes, text.length);
            length += (uint32_t)text.length;
        } else if (parse_sized_value(monitor, line, size, &value)) {
            store_little(bytes + length, SIZE_LONG, (uint32_t)value);
            store_little(bytes + length + SIZE_LONG, SIZE_LONG, (uint32_t)(value >> 32));
            length += size;
        } else {
            return false;
        }
        line_accept(line, ',');
    }
    if (!location_write_bytes(monitor->debugger, location, bytes, length)) {
        return false;
    }
    monitor->last_location = location_after(*location, 1, length - size);
    monitor->last_size = size;
    monitor_changed_machine(monitor);
    return true;
}

static bool fill(Monitor *monitor, const MachineLocation *first, uint32_t size, uint32_t count,
                 uint64_t value)
{
    uint32_t done = 0;
    for (; done < count; done++) {
        const MachineLocation location = location_after(*first, size, done);
        if (!location_write(monitor->debugger, &location, size, value)) {
            break;
        }
        monitor->last_location = location;
        monitor->last_size = size;
        monitor->last_value = (uint32_t)value;
    }
    if (done > 0) {
        monitor_changed_machine(monitor);
    }
    return done == count;
}

bool deposit_values(Monitor *monitor, Line *line, bool is_console)
{
    Qualifiers qualifiers;
    MachineLocation location;
    if (!parse_qualifiers(monitor, line, is_console, &qualifiers) ||
        !parse_location(monitor, line, &qualifiers, &location)) {
        return false;
    }
    const bool is_memory = location_is_memory(&location);
    if (qualifiers.format == FORMAT_INSTRUCTION) {
        return is_memory ? deposit_instruction(monitor, line, &location)
                         : fail(line->error, "an instruction goes in memory, not in a register");
    }
    const uint32_t size = location_size(&location, qualifiers.size);
    Line ahead = *line;
    uint64_t value = 0;
    if (line_peek(line) != '"' && !parse_sized_value(monitor, &ahead, size, &value)) {
        return false;
    }
    if (is_memory && qualifiers.count == 1 && !line_at_end(&ahead)) {
        return deposit_list(monitor, line, &location, size);
    }
    *line = ahead;
    return line_end(line) && fill(monitor, &location, size, qualifiers.count, value);
}
