#include "emu/debug/channels.h"

#include <string.h>

#include "emu/debug/debugger.h"

enum { SLEEP_DEPTH = 8 };

static bool read_global(Debugger *debugger, const Scope *unit, const char *name, uint32_t *value)
{
    for (const SourceVariable *each = unit->variables; each != NULL; each = each->next) {
        if (each->address != 0 && strcmp(each->name, name) == 0) {
            return peek_long(debugger, &debugger->cpu->mmu.map, each->address, value);
        }
    }
    return false;
}

/* The number of elements that a pointer leads to, or 0. A count may have its name in the singular.
 */
static uint32_t table_length(Debugger *debugger, const Scope *unit, const char *table,
                             uint32_t start, uint32_t size)
{
    char name[LABEL_SIZE];
    uint32_t value = 0;
    snprintf(name, sizeof name, "%s_end", table);
    if (read_global(debugger, unit, name, &value)) {
        return (value - start) / size;
    }
    snprintf(name, sizeof name, "n%s", table);
    if (read_global(debugger, unit, name, &value)) {
        return value;
    }
    const size_t length = strlen(table);
    snprintf(name, sizeof name, "%.*s_count",
             (int)length - (length != 0 && table[length - 1] == 's'), table);
    read_global(debugger, unit, name, &value);
    return value;
}

static const Member *member_at(const Type *type, uint32_t offset)
{
    for (const Member *member = type->members; member != NULL; member = member->next) {
        if (offset - member->bit_offset / 8 < type_size_of(member->type)) {
            return member;
        }
    }
    return NULL;
}

/* The start of a structure stands for all of it, and not for its first member. */
static void append_path(const Type *type, uint32_t offset, char text[LABEL_SIZE])
{
    for (int depth = 0; depth < TYPE_DEPTH_LIMIT; depth++) {
        const size_t used = strlen(text);
        type = type_resolve(type);
        const uint32_t size = type->kind == TYPE_ARRAY ? type_size_of(type->target) : 0;
        const Member *member = offset != 0 ? member_at(type, offset) : NULL;
        if (size != 0) {
            snprintf(text + used, LABEL_SIZE - used, "[%u]", offset / size);
            offset %= size;
            type = type->target;
        } else if (member != NULL) {
            snprintf(text + used, LABEL_SIZE - used, "%s%s", member->name[0] != '\0' ? "." : "",
                     member->name);
            offset -= (uint32_t)(member->bit_offset / 8);
            type = member->type;
        } else {
            snprintf(text + used, LABEL_SIZE - used, "%s%.0u", offset != 0 ? "+" : "", offset);
            return;
        }
    }
}

static bool name_within(Debugger *debugger, const Scope *unit, const SourceVariable *variable,
                        uint32_t address, char text[LABEL_SIZE])
{
    Type type = *type_resolve(variable->type);
    uint32_t start = variable->address;
    const uint32_t size = type.kind == TYPE_POINTER ? type_size_of(type.target) : 0;
    if (address - start >= type_size_of(&type) && size != 0 &&
        peek_long(debugger, &debugger->cpu->mmu.map, variable->address, &start) && start != 0) {
        type.kind = TYPE_ARRAY;
        type.count = table_length(debugger, unit, variable->name, start, size);
    }
    if (address - start >= type_size_of(&type)) {
        return false;
    }
    snprintf(text, LABEL_SIZE, "%s", variable->name);
    append_path(&type, address - start, text);
    return true;
}

const char *name_channel(Debugger *debugger, uint32_t address, char text[LABEL_SIZE])
{
    const DebugInfo *info = address >= SYSTEM_BASE ? source_info_at(debugger, address) : NULL;
    for (const Scope *unit = info != NULL ? info->units : NULL; unit != NULL; unit = unit->next) {
        for (const SourceVariable *each = unit->variables; each != NULL; each = each->next) {
            if (each->address != 0 && name_within(debugger, unit, each, address, text)) {
                return text;
            }
        }
    }
    if (address < SYSTEM_BASE || name_address(debugger, address, text) == NULL) {
        snprintf(text, LABEL_SIZE, "0x%08x", address);
    }
    return text;
}

/* The frames nearest the top are the scheduler's, up to the last with "sleep" in its name. */
const char *name_sleeper(Debugger *debugger, char text[SYMBOLIC_NAME_SIZE])
{
    CallFrame frame;
    bool follows_sleep = false;
    text[0] = '\0';
    for (bool more = frame_innermost(debugger, &frame); more && frame.number < SLEEP_DEPTH;
         more = frame_outer(debugger, &frame) && psl_mode(frame.context.psl) == MODE_KERNEL) {
        const Symbol *symbol = symbol_at(debugger, frame.code);
        const char *name = symbol != NULL ? symbol->name : "";
        name = frame.scope != NULL ? scope_function(frame.scope)->name : name;
        if (follows_sleep) {
            snprintf(text, SYMBOLIC_NAME_SIZE, "%s", name);
        }
        follows_sleep = strstr(name, "sleep") != NULL;
    }
    return text[0] != '\0' ? text : NULL;
}
