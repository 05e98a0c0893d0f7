/* Functions, their inlined copies, blocks, and the variables in them. */
#include <string.h>

#include "emu/debug/dwarf/import.h"
#include "emu/debug/unwind.h"

enum { RANGE_LIMIT = 4096 };

/* The linker gives what it drops the address 0, or in a list of ranges 1. */
static bool is_discarded(Dwarf_Addr start)
{
    return start <= 1;
}

void import_ranges(Import *import, Dwarf_Die *die, Scope *scope)
{
    AddressRange ranges[RANGE_LIMIT];
    size_t count = 0;
    Dwarf_Addr base = 0;
    Dwarf_Addr start = 0;
    Dwarf_Addr end = 0;
    ptrdiff_t offset = 0;
    while (count < RANGE_LIMIT && (offset = dwarf_ranges(die, offset, &base, &start, &end)) > 0) {
        if (is_discarded(start) && end > import->discarded_end) {
            import->discarded_end = (uint32_t)end;
        } else if (!is_discarded(start) && start < end && end <= UINT32_MAX) {
            ranges[count++] = (AddressRange){(uint32_t)start, (uint32_t)end};
        }
    }
    if (offset < 0) {
        import_failed(import);
    }
    AddressRange *copy = count != 0 ? import_allocate(import, count * sizeof *copy) : NULL;
    if (copy != NULL) {
        scope->ranges = memcpy(copy, ranges, count * sizeof *copy);
        scope->range_count = count;
    }
}

static Whereabouts *add_whereabouts(Import *import, SourceVariable *variable, AddressRange range,
                                    const Dwarf_Op *operations, size_t count)
{
    Whereabouts *added = import_allocate(import, sizeof *added + count * sizeof *operations);
    if (added != NULL) {
        added->range = range;
        added->next = variable->whereabouts;
        added->count = count;
        memcpy(added->operations, operations, count * sizeof *operations);
        variable->whereabouts = added;
    }
    return added;
}

/* A longer value than fits in the operation is given up. */
static Dwarf_Op hold_block(const Dwarf_Block *block)
{
    Dwarf_Op held = {.atom = DW_OP_implicit_value};
    held.number = block->length <= sizeof held.number2 ? block->length : 0;
    for (size_t i = 0; i < held.number; i++) {
        held.number2 |= (Dwarf_Word)block->data[i] << (8 * i);
    }
    return held;
}

/* libdw refuses expressions that it does not know, and the variable is then lost. */
static void read_locations(Import *import, Dwarf_Attribute *attribute, SourceVariable *variable)
{
    Dwarf_Addr base = 0;
    Dwarf_Addr start = 0;
    Dwarf_Addr end = 0;
    Dwarf_Op *operations = NULL;
    size_t count = 0;
    ptrdiff_t offset = 0;
    while (import->problem == NULL &&
           (offset = dwarf_getlocations(attribute, offset, &base, &start, &end, &operations,
                                        &count)) > 0) {
        const AddressRange range = {(uint32_t)start, end < UINT32_MAX ? (uint32_t)end : UINT32_MAX};
        Whereabouts *added =
            count != 0 ? add_whereabouts(import, variable, range, operations, count) : NULL;
        for (size_t i = 0; added != NULL && i < count; i++) {
            if (operations[i].atom == DW_OP_implicit_value) {
                Dwarf_Block block = {0};
                dwarf_getlocation_implicit_value(attribute, &operations[i], &block);
                added->operations[i] = hold_block(&block);
                added->operations[i].offset = operations[i].offset;
            }
        }
        if (count == 1 && operations[0].atom == DW_OP_addr && start == 0) {
            variable->address = (uint32_t)operations[0].number;
            variable->whereabouts = variable->address != 0 ? variable->whereabouts : NULL;
        }
    }
}

static void read_constant(Import *import, Dwarf_Attribute *attribute, SourceVariable *variable)
{
    Dwarf_Op held = {.atom = DW_OP_implicit_value, .number = sizeof held.number2};
    Dwarf_Block block;
    if (dwarf_formudata(attribute, &held.number2) != 0) {
        if (dwarf_formblock(attribute, &block) != 0) {
            return;
        }
        held = hold_block(&block);
    }
    add_whereabouts(import, variable, (AddressRange){0, UINT32_MAX}, &held, 1);
}

static SourceVariable *read_variable(Import *import, Dwarf_Die *die)
{
    const char *name = dwarf_diename(die);
    const bool is_written = name != NULL && !dwarf_hasattr_integrate(die, DW_AT_artificial);
    SourceVariable *variable = is_written ? import_allocate(import, sizeof *variable) : NULL;
    if (variable == NULL) {
        return NULL;
    }
    *variable = (SourceVariable){.name = import_text(import, name),
                                 .type = import_type_of(import, die),
                                 .is_parameter = dwarf_tag(die) == DW_TAG_formal_parameter,
                                 .is_declaration = dwarf_hasattr(die, DW_AT_declaration) != 0};
    Dwarf_Attribute attribute;
    if (dwarf_attr_integrate(die, DW_AT_location, &attribute) != NULL) {
        read_locations(import, &attribute, variable);
    } else if (dwarf_attr_integrate(die, DW_AT_const_value, &attribute) != NULL) {
        read_constant(import, &attribute, variable);
    }
    return variable;
}

static void note_text(Import *import, Dwarf_Die *die, const Scope *function)
{
    if (dwarf_hasattr(die, DW_AT_declaration) || function->declared.file == NULL) {
        return;
    }
    FunctionText *text = import_allocate(import, sizeof *text);
    if (text != NULL) {
        *text = (FunctionText){
            .line = function->declared, .name = function->name, .next = import->texts};
        import->texts = text;
    }
}

static void list_function(Import *import, const Scope *function)
{
    DebugInfo *info = import->info;
    for (size_t i = 0; i < function->range_count; i++) {
        FunctionRange *functions = import_grow(import, info->functions, info->function_count,
                                               &import->function_capacity, sizeof *functions);
        if (functions != NULL) {
            info->functions = functions;
            functions[info->function_count++] = (FunctionRange){function->ranges[i], function};
        }
    }
}

/* NULL for one that has no code. */
static Scope *read_scope(Import *import, Dwarf_Die *die, ScopeKind kind, const Scope *parent)
{
    Scope *scope = import_allocate(import, sizeof *scope);
    if (scope == NULL) {
        return NULL;
    }
    *scope = (Scope){.kind = kind,
                     .name = kind == SCOPE_BLOCK ? "" : import_text(import, dwarf_diename(die)),
                     .declared = import_line(import, die, DW_AT_decl_file, DW_AT_decl_line),
                     .call = import_line(import, die, DW_AT_call_file, DW_AT_call_line),
                     .parent = parent};
    if (kind == SCOPE_FUNCTION) {
        note_text(import, die, scope);
    }
    import_ranges(import, die, scope);
    if (scope->range_count == 0) {
        return NULL;
    }
    Dwarf_Addr entry = 0;
    scope->entry = dwarf_entrypc(die, &entry) == 0 ? (uint32_t)entry : scope->ranges[0].start;
    if (kind == SCOPE_FUNCTION) {
        scope->entry += ENTRY_MASK_SIZE;
        list_function(import, scope);
    }
    return scope;
}

static bool is_scope(int tag, ScopeKind *kind)
{
    *kind = tag == DW_TAG_subprogram ? SCOPE_FUNCTION : SCOPE_BLOCK;
    *kind = tag == DW_TAG_inlined_subroutine ? SCOPE_INLINED : *kind;
    return *kind != SCOPE_BLOCK || tag == DW_TAG_lexical_block;
}

static bool can_be_named(int tag)
{
    return tag == DW_TAG_typedef || tag == DW_TAG_structure_type || tag == DW_TAG_union_type ||
           tag == DW_TAG_enumeration_type;
}

void import_contents(Import *import, Dwarf_Die *die, Scope *scope, uint32_t depth)
{
    const SourceVariable **variable_link = &scope->variables;
    const Scope **scope_link = &scope->children;
    Dwarf_Die child;
    for (bool more = depth < SCOPE_DEPTH_LIMIT && import_first_child(import, die, &child); more;
         more = import_next_child(import, &child)) {
        const int tag = dwarf_tag(&child);
        ScopeKind kind = SCOPE_BLOCK;
        if (tag == DW_TAG_variable || tag == DW_TAG_formal_parameter) {
            SourceVariable *variable = read_variable(import, &child);
            *variable_link = variable;
            variable_link = variable != NULL ? &variable->next : variable_link;
        } else if (is_scope(tag, &kind)) {
            Scope *inner = read_scope(import, &child, kind, scope);
            if (inner != NULL) {
                *scope_link = inner;
                scope_link = &inner->next;
                import_contents(import, &child, inner, depth + 1);
            }
        } else if (can_be_named(tag)) {
            import_type(import, &child);
        } else if (tag == DW_TAG_invalid) {
            import_failed(import);
        }
    }
}
