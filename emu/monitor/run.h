/* Runs the machine for a command, and deals with whatever stops it. */
#ifndef EMU_MONITOR_RUN_H
#define EMU_MONITOR_RUN_H

#include "emu/debug/motion.h"
#include "emu/monitor/line.h"
#include "emu/monitor/monitor.h"

typedef enum RunResult {
    RUN_ARRIVED, /* at the goal, or at the expected text */
    RUN_ELAPSED, /* the steps or the time are used up */
    RUN_STOPPED, /* by something else, which has been reported */
    RUN_FAILED,  /* with an error */
} RunResult;

/* The rest of a command, after its run. Returns whether it succeeded. It may begin another run. */
typedef bool RunSequel(Monitor *monitor, RunResult result, void *context);

/*
 * A command that moves the machine ends with `return begin_run(...)`. The machine runs once the
 * command has returned. `sequel`, unless NULL, is then called exactly once, whatever happens.
 */
bool begin_run(Monitor *monitor, MotionPlan plan, RunSequel *sequel, void *context);

/* The sequel that prints where a run has ended, unless what stopped it has. */
RunSequel show_arrival;

/* The whole of a command that takes an optional count, and steps that many times. */
bool begin_steps(Monitor *monitor, Line *line, MotionKind kind);

/* Begins a run that lasts until the user or the guest stops it. */
bool begin_free_run(Monitor *monitor);

/* Does that if START or BOOT has asked for it and no other command has run the machine since. */
bool begin_run_if_started(Monitor *monitor);

/* Fails within a breakpoint's commands, which may not move the machine. */
bool may_move(Monitor *monitor);

/* Whether the emulator should exit: the user or the guest said so, or the limit is reached. */
bool run_is_over(const Monitor *monitor);

/* Prints why a run has stopped, then the next instruction. */
void report_stop(Monitor *monitor, const char *reason, const char *sentence);

/* The same for the points that it has hit. */
void report_hits(Monitor *monitor, const Hits *hits);

/* Tells of the hits and runs their commands. Sets `*resume` if all of them want the run to go on.
 */
bool act_on_hits(Monitor *monitor, const Hits *hits, bool *resume);

/* Tells where going back has ended, given what the session or the debugger has returned. */
void report_reversal(Monitor *monitor, SessionStop stop);

#endif
