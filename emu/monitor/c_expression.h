/*
 * Expressions in C, over the variables and types of the guest's source. They change nothing: there
 * is no assignment and no call. Besides C's own, $r0 is a register, $name one of the monitor's
 * variables, and X@N the array of N that starts at X.
 */
#ifndef EMU_MONITOR_C_EXPRESSION_H
#define EMU_MONITOR_C_EXPRESSION_H

#include "emu/debug/value.h"
#include "emu/monitor/line.h"
#include "emu/monitor/monitor.h"

/* Takes one, and evaluates it in `scope`. */
bool parse_c_expression(Monitor *monitor, Line *line, ValueScope *scope, Value *value);

/*
 * The cursor is past a {. Takes one and the }, and gives its number in the chosen frame; a
 * structure gives its address. Unless `live`, it only passes over the text.
 */
bool parse_braced_value(Monitor *monitor, Line *line, bool live, int64_t *number);

#endif
