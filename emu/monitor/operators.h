/* C's binary operators, on signed numbers of 64 bits. */
#ifndef EMU_MONITOR_OPERATORS_H
#define EMU_MONITOR_OPERATORS_H

#include "emu/monitor/line.h"

typedef enum BinaryOperator {
    OPERATOR_OR,
    OPERATOR_AND,
    OPERATOR_EQUAL,
    OPERATOR_UNEQUAL,
    OPERATOR_AT_MOST,
    OPERATOR_AT_LEAST,
    OPERATOR_SHIFT_LEFT,
    OPERATOR_SHIFT_RIGHT,
    OPERATOR_BIT_OR,
    OPERATOR_BIT_XOR,
    OPERATOR_BIT_AND,
    OPERATOR_LESS,
    OPERATOR_GREATER,
    OPERATOR_ADD,
    OPERATOR_SUBTRACT,
    OPERATOR_MULTIPLY,
    OPERATOR_DIVIDE,
    OPERATOR_REMAINDER,
    OPERATOR_COUNT,
} BinaryOperator;

/* Takes the operator that comes next if it binds at least that tightly; else OPERATOR_COUNT. */
BinaryOperator accept_operator(Line *line, int least_precedence);

/* Higher for one that binds more tightly. */
int operator_precedence(BinaryOperator which);

/* Whether it is == or one of its five kin. */
bool operator_compares(BinaryOperator which);

/* Sums and products wrap. A divisor must not be 0. */
int64_t apply_operator(BinaryOperator which, int64_t left, int64_t right);

/* Whether a value fits in `size` bytes, as a signed or as an unsigned number. */
bool value_fits(int64_t value, uint32_t size);

#endif
