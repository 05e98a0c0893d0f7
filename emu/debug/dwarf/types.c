/* A type is made when it is first named and filled in later, since types refer to each other. */
#include <string.h>

#include "emu/debug/dwarf/import.h"

static bool list_type(Import *import, const Type *type)
{
    DebugInfo *info = import->info;
    const Type **types = import_grow(import, (void *)info->types, info->type_count,
                                     &import->type_capacity, sizeof(const Type *));
    if (types != NULL) {
        info->types = types;
        types[info->type_count++] = type;
    }
    return types != NULL;
}

const Type *import_type(Import *import, Dwarf_Die *die)
{
    PendingType **bucket = &import->buckets[dwarf_dieoffset(die) % TYPE_BUCKETS];
    for (const PendingType *known = *bucket; known != NULL; known = known->next_in_bucket) {
        if (known->die.addr == die->addr) {
            return known->type;
        }
    }
    PendingType *pending = import_allocate(import, sizeof *pending);
    Type *type = import_allocate(import, sizeof *type);
    if (pending == NULL || type == NULL || !list_type(import, type)) {
        return &void_type;
    }
    *type = void_type;
    *pending = (PendingType){
        .die = *die, .type = type, .next_in_bucket = *bucket, .next_unread = import->unread_types};
    *bucket = pending;
    import->unread_types = pending;
    return type;
}

const Type *import_type_of(Import *import, Dwarf_Die *die)
{
    Dwarf_Attribute attribute;
    Dwarf_Die target;
    if (dwarf_attr_integrate(die, DW_AT_type, &attribute) == NULL) {
        return &void_type;
    }
    if (dwarf_formref_die(&attribute, &target) == NULL) {
        import_failed(import);
        return &void_type;
    }
    return import_type(import, &target);
}

static void read_base(Dwarf_Die *die, Type *type)
{
    const uint64_t encoding = import_number(die, DW_AT_encoding, DW_ATE_unsigned);
    type->is_signed = encoding == DW_ATE_signed || encoding == DW_ATE_signed_char;
    if (encoding == DW_ATE_float) {
        type->kind = TYPE_FLOAT;
    } else if (encoding == DW_ATE_boolean) {
        type->kind = TYPE_BOOLEAN;
    } else {
        type->kind = strcmp(type->name, "char") == 0 ? TYPE_CHARACTER : TYPE_INTEGER;
    }
}

static uint64_t member_bit_offset(Dwarf_Die *die)
{
    const uint64_t start = 8 * import_number(die, DW_AT_data_member_location, 0);
    if (!dwarf_hasattr(die, DW_AT_bit_offset)) {
        return import_number(die, DW_AT_data_bit_offset, start);
    }
    /* Before version 5, a field's offset counts from the top bit of its word. */
    return start + 8 * import_number(die, DW_AT_byte_size, 0) -
           import_number(die, DW_AT_bit_offset, 0) - import_number(die, DW_AT_bit_size, 0);
}

static void read_members(Import *import, Dwarf_Die *die, Type *type)
{
    const Member **link = &type->members;
    Dwarf_Die child;
    for (bool more = import_first_child(import, die, &child); more;
         more = import_next_child(import, &child)) {
        Member *member =
            dwarf_tag(&child) == DW_TAG_member ? import_allocate(import, sizeof *member) : NULL;
        if (member != NULL) {
            *member =
                (Member){.name = import_text(import, dwarf_diename(&child)),
                         .type = import_type_of(import, &child),
                         .bit_offset = member_bit_offset(&child),
                         .bit_size = (uint32_t)import_number(&child, DW_AT_bit_size, 0),
                         .declared = import_line(import, &child, DW_AT_decl_file, DW_AT_decl_line)};
            *link = member;
            link = &member->next;
        }
    }
}

static void read_enumerators(Import *import, Dwarf_Die *die, Type *type)
{
    const Enumerator **link = &type->enumerators;
    Dwarf_Die child;
    type->is_signed = import_number(die, DW_AT_encoding, DW_ATE_unsigned) == DW_ATE_signed;
    for (bool more = import_first_child(import, die, &child); more;
         more = import_next_child(import, &child)) {
        Enumerator *enumerator = import_allocate(import, sizeof *enumerator);
        if (enumerator != NULL) {
            enumerator->name = import_text(import, dwarf_diename(&child));
            enumerator->value = (int64_t)import_number(&child, DW_AT_const_value, 0);
            *link = enumerator;
            link = &enumerator->next;
        }
    }
}

/* Each dimension after the first makes the elements arrays themselves. */
static void read_dimensions(Import *import, Dwarf_Die *die, Type *type)
{
    Dwarf_Die child;
    bool is_first = true;
    for (bool more = import_first_child(import, die, &child); more;
         more = import_next_child(import, &child)) {
        Type *inner = is_first ? NULL : import_allocate(import, sizeof *inner);
        if (inner != NULL) {
            *inner = *type;
            type->target = inner;
            type = inner;
        }
        const uint64_t bound = import_number(&child, DW_AT_upper_bound, UINT64_MAX);
        type->count = (uint32_t)import_number(&child, DW_AT_count, bound + 1);
        is_first = false;
    }
}

static void read_type(Import *import, Dwarf_Die *die, Type *type)
{
    const int tag = dwarf_tag(die);
    type->name = import_text(import, dwarf_diename(die));
    type->size = (uint32_t)import_number(die, DW_AT_byte_size, 0);
    type->target = import_type_of(import, die);
    type->is_incomplete = dwarf_hasattr(die, DW_AT_declaration) != 0;
    switch (tag) {
    case DW_TAG_base_type:
        read_base(die, type);
        break;
    case DW_TAG_pointer_type:
        type->kind = TYPE_POINTER;
        type->size = sizeof(uint32_t);
        break;
    case DW_TAG_array_type:
        type->kind = TYPE_ARRAY;
        read_dimensions(import, die, type);
        break;
    case DW_TAG_structure_type:
    case DW_TAG_union_type:
        type->kind = tag == DW_TAG_union_type ? TYPE_UNION : TYPE_STRUCT;
        read_members(import, die, type);
        break;
    case DW_TAG_enumeration_type:
        type->kind = TYPE_ENUM;
        read_enumerators(import, die, type);
        break;
    case DW_TAG_subroutine_type:
        type->kind = TYPE_FUNCTION;
        break;
    case DW_TAG_typedef:
        type->kind = TYPE_TYPEDEF;
        break;
    case DW_TAG_const_type:
    case DW_TAG_volatile_type:
    case DW_TAG_restrict_type:
    case DW_TAG_atomic_type:
        type->kind = TYPE_QUALIFIER;
        break;
    default:
        *type = void_type;
        break;
    }
}

void import_pending_types(Import *import)
{
    while (import->unread_types != NULL && import->problem == NULL) {
        PendingType *pending = import->unread_types;
        import->unread_types = pending->next_unread;
        read_type(import, &pending->die, pending->type);
    }
}
