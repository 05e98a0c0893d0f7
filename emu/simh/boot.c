#include "emu/simh/boot.h"

#include <stdlib.h>
#include <string.h>

#include "emu/base/count.h"
#include "emu/host/path.h"
#include "emu/session/boot.h"
#include "emu/simh/state.h"

/* SIMH's vax750 takes DEC's names for its disks too. */
static bool find_boot_unit(Simh *simh, const char *name, SimhUnitName *unit)
{
    static const char *const aliases[][2] = {{"dua", "rq"}, {"du", "rq"},  {"dba", "rp"},
                                             {"db", "rp"},  {"dra", "rp"}, {"dr", "rp"}};
    for (size_t i = 0; i < COUNT_OF(aliases); i++) {
        if (simh_accept(&name, aliases[i][0])) {
            char renamed[16];
            snprintf(renamed, sizeof renamed, "%s%.8s", aliases[i][1], name);
            return devices_find(simh, renamed, unit);
        }
    }
    return devices_find(simh, name, unit);
}

/* Takes /R5:10, /R5=10 or /10, if that is there. */
static bool take_flags(Simh *simh, const char *rest, uint64_t *flags)
{
    *flags = 0;
    if (!simh_accept(&rest, "/")) {
        return simh_expect_end(simh, rest);
    }
    if (!simh_accept(&rest, "r5:")) {
        simh_accept(&rest, "r5=");
    }
    return (simh_parse_number(rest, 16, flags) && *flags <= UINT32_MAX) ||
           fail(&simh->error, "give the flags in hex, as in /R5:10");
}

/* SIMH has a VMB built in, but prefers a vmb.exe that it finds. We have only the user's. */
static bool choose_bootstrap(Simh *simh)
{
    char path[PATH_MAX];
    if (simh->options->vmb_path != NULL || !simh_find_path(simh, "vmb.exe", path) ||
        !host_path_exists(path)) {
        return true;
    }
    simh_notice(simh, "booting through %s", path);
    return session_use_vmb(simh->session, path) || simh_failed(simh, session_error(simh->session));
}

static bool boot(Simh *simh, const char *drive, uint64_t flags)
{
    char arguments[MAX_BOOT_ARGUMENTS + 32];
    const char *given = simh->options->boot_arguments != NULL ? simh->options->boot_arguments : "";
    if (flags != 0) {
        snprintf(arguments, sizeof arguments, "r5=%x %s", (unsigned)flags, given);
    }
    return session_boot(simh->session, drive, flags != 0 ? arguments : given) ||
           simh_failed(simh, session_error(simh->session));
}

bool simh_boot(Simh *simh, const char *rest)
{
    if (is_surveying(simh)) {
        simh->has_run = true;
        return true;
    }
    free(simh->running.last_boot);
    simh->running.last_boot = strdup(rest);
    simh->severity = SIMH_FAILURE;
    simh->running.is_quiet = has_switch(simh_take_switches(&rest), 'q');
    SimhWord name;
    SimhUnitName unit;
    char drive[UNIT_NAME_SIZE];
    uint64_t flags;
    simh_take_word(&rest, "/", &name);
    if (!find_boot_unit(simh, name.text, &unit) || unit.device->kind == SIMH_FLOPPY) {
        return simh_fail(simh, SIMH_REFUSAL,
                         "only a disk or a tape can be booted, as in `boot rq0`");
    }
    return devices_name_drive(simh, &unit, drive) && take_flags(simh, rest, &flags) &&
           devices_equip(simh) && (unit.device->kind != SIMH_DISK || choose_bootstrap(simh)) &&
           boot(simh, drive, flags) && running_start(simh);
}
