#include "emu/debug/debug_info.h"

#include <stdlib.h>
#include <string.h>

enum { ALLOCATION_SIZE = 64 * 1024, ALLOCATED_LIMIT = 256 * 1024 * 1024 };

typedef struct Allocation {
    struct Allocation *earlier;
    size_t total; /* with all the earlier ones */
    size_t used;
    size_t count;
    max_align_t units[];
} Allocation;

void *debug_info_allocate(DebugInfo *info, size_t size)
{
    Allocation *last = info->allocations;
    const size_t total = last != NULL ? last->total : 0;
    const size_t count = size / sizeof(uint64_t) + 1;
    if (last == NULL || last->count - last->used < count) {
        const size_t room = size < ALLOCATION_SIZE ? ALLOCATION_SIZE : count * sizeof(uint64_t);
        const bool fits = size < ALLOCATED_LIMIT && total + room < ALLOCATED_LIMIT;
        last = fits ? calloc(1, sizeof *last + room) : NULL;
        if (last == NULL) {
            return NULL;
        }
        last->earlier = info->allocations;
        last->total = total + room;
        last->count = room / sizeof(uint64_t);
        info->allocations = last;
    }
    last->used += count;
    return (uint64_t *)last->units + last->used - count;
}

void debug_info_destroy(DebugInfo *info)
{
    if (info == NULL) {
        return;
    }
    while (info->allocations != NULL) {
        Allocation *earlier = info->allocations->earlier;
        free(info->allocations);
        info->allocations = earlier;
    }
    free(info->rows);
    free(info->functions);
    free(info->types);
    free(info);
}

const LineRow *debug_info_row(const DebugInfo *info, uint32_t address)
{
    size_t low = 0;
    for (size_t high = info->row_count; low < high;) {
        const size_t middle = low + (high - low) / 2;
        if (info->rows[middle].address <= address) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low != 0 && info->rows[low - 1].line.file != NULL ? &info->rows[low - 1] : NULL;
}

static bool scope_holds(const Scope *scope, uint32_t address)
{
    for (size_t i = 0; i < scope->range_count; i++) {
        if (address >= scope->ranges[i].start && address < scope->ranges[i].end) {
            return true;
        }
    }
    return false;
}

const Scope *debug_info_scope(const DebugInfo *info, uint32_t address)
{
    size_t low = 0;
    for (size_t high = info->function_count; low < high;) {
        const size_t middle = low + (high - low) / 2;
        if (info->functions[middle].range.start <= address) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    if (low == 0 || address >= info->functions[low - 1].range.end) {
        return NULL;
    }
    const Scope *scope = info->functions[low - 1].function;
    for (const Scope *child = scope->children; child != NULL;) {
        const bool holds = scope_holds(child, address);
        scope = holds ? child : scope;
        child = holds ? child->children : child->next;
    }
    return scope;
}

const Scope *scope_function(const Scope *scope)
{
    while (scope != NULL && scope->kind != SCOPE_FUNCTION && scope->kind != SCOPE_INLINED) {
        scope = scope->parent;
    }
    return scope;
}

void debug_info_each_function(const DebugInfo *info, const char *name,
                              void (*visit)(void *context, const Scope *function), void *context)
{
    for (const Scope *scope = info->units; scope != NULL;) {
        if (scope->name[0] != '\0' && strcmp(scope->name, name) == 0) {
            visit(context, scope);
        }
        if (scope->children != NULL) {
            scope = scope->children;
            continue;
        }
        while (scope->next == NULL && scope->parent != NULL) {
            scope = scope->parent;
        }
        scope = scope->next;
    }
}

const SourceVariable *debug_info_global(const DebugInfo *info, const char *name)
{
    const SourceVariable *declaration = NULL;
    for (const Scope *unit = info->units; unit != NULL; unit = unit->next) {
        for (const SourceVariable *each = unit->variables; each != NULL; each = each->next) {
            if (strcmp(each->name, name) != 0) {
                continue;
            }
            if (!each->is_declaration) {
                return each;
            }
            declaration = each;
        }
    }
    return declaration;
}

const Type *debug_info_type(const DebugInfo *info, TypeKind kind, const char *name)
{
    for (size_t i = 0; i < info->type_count; i++) {
        const Type *type = info->types[i];
        if (type->kind == kind && !type->is_incomplete && strcmp(type->name, name) == 0) {
            return type;
        }
    }
    return NULL;
}

const Type *debug_info_enumerator(const DebugInfo *info, const char *name, int64_t *value)
{
    for (size_t i = 0; i < info->type_count; i++) {
        const Type *type = info->types[i];
        for (const Enumerator *each = type->enumerators; each != NULL; each = each->next) {
            if (strcmp(each->name, name) == 0) {
                *value = each->value;
                return type;
            }
        }
    }
    return NULL;
}

static bool ends_in(const char *path, const char *end)
{
    const size_t length = strlen(path);
    const size_t end_length = strlen(end);
    return end_length <= length && strcmp(path + length - end_length, end) == 0 &&
           (end_length == length || path[length - end_length - 1] == '/');
}

bool source_file_is_named(const SourceFile *file, const char *name)
{
    while (strncmp(name, "./", 2) == 0) {
        name += 2;
    }
    return ends_in(file->name, name) || (name[0] == '/' && ends_in(name, file->name));
}
