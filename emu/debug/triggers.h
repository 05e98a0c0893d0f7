/* Between points.c and the hooks that set points off, which are in triggers.c and watch.c. */
#ifndef EMU_DEBUG_TRIGGERS_H
#define EMU_DEBUG_TRIGGERS_H

#include "emu/debug/points.h"

/* False while the past is run again for some other reason than to find hits. */
bool point_is_listening(const Point *point);

/* Stops the machine, so that points_settle() looks at the point. */
void point_trigger(Point *point);

/* The same, if its condition holds and it has no hits left to skip. */
void point_consider(Point *point);

/* Hook the machine for a breakpoint or a catchpoint, and for a watchpoint. */
void triggers_install(Point *point);
void watch_install(Point *point);

/* Whether the reference that a watchpoint has seen is a hit; if so it fills in `point->hit`. */
bool watch_judge(Point *point);

#endif
