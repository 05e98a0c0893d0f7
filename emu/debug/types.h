/* The types of a C program. They come from an untrusted file, so a chain of them may be a loop. */
#ifndef EMU_DEBUG_TYPES_H
#define EMU_DEBUG_TYPES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { TYPE_DEPTH_LIMIT = 32 }; /* whatever follows a chain of types gives up after this many */

typedef struct SourceFile SourceFile;
typedef struct Type Type;

typedef struct SourceLine {
    const SourceFile *file; /* NULL if it is not known */
    uint32_t number;
} SourceLine;

typedef enum TypeKind {
    TYPE_VOID,
    TYPE_INTEGER,
    TYPE_CHARACTER, /* plain char; the signed and the unsigned one are integers */
    TYPE_BOOLEAN,
    TYPE_ENUM,
    TYPE_FLOAT,
    TYPE_POINTER,
    TYPE_ARRAY,
    TYPE_STRUCT,
    TYPE_UNION,
    TYPE_FUNCTION,
    TYPE_TYPEDEF,
    TYPE_QUALIFIER, /* const, volatile and the like */
} TypeKind;

typedef struct Member {
    const char *name; /* "" for an anonymous structure or union */
    const Type *type;
    uint64_t bit_offset;
    uint32_t bit_size; /* 0 unless it is a bit field */
    SourceLine declared;
    const struct Member *next;
} Member;

typedef struct Enumerator {
    const char *name;
    int64_t value;
    const struct Enumerator *next;
} Enumerator;

struct Type {
    TypeKind kind;
    const char *name;   /* or its tag; may be "" */
    const Type *target; /* what it points to, holds, returns, names or qualifies; never NULL then */
    uint32_t size;      /* use type_size_of() */
    uint32_t count;     /* of an array's elements */
    bool is_signed;
    bool is_incomplete;
    const Member *members;
    const Enumerator *enumerators;
};

/* The types that an expression can have although no program declares them. */
extern const Type void_type;
extern const Type char_type;
extern const Type int_type;
extern const Type unsigned_type;
extern const Type long_long_type;
extern const Type unsigned_long_long_type;
extern const Type double_type;
extern const Type function_type;

/* The type without its typedefs and qualifiers. Never NULL. */
const Type *type_resolve(const Type *type);

/* In bytes; 0 for one that has no size. */
uint32_t type_size_of(const Type *type);

/* Whether it is an integer of any kind: char, bool and enums too. */
bool type_is_integral(const Type *type);

/* Writes it as C would in a cast, such as "struct Proc *" or "int[4]". */
void type_spell(const Type *type, char *text, size_t size);

/* Whether all the values of an enum but 0 are single bits, and it has more than 1 and 2. */
bool enum_is_flags(const Type *type);

#endif
