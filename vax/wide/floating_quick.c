/*
 * The everyday F, D and G instructions, with the arithmetic of vax/wide/real.h done in 64 bits.
 * Each function here takes its type as a constant and is compiled once for each.
 */
#include "vax/exception.h"
#include "vax/operand.h"
#include "vax/wide/real.h"

/* A datum with its words in order of significance: the sign is bit 63, and the exponent follows. */
typedef uint64_t Bits;

#define SIGN (UINT64_C(1) << 63)

typedef enum Operator { ADD, SUBTRACT, MULTIPLY, DIVIDE } Operator;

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

static Bits out_of_range(Cpu *cpu, int32_t exponent)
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

ALWAYS_INLINE Bits add(Cpu *cpu, Bits left, Bits right, DataType type)
{
    const Bits exchange = left << 1 < right << 1 ? left ^ right : 0;
    const Bits large = left ^ exchange;
    const Bits small = right ^ exchange;
    if (UNLIKELY(small == 0)) {
        return large;
    }
    const int32_t difference = exponent_of(large, type) - exponent_of(small, type);
    const int32_t distance = difference < 63 ? difference : 63;
    /*
     * Halved, to leave room for a carry. What is subtracted is rounded up as it is aligned, so
     * that the sum is cut off towards zero: that is ((fraction - 1) >> distance) + 1, negated.
     */
    const uint64_t subtracting = (left ^ right) >> 63;
    const uint64_t aligned = ((fraction_of(small, type) >> 1) - subtracting) >> distance;
    const uint64_t sum = (fraction_of(large, type) >> 1) + (aligned ^ (0 - subtracting));
    return UNLIKELY(sum == 0) ? 0 : pack(cpu, large, exponent_of(large, type) + 1, sum, type);
}

ALWAYS_INLINE Bits multiply(Cpu *cpu, Bits left, Bits right, DataType type)
{
    if (UNLIKELY(left == 0 || right == 0)) {
        return 0;
    }
    const int32_t exponent =
        exponent_of(left, type) + exponent_of(right, type) - exponent_bias(type);
    const Uint128 product = uint128_product(fraction_of(left, type), fraction_of(right, type));
    return pack(cpu, left ^ right, exponent, product.high, type);
}

ALWAYS_INLINE Bits divide(Cpu *cpu, Bits left, Bits right, DataType type)
{
    if (UNLIKELY(right == 0)) {
        cpu_fault_with_code(cpu, VECTOR_ARITHMETIC, FAULT_FLOATING_DIVIDE_BY_ZERO);
    }
    if (UNLIKELY(left == 0)) {
        return 0;
    }
    const int32_t exponent =
        exponent_of(left, type) - exponent_of(right, type) + exponent_bias(type) + 1;
    const uint64_t dividend = fraction_of(left, type) >> 1;
    const uint64_t divisor = fraction_of(right, type);
    const uint64_t quotient =
        type == TYPE_F ? dividend / (divisor >> 32) << 32 : uint128_quotient(dividend, divisor);
    return pack(cpu, left ^ right, exponent, quotient, type);
}

ALWAYS_INLINE Bits calculate(Cpu *cpu, Bits left, Operator operation, Bits right, DataType type)
{
    left = checked(cpu, left, type);
    right = checked(cpu, right, type);
    switch (operation) {
    case ADD:
        return add(cpu, left, right, type);
    case SUBTRACT:
        return add(cpu, left, negated(right), type);
    case MULTIPLY:
        return multiply(cpu, left, right, type);
    default:
        return divide(cpu, left, right, type);
    }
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

ALWAYS_INLINE void calculate2(Cpu *cpu, const Operand operands[], DataType type, Operator operation)
{
    const Bits right = read_bits(cpu, &operands[0], type);
    const Location location = locate(cpu, &operands[1]);
    const Bits left = load_bits(cpu, location, type, ACCESS_WRITE);
    deliver(cpu, location, type, calculate(cpu, left, operation, right, type));
}

ALWAYS_INLINE void calculate3(Cpu *cpu, const Operand operands[], DataType type, Operator operation)
{
    const Bits right = read_bits(cpu, &operands[0], type);
    const Bits left = read_bits(cpu, &operands[1], type);
    const Location location = locate(cpu, &operands[2]);
    deliver(cpu, location, type, calculate(cpu, left, operation, right, type));
}

ALWAYS_INLINE void move(Cpu *cpu, const Operand operands[], DataType type)
{
    const Bits source = read_bits(cpu, &operands[0], type);
    const Location location = locate(cpu, &operands[1]);
    const Bits bits = checked(cpu, source, type);
    store_bits(cpu, location, type, bits);
    set_sign_conditions(cpu, bits);
}

ALWAYS_INLINE void negate(Cpu *cpu, const Operand operands[], DataType type)
{
    const Bits source = read_bits(cpu, &operands[0], type);
    const Location location = locate(cpu, &operands[1]);
    deliver(cpu, location, type, negated(checked(cpu, source, type)));
}

ALWAYS_INLINE void test(Cpu *cpu, const Operand operands[], DataType type)
{
    set_sign_conditions(cpu, checked(cpu, read_bits(cpu, &operands[0], type), type));
    cpu->conditions.carry = false;
}

/* An integer that orders as the checked datum does. */
ALWAYS_INLINE int64_t rank_of(Bits bits)
{
    const int64_t magnitude = (int64_t)(bits & ~SIGN);
    return bits & SIGN ? -magnitude : magnitude;
}

ALWAYS_INLINE void compare(Cpu *cpu, const Operand operands[], DataType type)
{
    const Bits first_bits = read_bits(cpu, &operands[0], type);
    const Bits second_bits = read_bits(cpu, &operands[1], type);
    const int64_t first = rank_of(checked(cpu, first_bits, type));
    const int64_t second = rank_of(checked(cpu, second_bits, type));
    cpu->conditions = (Conditions){.result = (first > second) - (first < second)};
}

/* Between F and D, whose exponents are alike. */
ALWAYS_INLINE void convert(Cpu *cpu, const Operand operands[], DataType from, DataType to)
{
    const Bits source = read_bits(cpu, &operands[0], from);
    const Location location = locate(cpu, &operands[1]);
    Bits bits = checked(cpu, source, from);
    if (to == TYPE_F && bits != 0) {
        bits = pack(cpu, bits, exponent_of(bits, from), fraction_of(bits, from), to);
    }
    deliver(cpu, location, to, bits);
}

ALWAYS_INLINE void convert_long(Cpu *cpu, const Operand operands[], DataType type)
{
    const int64_t integer = signed_value(read_operand(cpu, &operands[0], SIZE_LONG), SIZE_LONG);
    const uint64_t magnitude = (uint64_t)(integer < 0 ? -integer : integer);
    const Bits bits =
        integer == 0 ? 0 : pack(cpu, (Bits)integer, exponent_bias(type) + 64, magnitude, type);
    deliver(cpu, locate(cpu, &operands[1]), type, bits);
}

ALWAYS_INLINE void truncate_to_long(Cpu *cpu, const Operand operands[], DataType type)
{
    const Bits source = read_bits(cpu, &operands[0], type);
    const Location location = locate(cpu, &operands[1]);
    const Bits bits = checked(cpu, source, type);
    const int32_t exponent = exponent_of(bits, type) - exponent_bias(type);
    WholePart whole = {0};
    if (UNLIKELY(exponent >= 32)) {
        const Real value = {bits & SIGN, exponent, {.high = fraction_of(bits, type)}};
        whole = real_whole_part(value, SIZE_LONG, false);
    } else if (exponent > 0) {
        const uint32_t magnitude = (uint32_t)(fraction_of(bits, type) >> (64 - exponent));
        whole.value = bits & SIGN ? 0 - magnitude : magnitude;
    }
    store(cpu, location, SIZE_LONG, whole.value);
    cpu->conditions =
        (Conditions){.result = signed_value(whole.value, SIZE_LONG), .overflow = whole.overflow};
    check_integer_overflow(cpu);
}

#define HANDLERS_OF_TYPE(suffix, type)                                                             \
    SIZED_HANDLER(add2_##suffix, calculate2, type, ADD)                                            \
    SIZED_HANDLER(add3_##suffix, calculate3, type, ADD)                                            \
    SIZED_HANDLER(subtract2_##suffix, calculate2, type, SUBTRACT)                                  \
    SIZED_HANDLER(subtract3_##suffix, calculate3, type, SUBTRACT)                                  \
    SIZED_HANDLER(multiply2_##suffix, calculate2, type, MULTIPLY)                                  \
    SIZED_HANDLER(multiply3_##suffix, calculate3, type, MULTIPLY)                                  \
    SIZED_HANDLER(divide2_##suffix, calculate2, type, DIVIDE)                                      \
    SIZED_HANDLER(divide3_##suffix, calculate3, type, DIVIDE)                                      \
    SIZED_HANDLER(move_##suffix, move, type)                                                       \
    SIZED_HANDLER(negate_##suffix, negate, type)                                                   \
    SIZED_HANDLER(test_##suffix, test, type)                                                       \
    SIZED_HANDLER(compare_##suffix, compare, type)

HANDLERS_OF_TYPE(f, TYPE_F)
HANDLERS_OF_TYPE(d, TYPE_D)
HANDLERS_OF_TYPE(g, TYPE_G)

SIZED_HANDLER(convert_f_d, convert, TYPE_F, TYPE_D)
SIZED_HANDLER(convert_d_f, convert, TYPE_D, TYPE_F)
SIZED_HANDLER(convert_long_f, convert_long, TYPE_F)
SIZED_HANDLER(convert_long_d, convert_long, TYPE_D)
SIZED_HANDLER(truncate_f, truncate_to_long, TYPE_F)
SIZED_HANDLER(truncate_d, truncate_to_long, TYPE_D)
