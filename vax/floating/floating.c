/* F, D and G arithmetic, moves, comparisons and conversions. */
#include "vax/floating/quick.h"

typedef enum Operator { ADD, SUBTRACT, MULTIPLY, DIVIDE } Operator;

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

ALWAYS_INLINE void convert_integer(Cpu *cpu, const Operand operands[], DataType type)
{
    const uint32_t size = operands[0].size;
    const int64_t integer =
        LIKELY(size == SIZE_LONG)
            ? signed_value(read_operand(cpu, &operands[0], SIZE_LONG), SIZE_LONG)
            : signed_value(read_operand(cpu, &operands[0], size), size);
    const uint64_t magnitude = (uint64_t)(integer < 0 ? -integer : integer);
    const Bits bits =
        integer == 0 ? 0 : pack(cpu, (Bits)integer, exponent_bias(type) + 64, magnitude, type);
    deliver(cpu, locate(cpu, &operands[1]), type, bits);
}

ALWAYS_INLINE void convert_to_integer(Cpu *cpu, const Operand operands[], DataType type,
                                      bool rounded)
{
    const uint32_t size = operands[1].size;
    const Bits source = read_bits(cpu, &operands[0], type);
    const Location location = locate(cpu, &operands[1]);
    const WholePart whole =
        whole_part(parts_of(checked(cpu, source, type), type), size, rounded, type);
    store(cpu, location, size, whole.value);
    cpu->conditions =
        (Conditions){.result = signed_value(whole.value, size), .overflow = whole.overflow};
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
    SIZED_HANDLER(convert_integer_##suffix, convert_integer, type)                                 \
    SIZED_HANDLER(truncate_##suffix, convert_to_integer, type, false)                              \
    SIZED_HANDLER(round_##suffix, convert_to_integer, type, true)                                  \
    SIZED_HANDLER(test_##suffix, test, type)                                                       \
    SIZED_HANDLER(compare_##suffix, compare, type)

HANDLERS_OF_TYPE(f, TYPE_F)
HANDLERS_OF_TYPE(d, TYPE_D)
HANDLERS_OF_TYPE(g, TYPE_G)

SIZED_HANDLER(convert_f_d, convert, TYPE_F, TYPE_D)
SIZED_HANDLER(convert_d_f, convert, TYPE_D, TYPE_F)
