/* The state of one dwarf_read(), which copies what libdw finds into a DebugInfo. */
#ifndef EMU_DEBUG_DWARF_IMPORT_H
#define EMU_DEBUG_DWARF_IMPORT_H

#include <dwarf.h>
#include <elfutils/libdw.h>

#include "emu/debug/dwarf/dwarf.h"

/* A DWARF expression that says where a variable is while the PC is in a range. */
struct Whereabouts {
    AddressRange range;
    const Whereabouts *next;
    size_t count;
    Dwarf_Op operations[]; /* DW_OP_implicit_value has its bytes in `number2` */
};

typedef struct PendingType {
    Dwarf_Die die;
    Type *type;
    struct PendingType *next_in_bucket;
    struct PendingType *next_unread;
} PendingType;

/* Where the text of a function starts. */
typedef struct FunctionText {
    SourceLine line;
    const char *name;
    const struct FunctionText *next;
} FunctionText;

enum { TYPE_BUCKETS = 4096 };

typedef struct Import {
    DebugInfo *info;
    const char *problem; /* the first fault; once there is one, what is returned is a stand-in */
    size_t row_capacity;
    size_t function_capacity;
    size_t type_capacity;
    PendingType *buckets[TYPE_BUCKETS];
    PendingType *unread_types;

    /* Of the unit that is being read. */
    const SourceFile **files;
    size_t file_count;
    const FunctionText *texts;
    uint32_t discarded_end; /* the linker leaves the functions that it drops at address 0 */
} Import;

/* Notes libdw's last error, unless there is a problem already. */
void import_failed(Import *import);

/* Zeros in the DebugInfo, or NULL after noting the problem. */
void *import_allocate(Import *import, size_t size);

/* Returns the array, with room for one more than `count`; or NULL after noting the problem. */
void *import_grow(Import *import, void *array, size_t count, size_t *capacity, size_t size);

/* A copy in the DebugInfo; "" for NULL. */
const char *import_text(Import *import, const char *text);

/* An attribute of the entry or of the one that it is a copy of; `otherwise` if it has none. */
uint64_t import_number(Dwarf_Die *die, unsigned attribute, uint64_t otherwise);

/* The line that two such attributes name. */
SourceLine import_line(const Import *import, Dwarf_Die *die, unsigned file, unsigned line);

/* Step through an entry's children. False at the end, or after a fault. */
bool import_first_child(Import *import, Dwarf_Die *parent, Dwarf_Die *child);
bool import_next_child(Import *import, Dwarf_Die *child);

/* types.c: the type that an entry is, and that it has. import_pending_types() fills them in. */
const Type *import_type(Import *import, Dwarf_Die *die);
const Type *import_type_of(Import *import, Dwarf_Die *die);
void import_pending_types(Import *import);

/* scopes.c: the variables and scopes within an entry. */
void import_contents(Import *import, Dwarf_Die *die, Scope *scope, uint32_t depth);
void import_ranges(Import *import, Dwarf_Die *die, Scope *scope);

/* lines.c: a unit's files, before its contents; its rows, after them; and the sorting of all. */
void import_files(Import *import, Dwarf_Die *unit);
void import_rows(Import *import, Dwarf_Die *die, const Scope *unit);
void import_sort(Import *import);

#endif
