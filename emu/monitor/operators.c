#include "emu/monitor/operators.h"

#include <string.h>

#include "mmu/bytes.h"

/* The longer spellings come first. The precedences are C's. */
static const struct {
    const char *spelling;
    int precedence;
} operators[OPERATOR_COUNT] = {
    [OPERATOR_OR] = {"||", 1},         [OPERATOR_AND] = {"&&", 2},
    [OPERATOR_EQUAL] = {"==", 6},      [OPERATOR_UNEQUAL] = {"!=", 6},
    [OPERATOR_AT_MOST] = {"<=", 7},    [OPERATOR_AT_LEAST] = {">=", 7},
    [OPERATOR_SHIFT_LEFT] = {"<<", 8}, [OPERATOR_SHIFT_RIGHT] = {">>", 8},
    [OPERATOR_BIT_OR] = {"|", 3},      [OPERATOR_BIT_XOR] = {"^", 4},
    [OPERATOR_BIT_AND] = {"&", 5},     [OPERATOR_LESS] = {"<", 7},
    [OPERATOR_GREATER] = {">", 7},     [OPERATOR_ADD] = {"+", 9},
    [OPERATOR_SUBTRACT] = {"-", 9},    [OPERATOR_MULTIPLY] = {"*", 10},
    [OPERATOR_DIVIDE] = {"/", 10},     [OPERATOR_REMAINDER] = {"%", 10},
};

BinaryOperator accept_operator(Line *line, int least_precedence)
{
    BinaryOperator which = 0;
    line_peek(line);
    while (which < OPERATOR_COUNT && !has_prefix(line->next, operators[which].spelling)) {
        which++;
    }
    if (which == OPERATOR_COUNT || operators[which].precedence < least_precedence) {
        return OPERATOR_COUNT;
    }
    line->next += strlen(operators[which].spelling);
    return which;
}

int operator_precedence(BinaryOperator which)
{
    return operators[which].precedence;
}

bool operator_compares(BinaryOperator which)
{
    return (which >= OPERATOR_EQUAL && which <= OPERATOR_AT_LEAST) || which == OPERATOR_LESS ||
           which == OPERATOR_GREATER;
}

bool value_fits(int64_t value, uint32_t size)
{
    if (size >= SIZE_QUAD) {
        return true;
    }
    return value >= -(int64_t)sign_bit(size) && value <= (int64_t)size_mask(size);
}

/* Registers are unsigned, yet "r0 == -1" should hold when it has every bit set. */
static bool are_equal(int64_t left, int64_t right)
{
    if (value_fits(left, SIZE_LONG) && value_fits(right, SIZE_LONG)) {
        return (uint32_t)left == (uint32_t)right;
    }
    return left == right;
}

static int64_t shift(BinaryOperator which, int64_t value, uint64_t count)
{
    if (count >= 64) {
        return 0;
    }
    return (int64_t)(which == OPERATOR_SHIFT_LEFT ? (uint64_t)value << count
                                                  : (uint64_t)value >> count);
}

int64_t apply_operator(BinaryOperator which, int64_t left, int64_t right)
{
    switch (which) {
    case OPERATOR_OR:
        return left != 0 || right != 0;
    case OPERATOR_AND:
        return left != 0 && right != 0;
    case OPERATOR_EQUAL:
        return are_equal(left, right);
    case OPERATOR_UNEQUAL:
        return !are_equal(left, right);
    case OPERATOR_AT_MOST:
        return left <= right;
    case OPERATOR_AT_LEAST:
        return left >= right;
    case OPERATOR_LESS:
        return left < right;
    case OPERATOR_GREATER:
        return left > right;
    case OPERATOR_BIT_OR:
        return left | right;
    case OPERATOR_BIT_XOR:
        return left ^ right;
    case OPERATOR_BIT_AND:
        return left & right;
    case OPERATOR_ADD:
        return (int64_t)((uint64_t)left + (uint64_t)right);
    case OPERATOR_SUBTRACT:
        return (int64_t)((uint64_t)left - (uint64_t)right);
    case OPERATOR_MULTIPLY:
        return (int64_t)((uint64_t)left * (uint64_t)right);
    case OPERATOR_DIVIDE:
        return right == -1 ? (int64_t)(0 - (uint64_t)left) : left / right;
    case OPERATOR_REMAINDER:
        return right == -1 ? 0 : left % right;
    default:
        return shift(which, left, (uint64_t)right);
    }
}
