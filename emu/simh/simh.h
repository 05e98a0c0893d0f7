/* SIMH's command files, run as they are. doc/simh.md has the language. */
#ifndef EMU_SIMH_SIMH_H
#define EMU_SIMH_SIMH_H

#include "emu/monitor/monitor.h"

typedef struct Simh Simh;

/*
 * Reads the file that `options` name, and looks through it without changing anything. What must
 * be known before a machine is built, its model and its memory, goes into `options`, which must
 * outlive the result. NULL, with `error`, on failure.
 */
Simh *simh_create(Options *options, Error *error);

/* Runs the file on the monitor's session: a prelude for monitor_main(), with a Simh as context. */
PreludeEnd simh_run(void *context, Monitor *monitor);

/* Before the session ends: completes the console's log. False, with `error`, if that is lost. */
bool simh_finish(Simh *simh, Error *error);

/* Accepts NULL. */
void simh_destroy(Simh *simh);

#endif
