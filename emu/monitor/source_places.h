/* How commands name a place in the source: FILE:LINE, or a function. */
#ifndef EMU_MONITOR_SOURCE_PLACES_H
#define EMU_MONITOR_SOURCE_PLACES_H

#include "emu/debug/debug_info.h"
#include "emu/monitor/hits.h"

/*
 * Takes FILE:LINE if that comes next, or :LINE for the chosen frame's file; otherwise it leaves
 * `place->file` NULL. `program` gets the user program whose file it is, or "".
 */
bool accept_source_line(Monitor *monitor, Line *line, SourceLine *place, char program[NAME_SIZE]);

/*
 * Takes that, or the name of a function that is not just one procedure with that symbol, and sets
 * a breakpoint's sites and description. Anything else it leaves, and the point has no sites.
 */
bool accept_source_sites(Monitor *monitor, Line *line, Point *point,
                         char description[DESCRIPTION_SIZE]);

#endif
