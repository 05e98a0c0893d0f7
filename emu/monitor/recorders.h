/* Tools that follow every instruction: the trace, the profile and the history. */
#ifndef EMU_MONITOR_RECORDERS_H
#define EMU_MONITOR_RECORDERS_H

#include "emu/monitor/subject.h"

enum { HISTORY_LIMIT = 100000, TRACE_DEFAULT_LINES = 10000000 };

typedef struct Trace Trace;
typedef struct Profile Profile;

typedef struct Recorders {
    Trace *trace; /* NULL while it is off */
    Profile *profile;
    bool looking_back; /* the machine has gone to its past, and is coming back as it was */
} Recorders;

/* Traces the monitor's subject, for `lines` lines at most. Ends any earlier trace. */
bool trace_start(Monitor *monitor, const char *path, uint64_t lines);

/* False if the file could not be written in full. */
bool trace_stop(Monitor *monitor);

/* Starts again from nothing, for the monitor's subject. */
bool profile_start(Monitor *monitor);
void profile_stop(Monitor *monitor);
bool profile_report(Monitor *monitor, uint64_t count);
void profile_release(Monitor *monitor);
void profile_jumped(Monitor *monitor);

/* Prints the last `count` instructions, by running them again. */
bool history_report(Monitor *monitor, uint64_t count);

/* Starts the observer's record of events, which may run the past again too. */
void start_observer(Monitor *monitor);

#endif
