/* Runs the machine for a command, and deals with whatever stops it. */
#ifndef EMU_MONITOR_RUN_H
#define EMU_MONITOR_RUN_H

#include "emu/monitor/points.h"

typedef struct RunPlan {
    uint64_t steps;       /* 0 to run freely */
    uint64_t until_cycle; /* for a free run; SESSION_FOREVER for no end */
    bool attended;        /* the guest may be waiting for the user to type */
} RunPlan;

typedef enum RunResult {
    RUN_ARRIVED, /* at the goal, or at the expected text */
    RUN_ELAPSED, /* the steps or the time are used up */
    RUN_STOPPED, /* by something else, which has been reported */
    RUN_FAILED,  /* with an error */
} RunResult;

RunResult run_machine(Monitor *monitor, RunPlan plan);

/* Runs until the user or the guest stops it. */
bool run_freely(Monitor *monitor);

/* Does that if START or BOOT has asked for it and no other command has run the machine since. */
bool run_if_started(Monitor *monitor);

/* Fails within a breakpoint's commands, which may not move the machine. */
bool may_move(Monitor *monitor);

/* Whether the emulator should exit: the user or the guest said so, or the limit is reached. */
bool run_is_over(const Monitor *monitor);

void report_hits(Monitor *monitor, const Hits *hits);

/* Prints why a run has stopped, then the next instruction. */
void report_stop(Monitor *monitor, const char *reason, const char *sentence);

/* Runs a line that the user typed or piped, and then the machine if the line has started it. */
bool run_given_line(Monitor *monitor, const char *line);

#endif
