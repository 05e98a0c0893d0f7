/* What the monitor adds to the debugger's points, and the words in which it tells of a hit. */
#ifndef EMU_MONITOR_HITS_H
#define EMU_MONITOR_HITS_H

#include "emu/debug/points.h"
#include "emu/monitor/line.h"
#include "emu/monitor/monitor.h"

enum { DESCRIPTION_SIZE = 2 * WORD_SIZE, HIT_TEXT_SIZE = 1024 };

/* The client of every numbered point. */
typedef struct PointClauses {
    Monitor *monitor;
    char description[DESCRIPTION_SIZE];
    char *condition; /* either may be NULL */
    char *commands;
    bool once;
    bool quiet;
} PointClauses;

/* NULL if there is no point with that number. */
const PointClauses *find_clauses(Monitor *monitor, uint32_t number);

/* Writes "Breakpoint 1, ..." and returns it. The machine must be at the moment of the hit. */
const char *describe_hit(Monitor *monitor, const Hit *hit, char text[HIT_TEXT_SIZE]);

#endif
