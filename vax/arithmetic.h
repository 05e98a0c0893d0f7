/* Integer results with their condition codes, for the instructions that compute and store one. */
#ifndef VAX_ARITHMETIC_H
#define VAX_ARITHMETIC_H

#include "vax/exception.h"
#include "vax/operand.h"

typedef struct Outcome {
    uint32_t value;
    bool overflow;
    bool carry;
    bool divided_by_zero;
} Outcome;

/* Operands are zero-extended, and `carry` is 0 or 1. */
ALWAYS_INLINE Outcome sum_of(uint32_t first, uint32_t second, uint32_t carry, uint32_t size)
{
    const uint64_t exact = (uint64_t)first + second + carry;
    const uint32_t value = (uint32_t)exact;
    return (Outcome){.value = value,
                     .overflow = (value ^ first) & (value ^ second) & sign_bit(size),
                     .carry = exact >> 8 * size};
}

ALWAYS_INLINE Outcome difference_of(uint32_t first, uint32_t second, uint32_t borrow, uint32_t size)
{
    const uint32_t value = first - second - borrow;
    return (Outcome){.value = value,
                     .overflow = (first ^ second) & (first ^ value) & sign_bit(size),
                     .carry = first < (uint64_t)second + borrow};
}

ALWAYS_INLINE void set_outcome_conditions(Cpu *cpu, Outcome outcome, uint32_t size)
{
    cpu->conditions.result = signed_value(outcome.value, size);
    cpu->conditions.overflow = outcome.overflow;
    cpu->conditions.carry = outcome.carry;
}

/* Stores a result, and only then sets the condition codes and asks for any trap. */
ALWAYS_INLINE void deliver(Cpu *cpu, Location location, uint32_t size, Outcome outcome)
{
    store(cpu, location, size, outcome.value);
    set_outcome_conditions(cpu, outcome, size);
    if (UNLIKELY(outcome.divided_by_zero)) {
        cpu_trap(cpu, TRAP_INTEGER_DIVIDE_BY_ZERO);
    } else if (UNLIKELY(outcome.overflow)) {
        check_integer_overflow(cpu);
    }
}

#endif
