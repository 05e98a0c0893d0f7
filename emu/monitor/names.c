#include "emu/monitor/names.h"

#include <ctype.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "emu/monitor/state.h"

typedef enum FunctionKind { READ_VALUE, EXTEND_SIGN, FIND_PHYSICAL, FIND_PTE } FunctionKind;

struct Function {
    const char *name;
    FunctionKind kind;
    Space space;
    uint32_t size;
};

static const Function functions[] = {
    {"byte", READ_VALUE, SPACE_VIRTUAL, SIZE_BYTE},
    {"word", READ_VALUE, SPACE_VIRTUAL, SIZE_WORD},
    {"long", READ_VALUE, SPACE_VIRTUAL, SIZE_LONG},
    {"quad", READ_VALUE, SPACE_VIRTUAL, SIZE_QUAD},
    {"physical", READ_VALUE, SPACE_PHYSICAL, SIZE_LONG},
    {.name = "signed", .kind = EXTEND_SIGN},
    {.name = "pa", .kind = FIND_PHYSICAL},
    {.name = "pte", .kind = FIND_PTE},
};

typedef enum Builtin {
    BUILTIN_CYCLES,
    BUILTIN_INSTRUCTIONS,
    BUILTIN_MODE,
    BUILTIN_HASH,
    BUILTIN_PID,
    BUILTIN_COUNT,
} Builtin;

const char *const builtin_names[BUILTIN_COUNT + 1] = {
    [BUILTIN_CYCLES] = "cycles", [BUILTIN_INSTRUCTIONS] = "instructions",
    [BUILTIN_MODE] = "mode",     [BUILTIN_HASH] = "state_hash",
    [BUILTIN_PID] = "pid",
};

static Builtin find_builtin(const char *name)
{
    Builtin builtin = 0;
    while (builtin < BUILTIN_COUNT && strcasecmp(builtin_names[builtin], name) != 0) {
        builtin++;
    }
    return builtin;
}

bool is_builtin_name(const char *name)
{
    return find_builtin(name) != BUILTIN_COUNT;
}

const Function *find_function(Monitor *monitor, const char *name)
{
    for (size_t i = 0; i < sizeof functions / sizeof functions[0]; i++) {
        if (strcasecmp(functions[i].name, name) == 0) {
            return &functions[i];
        }
    }
    fail(&monitor->error, "there is no function %s(); `help expressions` lists them", name);
    return NULL;
}

static bool find_mapping(Monitor *monitor, FunctionKind kind, int64_t *value)
{
    const uint32_t address = (uint32_t)*value;
    MapRegisters map;
    if (!subject_map(monitor->debugger, &map)) {
        return false;
    }
    if (kind == FIND_PTE) {
        const Walk walk =
            walk_tables(&monitor->machine->memory, &map, address, MODE_KERNEL, ACCESS_READ);
        *value = walk.pte;
        return walk.has_pte || fail(&monitor->error, "no page table entry maps 0x%08x", address);
    }
    uint32_t physical = 0;
    const bool found = locate_virtual(monitor->debugger, &map, address, &physical);
    *value = physical;
    return found || fail_unmapped(monitor->debugger, &map, address);
}

bool call_function(Monitor *monitor, const Function *function, int64_t *value)
{
    if (function->kind == EXTEND_SIGN) {
        *value = signed_value((uint32_t)*value, SIZE_LONG);
        return true;
    }
    if (function->kind != READ_VALUE) {
        return find_mapping(monitor, function->kind, value);
    }
    const MachineLocation location = {.space = function->space, .address = (uint32_t)*value};
    uint64_t bits = 0;
    const bool read = location_read(monitor->debugger, &location, function->size, &bits);
    *value = (int64_t)bits;
    return read;
}

static int64_t builtin_value(Monitor *monitor, Builtin builtin)
{
    Running running;
    switch (builtin) {
    case BUILTIN_CYCLES:
        return (int64_t)monitor->cpu->cycles;
    case BUILTIN_INSTRUCTIONS:
        return (int64_t)monitor->cpu->instructions;
    case BUILTIN_MODE:
        return cpu_mode(monitor->cpu);
    case BUILTIN_HASH:
        return (int64_t)machine_state_hash(monitor->machine);
    default:
        return observer_current(monitor->observer, &running) ? running.pid : NO_PID;
    }
}

static Variable *find_variable(Monitor *monitor, const char *name)
{
    for (size_t i = 0; i < monitor->variable_count; i++) {
        if (strcasecmp(monitor->variables[i].name, name) == 0) {
            return &monitor->variables[i];
        }
    }
    return NULL;
}

bool set_variable(Monitor *monitor, const char *name, int64_t value)
{
    Variable *variable = find_variable(monitor, name);
    if (strchr(name, LONG_NAME_MARK) != NULL) {
        return fail(&monitor->error, "a name may have %d characters at most", WORD_SIZE - 1);
    }
    if (variable == NULL) {
        if (monitor->variable_count == VARIABLE_LIMIT) {
            return fail(&monitor->error, "there may be %d variables at most", VARIABLE_LIMIT);
        }
        variable = &monitor->variables[monitor->variable_count++];
        snprintf(variable->name, sizeof variable->name, "%s", name);
    }
    variable->value = value;
    return true;
}

static bool capture_value(Monitor *monitor, const char *name, int64_t *value)
{
    const char *text = monitor->matcher.captures[name[1] - '0'];
    char *end = NULL;
    errno = 0;
    *value = strtoll(text, &end, strpbrk(text, "xX") != NULL ? 16 : 10);
    return (errno == 0 && end != text && *end == '\0') ||
           fail(&monitor->error, "%s, from the last pattern that matched, is not a number: '%s'",
                name, text);
}

static bool variable_value(Monitor *monitor, const char *name, int64_t *value)
{
    if (isdigit((unsigned char)name[1]) && name[2] == '\0') {
        return capture_value(monitor, name, value);
    }
    const Variable *variable = find_variable(monitor, name);
    if (variable == NULL) {
        return fail(&monitor->error, "%s has no value; give it one with `set %s = 0`", name, name);
    }
    *value = variable->value;
    return true;
}

static const char *lower_case(const char *name, char lower[WORD_SIZE])
{
    snprintf(lower, WORD_SIZE, "%s", name);
    for (char *letter = lower; *letter != '\0'; letter++) {
        *letter = (char)tolower((unsigned char)*letter);
    }
    return lower;
}

static bool figure_value(Monitor *monitor, const char *name, int64_t *value)
{
    const Model *model = known_model(monitor->debugger);
    if (model == NULL) {
        return false;
    }
    char lower[WORD_SIZE];
    const Figure *figure = model_find_counter(model, lower_case(name, lower));
    if (figure == NULL) {
        figure = figure_named(model->tunables, model->tunable_count, lower);
    }
    if (figure == NULL) {
        return fail(&monitor->error, "the kernel has no counter or tunable %s; see `vmstat`", name);
    }
    *value = figure->value;
    return true;
}

static bool symbol_value(Monitor *monitor, const char *name, int64_t *value,
                         char program[NAME_SIZE])
{
    char owner[NAME_SIZE] = "";
    const Symbol *symbol = find_symbol(monitor->debugger, name, owner);
    if (symbol == NULL) {
        char lower[WORD_SIZE];
        symbol = find_symbol(monitor->debugger, lower_case(name, lower), owner);
    }
    if (symbol == NULL) {
        return fail(&monitor->error, "there is no register or symbol named %s", name);
    }
    if (owner[0] != '\0') {
        memcpy(program, owner, NAME_SIZE);
    }
    *value = symbol->address;
    return true;
}

bool look_up_name(Monitor *monitor, const char *name, bool live, int64_t *value,
                  char program[NAME_SIZE])
{
    *value = 0;
    const Builtin builtin = find_builtin(name + (name[0] == '$'));
    if (builtin != BUILTIN_COUNT) {
        *value = live ? builtin_value(monitor, builtin) : 0;
        return true;
    }
    if (name[0] == '$') {
        return !live || variable_value(monitor, name, value);
    }
    if (has_prefix(name, "vm.")) {
        return !live || figure_value(monitor, name + strlen("vm."), value);
    }
    return symbol_value(monitor, name, value, program);
}
