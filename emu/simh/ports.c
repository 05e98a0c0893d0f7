#include "emu/simh/ports.h"

#include <string.h>

#include "emu/base/count.h"
#include "emu/net/telnet.h"
#include "emu/simh/state.h"

/* What a list says about one line, or about all. A port of 0 was not given. */
typedef struct LinePlan {
    LineRoute listens;
    LineRoute dials;
} LinePlan;

static bool take_modes(Simh *simh, const char *rest, LineRoute *route)
{
    while (simh_accept(&rest, ";")) {
        SimhWord mode;
        simh_take_word(&rest, ";", &mode);
        if (simh_abbreviates(mode.text, "notelnet")) {
            route->is_raw = true;
        } else if (!simh_abbreviates(mode.text, "telnet") &&
                   !simh_abbreviates(mode.text, "nomessage") &&
                   !simh_abbreviates(mode.text, "message")) {
            return simh_fail(simh, SIMH_REFUSAL, "\"%s\" is not offered; only ;notelnet is",
                             mode.text);
        }
    }
    return true;
}

/* [HOST:]PORT[;MODE]... */
static bool parse_route(Simh *simh, const char *text, LineRoute *route)
{
    SimhWord host;
    SimhWord port;
    uint64_t number;
    simh_take_word(&text, ":;", &host);
    const bool has_host = simh_accept(&text, ":");
    port = host;
    if (has_host) {
        simh_take_word(&text, ";", &port);
    }
    if (!simh_parse_number(port.text, 10, &number) || number == 0 || number > UINT16_MAX) {
        return simh_fail(simh, SIMH_REFUSAL,
                         "\"%s\" is no TCP port, and starvax uses no serial port of the host; give "
                         "PORT or HOST:PORT",
                         port.text);
    }
    route->endpoint = loopback_port((uint16_t)number);
    simh->severity = SIMH_FAILURE;
    return take_modes(simh, text, route) &&
           (!has_host || host.length == 0 ||
            host_find_address(strcmp(host.text, "*") == 0 ? "0.0.0.0" : host.text,
                              &route->endpoint.address, &simh->error));
}

static Telnet *telnet_of(Simh *simh)
{
    Telnet *telnet = session_telnet(simh->session);
    if (telnet == NULL) {
        simh_failed(simh, session_error(simh->session));
    }
    return telnet;
}

static bool listen_for(Simh *simh, LineRoute *route, const char *what)
{
    Telnet *telnet = telnet_of(simh);
    if (telnet == NULL || !telnet_listen(telnet, route, &simh->error)) {
        return false;
    }
    if (route->endpoint.address == LOOPBACK_ADDRESS) {
        simh_notice(simh, "%s answers this host only, at: telnet localhost %u", what,
                    route->endpoint.port);
    } else {
        simh_notice(simh, "%s answers other hosts too, on port %u", what, route->endpoint.port);
    }
    return true;
}

/* Where two emulators each name the other's port, the one with the higher port of its own calls. */
static bool carry_out(Simh *simh, LinePlan *plan)
{
    const uint16_t own = plan->listens.endpoint.port;
    const uint16_t other = plan->dials.endpoint.port;
    if (other == 0 || (own != 0 && own < other)) {
        return own == 0 || listen_for(simh, &plan->listens, "the DZ11");
    }
    Telnet *telnet = telnet_of(simh);
    plan->dials.line = plan->dials.line == ROUTE_ANY_LINE ? 0 : plan->dials.line;
    simh_notice(simh, "line %u calls out, to port %u", plan->dials.line, other);
    return telnet != NULL && telnet_dial(telnet, &plan->dials, &simh->error);
}

static bool start_line(Simh *simh, const char *number, LinePlan *plan)
{
    const uint32_t count = simh->devices.line_count != 0 ? simh->devices.line_count : LINE_COUNT;
    uint64_t line;
    if (!simh_parse_number(number, 10, &line) || line >= count) {
        return simh_fail(simh, SIMH_FAILURE, "the lines are numbered from 0 to %u", count - 1);
    }
    *plan =
        (LinePlan){.listens.line = (uint32_t)line,
                   .dials = {.line = (uint32_t)line, .waits_for_dtr = plan->dials.waits_for_dtr}};
    return true;
}

/* The guest sets each line's speed, and a caller's output is always buffered. */
static bool cannot_matter(const char *keyword)
{
    static const char *const keywords[] = {"speed", "buffered", "nobuffered", "unbuffered",
                                           "nolog", "stream",   "tcp"};
    for (size_t i = 0; i < COUNT_OF(keywords); i++) {
        if (simh_abbreviates(keyword, keywords[i])) {
            return true;
        }
    }
    return false;
}

static bool apply_item(Simh *simh, const char *item, LinePlan *plan)
{
    SimhWord keyword;
    const char *value = item;
    simh_take_word(&value, "=", &keyword);
    const bool has_value = simh_accept(&value, "=");
    if (has_value && simh_abbreviates(keyword.text, "line")) {
        return carry_out(simh, plan) && start_line(simh, value, plan);
    }
    if (has_value && simh_abbreviates(keyword.text, "connect")) {
        return parse_route(simh, value, &plan->dials);
    }
    if (simh_abbreviates(keyword.text, "modem") || simh_abbreviates(keyword.text, "nomodem")) {
        plan->dials.waits_for_dtr = simh_abbreviates(keyword.text, "modem");
        return true;
    }
    if (has_value && simh_abbreviates(keyword.text, "log")) {
        simh_notice(simh, "a line's output is not logged; have the telnet client do that");
        return true;
    }
    return cannot_matter(keyword.text) || parse_route(simh, item, &plan->listens);
}

bool ports_attach_lines(Simh *simh, bool has_modems, const char *rest)
{
    LinePlan plan = {.listens.line = ROUTE_ANY_LINE,
                     .dials = {.line = ROUTE_ANY_LINE, .waits_for_dtr = has_modems}};
    if (*rest == '\0') {
        return fail(&simh->error, "give a TCP port");
    }
    for (SimhWord item; simh_take_word(&rest, ",", &item); simh_accept(&rest, ",")) {
        if (!apply_item(simh, item.text, &plan)) {
            return false;
        }
    }
    return simh_expect_end(simh, rest) && carry_out(simh, &plan);
}

bool ports_attach_console(Simh *simh, const char *setting)
{
    SimhWord keyword;
    const char *value = setting;
    simh_take_word(&value, "=", &keyword);
    if (simh_abbreviates(keyword.text, "buffered")) {
        simh->running.awaits_caller = false;
        simh->running.console_is_buffered = true;
        return true;
    }
    if (simh_abbreviates(keyword.text, "log") && simh_accept(&value, "=")) {
        return console_open_log(simh, value);
    }
    if (cannot_matter(keyword.text)) {
        return true;
    }
    LineRoute route = {.line = ROUTE_CONSOLE};
    if (!parse_route(simh, setting, &route) || !listen_for(simh, &route, "the console")) {
        return false;
    }
    simh->running.awaits_caller = !simh->running.console_is_buffered;
    return true;
}
