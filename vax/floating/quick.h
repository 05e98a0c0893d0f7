/*
 * The arithmetic of vax/floating/real.h in 64 bits, which is enough for F, D and G, and much
 * faster. Each function takes its type as a constant, and is compiled once for each.
 */
#ifndef VAX_FLOATING_QUICK_H
#define VAX_FLOATING_QUICK_H

#include "vax/exception.h"
#include "vax/floating/real.h"
#include "vax/operand.h"

/* A datum with its words in order of significance: the sign is bit 63, and the exponent follows. */
typedef uint64_t Bits;

#define SIGN (UINT64_C(1) << 63)

/* A value that is not zero, taken apart. Unlike a datum, it may be out of range or extra precise.
 */
typedef struct Parts {
    Bits sign;        /* only bit 63 counts */
    int32_t exponent; /* biased */
    uint64_t fraction;
} Parts;

ALWAYS_INLINE Bits load_bits(Cpu *cpu, Location location, DataType type, Access intent)
{
    const uint32_t place = location.place;
    if (location.in_register) {
        return join_words(cpu->r[place], type == TYPE_F ? 0 : cpu->r[place + 1]);
    }
    const uint32_t first = read_with_intent(cpu, place, SIZE_LONG, intent);
    return join_words(first,
                      type == TYPE_F ? 0 : read_with_intent(cpu, place + 4, SIZE_LONG, intent));
}

ALWAYS_INLINE Bits read_bits(Cpu *cpu, const Operand *operand, DataType type)
{
    if (operand->addressing == ADDRESSING_CONSTANT) {
        return join_words(operand->value, 0);
    }
    return load_bits(cpu, locate(cpu, operand), type, ACCESS_READ);
}

ALWAYS_INLINE void store_bits(Cpu *cpu, Location location, DataType type, Bits bits)
{
    uint32_t longwords[2];
    split_words(bits, longwords);
    const uint32_t place = location.place;
    if (type == TYPE_F) {
        store(cpu, location, SIZE_LONG, longwords[0]);
    } else if (location.in_register) {
        cpu->r[place] = longwords[0];
        cpu->r[place + 1] = longwords[1];
    } else if (LIKELY(host_page_hit(host_page_of(cpu, place), place, SIZE_QUAD, ACCESS_WRITE))) {
        uint8_t *bytes = host_page_bytes(host_page_of(cpu, place), place);
        store_little(bytes, SIZE_LONG, longwords[0]);
        store_little(bytes + SIZE_LONG, SIZE_LONG, longwords[1]);
    } else {
        store_wide(cpu, location, SIZE_QUAD, longwords);
    }
}

/* Biased. */
ALWAYS_INLINE int32_t exponent_of(Bits bits, DataType type)
{
    return (int32_t)(bits << 1 >> (64 - exponent_bits(type)));
}

/* With its leading 1 in bit 63. */
ALWAYS_INLINE uint64_t fraction_of(Bits bits, DataType type)
{
    return bits << exponent_bits(type) | SIGN;
}

/* Faults on a reserved operand, and makes every form of zero all zeros. */
ALWAYS_INLINE Bits checked(Cpu *cpu, Bits bits, DataType type)
{
    if (LIKELY(exponent_of(bits, type) != 0)) {
        return bits;
    }
    if (bits & SIGN) {
        cpu_fault(cpu, VECTOR_RESERVED_OPERAND);
    }
    return 0;
}

static inline Bits out_of_range(Cpu *cpu, int32_t exponent)
{
    if (exponent > 0) {
        cpu_fault_with_code(cpu, VECTOR_ARITHMETIC, FAULT_FLOATING_OVERFLOW);
    }
    if (cpu->psl & PSL_FU) {
        cpu_fault_with_code(cpu, VECTOR_ARITHMETIC, FAULT_FLOATING_UNDERFLOW);
    }
    return 0;
}

/* Normalises and rounds a fraction that is not zero. The result takes the sign of `sign`. */
ALWAYS_INLINE Bits pack(Cpu *cpu, Bits sign, int32_t exponent, uint64_t fraction, DataType type)
{
    const uint32_t precision = fraction_bits(type);
    const int shift = __builtin_clzll(fraction);
    const uint64_t rounded = ((fraction << shift >> (63 - precision)) + 1) >> 1;
    exponent += (int32_t)(rounded >> precision) - shift;
    if (UNLIKELY(exponent <= 0 || exponent >= 2 * exponent_bias(type))) {
        return out_of_range(cpu, exponent);
    }
    const uint64_t stored = rounded << (65 - precision) >> (1 + exponent_bits(type));
    return (sign & SIGN) | (uint64_t)exponent << (63 - exponent_bits(type)) | stored;
}

ALWAYS_INLINE Bits negated(Bits bits)
{
    return bits == 0 ? 0 : bits ^ SIGN;
}

ALWAYS_INLINE Parts parts_of(Bits bits, DataType type)
{
    return (Parts){bits, exponent_of(bits, type), fraction_of(bits, type)};
}

/* Adds normalised fractions whose lowest bit is clear, keeping `bits` of the sum, up to 63. */
ALWAYS_INLINE Bits add_parts(Cpu *cpu, Parts large, Parts small, uint32_t bits, DataType type)
{
    const int32_t difference = large.exponent - small.exponent;
    const int32_t distance = difference < 63 ? difference : 63;
    /*
     * Halved, to leave room for a carry. What is subtracted is rounded up as it is aligned, so
     * that the sum is cut off towards zero: that is ((fraction - 1) >> distance) + 1, negated.
     */
    const uint64_t subtracting = (large.sign ^ small.sign) >> 63;
    const uint64_t aligned = ((small.fraction >> 1) - subtracting) >> distance;
    const uint64_t sum =
        ((large.fraction >> 1) + (aligned ^ (0 - subtracting))) & UINT64_MAX << (63 - bits);
    return UNLIKELY(sum == 0) ? 0 : pack(cpu, large.sign, large.exponent + 1, sum, type);
}

ALWAYS_INLINE Bits add(Cpu *cpu, Bits left, Bits right, DataType type)
{
    const Bits exchange = left << 1 < right << 1 ? left ^ right : 0;
    const Bits large = left ^ exchange;
    const Bits small = right ^ exchange;
    if (UNLIKELY(small == 0)) {
        return large;
    }
    return add_parts(cpu, parts_of(large, type), parts_of(small, type), 63, type);
}

/* Keeps the highest `bits` of the product, counted before it is normalised. */
ALWAYS_INLINE Parts multiply_parts(Parts left, Parts right, uint32_t bits, DataType type)
{
    const uint64_t product =
        uint128_product(left.fraction, right.fraction).high & UINT64_MAX << (64 - bits);
    const int32_t shift = !(product & SIGN);
    return (Parts){left.sign ^ right.sign,
                   left.exponent + right.exponent - exponent_bias(type) - shift, product << shift};
}

ALWAYS_INLINE WholePart whole_part(Parts value, uint32_t size, bool rounded, DataType type)
{
    const int32_t exponent = value.exponent - exponent_bias(type);
    const bool negative = value.sign & SIGN;
    if (UNLIKELY(exponent >= (int32_t)(8 * size) - 1)) {
        return real_whole_part((Real){negative, exponent, {.high = value.fraction}}, size, rounded);
    }
    const uint64_t doubled = exponent < 0 ? 0 : value.fraction >> (63 - exponent);
    const uint32_t magnitude = (uint32_t)((doubled + rounded) >> 1);
    return (WholePart){.value = negative ? 0 - magnitude : magnitude};
}

/* Sets N and Z from a checked datum, whose first longword tells both, and clears V. */
ALWAYS_INLINE void set_sign_conditions(Cpu *cpu, Bits bits)
{
    set_move_conditions(cpu, (uint32_t)(bits >> 32), SIZE_LONG);
}

ALWAYS_INLINE void deliver(Cpu *cpu, Location location, DataType type, Bits bits)
{
    store_bits(cpu, location, type, bits);
    set_sign_conditions(cpu, bits);
    cpu->conditions.carry = false;
}

/* An integer that orders as the checked datum does. */
ALWAYS_INLINE int64_t rank_of(Bits bits)
{
    const int64_t magnitude = (int64_t)(bits & ~SIGN);
    return bits & SIGN ? -magnitude : magnitude;
}

#endif
