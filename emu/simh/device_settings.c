#include "emu/simh/device_settings.h"

#include <ctype.h>
#include <string.h>

#include "emu/simh/attach.h"
#include "emu/simh/state.h"

/* What any of SIMH's devices takes, about its own printing. */
#define ABOUT_SIMH "debug nodebug octal decimal hex binary"

bool simh_is_one_of(const char *word, const char *names)
{
    for (SimhWord name; simh_take_word(&names, "", &name);) {
        if (simh_abbreviates(word, name.text)) {
            return true;
        }
    }
    return false;
}

static bool unknown(Simh *simh, const char *device, const char *name)
{
    return fail(&simh->error, "%s has no setting \"%s\"", device, name);
}

/* The processor */

/* The survey has found the last size before the first run, and the machine has that. */
static bool set_memory(Simh *simh, uint64_t size)
{
    if (size < MEMORY_MINIMUM || size > MEMORY_MAXIMUM || size % (64 * 1024) != 0) {
        return simh_fail(simh, SIMH_REFUSAL, "memory can be from %uK to %uM, in steps of 64K",
                         MEMORY_MINIMUM >> 10, MEMORY_MAXIMUM >> 20);
    }
    if (is_surveying(simh)) {
        simh->survey.memory_size = simh->has_run ? simh->survey.memory_size : (uint32_t)size;
        return true;
    }
    const uint32_t present = session_machine(simh->session)->memory.size;
    if (size != present && size == simh->survey.memory_size) {
        simh_notice(simh, "--memory takes the place of this line");
        return true;
    }
    return size == present || (!simh->has_run && simh->survey.memory_size != 0) ||
           simh_fail(
               simh, SIMH_REFUSAL,
               "memory is fixed once the machine has run; set it before that, or give --memory");
}

static bool set_model(Simh *simh, const char *value)
{
    simh_accept(&value, "vax");
    simh_accept(&value, "11/");
    const MachineModel *model = machine_model_find(value);
    if (model == NULL) {
        return simh_fail(simh, SIMH_REFUSAL,
                         "starvax has no such model; `starvax --help` lists those of --model");
    }
    if (is_surveying(simh)) {
        simh->survey.model = simh->has_run ? simh->survey.model : model;
        return true;
    }
    return model == session_machine(simh->session)->config.model ||
           simh_fail(simh, SIMH_REFUSAL,
                     "the machine is another model already; remove the line, or --model");
}

bool simh_set_processor(Simh *simh, const char *name, const char *value)
{
    const char *unit = name;
    uint64_t count;
    if (simh_take_number(&unit, 10, &count)) {
        if (count > UINT32_MAX || !simh_is_one_of(unit, "mb kb")) {
            return simh_fail(
                simh, SIMH_REFUSAL,
                "this is no size of memory, such as 8M; is the file for another machine?");
        }
        return set_memory(simh, count << (simh_abbreviates(unit, "mb") ? 20 : 10));
    }
    if (simh_abbreviates(name, "model")) {
        return set_model(simh, value);
    }
    if (simh_is_one_of(name, "conhalt simhalt autoboot noautoboot")) {
        simh->running.boots_at_halt = simh_is_one_of(name, "conhalt autoboot");
        return true;
    }
    if (simh_is_one_of(name, "instructions noinstructions")) {
        return simh_fail(simh, SIMH_REFUSAL,
                         "the processor always has every instruction; remove the line");
    }
    return simh_is_one_of(name, "idle noidle history bootdev " ABOUT_SIMH) ||
           unknown(simh, "cpu", name);
}

/* Devices */

static bool enable(Simh *simh, const SimhUnitName *unit, bool wanted)
{
    const SimhDevice *device = unit->device;
    if (wanted == devices_is_enabled(unit)) {
        return true;
    }
    if (!wanted && devices_is_attached(simh, unit)) {
        return simh_fail(simh, SIMH_HARMLESS, "ignored, as in SIMH: it is attached");
    }
    if (device->kind == SIMH_LACKING && device->starts_disabled && !unit->has_number) {
        return simh_fail(simh, SIMH_REFUSAL, "starvax has no %s; %s", device->name, device->advice);
    }
    if (simh->has_run && device->kind != SIMH_LACKING && !unit->has_number) {
        return simh_fail(simh, SIMH_REFUSAL,
                         "devices are fixed once the machine has run; move the line before that");
    }
    if (unit->has_number) {
        unit->state->units[unit->number].is_disabled = !wanted;
    } else {
        unit->state->is_switched = wanted == device->starts_disabled;
    }
    return true;
}

static bool is_type_of(const SimhDevice *device, const char *type)
{
    if (device->kind == SIMH_TAPE) {
        return strcmp(device->name, "tu") == 0 && strlen(type) == 4 &&
               simh_is_one_of(type, "te16 tu45 tu77");
    }
    return drive_type_find(type) != NULL && (type[1] == 'a') == (strcmp(device->name, "rq") == 0);
}

static bool set_type(Simh *simh, SimhUnitName unit, const char *name)
{
    char type[sizeof unit.state->units->type] = "";
    for (size_t i = 0; name[i] != '\0' && i < sizeof type - 1; i++) {
        type[i] = (char)tolower((unsigned char)name[i]);
    }
    if (!is_type_of(unit.device, type)) {
        return simh_fail(
            simh, SIMH_REFUSAL,
            "starvax has no drive or setting \"%s\" on %s; doc/simh.md lists the drives", name,
            unit.device->name);
    }
    unit.has_number = true;
    if (devices_is_attached(simh, &unit)) {
        return simh_fail(simh, SIMH_HARMLESS, "ignored, as in SIMH: the unit is attached");
    }
    memcpy(unit.state->units[unit.number].type, type, sizeof type);
    return true;
}

static bool set_drive(Simh *simh, const SimhUnitName *unit, const char *name, const char *value)
{
    const bool locks = simh_is_one_of(name, "locked writelocked readonly");
    if (simh_abbreviates(name, "writeenabled") || locks) {
        const bool wanted = !simh_abbreviates(name, "writeenabled");
        SimhUnitName first = *unit;
        first.has_number = true;
        if (wanted != unit->state->units[unit->number].is_locked &&
            devices_is_attached(simh, &first)) {
            return simh_fail(
                simh, SIMH_REFUSAL,
                "an attached drive's lock cannot change; put the line before `attach`");
        }
        unit->state->units[unit->number].is_locked = wanted;
        return true;
    }
    if (simh_abbreviates(name, "format")) {
        return simh_check_format(simh, value);
    }
    uint64_t number;
    if (simh_abbreviates(name, "unit") && simh_parse_number(value, 10, &number) &&
        number == unit->number) {
        return true;
    }
    /* No guest of this age fills a tape, or reads the table of bad blocks of a faultless disk. */
    return simh_is_one_of(name,
                          "autosize noautosize autozap noautozap badblock capacity tm03 uda50") ||
           (simh_abbreviates(name, "formatter") && simh_is_one_of(value, "tm03")) ||
           set_type(simh, *unit, name);
}

static bool set_line_count(Simh *simh, const char *value)
{
    uint64_t count;
    if (!simh_parse_number(value, 10, &count) || count == 0 || count % 8 != 0 ||
        count > LINE_COUNT) {
        return simh_fail(simh, SIMH_REFUSAL, "there can be 8, 16, 24 or 32 lines");
    }
    if (simh->has_run && count != hardware_line_count(session_machine(simh->session)->hardware)) {
        return simh_fail(simh, SIMH_REFUSAL,
                         "the lines are fixed once the machine has run; move the line before that");
    }
    simh->devices.line_count = (uint32_t)count;
    return true;
}

static bool set_terminal(Simh *simh, const SimhDevice *device, const char *name, const char *value)
{
    if (device->kind == SIMH_LINES && simh_abbreviates(name, "lines")) {
        return set_line_count(simh, value);
    }
    if (simh_is_one_of(name, "uc ksr")) {
        return simh_fail(simh, SIMH_REFUSAL, "terminals here have lower case; remove the line");
    }
    return simh_is_one_of(name, "7b 7p 8b log nolog disconnect speed") ||
           unknown(simh, device->name, name);
}

/* What follows a slash or a > has SIMH make up the end of the address. It stays as written. */
static bool set_ethernet_address(Simh *simh, const char *text)
{
    uint8_t *address = simh->devices.ethernet_address;
    if (simh->has_run) {
        return simh_fail(
            simh, SIMH_REFUSAL,
            "the address is fixed once the machine has run; move the line before that");
    }
    for (size_t i = 0; i < ETHERNET_ADDRESS_BYTES; i++) {
        uint64_t byte;
        if ((i != 0 && !simh_accept(&text, "-") && !simh_accept(&text, ":") &&
             !simh_accept(&text, ".")) ||
            !simh_take_number(&text, 16, &byte) || byte > UINT8_MAX) {
            return simh_failed(simh, "write the address as 08-00-2B-AA-BB-CC");
        }
        address[i] = (uint8_t)byte;
    }
    simh->devices.has_ethernet_address = true;
    return true;
}

static bool set_ethernet(Simh *simh, const char *name, const char *value)
{
    if (simh_abbreviates(name, "mac")) {
        return set_ethernet_address(simh, value);
    }
    if (simh_abbreviates(name, "type")) {
        return simh_is_one_of(value, "deuna") ||
               simh_fail(simh, SIMH_REFUSAL,
                         "the only Ethernet controller is a DEUNA; write type=deuna");
    }
    return simh_is_one_of(name, "throttle poll stats") || unknown(simh, "xu", name);
}

bool simh_set_device(Simh *simh, const SimhUnitName *unit, const char *name, const char *value)
{
    const SimhDevice *device = unit->device;
    if (simh_is_one_of(name, "enabled disabled")) {
        return enable(simh, unit, simh_abbreviates(name, "enabled"));
    }
    if (simh_is_one_of(name, ABOUT_SIMH " autoconfigure") || device->kind == SIMH_LACKING) {
        return true;
    }
    if (simh_is_one_of(name, "address vector noautoconfigure") && strlen(name) > 1) {
        return simh_fail(simh, SIMH_REFUSAL,
                         "each device has its standard address and vector; remove the line");
    }
    switch (device->kind) {
    case SIMH_DISK:
    case SIMH_TAPE:
    case SIMH_FLOPPY:
        return set_drive(simh, unit, name, value);
    case SIMH_LINES:
    case SIMH_TERMINAL:
        return set_terminal(simh, device, name, value);
    case SIMH_ETHERNET:
        return set_ethernet(simh, name, value);
    default:
        return unknown(simh, device->name, name);
    }
}
