/* A monitor and its session, for unit tests. */
#ifndef TESTS_MONITOR_RIG_H
#define TESTS_MONITOR_RIG_H

#include "emu/monitor/monitor.h"

typedef struct MonitorRig {
    FILE *program; /* may be NULL */
    FILE *out;     /* gets what commands print, and their errors */
    char *printed;
    size_t printed_size;
    Options *options;
    Session *session;
    Monitor *monitor;
} MonitorRig;

/* With no disk, stopped at a HALT at address 0. */
void monitor_rig_open(MonitorRig *rig);

/* With the bundled guest in 1 MB, stopped at its first prompt. */
void monitor_rig_boot(MonitorRig *rig);

void monitor_rig_close(MonitorRig *rig);

/* All that has been printed so far. */
const char *monitor_rig_printed(MonitorRig *rig);

#endif
