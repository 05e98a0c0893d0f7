/* The values of a C program's variables, and C's ways to get from one value to another. */
#ifndef EMU_DEBUG_VALUE_H
#define EMU_DEBUG_VALUE_H

#include "emu/debug/frames.h"

enum { HELD_LIMIT = 64, DERIVED_TYPE_LIMIT = 64 };

/* One that is in memory is not read until it is needed. Any other is held here. */
typedef struct Value {
    const Type *type;
    bool in_memory;
    uint32_t address;
    uint8_t bytes[HELD_LIMIT];
    uint64_t known;      /* a bit for each of those; the compiler has not kept the others */
    uint32_t bit_offset; /* these two for a bit field */
    uint32_t bit_size;
    const Member *member; /* that it is, or NULL */
    bool is_real;         /* it was computed, and is `real` */
    double real;
} Value;

/* A frame in which to look up names and read memory, and room for types that operators make. */
typedef struct ValueScope {
    Debugger *debugger;
    CallFrame frame;
    Type derived[DERIVED_TYPE_LIMIT];
    size_t derived_count;
} ValueScope;

static inline Value value_in_memory(const Type *type, uint32_t address)
{
    return (Value){.type = type, .in_memory = true, .address = address};
}

/* An integer or a pointer, cut to the size of its type. */
Value value_of_integer(const Type *type, uint64_t bits);

/* Whether the compiler has kept none of it here. */
static inline bool value_is_lost(const Value *value)
{
    return !value->in_memory && !value->is_real && value->known == 0;
}

/* Every function below leaves an error when it returns false or NULL. */

/* A variable, a function or an enumerator, looked for from the frame's innermost scope outward. */
bool value_of_name(ValueScope *scope, const char *name, Value *value);

/* Of one of the frame's variables. It may be lost. */
Value value_of_variable(ValueScope *scope, const SourceVariable *variable);

/* The type of that kind and name; NULL, with no error, if there is none. */
const Type *find_type(ValueScope *scope, TypeKind kind, const char *name);

/* The type without typedefs, and with its members even if this file has only declared it. */
const Type *complete_type(ValueScope *scope, const Type *type);

/* A pointer to `target`, or an array of `count` of them. It lasts as long as the scope. */
const Type *derive_type(ValueScope *scope, TypeKind kind, const Type *target, uint32_t count);

/* Reads the first `size` bytes. */
bool value_read(ValueScope *scope, const Value *value, uint8_t *bytes, uint32_t size);

/* Reads an integer, sign and all, or a pointer. An array or a function gives its address. */
bool value_integer(ValueScope *scope, const Value *value, int64_t *number);

/* Reads an integer or a floating value. */
bool value_real(ValueScope *scope, const Value *value, double *number);

/* These cannot fail: a member of a structure, and an element of an array. */
Value value_member(const Value *whole, const Member *member);
Value value_element(ValueScope *scope, const Value *array, uint32_t index);

/* C's . and ->, which are one here; its [], of which * is the case 0; and its &. */
bool value_select(ValueScope *scope, Value *value, const char *name);
bool value_index(ValueScope *scope, Value *value, int64_t index);
bool value_address(ValueScope *scope, Value *value);

/*
 * The enum whose names stand for an integer's values or bits, or NULL: its own type, or else the
 * enum of the enumerator with which the comment on a member's line starts.
 */
const Type *value_enum(ValueScope *scope, const Value *value);

#endif
