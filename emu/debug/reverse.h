/* Moves the machine back, by running its past again. Steps back are session_reverse_step(). */
#ifndef EMU_DEBUG_REVERSE_H
#define EMU_DEBUG_REVERSE_H

#include "emu/debug/points.h"

/* Fails if the session keeps no past. */
bool reverse_is_possible(Debugger *debugger);

/*
 * Goes back to the last hit of any point, which need not have been set at the time, and leaves it
 * in the motion's `hits`. Returns SESSION_BREAK, or else SESSION_OLDEST or SESSION_INTERRUPTED.
 */
SessionStop reverse_continue(Debugger *debugger);

/*
 * Goes back to before the last instruction of the code that is running, over any handler that has
 * come since, and heeds no point. Returns SESSION_REACHED, SESSION_OLDEST or SESSION_INTERRUPTED.
 */
SessionStop reverse_instruction(Debugger *debugger);

/*
 * Goes back `count` times to the last place at which a step by lines would have ended. It passes
 * over breakpoints. Fails, where it has got to, if there is no such place in the last minute.
 */
bool reverse_lines(Debugger *debugger, uint64_t count, bool enters_calls);

#endif
