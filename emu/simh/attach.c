#include "emu/simh/attach.h"
#include "emu/session/peripherals.h"

#include <string.h>

#include "emu/base/count.h"
#include "emu/host/path.h"
#include "emu/net/telnet.h"
#include "emu/simh/ports.h"
#include "emu/simh/state.h"

static bool session_failed(Simh *simh)
{
    return simh_failed(simh, session_error(simh->session));
}

/* Images */

static bool check_switches(Simh *simh, SimhSwitches switches, const char **cursor)
{
    if (has_switch(switches, 'c') || has_switch(switches, 'd') || has_switch(switches, 'm') ||
        has_switch(switches, 'x')) {
        return simh_fail(simh, SIMH_REFUSAL,
                         "VHD containers are neither made nor merged here; attach a plain image");
    }
    SimhWord format;
    return !has_switch(switches, 'f') ||
           (simh_take_word(cursor, "", &format) && simh_check_format(simh, format.text));
}

bool simh_check_format(Simh *simh, const char *format)
{
    static const char *const known[] = {"simh", "auto", "raw", "tpc", "e11"};
    for (size_t i = 0; i < COUNT_OF(known); i++) {
        if (strcasecmp(format, known[i]) == 0) {
            return true;
        }
    }
    return simh_fail(
        simh, SIMH_REFUSAL,
        "starvax does not read the format %s; have SIMH copy the image to its own format", format);
}

/* An image may be shorter than its drive, so a new one is an empty file. */
static bool provide_image(Simh *simh, const char *path, SimhSwitches switches, bool is_locked)
{
    const bool exists = host_path_exists(path);
    if (exists ? !has_switch(switches, 'n') : is_locked || has_switch(switches, 'e')) {
        return exists || simh_fail(simh, SIMH_FAILURE, "%s does not exist", path);
    }
    if (!output_write_file(simh_door(simh), path, NULL, "", 0, &simh->error)) {
        simh->severity = SIMH_FAILURE;
        return false;
    }
    simh_notice(simh, "%s is new, and empty", path);
    return true;
}

static bool is_empty(const char *path)
{
    FileInfo info;
    return host_path_info(path, &info) && info.size == 0;
}

/* With no type set, a disk's contents choose. SIMH would make a blank one on RQ an RD54. */
static const char *type_for(const SimhUnitName *unit, const char *path)
{
    const char *type = unit->state->units[unit->number].type;
    if (type[0] == '\0' && strcmp(unit->device->name, "tu") == 0) {
        return "te16";
    }
    if (type[0] == '\0' && unit->device->kind == SIMH_DISK && is_empty(path)) {
        return strcmp(unit->device->name, "rp") == 0 ? "rp06" : "ra81";
    }
    return type;
}

static bool attach_image(Simh *simh, SimhUnitName *unit, SimhSwitches switches, const char *rest)
{
    Attachment attachment = {.read_only = has_switch(switches, 'r') ||
                                          unit->state->units[unit->number].is_locked};
    SimhWord name;
    char path[PATH_MAX];
    if (!devices_name_drive(simh, unit, attachment.unit) ||
        !check_switches(simh, switches, &rest)) {
        return false;
    }
    simh_take_rest(&rest, &name);
    if (!simh_find_path(simh, name.text, path)) {
        return false;
    }
    if (is_surveying(simh)) {
        door_guard(simh_door(simh), path, "an image that the command file attaches");
        return true;
    }
    unit->has_number = true;
    if (devices_is_attached(simh, unit) && !session_detach(simh->session, attachment.unit)) {
        return session_failed(simh);
    }
    if (!provide_image(simh, path, switches, attachment.read_only)) {
        return false;
    }
    snprintf(attachment.path, sizeof attachment.path, "%s", path);
    snprintf(attachment.type, sizeof attachment.type, "%s", type_for(unit, path));
    return session_attach(simh->session, &attachment) || session_failed(simh);
}

/* The printer and the network */

static bool attach_printer(Simh *simh, const char *rest)
{
    SimhWord name;
    char path[PATH_MAX];
    simh_take_rest(&rest, &name);
    return simh_find_path(simh, name.text, path) &&
           (session_plug_in(simh->session, "lp0", path) || session_failed(simh));
}

/* Turns TCP=HOSTPORT:10.0.2.15:GUESTPORT into forward=HOSTPORT:GUESTPORT. */
static bool add_forward(Simh *simh, const char *setting, SimhWord *spec)
{
    uint64_t host_port;
    uint64_t guest_port;
    const char *rest = setting;
    if (!simh_accept(&rest, "tcp=") || !simh_take_number(&rest, 10, &host_port) ||
        !(simh_accept(&rest, ":10.0.2.15:") || simh_accept(&rest, "::")) ||
        !simh_parse_number(rest, 10, &guest_port) || host_port > UINT16_MAX ||
        guest_port > UINT16_MAX) {
        return simh_fail(
            simh, SIMH_REFUSAL,
            "\"%s\" cannot be had: the guest is 10.0.2.15, its gateway is 10.0.2.2, and "
            "ports are forwarded as tcp=HOSTPORT:10.0.2.15:GUESTPORT",
            setting);
    }
    const size_t length = strlen(spec->text);
    snprintf(spec->text + length, sizeof spec->text - length, ",forward=%u:%u", (unsigned)host_port,
             (unsigned)guest_port);
    return true;
}

static bool is_our_default(const char *setting)
{
    static const char *const settings[] = {"dhcp",
                                           "nodhcp",
                                           "gateway=10.0.2.2",
                                           "gateway=10.0.2.2/24",
                                           "network=10.0.2.0/24",
                                           "dns=10.0.2.3",
                                           "nameserver=10.0.2.3"};
    for (size_t i = 0; i < COUNT_OF(settings); i++) {
        if (strcasecmp(setting, settings[i]) == 0) {
            return true;
        }
    }
    return false;
}

static bool translate_nat(Simh *simh, const char *rest, SimhWord *spec)
{
    snprintf(spec->text, sizeof spec->text, "user,outbound");
    for (SimhWord setting; simh_take_word(&rest, ",", &setting); simh_accept(&rest, ",")) {
        if (!is_our_default(setting.text) && !add_forward(simh, setting.text, spec)) {
            return false;
        }
    }
    return simh_expect_end(simh, rest);
}

static bool translate_udp(Simh *simh, const char *rest, SimhWord *spec)
{
    uint64_t local;
    uint64_t peer;
    if (!simh_take_number(&rest, 10, &local) ||
        !(simh_accept(&rest, ":localhost:") || simh_accept(&rest, ":127.0.0.1:")) ||
        !simh_parse_number(rest, 10, &peer) || local > UINT16_MAX || peer > UINT16_MAX) {
        return simh_fail(simh, SIMH_REFUSAL,
                         "the peer must be on this host: write udp:LOCALPORT:localhost:PEERPORT");
    }
    snprintf(spec->text, sizeof spec->text, "udp=%u:%u", (unsigned)local, (unsigned)peer);
    return true;
}

static bool attach_network(Simh *simh, const char *rest)
{
    SimhWord spec;
    const bool is_nat = simh_accept(&rest, "nat:");
    if (!is_nat && !simh_accept(&rest, "udp:")) {
        return simh_fail(simh, SIMH_REFUSAL,
                         "starvax uses no interface or tap of the host; write `attach xu nat:`, "
                         "which is --net user,outbound");
    }
    if (!(is_nat ? translate_nat : translate_udp)(simh, rest, &spec)) {
        return false;
    }
    if (simh->options->network != NULL) {
        simh_notice(simh, "--net takes the place of this line");
        return true;
    }
    simh_notice(simh, "this is --net %s", spec.text);
    return session_connect_network(simh->session, spec.text) || session_failed(simh);
}

/* Commands */

static bool attach_other(Simh *simh, const SimhUnitName *unit, SimhSwitches switches,
                         const char *rest)
{
    switch (unit->device->kind) {
    case SIMH_LINES:
        return ports_attach_lines(simh, has_switch(switches, 'm'), rest);
    case SIMH_PRINTER:
        return attach_printer(simh, rest);
    case SIMH_ETHERNET:
        return attach_network(simh, rest);
    default:
        /* SIMH keeps its clock in a file. Ours is set from the host's at every start. */
        return strcmp(unit->device->name, "todr") == 0 || strcmp(unit->device->name, "clk") == 0 ||
               fail(&simh->error, "nothing can be attached to %s", unit->device->name);
    }
}

static bool take_unit(Simh *simh, const char **cursor, SimhSwitches *switches, SimhUnitName *unit)
{
    SimhWord name;
    *switches = simh_take_switches(cursor);
    simh_take_word(cursor, "", &name);
    *switches |= simh_take_switches(cursor);
    return devices_find(simh, name.text, unit) ||
           fail(&simh->error, "a VAX-11 has no unit \"%s\"", name.text);
}

bool simh_attach(Simh *simh, const char *rest)
{
    SimhSwitches switches;
    SimhUnitName unit;
    if (!take_unit(simh, &rest, &switches, &unit)) {
        simh->severity = SIMH_FAILURE;
        return false;
    }
    const SimhDevice *device = unit.device;
    if (device->kind == SIMH_LACKING) {
        return simh_fail(simh, SIMH_REFUSAL, "starvax has no %s; %s", device->name, device->advice);
    }
    if (!is_surveying(simh) && !devices_is_enabled(&unit) && device->kind != SIMH_ETHERNET) {
        return simh_fail(simh, SIMH_HARMLESS, "ignored, as in SIMH: the unit is disabled");
    }
    if (device->drive != NULL) {
        return attach_image(simh, &unit, switches, rest);
    }
    if (is_surveying(simh)) {
        return true;
    }
    unit.state->is_attached = attach_other(simh, &unit, switches, rest);
    return unit.state->is_attached;
}

static bool detach(Simh *simh, SimhUnitName unit)
{
    char name[UNIT_NAME_SIZE];
    unit.has_number = true;
    if (!devices_is_attached(simh, &unit)) {
        return true;
    }
    if (unit.device->kind == SIMH_LINES) {
        telnet_drop_route(session_telnet(simh->session), ROUTE_ANY_LINE);
    }
    unit.state->is_attached = false;
    if (unit.device->kind == SIMH_ETHERNET && simh->options->network == NULL) {
        /* A private network with no way in or out is as good as no cable. */
        return session_connect_network(simh->session, "user") || session_failed(simh);
    }
    return unit.device->drive == NULL || !devices_name_drive(simh, &unit, name) ||
           session_detach(simh->session, name) || session_failed(simh);
}

static bool detach_all(Simh *simh)
{
    const Hardware *hardware = session_machine(simh->session)->hardware;
    for (uint32_t index = 0; index < UNIT_COUNT; index++) {
        const UnitInfo info = hardware_unit(hardware, index);
        if (info.image != NULL && !session_detach(simh->session, info.name)) {
            return session_failed(simh);
        }
    }
    SimhUnitName lines;
    return devices_find(simh, "dz", &lines) && detach(simh, lines);
}

bool simh_detach(Simh *simh, const char *rest)
{
    SimhSwitches switches;
    SimhUnitName unit;
    if (simh_accept_word(&rest, "all")) {
        return detach_all(simh);
    }
    return take_unit(simh, &rest, &switches, &unit) && detach(simh, unit);
}
