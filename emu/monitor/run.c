#include "emu/monitor/run.h"

#include <stdlib.h>
#include <string.h>

#include "emu/monitor/code.h"
#include "emu/monitor/command.h"
#include "emu/monitor/state.h"

bool run_is_over(const Monitor *monitor)
{
    return monitor->has_quit || monitor->last_stop == SESSION_DONE ||
           monitor->last_stop == SESSION_LIMIT;
}

bool may_move(Monitor *monitor)
{
    return !monitor->in_commands ||
           fail(&monitor->error, "a breakpoint's commands may not move the machine, except by a "
                                 "plain `continue`");
}

static void report_reason(Monitor *monitor, const char *reason, uint32_t point, const char *text)
{
    report_line(&monitor->report,
                CELLS(text_cell("stop", reason), cell_if(point != 0, number_cell("point", point)),
                      number_cell("cycle", monitor->cpu->cycles),
                      hex_cell("pc", monitor->cpu->r[PC])),
                "%s", text);
}

void report_stop(Monitor *monitor, const char *reason, const char *sentence)
{
    report_reason(monitor, reason, 0, sentence);
    report_position(monitor);
}

void report_hits(Monitor *monitor, const Hits *hits)
{
    for (size_t i = 0; i < hits->count; i++) {
        report_reason(monitor, "point", hits->hits[i].number, hits->hits[i].text);
    }
    report_position(monitor);
}

/* Runs a point's commands, if it has any. They may delete it, so they are copied first. */
static bool act_on_hit(Monitor *monitor, uint32_t number, bool *resume)
{
    Point *point = points_find(monitor, number);
    if (point == NULL) {
        return true;
    }
    char commands[LINE_LIMIT + 1];
    snprintf(commands, sizeof commands, "%s", point->commands != NULL ? point->commands : "");
    if (point->once) {
        point_delete(point);
    }
    monitor->in_commands = true;
    monitor->commands_resume = false;
    const bool succeeded = run_commands(monitor, commands);
    monitor->in_commands = false;
    *resume = *resume && monitor->commands_resume;
    if (!succeeded && !monitor->error_is_located) {
        const Error bare = monitor->error;
        fail(&monitor->error, "in the commands of breakpoint %u: %s", number, bare.message);
    }
    return succeeded;
}

/* Sets `*resume` if every point that was hit wants the run to go on. */
static bool act_on_hits(Monitor *monitor, const Hits *hits, bool *resume)
{
    *resume = true;
    for (size_t i = 0; i < hits->count; i++) {
        if (!points_find(monitor, hits->hits[i].number)->quiet) {
            report_hits(monitor, hits);
            break;
        }
    }
    for (size_t i = 0; i < hits->count; i++) {
        const Point *point = points_find(monitor, hits->hits[i].number);
        if (point != NULL && (point->kind == POINT_BREAK || point->kind == POINT_EVENT)) {
            monitor->points.passed_cycle = monitor->cpu->cycles;
        }
        if (!act_on_hit(monitor, hits->hits[i].number, resume)) {
            return false;
        }
    }
    return true;
}

static bool check_audit(Monitor *monitor)
{
    const Audit *audit = observer_audit(monitor->observer);
    if (audit->count == 0 || audit->cycle == monitor->audit_cycle) {
        return true;
    }
    monitor->audit_cycle = audit->cycle;
    report_stop(monitor, "check", "The kernel's structures disagree.");
    fail(&monitor->error, "check: %s", audit->findings[0]);
    return monitor_test_failed(monitor);
}

/* Without a user or a script to tell, a notice must not mix with the guest's own output. */
static void announce(Monitor *monitor, const char *reason, const char *sentence)
{
    if (monitor->has_prompt || monitor->depth > 0) {
        report_stop(monitor, reason, sentence);
    } else if (!session_options(monitor->session)->quiet) {
        monitor_warn(monitor, sentence);
    }
}

static void announce_halt(Monitor *monitor)
{
    Error notice;
    fail(&notice, "Halted with the PC at 0x%08x: %s.", monitor->cpu->r[PC],
         session_error(monitor->session));
    announce(monitor, "halt", notice.message);
}

static void reach_limit(Monitor *monitor)
{
    Error notice;
    fail(&notice, "stopped at --limit, after %g s of guest time",
         session_options(monitor->session)->limit_seconds);
    monitor_warn(monitor, notice.message);
    if (monitor->status == STATUS_SUCCESS) {
        monitor->status = STATUS_LIMIT;
    }
}

/* Deals with a stop that no point asked for. */
static RunResult end_run(Monitor *monitor, SessionStop stop)
{
    switch (stop) {
    case SESSION_REACHED:
        return RUN_ELAPSED;
    case SESSION_INTERRUPTED:
    case SESSION_REQUESTED:
        monitor->abandoned = stop == SESSION_INTERRUPTED || monitor->has_prompt;
        announce(monitor, "interrupt", "Stopped.");
        break;
    case SESSION_HALTED:
        announce_halt(monitor);
        break;
    case SESSION_REPLAYED:
        announce(monitor, "replay", "The recording ends here.");
        break;
    case SESSION_BLOCKED:
        fail(&monitor->error, "%s%s", session_error(monitor->session),
             monitor->has_prompt ? "; `continue` tries again" : "");
        return RUN_FAILED;
    case SESSION_LIMIT:
        reach_limit(monitor);
        break;
    case SESSION_QUIT:
        monitor->has_quit = true;
        break;
    default:
        break;
    }
    return RUN_STOPPED;
}

static SessionStop run_once(Monitor *monitor, RunPlan *plan)
{
    Session *session = monitor->session;
    report_flush(&monitor->report);
    if (plan->steps == 0) {
        return plan->attended && !monitor->took_input
                   ? session_run(session, plan->until_cycle)
                   : session_run_unattended(session, plan->until_cycle);
    }
    const uint64_t before = monitor->cpu->instructions;
    const SessionStop stop = session_step(session, plan->steps);
    const uint64_t done = monitor->cpu->instructions - before;
    if (stop == SESSION_REACHED || done >= plan->steps) {
        plan->steps = 0;
        plan->until_cycle = 0;
        return stop == SESSION_BREAK ? SESSION_REACHED : stop;
    }
    plan->steps -= done;
    return stop;
}

/* Whether a stop is none of this run's business. A script waits out the window's Pause. */
static bool goes_on_after(Monitor *monitor, SessionStop *stop)
{
    if (*stop == SESSION_REQUESTED && !monitor->has_prompt && !monitor->reads_input &&
        display_is_open(monitor->display)) {
        const SessionWakeup wakeup = session_wait(monitor->session, -1);
        *stop = wakeup == SESSION_WAIT_QUIT ? SESSION_QUIT : SESSION_INTERRUPTED;
        return wakeup == SESSION_WAIT_RESUME;
    }
    return *stop == SESSION_BREAK ||
           (*stop == SESSION_REPLAYED && monitor->transcript.wanted != NULL);
}

static RunResult run_until_stopped(Monitor *monitor, RunPlan plan, Hits *hits)
{
    for (;;) {
        SessionStop stop = run_once(monitor, &plan);
        monitor->last_stop = stop;
        points_settle(monitor, hits);
        bool resume = true;
        if (!act_on_hits(monitor, hits, &resume) || !check_audit(monitor)) {
            return RUN_FAILED;
        }
        const bool is_ordinary = stop == SESSION_BREAK || stop == SESSION_REACHED;
        if (is_ordinary && monitor->arrived) {
            return RUN_ARRIVED;
        }
        if (is_ordinary && (!resume || monitor->has_quit)) {
            return RUN_STOPPED;
        }
        if (!goes_on_after(monitor, &stop)) {
            monitor->last_stop = stop;
            const RunResult result = end_run(monitor, stop);
            return monitor->arrived && result != RUN_FAILED ? RUN_ARRIVED : result;
        }
    }
}

RunResult run_machine(Monitor *monitor, RunPlan plan)
{
    if (!may_move(monitor)) {
        return RUN_FAILED;
    }
    monitor->start_pending = false;
    if (run_is_over(monitor)) {
        return RUN_STOPPED;
    }
    Hits *hits = malloc(sizeof *hits);
    if (hits == NULL) {
        fail(&monitor->error, "the host has too little memory");
        return RUN_FAILED;
    }
    if (plan.steps != 0) {
        monitor->points.passed_cycle = monitor->cpu->cycles;
    }
    const Subject outer = monitor->subject;
    monitor->subject = ANY_SUBJECT;
    monitor->arrived = false;
    const RunResult result = run_until_stopped(monitor, plan, hits);
    monitor->subject = outer;
    if (plan.steps != 0) {
        monitor->points.passed_cycle = monitor->cpu->cycles;
    } else {
        /* The guest may have rewritten any program. */
        programs_clear(&monitor->programs.read);
    }
    free(hits);
    return result;
}

bool run_freely(Monitor *monitor)
{
    const RunResult result =
        run_machine(monitor, (RunPlan){.until_cycle = SESSION_FOREVER, .attended = true});
    if (monitor->last_stop == SESSION_INTERRUPTED) {
        /* The user has read what there is, and a later `expect` means what comes next. */
        monitor->transcript.length = 0;
    }
    return result != RUN_FAILED;
}

bool run_if_started(Monitor *monitor)
{
    return !monitor->start_pending || run_freely(monitor);
}

bool run_given_line(Monitor *monitor, const char *line)
{
    monitor->abandoned = false;
    return run_commands(monitor, line) && run_if_started(monitor);
}
