/*
 * What the compiler has recorded of one executable: its lines, scopes, variables and types. It is
 * read from DWARF once (dwarf/dwarf.h), and never changes.
 */
#ifndef EMU_DEBUG_DEBUG_INFO_H
#define EMU_DEBUG_DEBUG_INFO_H

#include "emu/debug/types.h"

enum { SCOPE_DEPTH_LIMIT = 64 };

typedef struct DebugInfo DebugInfo;
typedef struct Scope Scope;
typedef struct Whereabouts Whereabouts; /* where a variable is, from address to address */

struct SourceFile {
    const char *name;   /* as the compiler was given it */
    const char *folder; /* in which the compiler ran */
    const DebugInfo *info;
    const SourceFile *next;
};

typedef struct AddressRange {
    uint32_t start;
    uint32_t end;
} AddressRange;

typedef struct SourceVariable {
    const char *name;
    const Type *type;
    bool is_parameter;
    bool is_declaration; /* `extern`: only the symbol table knows where it is */
    uint32_t address;    /* 0 unless it is static */
    const Whereabouts *whereabouts;
    const struct SourceVariable *next;
} SourceVariable;

typedef enum ScopeKind { SCOPE_FILE, SCOPE_FUNCTION, SCOPE_INLINED, SCOPE_BLOCK } ScopeKind;

struct Scope {
    ScopeKind kind;
    const char *name; /* of a function, inlined or not; else "" */
    const AddressRange *ranges;
    size_t range_count;
    uint32_t entry;      /* the first instruction of a function, inlined or not */
    SourceLine declared; /* of a function */
    SourceLine call;     /* of an inlined one */
    const SourceVariable *variables;
    const Scope *parent;
    const Scope *children;
    const Scope *next;
};

/* The code from `address` to the next row's belongs to a line. Rows may share an address. */
typedef struct LineRow {
    uint32_t address;
    uint32_t order;       /* in which it was read */
    SourceLine line;      /* with no file where the code ends */
    const char *function; /* whose text the line is part of, or "" */
    bool is_statement;    /* a good place to stop */
} LineRow;

typedef struct FunctionRange {
    AddressRange range;
    const Scope *function;
} FunctionRange;

struct DebugInfo {
    const char *path; /* of the ELF file */
    const SourceFile *files;
    const Scope *units; /* one SCOPE_FILE for each file that was compiled */
    LineRow *rows;      /* these two by address */
    size_t row_count;
    FunctionRange *functions;
    size_t function_count;
    const Type **types;
    size_t type_count;
    struct Allocation *allocations;
};

/* Zeros that last as long as `info`; NULL if the host has no room. */
void *debug_info_allocate(DebugInfo *info, size_t size);

/* Takes NULL too. */
void debug_info_destroy(DebugInfo *info);

static inline bool same_line(SourceLine one, SourceLine other)
{
    return one.file == other.file && one.number == other.number;
}

/* The last row at or before an address, or NULL if the address has no line. */
const LineRow *debug_info_row(const DebugInfo *info, uint32_t address);

/* The innermost scope that holds an address, or NULL. */
const Scope *debug_info_scope(const DebugInfo *info, uint32_t address);

/* The function, inlined or not, that a scope is or lies in. NULL for NULL. */
const Scope *scope_function(const Scope *scope);

/* Calls `visit` for every copy of the function with this name, inlined ones too. */
void debug_info_each_function(const DebugInfo *info, const char *name,
                              void (*visit)(void *context, const Scope *function), void *context);

/* A variable at file level, in any unit; a definition rather than a declaration. Or NULL. */
const SourceVariable *debug_info_global(const DebugInfo *info, const char *name);

/* The complete type of that kind with this name or tag, or NULL. */
const Type *debug_info_type(const DebugInfo *info, TypeKind kind, const char *name);

/* The enum that has an enumerator of this name, or NULL. */
const Type *debug_info_enumerator(const DebugInfo *info, const char *name, int64_t *value);

/* Whether `name` is the file's name, or whole parts of the end of its path. */
bool source_file_is_named(const SourceFile *file, const char *name);

#endif
