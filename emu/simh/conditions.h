/* IF, ELSE and ASSERT, and the expressions in C's notation that they and SET ENV -A take. */
#ifndef EMU_SIMH_CONDITIONS_H
#define EMU_SIMH_CONDITIONS_H

#include "emu/simh/script.h"

/* Takes an expression of numbers, registers and variables. */
bool simh_take_expression(Simh *simh, const char **cursor, int64_t *value);

SimhHandler simh_if, simh_else, simh_assert;

#endif
