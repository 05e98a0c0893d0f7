/*
 * Floating arithmetic in integers, wide enough for every VAX type.
 *
 * A datum is a row of 16-bit words, most significant first: sign, exponent, and a fraction whose
 * leading 1 is not stored. An exponent of zero means 0 if the sign is clear, and is a reserved
 * operand if it is set. Results are rounded to nearest, with halves away from zero, so a result
 * that is cut off towards zero a few bits below its last place rounds as the exact one would.
 */
#ifndef VAX_FLOATING_REAL_H
#define VAX_FLOATING_REAL_H

#include "mmu/bytes.h"
#include "vax/floating/uint128.h"
#include "vax/opcodes.h"

enum { REAL_BITS = 128, DATUM_LONGWORDS = 4, POLYNOMIAL_DEGREE_LIMIT = 31 };

/* fraction / 2^128 * 2^exponent. The fraction's top bit is set, or else every member is zero. */
typedef struct Real {
    bool negative;
    int32_t exponent;
    Uint128 fraction;
} Real;

/* A floating datum as longwords, in the order of their addresses; those it lacks are zero. */
typedef struct Datum {
    uint32_t longwords[DATUM_LONGWORDS];
} Datum;

typedef enum RealRange { REAL_IN_RANGE, REAL_OVERFLOW, REAL_UNDERFLOW } RealRange;

/* The low 32 bits of an integer, and whether it has more than its destination holds. */
typedef struct WholePart {
    uint32_t value;
    bool overflow;
} WholePart;

static inline bool is_floating(DataType type)
{
    return type >= TYPE_F;
}

ALWAYS_INLINE uint32_t exponent_bits(DataType type)
{
    if (type == TYPE_H) {
        return 15;
    }
    return type == TYPE_G ? 11 : 8;
}

ALWAYS_INLINE int32_t exponent_bias(DataType type)
{
    return 1 << (exponent_bits(type) - 1);
}

/* With the leading 1. */
ALWAYS_INLINE uint32_t fraction_bits(DataType type)
{
    return 8 * type_size(type) - exponent_bits(type);
}

/* Two longwords of a datum as one number, with the first word on top; and back again. */
ALWAYS_INLINE uint64_t join_words(uint32_t first, uint32_t second)
{
    return (uint64_t)(first << 16 | first >> 16) << 32 | (second << 16 | second >> 16);
}

ALWAYS_INLINE void split_words(uint64_t bits, uint32_t longwords[2])
{
    const uint32_t first = (uint32_t)(bits >> 32);
    const uint32_t second = (uint32_t)bits;
    longwords[0] = first << 16 | first >> 16;
    longwords[1] = second << 16 | second >> 16;
}

static inline bool real_is_zero(Real value)
{
    return value.fraction.high == 0;
}

static inline Real real_negated(Real value)
{
    value.negative = !value.negative && !real_is_zero(value);
    return value;
}

/* False for a reserved operand. */
bool real_unpack(DataType type, const Datum *datum, Real *value);

/* Rounds to the type's precision. A value too small for the type becomes zero. */
RealRange real_round(DataType type, Real *value);

/* `value` is rounded and in range. */
Datum real_pack(DataType type, Real value);

/* The value of a short literal, 0 to 63, as a floating operand. */
Real real_from_literal(uint32_t literal);

/* The short literal that stands for a datum of any type, or LITERAL_COUNT if none does. */
uint32_t literal_for(DataType type, const Datum *datum);

Real real_from_integer(int64_t integer);

/* Truncates towards zero, or rounds, for a destination of `size` bytes. */
WholePart real_whole_part(Real value, uint32_t size, bool rounded);
Real real_fraction_part(Real value);

/* Less than, equal to or greater than zero, as `first` is to `second`. */
int real_compare(Real first, Real second);

/* These keep the highest `bits` of the result, counted before it is normalised. */
Real real_add(Real first, Real second, uint32_t bits);
Real real_multiply(Real first, Real second, uint32_t bits);

/* The divisor is not zero. */
Real real_divide(Real dividend, Real divisor);

/* Reads a decimal number such as -1.5e3. Returns where it ends, or NULL if there is none. */
const char *real_parse(const char *text, Real *value);

#endif
