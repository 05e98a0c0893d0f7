#include "emu/debug/value.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

#include "emu/debug/debugger.h"
#include "emu/debug/dwarf/dwarf.h"
#include "emu/debug/source_text.h"

enum { MEMBER_SEARCH_LIMIT = 10000 };

static uint64_t extend(uint64_t bits, uint32_t width, bool is_signed)
{
    if (width == 0 || width >= 64) {
        return bits;
    }
    const uint64_t sign = UINT64_C(1) << (width - 1);
    bits &= 2 * sign - 1;
    return is_signed ? (bits ^ sign) - sign : bits;
}

Value value_of_integer(const Type *type, uint64_t bits)
{
    Value value = {.type = type, .known = 0xFF};
    store_little(value.bytes, SIZE_LONG, (uint32_t)bits);
    store_little(value.bytes + SIZE_LONG, SIZE_LONG, (uint32_t)(bits >> 32));
    return value;
}

/* The frame's own comes first. */
static size_t list_infos(ValueScope *scope, const DebugInfo *infos[SOURCE_INFO_LIMIT + 1])
{
    const size_t own = scope->frame.info != NULL;
    infos[0] = scope->frame.info;
    return own + source_infos(scope->debugger, infos + own);
}

Value value_of_variable(ValueScope *scope, const SourceVariable *variable)
{
    if (variable->address != 0) {
        return value_in_memory(variable->type, variable->address);
    }
    const Symbol *symbol =
        variable->is_declaration ? find_symbol(scope->debugger, variable->name, NULL) : NULL;
    return symbol != NULL ? value_in_memory(variable->type, symbol->address)
                          : dwarf_evaluate(scope->debugger, &scope->frame, variable);
}

/* An inlined function does not see the variables of the one that it was inlined in. */
static const SourceVariable *find_in_scope(const Scope *scope, const char *name)
{
    bool is_visible = true;
    for (; scope != NULL; scope = scope->parent) {
        const SourceVariable *each =
            is_visible || scope->kind == SCOPE_FILE ? scope->variables : NULL;
        for (; each != NULL; each = each->next) {
            if (!each->is_declaration && strcmp(each->name, name) == 0) {
                return each;
            }
        }
        is_visible = is_visible && scope->kind == SCOPE_BLOCK;
    }
    return NULL;
}

bool value_of_name(ValueScope *scope, const char *name, Value *value)
{
    const DebugInfo *infos[SOURCE_INFO_LIMIT + 1];
    const size_t count = list_infos(scope, infos);
    const SourceVariable *variable = find_in_scope(scope->frame.scope, name);
    for (size_t i = 0; i < count && variable == NULL; i++) {
        int64_t number = 0;
        variable = debug_info_global(infos[i], name);
        const Type *type = variable == NULL ? debug_info_enumerator(infos[i], name, &number) : NULL;
        if (type != NULL) {
            *value = value_of_integer(type, (uint64_t)number);
            return true;
        }
    }
    if (variable != NULL) {
        *value = value_of_variable(scope, variable);
        return true;
    }
    const Symbol *symbol = find_symbol(scope->debugger, name, NULL);
    if (symbol != NULL && symbol->kind == SYMBOL_TEXT) {
        *value = value_in_memory(&function_type, symbol->address);
        return true;
    }
    if (count == 0) {
        return source_fail_absent(scope->debugger, scope->frame.code);
    }
    return fail(scope->debugger->error,
                symbol != NULL ? "%s has no type that is known; `examine` shows it"
                               : "there is no variable %s here, and macros are not kept; `locals` "
                                 "lists this frame's",
                name);
}

const Type *find_type(ValueScope *scope, TypeKind kind, const char *name)
{
    const DebugInfo *infos[SOURCE_INFO_LIMIT + 1];
    const size_t count = list_infos(scope, infos);
    const Type *type = NULL;
    for (size_t i = 0; i < count && type == NULL; i++) {
        type = debug_info_type(infos[i], kind, name);
    }
    return type;
}

const Type *complete_type(ValueScope *scope, const Type *type)
{
    type = type_resolve(type);
    const Type *defined = type->is_incomplete ? find_type(scope, type->kind, type->name) : NULL;
    return defined != NULL ? defined : type;
}

const Type *derive_type(ValueScope *scope, TypeKind kind, const Type *target, uint32_t count)
{
    if (scope->derived_count == DERIVED_TYPE_LIMIT) {
        fail(scope->debugger->error, "the expression is too long");
        return NULL;
    }
    Type *type = &scope->derived[scope->derived_count++];
    *type = (Type){.kind = kind, .name = "", .target = target, .size = SIZE_LONG, .count = count};
    return type;
}

bool value_read(ValueScope *scope, const Value *value, uint8_t *bytes, uint32_t size)
{
    const MapRegisters *map = &scope->frame.context.map;
    if (value->in_memory) {
        const uint32_t count = peek_virtual(scope->debugger, map, value->address, bytes, size);
        return count == size || fail_unmapped(scope->debugger, map, value->address + count);
    }
    for (uint32_t i = 0; i < size; i++) {
        if (i >= HELD_LIMIT || (value->known >> i & 1) == 0) {
            return fail(scope->debugger->error,
                        "the value is optimized out here; it may be known a few lines back");
        }
        bytes[i] = value->bytes[i];
    }
    return true;
}

static bool fail_for_type(ValueScope *scope, const Value *value, const char *complaint)
{
    char name[LABEL_SIZE];
    type_spell(value->type, name, sizeof name);
    return fail(scope->debugger->error, "a value of type %s %s", name, complaint);
}

bool value_integer(ValueScope *scope, const Value *value, int64_t *number)
{
    const Type *type = type_resolve(value->type);
    if ((type->kind == TYPE_ARRAY || type->kind == TYPE_FUNCTION) && value->in_memory) {
        *number = value->address;
        return true;
    }
    const uint64_t width = value->bit_size != 0 ? value->bit_size : UINT64_C(8) * type->size;
    if ((!type_is_integral(type) && type->kind != TYPE_POINTER) || value->bit_offset + width > 64) {
        return fail_for_type(scope, value, "is no integer or pointer");
    }
    uint8_t bytes[SIZE_QUAD] = {0};
    if (!value_read(scope, value, bytes, (value->bit_offset + (uint32_t)width + 7) / 8)) {
        return false;
    }
    const uint64_t bits =
        load_little(bytes, SIZE_LONG) | (uint64_t)load_little(bytes + SIZE_LONG, SIZE_LONG) << 32;
    *number = (int64_t)extend(bits >> value->bit_offset, (uint32_t)width, type->is_signed);
    return true;
}

/* F and D floating are words, the most significant first: a sign, 8 bits of exponent, a fraction.
 */
static bool read_floating(ValueScope *scope, const Value *value, double *number)
{
    enum { FRACTION_BITS = 55, EXPONENT_BIAS = 128 };
    uint8_t bytes[SIZE_QUAD] = {0};
    const uint32_t size = type_size_of(value->type) == SIZE_LONG ? SIZE_LONG : SIZE_QUAD;
    if (!value_read(scope, value, bytes, size)) {
        return false;
    }
    uint64_t bits = 0;
    for (uint32_t offset = 0; offset < SIZE_QUAD; offset += SIZE_WORD) {
        bits = bits << 16 | load_little(bytes + offset, SIZE_WORD);
    }
    const int exponent = (int)(bits >> FRACTION_BITS & 0xFF);
    const uint64_t hidden = UINT64_C(1) << FRACTION_BITS;
    const double magnitude = ldexp((double)(hidden | (bits & (hidden - 1))),
                                   exponent - EXPONENT_BIAS - FRACTION_BITS - 1);
    const bool is_negative = bits >> 63 != 0;
    if (exponent == 0) {
        *number = is_negative ? (double)NAN : 0;
    } else {
        *number = is_negative ? -magnitude : magnitude;
    }
    return true;
}

bool value_real(ValueScope *scope, const Value *value, double *number)
{
    const Type *type = type_resolve(value->type);
    int64_t integer = 0;
    if (value->is_real) {
        *number = value->real;
        return true;
    }
    if (type->kind == TYPE_FLOAT) {
        return read_floating(scope, value, number);
    }
    const bool was_read = value_integer(scope, value, &integer);
    *number = type->is_signed ? (double)integer : (double)(uint64_t)integer;
    return was_read;
}

static Value value_part(const Value *whole, const Type *type, uint64_t offset)
{
    if (whole->in_memory) {
        return value_in_memory(type, whole->address + (uint32_t)offset);
    }
    Value part = {.type = type};
    if (offset < HELD_LIMIT) {
        const uint32_t size = type_size_of(type);
        memcpy(part.bytes, whole->bytes + offset, (size_t)(HELD_LIMIT - offset));
        part.known = extend(whole->known >> offset, size, false);
    }
    return part;
}

Value value_member(const Value *whole, const Member *member)
{
    Value part = value_part(whole, member->type, member->bit_offset / 8);
    part.bit_offset = (uint32_t)(member->bit_offset % 8);
    part.bit_size = member->bit_size;
    part.member = member;
    return part;
}

static uint32_t element_size(ValueScope *scope, const Type *type)
{
    return type_size_of(complete_type(scope, type_resolve(type)->target));
}

Value value_element(ValueScope *scope, const Value *array, uint32_t index)
{
    return value_part(array, type_resolve(array->type)->target,
                      (uint64_t)index * element_size(scope, array->type));
}

/* `budget` bounds the search through anonymous members, which a damaged file may nest for ever. */
static bool find_member(Value *value, const Type *type, const char *name, int depth, int *budget)
{
    for (const Member *member = type->members; member != NULL && --*budget > 0;
         member = member->next) {
        Value part = value_member(value, member);
        if (strcmp(member->name, name) == 0 ||
            (member->name[0] == '\0' && depth < TYPE_DEPTH_LIMIT &&
             find_member(&part, type_resolve(member->type), name, depth + 1, budget))) {
            *value = part;
            return true;
        }
    }
    return false;
}

bool value_select(ValueScope *scope, Value *value, const char *name)
{
    const TypeKind kind = type_resolve(value->type)->kind;
    if ((kind == TYPE_POINTER || kind == TYPE_ARRAY) && !value_index(scope, value, 0)) {
        return false;
    }
    char complaint[LABEL_SIZE + sizeof "has no member "];
    int budget = MEMBER_SEARCH_LIMIT;
    snprintf(complaint, sizeof complaint, "has no member %s", name);
    return find_member(value, complete_type(scope, value->type), name, 0, &budget) ||
           fail_for_type(scope, value, complaint);
}

bool value_index(ValueScope *scope, Value *value, int64_t index)
{
    const Type *type = type_resolve(value->type);
    int64_t address = 0;
    if (type->kind == TYPE_ARRAY && !value->in_memory) {
        *value = value_element(scope, value, (uint32_t)index);
        return true;
    }
    if (type->kind != TYPE_POINTER && type->kind != TYPE_ARRAY) {
        return fail_for_type(scope, value, "points to nothing; cast it to a pointer");
    }
    if (type_resolve(type->target)->kind == TYPE_VOID) {
        return fail_for_type(scope, value, "must be cast to another pointer first");
    }
    if (!value_integer(scope, value, &address)) {
        return false;
    }
    *value = value_in_memory(type->target,
                             (uint32_t)address + (uint32_t)index * element_size(scope, type));
    return true;
}

bool value_address(ValueScope *scope, Value *value)
{
    if (!value->in_memory || value->bit_size != 0) {
        return fail(scope->debugger->error,
                    "the value has no address: it is a bit field, or not in memory here");
    }
    const Type *pointer = derive_type(scope, TYPE_POINTER, value->type, 0);
    if (pointer != NULL) {
        *value = value_of_integer(pointer, value->address);
    }
    return pointer != NULL;
}

const Type *value_enum(ValueScope *scope, const Value *value)
{
    if (type_resolve(value->type)->kind == TYPE_ENUM) {
        return type_resolve(value->type);
    }
    const Member *member = value->member;
    const char *text = member != NULL ? source_line_text(scope->debugger, member->declared) : NULL;
    const char *comment = text != NULL ? strstr(text, "/* ") : NULL;
    if (comment == NULL) {
        return NULL;
    }
    char name[LABEL_SIZE];
    size_t length = 0;
    for (comment += strlen("/* ");
         length < sizeof name - 1 &&
         (isalnum((unsigned char)comment[length]) || comment[length] == '_');
         length++) {
        name[length] = comment[length];
    }
    name[length] = '\0';
    int64_t unused = 0;
    return debug_info_enumerator(member->declared.file->info, name, &unused);
}
