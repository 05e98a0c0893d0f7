/* Integer instructions on quadwords and octawords. */
#include "vax/arithmetic.h"

#define QUAD_SIGN (UINT64_C(1) << 63)

static uint64_t read_quad(Cpu *cpu, const Operand *operand)
{
    uint32_t longwords[2];
    read_wide_operand(cpu, operand, longwords);
    return (uint64_t)longwords[1] << 32 | longwords[0];
}

/* Stores a value, sets N and Z from it, clears V and keeps C. */
static void move_wide(Cpu *cpu, const Operand *target, const uint32_t longwords[])
{
    store_wide(cpu, locate(cpu, target), target->size, longwords);
    const uint32_t count = target->size / SIZE_LONG;
    uint32_t low_bits = 0;
    for (uint32_t i = 0; i < count - 1; i++) {
        low_bits |= longwords[i];
    }
    set_move_conditions(cpu, longwords[count - 1] | (low_bits != 0), SIZE_LONG);
}

static void deliver_quad(Cpu *cpu, const Operand *target, uint64_t value, bool overflow)
{
    move_wide(cpu, target, (const uint32_t[]){(uint32_t)value, (uint32_t)(value >> 32)});
    cpu->conditions.overflow = overflow;
    cpu->conditions.carry = false;
    check_integer_overflow(cpu);
}

void execute_move_wide(Cpu *cpu, const Instruction *instruction)
{
    uint32_t longwords[SIZE_OCTA / SIZE_LONG];
    read_wide_operand(cpu, &instruction->operands[0], longwords);
    move_wide(cpu, &instruction->operands[1], longwords);
}

void execute_clear_wide(Cpu *cpu, const Instruction *instruction)
{
    static const uint32_t zeros[SIZE_OCTA / SIZE_LONG];
    move_wide(cpu, &instruction->operands[0], zeros);
}

/* Copies the sign into the vacated bits. */
static uint64_t shift_right(uint64_t value, int64_t places)
{
    const uint64_t fill = value & QUAD_SIGN ? UINT64_MAX : 0;
    return places > 63 ? fill : ((value ^ fill) >> places) ^ fill;
}

void execute_shift_quad(Cpu *cpu, const Instruction *instruction)
{
    const int64_t count = signed_value(read_operand(cpu, &instruction->operands[0], 1), SIZE_BYTE);
    const uint64_t value = read_quad(cpu, &instruction->operands[1]);
    if (count < 0) {
        deliver_quad(cpu, &instruction->operands[2], shift_right(value, -count), false);
        return;
    }
    const uint64_t shifted = count > 63 ? 0 : value << count;
    deliver_quad(cpu, &instruction->operands[2], shifted, shift_right(shifted, count) != value);
}

static int64_t read_signed_long(Cpu *cpu, const Operand *operand)
{
    return signed_value(read_operand(cpu, operand, SIZE_LONG), SIZE_LONG);
}

void execute_extended_multiply(Cpu *cpu, const Instruction *instruction)
{
    const int64_t multiplier = read_signed_long(cpu, &instruction->operands[0]);
    const int64_t multiplicand = read_signed_long(cpu, &instruction->operands[1]);
    const int64_t addend = read_signed_long(cpu, &instruction->operands[2]);
    deliver_quad(cpu, &instruction->operands[3], (uint64_t)(multiplier * multiplicand + addend),
                 false);
}

static uint64_t negate_if(bool negative, uint64_t value)
{
    return negative ? 0 - value : value;
}

void execute_extended_divide(Cpu *cpu, const Instruction *instruction)
{
    const int64_t divisor = read_signed_long(cpu, &instruction->operands[0]);
    const uint64_t dividend = read_quad(cpu, &instruction->operands[1]);
    const Location quotient_place = locate(cpu, &instruction->operands[2]);
    const Location remainder_place = locate(cpu, &instruction->operands[3]);
    check_writable(cpu, quotient_place, SIZE_LONG);
    check_writable(cpu, remainder_place, SIZE_LONG);

    /* A division that fails leaves the dividend's low half, and no remainder. */
    Outcome quotient = {
        .value = (uint32_t)dividend, .overflow = true, .divided_by_zero = divisor == 0};
    uint32_t remainder = 0;
    if (divisor != 0) {
        const bool dividend_is_negative = dividend & QUAD_SIGN;
        const bool is_negative = dividend_is_negative != (divisor < 0);
        const uint64_t top = negate_if(dividend_is_negative, dividend);
        const uint64_t bottom = negate_if(divisor < 0, (uint64_t)divisor);
        if (top / bottom <= (uint64_t)INT32_MAX + is_negative) {
            quotient = (Outcome){.value = (uint32_t)negate_if(is_negative, top / bottom)};
            remainder = (uint32_t)negate_if(dividend_is_negative, top % bottom);
        }
    }
    deliver(cpu, quotient_place, SIZE_LONG, quotient);
    store(cpu, remainder_place, SIZE_LONG, remainder);
}
