#include "emu/monitor/value_text.h"

#include <inttypes.h>
#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "emu/debug/channels.h"
#include "emu/monitor/state.h"

enum {
    TEXT_SIZE = 256 * 1024,
    BRIEF_SIZE = 160,
    LINE_WIDTH = 100,
    NESTING_SHOWN = 12,
    STRING_SHOWN = 200,
    LONGEST_DECIMAL = 0xFFFF, /* a larger unsigned number is likely an address or a set of bits */
};

typedef struct ValueText {
    ValueScope *scope;
    bool in_hex;
    bool on_one_line;
    char *bytes;
    size_t length;
    size_t limit;
} ValueText;

static void write_value(ValueText *text, const Value *value, int depth);

static bool is_full(const ValueText *text)
{
    return text->length == text->limit;
}

__attribute__((format(printf, 2, 3))) static void put(ValueText *text, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const size_t room = text->limit - text->length;
    const int length = vsnprintf(text->bytes + text->length, room + 1, format, arguments);
    va_end(arguments);
    text->length += length >= 0 && (size_t)length < room ? (size_t)length : room;
}

static void write_enumerators(ValueText *text, const Type *type, int64_t number)
{
    for (const Enumerator *each = type->enumerators; each != NULL; each = each->next) {
        if ((uint32_t)each->value == (uint32_t)number) {
            put(text, "%s", each->name);
            return;
        }
    }
    if (!enum_is_flags(type) || number == 0) {
        put(text, "%" PRId64, number);
        return;
    }
    uint32_t left = (uint32_t)number;
    for (const Enumerator *each = type->enumerators; each != NULL; each = each->next) {
        if ((left & (uint32_t)each->value) != 0) {
            left &= ~(uint32_t)each->value;
            put(text, "%s%s", each->name, left != 0 ? " | " : "");
        }
    }
    if (left != 0) {
        put(text, "0x%x", left);
    }
}

static void write_string(ValueText *text, const Value *first, uint32_t limit)
{
    uint8_t bytes[STRING_SHOWN] = {0};
    char quoted[4 * STRING_SHOWN + 1];
    Value character = *first;
    uint32_t length = 0;
    bool has_ended = false;
    while (length < limit && length < STRING_SHOWN && !has_ended &&
           value_read(text->scope, &character, bytes, length + 1)) {
        has_ended = bytes[length] == '\0';
        length += !has_ended;
    }
    quote_bytes(bytes, length, quoted, sizeof quoted);
    if (length == 0 && !has_ended) {
        put(text, first->in_memory ? "<not in memory>" : "<optimized out>");
    } else {
        put(text, "\"%s\"%s", quoted, has_ended || length == limit ? "" : "...");
    }
}

static void write_pointer(ValueText *text, const Type *type, uint32_t address)
{
    Debugger *debugger = text->scope->debugger;
    const TypeKind target = type_resolve(type->target)->kind;
    char name[LABEL_SIZE];
    if (address == 0) {
        put(text, "NULL");
        return;
    }
    put(text, "0x%08x", address);
    if (target == TYPE_CHARACTER) {
        const Value first = value_in_memory(&char_type, address);
        put(text, " ");
        write_string(text, &first, UINT32_MAX);
    } else if (address >= SYSTEM_BASE && target != TYPE_FUNCTION) {
        name_channel(debugger, address, name);
        put(text, has_prefix(name, "0x") ? "%.0s" : " <%s>", name);
    } else if (name_address(debugger, address, name) != NULL) {
        put(text, " <%s>", name);
    }
}

static void write_integer(ValueText *text, const Value *value, int64_t number)
{
    const Type *type = type_resolve(value->type);
    const Type *names = text->in_hex ? NULL : value_enum(text->scope, value);
    const uint64_t bits = type->size > SIZE_LONG ? (uint64_t)number : (uint32_t)number;
    if (names != NULL) {
        write_enumerators(text, names, number);
    } else if (text->in_hex || (!type->is_signed && bits > LONGEST_DECIMAL)) {
        put(text, "0x%" PRIx64,
            type->size < SIZE_LONG ? bits & ((1U << 8 * type->size) - 1) : bits);
    } else if (type->kind == TYPE_BOOLEAN && bits <= 1) {
        put(text, number != 0 ? "true" : "false");
    } else {
        put(text, "%" PRId64, number);
    }
    if (type->kind == TYPE_CHARACTER) {
        char quoted[sizeof "\\000" + 1];
        quote_bytes(&(uint8_t){(uint8_t)number}, 1, quoted, sizeof quoted);
        put(text, " '%s'", quoted);
    }
}

static void write_scalar(ValueText *text, const Value *value, const Type *type)
{
    int64_t number = 0;
    double real = 0;
    char place[LABEL_SIZE];
    if (type->kind == TYPE_FLOAT ? !value_real(text->scope, value, &real)
                                 : !value_integer(text->scope, value, &number)) {
        put(text, value->in_memory ? "<not in memory>" : "<optimized out>");
    } else if (type->kind == TYPE_FLOAT && isnan(real)) {
        put(text, "<reserved operand>");
    } else if (type->kind == TYPE_FLOAT) {
        put(text, "%.*g", type->size == SIZE_LONG ? 7 : 15, real);
    } else if (type->kind == TYPE_POINTER) {
        write_pointer(text, type, (uint32_t)number);
    } else if (type->kind == TYPE_FUNCTION) {
        put(text, "%s", describe_address(text->scope->debugger, (uint32_t)number, place));
    } else {
        write_integer(text, value, number);
    }
}

static void write_separator(ValueText *text, bool is_first, int depth)
{
    if (text->on_one_line) {
        put(text, is_first ? "" : ", ");
    } else {
        put(text, "%s\n%*s", is_first ? "" : ",", 4 * depth, "");
    }
}

/* The members of an anonymous structure or union are shown as the outer one's. */
static void write_members(ValueText *text, const Value *value, int depth, int level, bool *is_first)
{
    const Member *member = complete_type(text->scope, value->type)->members;
    for (; member != NULL && !is_full(text); member = member->next) {
        const Value part = value_member(value, member);
        if (member->name[0] == '\0' && type_resolve(member->type)->members != NULL &&
            level < NESTING_SHOWN) {
            write_members(text, &part, depth, level + 1, is_first);
            continue;
        }
        write_separator(text, *is_first, depth + 1);
        *is_first = false;
        put(text, "%s = ", member->name);
        write_value(text, &part, depth + 1);
    }
}

static bool is_compound(const Type *type)
{
    const TypeKind kind = type_resolve(type)->kind;
    return kind == TYPE_ARRAY || kind == TYPE_STRUCT || kind == TYPE_UNION;
}

static void write_elements(ValueText *text, const Value *array, const Type *type, int depth)
{
    const uint32_t per_row =
        is_compound(type->target) || type_resolve(type->target)->kind == TYPE_POINTER ? 1 : 8;
    for (uint32_t i = 0; i < type->count && !is_full(text); i++) {
        const Value element = value_element(text->scope, array, i);
        if (text->on_one_line || i % per_row == 0) {
            write_separator(text, i == 0, depth + 1);
        } else {
            put(text, ", ");
        }
        if (!text->on_one_line && i % per_row == 0) {
            put(text, "[%u] = ", i);
        }
        write_value(text, &element, depth + 1);
    }
}

static void write_braces(ValueText *text, const Value *value, const Type *type, int depth)
{
    bool is_first = true;
    put(text, "{");
    if (type->kind == TYPE_ARRAY) {
        write_elements(text, value, type, depth);
    } else {
        write_members(text, value, depth, 0, &is_first);
    }
    write_separator(text, true, depth);
    put(text, "}");
}

/* It goes on one line if it fits there. */
static void write_compound(ValueText *text, const Value *value, const Type *type, int depth)
{
    char line[LINE_WIDTH + 1];
    ValueText trial = *text;
    trial.on_one_line = true;
    trial.bytes = line;
    trial.length = 0;
    trial.limit = LINE_WIDTH - 4 * (size_t)(depth + 4);
    if (!text->on_one_line) {
        write_braces(&trial, value, type, depth);
    }
    if (text->on_one_line || is_full(&trial)) {
        write_braces(text, value, type, depth);
    } else {
        put(text, "%s", line);
    }
}

static void write_value(ValueText *text, const Value *value, int depth)
{
    const Type *type = complete_type(text->scope, value->type);
    if (value_is_lost(value)) {
        put(text, "<optimized out>");
    } else if (type->kind == TYPE_VOID || type->is_incomplete) {
        put(text, "<of no type that is known>");
    } else if (type->kind == TYPE_ARRAY && type_resolve(type->target)->kind == TYPE_CHARACTER &&
               !text->in_hex) {
        write_string(text, value, type->count != 0 ? type->count : UINT32_MAX);
    } else if (type->kind == TYPE_ARRAY && type->count == 0 && value->in_memory) {
        write_pointer(text, type, value->address);
    } else if (!is_compound(type)) {
        write_scalar(text, value, type);
    } else if (depth < NESTING_SHOWN) {
        write_compound(text, value, type, depth);
    } else {
        put(text, "{...}");
    }
}

void report_value(Monitor *monitor, ValueScope *scope, const char *name, const Value *value,
                  ValueStyle style)
{
    ValueText text = {.scope = scope,
                      .in_hex = style.in_hex,
                      .on_one_line = style.is_brief || monitor->report.json,
                      .bytes = calloc(1, TEXT_SIZE + sizeof "..."),
                      .limit = style.is_brief && !monitor->report.json ? BRIEF_SIZE : TEXT_SIZE};
    if (text.bytes == NULL) {
        return;
    }
    write_value(&text, value, 0);
    if (is_full(&text)) {
        memcpy(text.bytes + text.length, "...", sizeof "...");
    }
    char type[LABEL_SIZE];
    int64_t number = 0;
    type_spell(value->type, type, sizeof type);
    const bool has_number = !is_compound(value->type) && value_integer(scope, value, &number);
    report_line(&monitor->report,
                CELLS(text_cell("name", name), text_cell("type", type),
                      text_cell("text", text.bytes),
                      cell_if(has_number, signed_cell("value", number)),
                      cell_if(value->in_memory, hex_cell("address", value->address))),
                "%s = (%s) %s", name, type, text.bytes);
    free(text.bytes);
}
