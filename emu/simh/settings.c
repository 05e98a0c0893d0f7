#include "emu/simh/settings.h"

#include <inttypes.h>
#include <string.h>

#include "emu/base/count.h"
#include "emu/net/telnet.h"
#include "emu/simh/commands.h"
#include "emu/simh/conditions.h"
#include "emu/simh/device_settings.h"
#include "emu/simh/ports.h"
#include "emu/simh/state.h"

/* Takes NAME or NAME=VALUE, and the comma after it. False at the end of the list. */
static bool take_setting(const char **cursor, SimhWord *name, SimhWord *value)
{
    const bool has_name = simh_take_word(cursor, "=,", name);
    value->text[0] = '\0';
    if (simh_accept(cursor, "=")) {
        const size_t length = strcspn(*cursor, ",");
        snprintf(value->text, sizeof value->text, "%.*s", (int)length, *cursor);
        *cursor += length;
    }
    simh_accept(cursor, ",");
    return has_name;
}

static bool leave_console_port(Simh *simh, const char *rest)
{
    Telnet *telnet = session_telnet(simh->session);
    if (telnet != NULL) {
        telnet_drop_route(telnet, ROUTE_CONSOLE);
    }
    simh->running.awaits_caller = false;
    return simh_expect_end(simh, rest);
}

static bool close_log(Simh *simh, const char *rest)
{
    (void)rest;
    simh->severity = SIMH_FAILURE;
    return console_close_log(&simh->console, &simh->error);
}

static bool apply_console_setting(Simh *simh, const char *name, const char *value)
{
    uint64_t key = 0;
    if (simh_abbreviates(name, "wru")) {
        return console_set_escape_key(simh, simh_parse_number(value, 16, &key) ? key : 0);
    }
    if (simh_abbreviates(name, "telnet")) {
        return ports_attach_console(simh, value);
    }
    if (simh_abbreviates(name, "notelnet")) {
        return leave_console_port(simh, value);
    }
    if (simh_is_one_of(name, "log nolog")) {
        return (simh_abbreviates(name, "log") ? console_open_log : close_log)(simh, value);
    }
    if (simh_is_one_of(name, "serial halt response")) {
        return simh_fail(simh, SIMH_REFUSAL,
                         "this is not offered; use `set console telnet=PORT`, `expect` or `send`");
    }
    return simh_is_one_of(
               name, "brk del dbgint pchar speed debug nodebug delay noserial nohalt noresponse") ||
           fail(&simh->error, "the console has no setting \"%s\"", name);
}

static bool set_console(Simh *simh, const char *rest)
{
    const bool is_fresh = has_switch(simh_take_switches(&rest), 'n');
    for (SimhWord name, value; take_setting(&rest, &name, &value);) {
        char fresh[SIMH_LINE_SIZE + 4];
        snprintf(fresh, sizeof fresh, "-n %s", value.text);
        if (!apply_console_setting(simh, name.text,
                                   is_fresh && simh_abbreviates(name.text, "log") ? fresh
                                                                                  : value.text)) {
            return false;
        }
    }
    return simh_expect_end(simh, rest);
}

static bool set_variable(Simh *simh, const char *rest)
{
    const SimhSwitches switches = simh_take_switches(&rest);
    SimhWord name;
    SimhWord value;
    if (has_switch(switches, 'p')) {
        return simh_fail(
            simh, SIMH_REFUSAL,
            "a command file cannot prompt; pass the value as an argument or in the environment");
    }
    if (!simh_take_word(&rest, "=", &name) || !(simh_accept(&rest, "=") || *rest == '\0')) {
        return fail(&simh->error, "write NAME=VALUE");
    }
    int64_t number;
    if (!has_switch(switches, 'a')) {
        snprintf(value.text, sizeof value.text, "%s", rest);
    } else if (simh_take_expression(simh, &rest, &number) && simh_expect_end(simh, rest)) {
        snprintf(value.text, sizeof value.text, "%" PRId64, number);
    } else {
        return false;
    }
    if (has_switch(switches, 's') && !simh_take_string(&rest, true, &value, &simh->error)) {
        return false;
    }
    return variables_set(simh, name.text, value.text);
}

static bool set_remote(Simh *simh, const char *rest)
{
    if (simh_accept(&rest, "tel")) {
        simh_notice(simh, "there is no remote console; nothing listens on this port");
    }
    return true;
}

static bool set_throttle(Simh *simh, const char *rest)
{
    (void)rest;
    simh_notice(simh, "ignored; --speed sets the pace");
    return true;
}

/* Sets or clears one of the file's switches. False if `name` is none of them. */
static bool set_mode(Simh *simh, const char *name)
{
    SimhFrame *frame = script_frame(&simh->script);
    if (simh_is_one_of(name, "on noon")) {
        frame->traps = simh_abbreviates(name, "on");
    } else if (simh_is_one_of(name, "verify verbose noverify noverbose")) {
        frame->verifies = simh_is_one_of(name, "verify verbose");
    } else if (simh_is_one_of(name, "quiet noquiet")) {
        simh->is_quiet = simh_abbreviates(name, "quiet");
    } else {
        return simh_is_one_of(
            name, "debug nodebug nothrottle clocks timer asynch noasynch message nomessage "
                  "prompt noautosize autosize noautozap");
    }
    return true;
}

static const struct {
    const char *name;
    SimhHandler *run;
    bool in_survey;
} general_settings[] = {
    {"console", set_console, false},
    {"remote", set_remote, false},
    {"break", simh_break, false},
    {"nobreak", simh_no_break, false},
    {"default", simh_change_folder, true},
    {"telnet", ports_attach_console, false},
    {"notelnet", leave_console_port, false},
    {"log", console_open_log, false},
    {"nolog", close_log, false},
    {"throttle", set_throttle, false},
    {"environment", set_variable, true},
    {"runlimit", simh_run_limit, false},
    {"norunlimit", simh_no_run_limit, false},
};

/* `unit` is NULL for the processor. */
static bool set_list(Simh *simh, const SimhUnitName *unit, const char *rest)
{
    simh_take_switches(&rest);
    if (*rest == '\0') {
        return fail(&simh->error, "a setting is missing");
    }
    for (SimhWord name, value; take_setting(&rest, &name, &value);) {
        if (unit != NULL ? !simh_set_device(simh, unit, name.text, value.text)
                         : !simh_set_processor(simh, name.text, value.text)) {
            return false;
        }
    }
    return simh_expect_end(simh, rest);
}

bool simh_set(Simh *simh, const char *rest)
{
    const bool is_fresh = has_switch(simh_take_switches(&rest), 'n');
    SimhWord name;
    SimhUnitName unit;
    simh_take_word(&rest, "=", &name);
    simh_accept(&rest, "=");
    if (strcasecmp(name.text, "cpu") == 0) {
        return set_list(simh, NULL, rest);
    }
    if (devices_find(simh, name.text, &unit)) {
        return is_surveying(simh) || set_list(simh, &unit, rest);
    }
    char text[SIMH_LINE_SIZE + 4];
    snprintf(text, sizeof text, "%s%s", is_fresh ? "-n " : "", rest);
    for (size_t i = 0; i < COUNT_OF(general_settings); i++) {
        if (simh_abbreviates(name.text, general_settings[i].name)) {
            return (is_surveying(simh) && !general_settings[i].in_survey) ||
                   general_settings[i].run(simh, text);
        }
    }
    return set_mode(simh, name.text) ||
           fail(&simh->error, "a VAX-11 has no device or setting \"%s\"", name.text);
}

bool simh_show(Simh *simh, const char *rest)
{
    SimhWord name;
    simh_take_switches(&rest);
    simh_take_word(&rest, "", &name);
    if (simh_abbreviates(name.text, "version")) {
        puts(PACKAGE_STRING);
    } else {
        simh_notice(simh, "nothing is shown; the monitor has `devices`, `units` and `registers`");
    }
    return true;
}
