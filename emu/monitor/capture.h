/* Catches what another part of the emulator prints, so that it can go through the report. */
#ifndef EMU_MONITOR_CAPTURE_H
#define EMU_MONITOR_CAPTURE_H

#include "emu/monitor/monitor.h"

typedef struct Capture {
    FILE *stream;
    char *text;
    size_t size;
} Capture;

/* Opens the stream. If that succeeds, end it. */
bool capture_begin(Monitor *monitor, Capture *capture);

/* Reports each line that was printed, and frees them. */
void capture_end(Monitor *monitor, Capture *capture);

#endif
