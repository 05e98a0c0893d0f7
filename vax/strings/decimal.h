/* Decimal numbers, a digit to a byte, long enough for the product of any two packed strings. */
#ifndef VAX_STRINGS_DECIMAL_H
#define VAX_STRINGS_DECIMAL_H

#include <stdbool.h>
#include <stdint.h>

enum { PACKED_LENGTH_LIMIT = 31, DECIMAL_DIGITS = 64 };

/* A packed string ends in a sign nibble. These are the preferred ones. */
enum { NIBBLE_PLUS = 0xC, NIBBLE_MINUS = 0xD };

/*
 * As on the 11/780, nothing checks that a packed string's digits are below ten. Others give results
 * that mean nothing, but do no harm.
 */
typedef struct Decimal {
    bool negative;                  /* means nothing if every digit is zero */
    uint8_t digits[DECIMAL_DIGITS]; /* the units first */
} Decimal;

static inline bool nibble_is_minus(uint32_t nibble)
{
    return nibble == NIBBLE_MINUS || nibble == 0xB;
}

/* The number of digits after leading zeros. */
uint32_t decimal_length(const Decimal *number);

/* -1, 0 or 1. */
int decimal_sign(const Decimal *number);

Decimal decimal_from_integer(int64_t integer);
Decimal decimal_add(const Decimal *first, const Decimal *second);
Decimal decimal_multiply(const Decimal *first, const Decimal *second);

/* Truncates towards zero. The divisor is not zero. */
Decimal decimal_divide(const Decimal *dividend, const Decimal *divisor);

/*
 * Multiplies by a power of ten. Going right, `round` is added to the highest digit lost. Going left
 * beyond any packed string's length, the digits stop there, where they still count as overflow.
 */
Decimal decimal_shift(const Decimal *number, int32_t places, uint32_t round);

#endif
