/* What may follow `break`, `watch` and `catch`: process, skip, once, quiet, if and do. */
#ifndef EMU_MONITOR_CLAUSES_H
#define EMU_MONITOR_CLAUSES_H

#include "emu/monitor/hits.h"
#include "emu/monitor/line.h"

/* Whether a clause or the end of the command comes next. */
bool at_clauses(const Line *line);

/* Takes the clauses, sets a point like `model`, and reports it under `title`. */
bool set_point(Monitor *monitor, Line *line, Point *model, const char *title,
               const char *description);

#endif
