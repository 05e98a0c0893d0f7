/* Where in the code a line or a function of the source is. The compiler may have made many copies.
 */
#ifndef EMU_DEBUG_SITES_H
#define EMU_DEBUG_SITES_H

#include "emu/debug/debug_info.h"
#include "emu/debug/points.h"

/*
 * The subject's source file with that name or end of a path; NULL, with an error, if there is not
 * just one. NAME.c is also looked for in the program NAME, which need not be running. `program`
 * gets the user program that has it, or "".
 */
const SourceFile *find_source_file(Debugger *debugger, const char *name, char program[NAME_SIZE]);

/* Sets a breakpoint's sites to where a line starts. One with no code moves on to the next. */
bool sites_of_line(Debugger *debugger, SourceLine *line, Point *point);

/*
 * Sets them to where each copy of a function starts, inlined ones too, and gives one of the copies.
 * NULL if the subject has no such function. `program` is as above.
 */
const Scope *sites_of_function(Debugger *debugger, const char *name, Point *point,
                               char program[NAME_SIZE]);

#endif
