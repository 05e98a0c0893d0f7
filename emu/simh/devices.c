#include "emu/simh/devices.h"

#include <string.h>

#include "emu/base/count.h"
#include "emu/simh/state.h"

#define OTHER_DISK "put the disk on rp or rq"
#define OTHER_TAPE "put the tape on ts or tu0"
#define NO_OTHER "remove its lines"

static const SimhDevice devices[] = {
    {"rp", SIMH_DISK, 8, .drive = "hp", .drive_count = 8, .controller = "mba0"},
    {"rq", SIMH_DISK, 4, .drive = "ra", .drive_count = 4, .controller = "uda0"},
    {"tu", SIMH_TAPE, 8, .drive = "ht", .drive_count = 1, .controller = "mba1",
     .advice = OTHER_TAPE},
    {"ts", SIMH_TAPE, 1, .drive = "ts", .drive_count = 1},
    {"cs", SIMH_FLOPPY, 1, .drive = "cs", .drive_count = 1},
    {"td", SIMH_FLOPPY, 1, .drive = "cs", .drive_count = 1},
    {"dz", SIMH_LINES, .unit_count = 1},
    {"lpt", SIMH_PRINTER, 1, .controller = "lp0"},
    {"xu", SIMH_ETHERNET, 1, .controller = "xu0", .starts_disabled = true},
    {"tti", SIMH_TERMINAL, .unit_count = 1},
    {"tto", SIMH_TERMINAL, .unit_count = 1},
    {"tlb", SIMH_BUILT_IN, .unit_count = 2},
    {"sbi", SIMH_BUILT_IN, .unit_count = 1},
    {"cmi", SIMH_BUILT_IN, .unit_count = 1},
    {"mctl", SIMH_BUILT_IN, .unit_count = 2},
    {"uba", SIMH_BUILT_IN, .unit_count = 1},
    {"mba", SIMH_BUILT_IN, .unit_count = 2},
    {"todr", SIMH_BUILT_IN, .unit_count = 1},
    {"clk", SIMH_BUILT_IN, .unit_count = 1},
    {"tmr", SIMH_BUILT_IN, .unit_count = 1},
    {"rl", SIMH_LACKING, 4, .advice = OTHER_DISK},
    {"hk", SIMH_LACKING, 8, .advice = OTHER_DISK},
    {"ry", SIMH_LACKING, 2, .advice = OTHER_DISK},
    {"tq", SIMH_LACKING, 4, .advice = OTHER_TAPE},
    {"rk", SIMH_LACKING, 8, .advice = OTHER_DISK, .starts_disabled = true},
    {"rqb", SIMH_LACKING, 4, .advice = OTHER_DISK, .starts_disabled = true},
    {"rqc", SIMH_LACKING, 4, .advice = OTHER_DISK, .starts_disabled = true},
    {"rqd", SIMH_LACKING, 4, .advice = OTHER_DISK, .starts_disabled = true},
    {"tc", SIMH_LACKING, 8, .advice = OTHER_TAPE, .starts_disabled = true},
    {"tdc", SIMH_LACKING, 2, .advice = OTHER_TAPE, .starts_disabled = true},
    {"vh", SIMH_LACKING, 4, .advice = "use the lines of dz", .starts_disabled = true},
    {"xub", SIMH_LACKING, 1, .advice = "use xu alone", .starts_disabled = true},
    {"xq", SIMH_LACKING, 1, .advice = "it is a MicroVAX's; use xu", .starts_disabled = true},
    {"cr", SIMH_LACKING, 1, .advice = NO_OTHER, .starts_disabled = true},
    {"dmc", SIMH_LACKING, 8, .advice = NO_OTHER, .starts_disabled = true},
    {"dup", SIMH_LACKING, 8, .advice = NO_OTHER, .starts_disabled = true},
    {"ch", SIMH_LACKING, 1, .advice = NO_OTHER, .starts_disabled = true},
    {"uw", SIMH_LACKING, 1, .advice = NO_OTHER, .starts_disabled = true},
};
_Static_assert(COUNT_OF(devices) <= SIMH_DEVICE_LIMIT, "each device has a state");

static SimhUnitName whole_device(Simh *simh, size_t index)
{
    return (SimhUnitName){.device = &devices[index], .state = &simh->devices.states[index]};
}

bool devices_find(Simh *simh, const char *name, SimhUnitName *unit)
{
    const size_t letters = strcspn(name, "0123456789");
    uint64_t number = 0;
    if (name[letters] != '\0' && !simh_parse_number(name + letters, 10, &number)) {
        return false;
    }
    for (size_t i = 0; i < COUNT_OF(devices); i++) {
        if (strlen(devices[i].name) == letters &&
            strncasecmp(name, devices[i].name, letters) == 0 && number < devices[i].unit_count) {
            *unit = whole_device(simh, i);
            unit->number = (uint32_t)number;
            unit->has_number = name[letters] != '\0';
            return true;
        }
    }
    return false;
}

bool devices_is_enabled(const SimhUnitName *unit)
{
    return unit->state->is_switched == unit->device->starts_disabled &&
           !(unit->has_number && unit->state->units[unit->number].is_disabled);
}

bool devices_name_drive(Simh *simh, const SimhUnitName *unit, char name[UNIT_NAME_SIZE])
{
    const SimhDevice *device = unit->device;
    if (unit->number >= device->drive_count) {
        return simh_fail(simh, SIMH_REFUSAL, "starvax has no drive %s%u; %s", device->name,
                         unit->number,
                         device->advice != NULL ? device->advice : "name a disk or a tape");
    }
    snprintf(name, UNIT_NAME_SIZE, "%s%u", device->drive, unit->number % SIMH_UNIT_LIMIT);
    return true;
}

static bool holds_image(Simh *simh, SimhUnitName unit, uint32_t number)
{
    const Hardware *hardware = session_machine(simh->session)->hardware;
    char name[UNIT_NAME_SIZE];
    uint32_t index;
    unit.number = number;
    return devices_name_drive(simh, &unit, name) &&
           hardware_find_unit(hardware, name, &index, &(Error){{0}}) &&
           hardware_unit(hardware, index).image != NULL;
}

bool devices_is_attached(Simh *simh, const SimhUnitName *unit)
{
    for (uint32_t number = 0; number < unit->device->drive_count; number++) {
        if ((!unit->has_number || number == unit->number) && holds_image(simh, *unit, number)) {
            return true;
        }
    }
    return unit->state->is_attached;
}

/* A guest finds an empty TS11, and the empty drives of a Massbus. An empty one of a UDA50 is not
 * there for it. */
static bool add_empty_drives(Simh *simh, SimhUnitName unit)
{
    Hardware *hardware = session_machine(simh->session)->hardware;
    const bool is_massbus = unit.device->unit_count == SIMH_UNIT_LIMIT;
    if (!is_massbus && unit.device->kind != SIMH_TAPE) {
        return true;
    }
    unit.has_number = true;
    for (unit.number = 0; unit.number < unit.device->drive_count; unit.number++) {
        char name[UNIT_NAME_SIZE];
        const char *type = unit.state->units[unit.number].type;
        if (type[0] == '\0') {
            type = unit.device->kind == SIMH_DISK ? "rp06" : "te16";
        }
        if (devices_is_enabled(&unit) && !devices_is_attached(simh, &unit) &&
            !(devices_name_drive(simh, &unit, name) &&
              hardware_add_drive(hardware, name, is_massbus ? type : NULL, &simh->error))) {
            return false;
        }
    }
    return true;
}

static bool plug_in(Simh *simh, const SimhUnitName *unit)
{
    Hardware *hardware = session_machine(simh->session)->hardware;
    if (unit->device->kind == SIMH_LINES) {
        const uint32_t count = simh->devices.line_count;
        return hardware_add_lines(hardware, count != 0 ? count : LINE_COUNT, &simh->error);
    }
    const char *controller = unit->device->controller;
    return (controller == NULL || hardware_plug_in(hardware, controller, &simh->error)) &&
           add_empty_drives(simh, *unit);
}

static void set_ethernet_address(Simh *simh)
{
    static const char *const fields[] = {"default_address", "address"};
    Machine *machine = session_machine(simh->session);
    const Component *controller = machine_find_component(machine, "xu0");
    if (controller == NULL || !simh->devices.has_ethernet_address) {
        return;
    }
    for (size_t i = 0; i < COUNT_OF(fields); i++) {
        for (size_t byte = 0; byte < ETHERNET_ADDRESS_BYTES; byte++) {
            component_set(controller, component_find_field(controller, fields[i]), byte,
                          simh->devices.ethernet_address[byte]);
        }
    }
    machine_state_changed(machine);
}

bool devices_equip(Simh *simh)
{
    if (simh->has_run) {
        return true;
    }
    simh->has_run = true;
    bool is_equipped = true;
    for (size_t i = 0; i < COUNT_OF(devices) && is_equipped; i++) {
        const SimhUnitName unit = whole_device(simh, i);
        is_equipped = !devices_is_enabled(&unit) || plug_in(simh, &unit);
    }
    set_ethernet_address(simh);
    session_note_change(simh->session);
    simh->severity = is_equipped ? simh->severity : SIMH_FAILURE;
    return is_equipped;
}
