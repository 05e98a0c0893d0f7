#include "emu/simh/locations.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "emu/base/count.h"
#include "emu/base/text_file.h"
#include "emu/debug/location.h"
#include "emu/simh/state.h"

/* Some values in a row, as `100-1FF` or `100/20` names them; or one register. */
typedef struct SimhRange {
    MachineLocation first;
    uint32_t size;
    uint32_t count;
} SimhRange;

/* SIMH's name, and the debugger's where that differs. */
static const char *const registers[][2] = {
    {"pc"},        {"r0"},    {"r1"},        {"r2"},        {"r3"},        {"r4"},
    {"r5"},        {"r6"},    {"r7"},        {"r8"},        {"r9"},        {"r10"},
    {"r11"},       {"ap"},    {"fp"},        {"sp"},        {"psl"},       {"ksp"},
    {"esp"},       {"ssp"},   {"usp"},       {"scbb"},      {"pcbb"},      {"p0br"},
    {"p0lr"},      {"p1br"},  {"p1lr"},      {"sbr"},       {"slr"},       {"sisr"},
    {"astlvl"},    {"mapen"}, {"r12", "ap"}, {"r13", "fp"}, {"r14", "sp"}, {"r15", "pc"},
    {"is", "isp"},
};

static const char *find_register(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(registers); i++) {
        if (strcasecmp(name, registers[i][0]) == 0) {
            return registers[i][registers[i][1] != NULL];
        }
    }
    return NULL;
}

static bool debugger_failed(Simh *simh)
{
    return simh_failed(simh, simh->debugger->error->message);
}

bool simh_read_register(Simh *simh, const char *name, uint64_t *value)
{
    MachineLocation location;
    name = find_register(name);
    *value = 0;
    return name != NULL &&
           (is_surveying(simh) || (location_named(simh->debugger, name, &location) &&
                                   location_read(simh->debugger, &location, SIZE_LONG, value)));
}

static uint32_t size_for(SimhSwitches switches)
{
    if (has_switch(switches, 'b')) {
        return SIZE_BYTE;
    }
    return has_switch(switches, 'w') ? SIZE_WORD : SIZE_LONG;
}

static bool parse_range(Simh *simh, const char *text, SimhSwitches switches, SimhRange *range)
{
    const char *name = find_register(text);
    *range = (SimhRange){.size = SIZE_LONG, .count = 1};
    if (name != NULL && location_named(simh->debugger, name, &range->first)) {
        return true;
    }
    const char *rest = text;
    uint64_t first = 0;
    bool is_valid = simh_take_number(&rest, 16, &first);
    uint64_t last = first;
    if (simh_accept(&rest, "-") || simh_accept(&rest, ":")) {
        is_valid = is_valid && simh_take_number(&rest, 16, &last);
    } else if (simh_accept(&rest, "/")) {
        is_valid = is_valid && simh_take_number(&rest, 16, &last) && last != 0;
        last += first - 1;
    }
    if (!is_valid || *rest != '\0' || last < first || last > UINT32_MAX ||
        last - first >= MEMORY_MAXIMUM) {
        return simh_fail(simh, SIMH_FAILURE, "\"%s\" is neither a register nor an address in hex",
                         text);
    }
    range->first =
        (MachineLocation){.space = has_switch(switches, 'v') ? SPACE_VIRTUAL : SPACE_PHYSICAL,
                          .address = (uint32_t)first};
    range->size = size_for(switches);
    range->count = (uint32_t)(last - first) / range->size + 1;
    return true;
}

bool simh_read_location(Simh *simh, const char *name, uint64_t *value)
{
    SimhRange range;
    *value = 0;
    return is_surveying(simh) || (parse_range(simh, name, 0, &range) &&
                                  (location_read(simh->debugger, &range.first, SIZE_LONG, value) ||
                                   debugger_failed(simh)));
}

bool simh_load(Simh *simh, const char *rest)
{
    SimhSwitches switches = simh_take_switches(&rest);
    SimhWord name;
    char path[PATH_MAX];
    uint64_t origin = 0;
    simh_take_name(&rest, &name);
    switches |= simh_take_switches(&rest);
    if (has_switch(switches, 'r') || has_switch(switches, 's')) {
        return simh_fail(simh, SIMH_REFUSAL,
                         "starvax has no ROM to load; load into memory, with -o");
    }
    if (has_switch(switches, 'o') &&
        (!simh_parse_number(rest, 16, &origin) || origin > UINT32_MAX)) {
        return simh_failed(simh, "give an address in hex after the file's name");
    }
    if (!simh_find_path(simh, name.text, path)) {
        return false;
    }
    door_guard(simh_door(simh), path, "a file that is loaded");
    if (is_surveying(simh)) {
        return true;
    }
    Error cause;
    size_t size;
    Memory *memory = &session_machine(simh->session)->memory;
    uint8_t *bytes = read_whole_file(path, memory->size, &size, &cause);
    if (bytes == NULL) {
        return simh_failed(simh, cause.message);
    }
    const bool fits = memory_write(memory, (uint32_t)origin, bytes, (uint32_t)size);
    free(bytes);
    session_note_change(simh->session);
    return fits ||
           simh_failed(simh, "it does not fit in memory; lower the address, or raise `set cpu`");
}

static uint32_t radix_for(SimhSwitches switches)
{
    if (has_switch(switches, 'd')) {
        return 10;
    }
    return has_switch(switches, 'o') ? 8 : 16;
}

/* Takes the switches and the device that come before a list of locations. NULL means the CPU. */
static const SimhDevice *take_device(Simh *simh, const char **cursor, SimhSwitches *switches)
{
    *switches = simh_take_switches(cursor);
    const char *after = *cursor;
    SimhWord name;
    SimhUnitName unit = {0};
    simh_take_word(&after, "", &name);
    if (*after != '\0' &&
        (strcasecmp(name.text, "cpu") == 0 || devices_find(simh, name.text, &unit))) {
        *cursor = after;
        *switches |= simh_take_switches(cursor);
    }
    return unit.device;
}

static bool needs_other_notation(Simh *simh, SimhSwitches switches)
{
    if (!has_switch(switches, 'm') && !has_switch(switches, 'a') && !has_switch(switches, 'c')) {
        return false;
    }
    simh_fail(simh, SIMH_REFUSAL,
              "only numbers are taken here; the monitor has `assemble` and `disassemble`");
    return true;
}

static bool print_range(Simh *simh, const SimhRange *range, const char *name, uint32_t radix)
{
    for (uint32_t i = 0; i < range->count; i++) {
        const MachineLocation location = location_after(range->first, range->size, i);
        uint64_t value;
        if (!location_read(simh->debugger, &location, range->size, &value)) {
            return debugger_failed(simh);
        }
        if (location_is_memory(&location)) {
            printf("%" PRIX32, location.address);
        }
        for (const char *letter = name; !location_is_memory(&location) && *letter != '\0';
             letter++) {
            putchar(toupper((unsigned char)*letter));
        }
        if (radix == 16) {
            printf(":\t%0*" PRIX64 "\n", (int)(2 * range->size), value);
        } else {
            printf(radix == 10 ? ":\t%" PRIu64 "\n" : ":\t%" PRIo64 "\n", value);
        }
    }
    return true;
}

/* To look changes nothing for the guest, so what cannot be shown does not stop the file. */
bool simh_examine(Simh *simh, const char *rest)
{
    SimhSwitches switches;
    if (take_device(simh, &rest, &switches) != NULL || needs_other_notation(simh, switches)) {
        return simh_fail(simh, SIMH_HARMLESS,
                         "not shown; use the monitor's `examine` or `disassemble`");
    }
    SimhWord name;
    do {
        SimhRange range;
        simh_take_word(&rest, ",", &name);
        if (!parse_range(simh, name.text, switches, &range) ||
            !print_range(simh, &range, name.text, radix_for(switches))) {
            simh->severity = SIMH_MISTAKE;
            return false;
        }
    } while (simh_accept(&rest, ","));
    return simh_expect_end(simh, rest);
}

/* SIMH's delays, and what it does about an error of the host's, are no part of the machine. */
static bool is_simulator_setting(const char *name)
{
    static const char *const endings[] = {"time", "wait", "stop_ioe", "idle_indx", "idle_mask"};
    const size_t length = strlen(name);
    for (size_t i = 0; i < COUNT_OF(endings); i++) {
        const size_t ending = strlen(endings[i]);
        if (length >= ending && strcasecmp(name + length - ending, endings[i]) == 0) {
            return true;
        }
    }
    return false;
}

static bool fill_range(Simh *simh, const SimhRange *range, uint64_t value)
{
    if (value > size_mask(range->size)) {
        return simh_fail(simh, SIMH_FAILURE, "the value does not fit in %u bits", 8 * range->size);
    }
    bool written = true;
    for (uint32_t i = 0; written && i < range->count; i++) {
        const MachineLocation location = location_after(range->first, range->size, i);
        written = location_write(simh->debugger, &location, range->size, value);
    }
    session_note_change(simh->session);
    return written || debugger_failed(simh);
}

bool simh_deposit(Simh *simh, const char *rest)
{
    SimhSwitches switches;
    const SimhDevice *device = take_device(simh, &rest, &switches);
    SimhWord list;
    uint64_t value;
    simh_take_word(&rest, "", &list);
    if (is_simulator_setting(list.text)) {
        return true;
    }
    if (device != NULL) {
        return simh_fail(simh, SIMH_REFUSAL, "the registers of %s are SIMH's own; remove the line",
                         device->name);
    }
    if (needs_other_notation(simh, switches)) {
        return false;
    }
    if (!simh_parse_number(rest, radix_for(switches), &value)) {
        return simh_fail(simh, SIMH_FAILURE, "give a location, and then a number in base %u",
                         radix_for(switches));
    }
    if (strcasecmp(list.text, "wru") == 0) {
        return console_set_escape_key(simh, value);
    }
    const char *names = list.text;
    do {
        SimhWord name;
        SimhRange range;
        simh_take_word(&names, ",", &name);
        if (!parse_range(simh, name.text, switches, &range) || !fill_range(simh, &range, value)) {
            return false;
        }
    } while (simh_accept(&names, ","));
    return true;
}
