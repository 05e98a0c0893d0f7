#include "emu/debug/types.h"

#include <stdio.h>
#include <string.h>

const Type void_type = {.kind = TYPE_VOID, .name = "void"};
const Type char_type = {.kind = TYPE_CHARACTER, .name = "char", .size = 1, .is_signed = true};
const Type int_type = {.kind = TYPE_INTEGER, .name = "int", .size = 4, .is_signed = true};
const Type unsigned_type = {.kind = TYPE_INTEGER, .name = "unsigned int", .size = 4};
const Type long_long_type = {
    .kind = TYPE_INTEGER, .name = "long long", .size = 8, .is_signed = true};
const Type unsigned_long_long_type = {
    .kind = TYPE_INTEGER, .name = "unsigned long long", .size = 8};
const Type double_type = {.kind = TYPE_FLOAT, .name = "double", .size = 8};
const Type function_type = {.kind = TYPE_FUNCTION, .name = "", .target = &void_type};

const Type *type_resolve(const Type *type)
{
    for (int depth = 0; depth < TYPE_DEPTH_LIMIT; depth++) {
        if (type->kind != TYPE_TYPEDEF && type->kind != TYPE_QUALIFIER) {
            return type;
        }
        type = type->target;
    }
    return &void_type;
}

uint32_t type_size_of(const Type *type)
{
    uint64_t count = 1;
    for (int depth = 0; depth < TYPE_DEPTH_LIMIT && count <= UINT32_MAX; depth++) {
        type = type_resolve(type);
        if (type->kind != TYPE_ARRAY) {
            return count * type->size <= UINT32_MAX ? (uint32_t)count * type->size : 0;
        }
        count *= type->count;
        type = type->target;
    }
    return 0;
}

bool type_is_integral(const Type *type)
{
    const TypeKind kind = type_resolve(type)->kind;
    return kind >= TYPE_INTEGER && kind <= TYPE_ENUM;
}

static void surround(char *text, size_t size, const char *before, const char *after)
{
    const size_t length = strlen(text);
    const size_t before_length = strlen(before);
    if (before_length + length + strlen(after) < size) {
        memmove(text + before_length, text, length);
        for (size_t i = 0; i < before_length; i++) {
            text[i] = before[i];
        }
        memcpy(text + before_length + length, after, strlen(after) + 1);
    }
}

static void prefix_name(const Type *type, char *text, size_t size)
{
    static const char *const keywords[TYPE_QUALIFIER + 1] = {
        [TYPE_ENUM] = "enum ", [TYPE_STRUCT] = "struct ", [TYPE_UNION] = "union "};
    surround(text, size, text[0] == '\0' || text[0] == '[' ? "" : " ", "");
    surround(text, size, type->name[0] != '\0' ? type->name : "{...}", "");
    surround(text, size, keywords[type->kind] != NULL ? keywords[type->kind] : "", "");
}

/* C's declarators grow outward from the name, so this builds the text from the middle. */
void type_spell(const Type *type, char *text, size_t size)
{
    text[0] = '\0';
    for (int depth = 0; depth < TYPE_DEPTH_LIMIT; depth++, type = type->target) {
        if (type->kind == TYPE_POINTER) {
            surround(text, size, "*", "");
        } else if (type->kind == TYPE_ARRAY || type->kind == TYPE_FUNCTION) {
            char suffix[sizeof "[4294967295]"] = "()";
            if (type->kind == TYPE_ARRAY) {
                snprintf(suffix, sizeof suffix, "[%.0u]", type->count);
            }
            surround(text, size, text[0] == '*' ? "(" : "", text[0] == '*' ? ")" : "");
            surround(text, size, "", suffix);
        } else if (type->kind != TYPE_QUALIFIER) {
            prefix_name(type, text, size);
            return;
        }
    }
}

bool enum_is_flags(const Type *type)
{
    uint64_t all = 0;
    for (const Enumerator *each = type->enumerators; each != NULL; each = each->next) {
        const uint64_t bits = (uint64_t)each->value;
        if ((bits & (bits - 1)) != 0) {
            return false;
        }
        all |= bits;
    }
    return all > 3;
}
