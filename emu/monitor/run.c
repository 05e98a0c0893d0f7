#include "emu/monitor/run.h"

#include "emu/monitor/code.h"
#include "emu/monitor/command.h"
#include "emu/monitor/expression.h"
#include "emu/monitor/hits.h"
#include "emu/monitor/state.h"
#include "emu/session/loop.h"

typedef struct PendingRun {
    RunSequel *sequel;
    void *context;
} PendingRun;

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
        char text[HIT_TEXT_SIZE];
        report_reason(monitor, "point", hits->hits[i].number,
                      describe_hit(monitor, &hits->hits[i], text));
    }
    report_position(monitor);
}

void report_reversal(Monitor *monitor, SessionStop stop)
{
    if (stop == SESSION_BREAK) {
        report_hits(monitor, &monitor->debugger->motion.hits);
    } else if (stop == SESSION_OLDEST) {
        report_stop(monitor, "oldest", "This is the earliest moment that is remembered.");
    } else if (stop == SESSION_INTERRUPTED) {
        monitor->abandoned = true;
        report_stop(monitor, "interrupt", "Stopped.");
    } else if (stop == SESSION_QUIT) {
        monitor->has_quit = true;
    } else {
        report_position(monitor);
    }
}

/* Runs a point's commands, if it has any. They may delete it, so they are copied first. */
static bool act_on_hit(Monitor *monitor, uint32_t number, bool *resume)
{
    const PointClauses *clauses = find_clauses(monitor, number);
    if (clauses == NULL) {
        *resume = *resume && number != 0;
        return true;
    }
    char commands[LINE_LIMIT + 1];
    snprintf(commands, sizeof commands, "%s", clauses->commands != NULL ? clauses->commands : "");
    if (clauses->once) {
        point_delete(points_find(monitor->debugger, number));
    }
    monitor->in_commands = true;
    monitor->commands_resume = false;
    const bool succeeded = run_line_at_once(monitor, commands);
    monitor->in_commands = false;
    *resume = *resume && monitor->commands_resume;
    if (!succeeded && !monitor->error_is_located) {
        const Error bare = monitor->error;
        fail(&monitor->error, "in the commands of breakpoint %u: %s", number, bare.message);
    }
    return succeeded;
}

bool act_on_hits(Monitor *monitor, const Hits *hits, bool *resume)
{
    *resume = true;
    for (size_t i = 0; i < hits->count; i++) {
        const PointClauses *clauses = find_clauses(monitor, hits->hits[i].number);
        if (clauses == NULL || !clauses->quiet) {
            report_hits(monitor, hits);
            break;
        }
    }
    for (size_t i = 0; i < hits->count; i++) {
        const Hit *hit = &hits->hits[i];
        if (hit->kind == POINT_BREAK || hit->kind == POINT_EVENT) {
            monitor->debugger->points.passed_cycle = monitor->cpu->cycles;
        }
        if (!act_on_hit(monitor, hit->number, resume)) {
            return false;
        }
    }
    report_flush(&monitor->report);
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
static RunResult answer_stop(Monitor *monitor, SessionStop stop)
{
    switch (stop) {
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

/* Whether a stop is none of this run's business. A script waits out the window's Pause. */
static bool goes_on_after(Monitor *monitor, SessionStop *stop)
{
    if (*stop == SESSION_REQUESTED && !monitor->has_prompt && !monitor->reads_input &&
        display_is_open(monitor->display)) {
        const SessionWakeup wakeup = session_wait(monitor->session, -1);
        *stop = wakeup == SESSION_WAIT_QUIT ? SESSION_QUIT : SESSION_INTERRUPTED;
        return wakeup == SESSION_WAIT_RESUME;
    }
    return *stop == SESSION_REPLAYED && monitor->matcher.wanted != NULL;
}

/* The machine has stopped. Returns whether that is the end of the run, and if so sets `*result`. */
static bool judge_stop(Monitor *monitor, RunResult *result)
{
    const Motion *motion = &monitor->debugger->motion;
    SessionStop stop = motion->stop;
    bool resume = true;
    monitor->last_stop = stop;
    *result = RUN_FAILED;
    if (motion->outcome == MOTION_FAILED || !act_on_hits(monitor, &motion->hits, &resume) ||
        !check_audit(monitor)) {
        return true;
    }
    const bool arrived = monitor->arrived || motion->outcome == MOTION_ARRIVED;
    if (stop != SESSION_BREAK && stop != SESSION_REACHED && !goes_on_after(monitor, &stop)) {
        monitor->last_stop = stop;
        const RunResult answer = answer_stop(monitor, stop);
        *result = arrived && answer != RUN_FAILED ? RUN_ARRIVED : answer;
        return true;
    }
    const bool stays = !resume || monitor->has_quit;
    if (arrived && (!stays || monitor->arrived || motion->hits.at_goal)) {
        *result = RUN_ARRIVED;
    } else {
        *result = stays ? RUN_STOPPED : RUN_ELAPSED;
    }
    return arrived || stays || motion->outcome == MOTION_ELAPSED;
}

static bool conclude(Monitor *monitor, PendingRun run, RunResult result)
{
    return run.sequel != NULL ? run.sequel(monitor, result, run.context) : result != RUN_FAILED;
}

static bool step_run(Monitor *monitor, void *state)
{
    Tasks *tasks = &monitor->tasks;
    RunResult result = RUN_FAILED;
    if (!tasks->failed) {
        tasks->yielded = motion_run_slice(monitor->debugger, &tasks->due);
        if (tasks->yielded) {
            return false;
        }
        session_prepare_terminal(monitor->session);
        if (!judge_stop(monitor, &result)) {
            return false;
        }
    }
    motion_end(monitor->debugger);
    tasks->failed = !conclude(monitor, *(const PendingRun *)state, result);
    return true;
}

bool begin_run(Monitor *monitor, MotionPlan plan, RunSequel *sequel, void *context)
{
    const PendingRun run = {.sequel = sequel, .context = context};
    if (!may_move(monitor)) {
        return conclude(monitor, run, RUN_FAILED);
    }
    monitor->start_pending = false;
    if (run_is_over(monitor)) {
        return conclude(monitor, run, RUN_STOPPED);
    }
    plan.attended = (plan.attended || plan.kind != MOTION_RUN) && !monitor->took_input;
    if (!motion_begin(monitor->debugger, &plan)) {
        return conclude(monitor, run, RUN_FAILED);
    }
    PendingRun *pending = task_push(monitor, step_run, sizeof *pending);
    if (pending == NULL) {
        motion_end(monitor->debugger);
        return conclude(monitor, run, RUN_FAILED);
    }
    *pending = run;
    monitor->arrived = false;
    report_flush(&monitor->report);
    return true;
}

bool show_arrival(Monitor *monitor, RunResult result, void *context)
{
    (void)context;
    if (result == RUN_ARRIVED || result == RUN_ELAPSED) {
        report_position(monitor);
    }
    return result != RUN_FAILED;
}

bool begin_steps(Monitor *monitor, Line *line, MotionKind kind)
{
    MotionPlan plan = {.kind = kind, .count = 1};
    return parse_optional_count(monitor, line, INT64_MAX, &plan.count) && line_end(line) &&
           begin_run(monitor, plan, show_arrival, NULL);
}

static bool after_free_run(Monitor *monitor, RunResult result, void *context)
{
    (void)context;
    if (monitor->last_stop == SESSION_INTERRUPTED) {
        /* The user has read what there is, and a later `expect` means what comes next. */
        monitor->matcher.length = 0;
    }
    return result != RUN_FAILED;
}

bool begin_free_run(Monitor *monitor)
{
    return begin_run(monitor, (MotionPlan){.until_cycle = SESSION_FOREVER, .attended = true},
                     after_free_run, NULL);
}

bool begin_run_if_started(Monitor *monitor)
{
    return !monitor->start_pending || begin_free_run(monitor);
}
