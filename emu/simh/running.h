/* The commands that run the machine, and those that say when it is to stop. */
#ifndef EMU_SIMH_RUNNING_H
#define EMU_SIMH_RUNNING_H

#include "emu/simh/script.h"

enum { SIMH_BREAKPOINT_LIMIT = 64 };

typedef struct SimhBreakpoint {
    uint32_t number; /* the debugger's; 0 for a free place */
    uint32_t address;
    bool is_temporary;
    char *actions;
} SimhBreakpoint;

typedef struct SimhRunning {
    SimhBreakpoint breakpoints[SIMH_BREAKPOINT_LIMIT];
    uint64_t limit_cycle; /* of RUNLIMIT; 0 for none */
    char *on_limit;
    bool is_quiet; /* about how the present run ends */
    bool boots_at_halt;
    char *last_boot;          /* what followed BOOT */
    bool awaits_caller;       /* on the console's port, before the next run */
    bool console_is_buffered; /* so nobody is awaited */
    uint64_t next_look;       /* at the host, by host_now() */
} SimhRunning;

/* Runs from where the machine stands until something stops it, or leaves that to the monitor. */
bool running_start(Simh *simh);

/* Between two commands: lets a signal end a file that loops without running the machine. */
void running_attend(Simh *simh);

/* ON RUNTIME. */
bool running_on_limit(Simh *simh, const char *actions);

void running_release(SimhRunning *running);

SimhHandler simh_reset, simh_run_from_reset, simh_go, simh_continue, simh_step, simh_next;
SimhHandler simh_break, simh_no_break, simh_run_limit, simh_no_run_limit, simh_sleep;

#endif
