/* What the integer and branch instructions compute, for both their handlers and their runners. */
#ifndef VAX_OPERATIONS_H
#define VAX_OPERATIONS_H

#include "vax/arithmetic.h"

/* Operands are zero-extended. */
typedef Outcome Operation(const Cpu *cpu, uint32_t source, uint32_t target, uint32_t size);

ALWAYS_INLINE Outcome add(const Cpu *cpu, uint32_t source, uint32_t target, uint32_t size)
{
    (void)cpu;
    return sum_of(target, source, 0, size);
}

ALWAYS_INLINE Outcome subtract(const Cpu *cpu, uint32_t source, uint32_t target, uint32_t size)
{
    (void)cpu;
    return difference_of(target, source, 0, size);
}

ALWAYS_INLINE Outcome add_carry(const Cpu *cpu, uint32_t source, uint32_t target, uint32_t size)
{
    return sum_of(target, source, cpu->conditions.carry, size);
}

ALWAYS_INLINE Outcome subtract_carry(const Cpu *cpu, uint32_t source, uint32_t target,
                                     uint32_t size)
{
    return difference_of(target, source, cpu->conditions.carry, size);
}

ALWAYS_INLINE Outcome narrowed(int64_t exact, uint32_t size)
{
    return (Outcome){.value = (uint32_t)exact,
                     .overflow = signed_value((uint32_t)exact, size) != exact};
}

ALWAYS_INLINE Outcome multiply(const Cpu *cpu, uint32_t source, uint32_t target, uint32_t size)
{
    (void)cpu;
    return narrowed(signed_value(source, size) * signed_value(target, size), size);
}

/* Both failures, a zero divisor and the most negative number over -1, leave the dividend. */
ALWAYS_INLINE Outcome divide(const Cpu *cpu, uint32_t source, uint32_t target, uint32_t size)
{
    (void)cpu;
    if (source == 0) {
        return (Outcome){.value = target, .overflow = true, .divided_by_zero = true};
    }
    return narrowed(signed_value(target, size) / signed_value(source, size), size);
}

ALWAYS_INLINE Outcome logical(const Cpu *cpu, uint32_t value)
{
    return (Outcome){.value = value, .carry = cpu->conditions.carry};
}

ALWAYS_INLINE Outcome set_bits(const Cpu *cpu, uint32_t source, uint32_t target, uint32_t size)
{
    (void)size;
    return logical(cpu, target | source);
}

ALWAYS_INLINE Outcome clear_bits(const Cpu *cpu, uint32_t source, uint32_t target, uint32_t size)
{
    (void)size;
    return logical(cpu, target & ~source);
}

ALWAYS_INLINE Outcome exclusive_or(const Cpu *cpu, uint32_t source, uint32_t target, uint32_t size)
{
    (void)size;
    return logical(cpu, target ^ source);
}

/* These two take a signed byte and a longword. */
ALWAYS_INLINE Outcome rotate(const Cpu *cpu, uint32_t source, uint32_t target, uint32_t size)
{
    (void)size;
    const uint32_t count = source % 32;
    return logical(cpu, target << count | target >> ((32 - count) % 32));
}

ALWAYS_INLINE Outcome shift(const Cpu *cpu, uint32_t source, uint32_t target, uint32_t size)
{
    (void)cpu;
    const int64_t count = signed_value(source, SIZE_BYTE);
    /* Shifting the sign-extended value by at most 32 places loses nothing that matters. */
    const uint64_t wide = (uint64_t)signed_value(target, size);
    if (count <= 0) {
        return (Outcome){.value = (uint32_t)(wide >> (count < -32 ? 32 : -count))};
    }
    const uint64_t shifted = wide << (count > 32 ? 32 : count);
    return (Outcome){.value = (uint32_t)shifted,
                     .overflow = (uint64_t)signed_value((uint32_t)shifted, size) != shifted};
}

/* The byte that holds a bit, whose position is signed. */
ALWAYS_INLINE uint32_t byte_of_bit(uint32_t base, uint32_t position)
{
    return base + (uint32_t)((uint64_t)signed_value(position, SIZE_LONG) >> 3);
}

/* Whether the condition codes let a branch be taken. They always let BRB and BRW. */
ALWAYS_INLINE bool codes_allow(const Cpu *cpu, OpcodeNumber branch)
{
    switch (branch) {
    case OPCODE_BNEQ:
        return !is_zero(cpu);
    case OPCODE_BEQL:
        return is_zero(cpu);
    case OPCODE_BGTR:
        return !is_negative(cpu) && !is_zero(cpu);
    case OPCODE_BLEQ:
        return is_negative(cpu) || is_zero(cpu);
    case OPCODE_BGEQ:
        return !is_negative(cpu);
    case OPCODE_BLSS:
        return is_negative(cpu);
    case OPCODE_BGTRU:
        return !cpu->conditions.carry && !is_zero(cpu);
    case OPCODE_BLEQU:
        return cpu->conditions.carry || is_zero(cpu);
    case OPCODE_BVC:
        return !cpu->conditions.overflow;
    case OPCODE_BVS:
        return cpu->conditions.overflow;
    case OPCODE_BCC:
        return !cpu->conditions.carry;
    case OPCODE_BCS:
        return cpu->conditions.carry;
    default:
        return true;
    }
}

#endif
