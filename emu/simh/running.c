#include "emu/simh/running.h"

#include <stdlib.h>
#include <string.h>

#include "emu/base/count.h"
#include "emu/host/clock.h"
#include "emu/net/telnet.h"
#include "emu/session/loop.h"
#include "emu/simh/boot.h"
#include "emu/simh/state.h"

#define HOST_SECOND UINT64_C(1000000000)

/* As SIMH, it waits so long for somebody to call the console. */
enum { SECONDS_FOR_CALLER = 30 };

static Cpu *cpu_of(const Simh *simh)
{
    return session_machine(simh->session)->cpu;
}

static void end_file(Simh *simh, ExitStatus status)
{
    simh->has_ended = true;
    simh->end.quits = true;
    simh->end.status = status;
}

/* Waiting */

/* Attends to the host with the machine stopped. False if the user has ended the file meanwhile. */
static bool pause_until(Simh *simh, uint64_t until)
{
    const SessionWakeup wakeup = session_pause(simh->session, until);
    if (wakeup == SESSION_WAIT_QUIT) {
        end_file(simh, simh->end.status);
    }
    simh->has_ended |= wakeup == SESSION_WAIT_INTERRUPTED;
    return !simh->has_ended;
}

void running_attend(Simh *simh)
{
    if (host_now() >= simh->running.next_look) {
        simh->running.next_look = host_now() + HOST_SECOND / 20;
        pause_until(simh, 0);
    }
}

static bool await_caller(Simh *simh)
{
    if (!simh->running.awaits_caller) {
        return true;
    }
    simh->running.awaits_caller = false;
    simh_notice(simh, "waiting up to %d seconds for a call to the console", SECONDS_FOR_CALLER);
    Telnet *telnet = session_telnet(simh->session);
    const uint64_t end = host_now() + SECONDS_FOR_CALLER * HOST_SECOND;
    while (!telnet_console_has_caller(telnet) && host_now() < end) {
        if (!pause_until(simh, host_now() + HOST_SECOND / 20)) {
            return false;
        }
        telnet_service(telnet);
    }
    return true;
}

bool simh_sleep(Simh *simh, const char *rest)
{
    enum { LONGEST_SLEEP = 1000000 };
    char *unit;
    double seconds = strtod(rest, &unit);
    seconds *= *unit == 'm' ? 60 : 1;
    seconds *= *unit == 'h' ? 3600 : 1;
    if (unit == rest || !(seconds >= 0 && seconds <= LONGEST_SLEEP)) {
        return fail(&simh->error, "give a number of seconds");
    }
    fflush(stdout);
    const uint64_t end = host_now() + (uint64_t)(seconds * HOST_SECOND);
    while (pause_until(simh, end) && host_now() < end) {
    }
    return true;
}

/* Breakpoints */

static void delete_breakpoint(Simh *simh, SimhBreakpoint *breakpoint)
{
    Point *point = points_find(simh->debugger, breakpoint->number);
    if (point != NULL) {
        point_delete(point);
    }
    free(breakpoint->actions);
    *breakpoint = (SimhBreakpoint){0};
}

/* Takes ADDRESS[COUNT]. */
static bool add_breakpoint(Simh *simh, const char **cursor, const char *actions, bool is_temporary)
{
    uint64_t address;
    uint64_t count = 1;
    if (!simh_take_number(cursor, 16, &address) || address > UINT32_MAX ||
        (simh_accept(cursor, "[") &&
         !(simh_take_number(cursor, 10, &count) && simh_accept(cursor, "]")))) {
        return fail(&simh->error, "give an address in hex, and perhaps a count in brackets");
    }
    SimhBreakpoint *place = simh->running.breakpoints;
    while (place->number != 0) {
        if (++place == simh->running.breakpoints + SIMH_BREAKPOINT_LIMIT) {
            return fail(&simh->error, "at most %d breakpoints can be set", SIMH_BREAKPOINT_LIMIT);
        }
    }
    const Point *point =
        points_add(simh->debugger, &(Point){.kind = POINT_BREAK,
                                            .sites = {{.address = (uint32_t)address}},
                                            .site_count = 1,
                                            .address = (uint32_t)address,
                                            .subject = ANY_SUBJECT,
                                            .skip = count > 1 ? count - 1 : 0});
    if (point == NULL) {
        return simh_failed(simh, simh->debugger->error->message);
    }
    *place = (SimhBreakpoint){.number = point->number,
                              .address = (uint32_t)address,
                              .is_temporary = is_temporary,
                              .actions = strdup(actions)};
    return true;
}

bool simh_break(Simh *simh, const char *rest)
{
    simh_take_switches(&rest);
    const char *actions = rest + strcspn(rest, ";");
    do {
        if (!add_breakpoint(simh, &rest, actions, false)) {
            return false;
        }
    } while (simh_accept(&rest, ","));
    return rest == actions || simh_expect_end(simh, rest);
}

bool simh_no_break(Simh *simh, const char *rest)
{
    simh_take_switches(&rest);
    const bool is_all = *rest == '\0' || simh_accept_word(&rest, "all");
    do {
        uint64_t address = 0;
        if (!is_all && !simh_take_number(&rest, 16, &address)) {
            return fail(&simh->error, "give an address in hex, or ALL");
        }
        for (size_t i = 0; i < SIMH_BREAKPOINT_LIMIT; i++) {
            SimhBreakpoint *breakpoint = &simh->running.breakpoints[i];
            if (breakpoint->number != 0 && (is_all || breakpoint->address == address)) {
                delete_breakpoint(simh, breakpoint);
            }
        }
    } while (simh_accept(&rest, ","));
    return simh_expect_end(simh, rest);
}

static void act_on_breakpoints(Simh *simh, const Hits *hits)
{
    for (size_t i = 0; i < SIMH_BREAKPOINT_LIMIT; i++) {
        SimhBreakpoint *breakpoint = &simh->running.breakpoints[i];
        for (size_t hit = 0; hit < hits->count && breakpoint->number != 0; hit++) {
            if (hits->hits[hit].number != breakpoint->number) {
                continue;
            }
            script_add_actions(simh, breakpoint->actions != NULL ? breakpoint->actions : "");
            if (breakpoint->is_temporary) {
                delete_breakpoint(simh, breakpoint);
            }
        }
    }
}

static bool has_breakpoints(const SimhRunning *running)
{
    for (size_t i = 0; i < SIMH_BREAKPOINT_LIMIT; i++) {
        if (running->breakpoints[i].number != 0) {
            return true;
        }
    }
    return false;
}

/* The limit */

bool simh_run_limit(Simh *simh, const char *rest)
{
    static const struct {
        const char *name;
        uint64_t microseconds;
    } units[] = {{"instructions", 2},  {"cycles", 2},         {"microseconds", 1},  {"usecs", 1},
                 {"seconds", 1000000}, {"minutes", 60000000}, {"hours", 3600000000}};
    uint64_t count;
    const bool has_count = simh_take_count(&rest, &count);
    for (size_t i = 0; has_count && i < COUNT_OF(units); i++) {
        if ((*rest == '\0' || simh_abbreviates(rest, units[i].name)) &&
            count < (UINT64_C(1) << 40) / units[i].microseconds) {
            simh->running.limit_cycle =
                session_cycle(simh->session) + 1 +
                machine_microseconds(session_machine(simh->session), count * units[i].microseconds);
            return true;
        }
    }
    return fail(&simh->error, "give a count and a unit, such as 60 seconds");
}

bool simh_no_run_limit(Simh *simh, const char *rest)
{
    simh->running.limit_cycle = 0;
    return simh_expect_end(simh, rest);
}

bool running_on_limit(Simh *simh, const char *actions)
{
    free(simh->running.on_limit);
    simh->running.on_limit = *actions != '\0' ? strdup(actions) : NULL;
    return true;
}

static bool reach_limit(Simh *simh)
{
    SimhRunning *running = &simh->running;
    running->limit_cycle = 0;
    if (running->on_limit != NULL) {
        return script_add_actions(simh, running->on_limit);
    }
    script_report(&simh->script, "the time of RUNLIMIT is up");
    end_file(simh, STATUS_LIMIT);
    return true;
}

/* Running */

/* The debugger's `motion` then says how it ended. */
static bool move(Simh *simh, MotionPlan plan)
{
    fflush(stdout);
    if (!motion_begin(simh->debugger, &plan)) {
        return simh_failed(simh, simh->debugger->error->message);
    }
    const Motion *motion = &simh->debugger->motion;
    do {
        uint64_t due = 0;
        do {
            session_serve_host(simh->session, due, -1);
        } while (motion_run_slice(simh->debugger, &due));
    } while (plan.kind != MOTION_RUN && motion->outcome == MOTION_UNFINISHED &&
             motion->hits.count == 0 &&
             (motion->stop == SESSION_REACHED || motion->stop == SESSION_BREAK));
    motion_end(simh->debugger);
    session_serve_host(simh->session, 0, -1);
    return true;
}

static void announce_stop(const Simh *simh, const char *reason)
{
    if (!simh->is_quiet && !simh->running.is_quiet) {
        printf("\n%s, PC: %08X\n", reason, cpu_of(simh)->r[PC]);
    }
}

static bool reboot(Simh *simh)
{
    char command[SIMH_LINE_SIZE];
    snprintf(command, sizeof command, "boot %s", simh->running.last_boot);
    return script_add_actions(simh, command);
}

/* As in SIMH, the file goes on after whatever stops the machine. */
static bool deal_with_stop(Simh *simh)
{
    const Motion *motion = &simh->debugger->motion;
    switch (motion->stop) {
    case SESSION_QUIT:
        end_file(simh, simh->end.status);
        return true;
    case SESSION_LIMIT:
        script_report(&simh->script, "the time of --limit is up");
        end_file(simh, STATUS_LIMIT);
        return true;
    case SESSION_BLOCKED:
        return simh_failed(simh, session_error(simh->session));
    case SESSION_HALTED:
        announce_stop(simh, session_error(simh->session));
        return !simh->running.boots_at_halt || simh->running.last_boot == NULL || reboot(simh);
    case SESSION_DONE:
        announce_stop(simh, "Software done");
        return true;
    case SESSION_BREAK:
        announce_stop(simh, motion->hits.count != 0 ? "Breakpoint" : "Step expired");
        act_on_breakpoints(simh, &motion->hits);
        return true;
    default:
        announce_stop(simh,
                      motion->stop == SESSION_REACHED ? "Step expired" : "Simulation stopped");
        return true;
    }
}

/*
 * The file's last run is the monitor's, whose commands can then watch the guest as after its own
 * BOOT. A plain EXIT after that run waits for them too.
 */
static bool leaves_run_to_monitor(const Simh *simh)
{
    const SimhRunning *running = &simh->running;
    const bool is_wanted = simh->options->command_count != 0 || simh->options->monitor;
    return console_is_idle(&simh->console) && !has_breakpoints(running) &&
           (is_wanted || (!running->boots_at_halt && running->limit_cycle == 0)) &&
           script_is_finished(&simh->script, is_wanted);
}

bool running_start(Simh *simh)
{
    const Motion *motion = &simh->debugger->motion;
    const uint64_t limit =
        simh->running.limit_cycle != 0 ? simh->running.limit_cycle : SESSION_FOREVER;
    if (!await_caller(simh)) {
        return true;
    }
    for (;;) {
        const uint64_t due = console_attend(simh);
        if (leaves_run_to_monitor(simh)) {
            simh->has_ended = true;
            simh->end.starts_machine = !simh->options->monitor;
            return true;
        }
        if (!move(simh, (MotionPlan){.until_cycle = due < limit ? due : limit, .attended = true})) {
            return false;
        }
        const bool is_ours = motion->stop == SESSION_REACHED ||
                             (motion->stop == SESSION_REQUESTED && simh->console.has_matched);
        if (console_take_match(simh) && is_ours) {
            return true;
        }
        if (!is_ours) {
            return deal_with_stop(simh);
        }
        if (session_cycle(simh->session) >= limit) {
            return reach_limit(simh);
        }
    }
}

bool simh_reset(Simh *simh, const char *rest)
{
    simh_take_switches(&rest);
    if (*rest != '\0' && !simh_accept_word(&rest, "all") && !simh_accept_word(&rest, "cpu")) {
        return !simh->has_run ||
               simh_fail(simh, SIMH_REFUSAL, "one device cannot be reset by itself; reset all");
    }
    Machine *machine = session_machine(simh->session);
    const uint32_t stack = machine->cpu->r[SP];
    machine_reset(machine);
    machine->cpu->r[SP] = stack;
    machine_state_changed(machine);
    session_note_change(simh->session);
    return true;
}

static bool take_until(Simh *simh, const char *rest)
{
    if (!simh_accept_word(&rest, "until")) {
        return *rest == ';' || *rest == '#' || simh_expect_end(simh, rest);
    }
    const char *after = rest;
    simh_take_switches(&after);
    if (*after == '"' || *after == '\'' || simh_accept(&(const char *){after}, "haltafter=")) {
        return simh_expect(simh, rest);
    }
    return add_breakpoint(simh, &after, after + strcspn(after, ";"), true);
}

/* Takes [ADDRESS] [UNTIL CONDITION]. */
static bool start_at(Simh *simh, const char *rest, bool resets)
{
    if (is_surveying(simh)) {
        simh->has_run = true;
        return true;
    }
    simh->running.is_quiet = has_switch(simh_take_switches(&rest), 'q');
    uint64_t address = cpu_of(simh)->r[PC];
    const bool has_address = simh_take_number(&rest, 16, &address);
    if (address > UINT32_MAX) {
        return fail(&simh->error, "the address has over 32 bits");
    }
    if (!take_until(simh, rest) || !devices_equip(simh) || (resets && !simh_reset(simh, ""))) {
        return false;
    }
    if (has_address) {
        cpu_of(simh)->r[PC] = (uint32_t)address;
        machine_state_changed(session_machine(simh->session));
        session_note_change(simh->session);
    }
    return running_start(simh);
}

bool simh_run_from_reset(Simh *simh, const char *rest)
{
    return start_at(simh, rest, true);
}

bool simh_go(Simh *simh, const char *rest)
{
    return start_at(simh, rest, false);
}

bool simh_continue(Simh *simh, const char *rest)
{
    const char *after = rest;
    simh_take_switches(&after);
    return simh_expect_end(simh, after) && start_at(simh, rest, false);
}

static bool take_steps(Simh *simh, const char *rest, MotionKind kind)
{
    if (is_surveying(simh)) {
        simh->has_run = true;
        return true;
    }
    const SimhSwitches switches = simh_take_switches(&rest);
    simh->running.is_quiet = has_switch(switches, 'q');
    uint64_t count = 1;
    if (*rest != '\0' &&
        (!simh_parse_number(rest, 10, &count) || count == 0 || count > INT32_MAX)) {
        return fail(&simh->error, "give a count in decimal");
    }
    MotionPlan plan = {.kind = kind, .count = count, .until_cycle = SESSION_FOREVER};
    if (has_switch(switches, 't')) {
        plan.kind = MOTION_RUN;
        plan.until_cycle = session_cycle(simh->session) +
                           machine_microseconds(session_machine(simh->session), count);
    }
    console_attend(simh);
    return devices_equip(simh) && move(simh, plan) &&
           (console_take_match(simh) || deal_with_stop(simh));
}

bool simh_step(Simh *simh, const char *rest)
{
    return take_steps(simh, rest, MOTION_STEP);
}

bool simh_next(Simh *simh, const char *rest)
{
    return take_steps(simh, rest, MOTION_NEXT);
}

void running_release(SimhRunning *running)
{
    for (size_t i = 0; i < SIMH_BREAKPOINT_LIMIT; i++) {
        free(running->breakpoints[i].actions);
    }
    free(running->on_limit);
    free(running->last_boot);
}
