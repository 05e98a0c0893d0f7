/* Tools that follow every instruction: the trace, the profile and the history. */
#ifndef EMU_MONITOR_TRACERS_H
#define EMU_MONITOR_TRACERS_H

#include "emu/monitor/monitor.h"

enum { HISTORY_LIMIT = 100000, TRACE_DEFAULT_LINES = 10000000 };

typedef struct InstructionTrace InstructionTrace;
typedef struct Profile Profile;

typedef struct Tracers {
    InstructionTrace *trace; /* NULL while it is off */
    Profile *profile;
} Tracers;

/* Traces the monitor's subject, for `lines` lines at most. Ends any earlier trace. */
bool trace_start(Monitor *monitor, const char *path, uint64_t lines);

/* False if the file could not be written in full. */
bool trace_stop(Monitor *monitor);

/* Starts again from nothing, for the monitor's subject. */
bool profile_start(Monitor *monitor);

/* Stops counting, and keeps the counts. */
void profile_stop(Monitor *monitor);

/* Prints the `count` functions that spent most. Fails if no profile was started. */
bool profile_report(Monitor *monitor, uint64_t count);

/* Stops counting, and frees the counts. */
void profile_release(Monitor *monitor);

/* The machine is at another moment, so the instruction under way is charged nothing. */
void profile_jumped(Monitor *monitor);

/* Prints the last `count` instructions, by running them again. */
bool history_report(Monitor *monitor, uint64_t count);

#endif
