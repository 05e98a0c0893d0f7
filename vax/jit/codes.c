#include "vax/jit/codes.h"

#include "vax/operations.h"

static uint32_t bits_of(Outcome outcome, uint32_t size)
{
    const int64_t value = signed_value(outcome.value, size);
    return (value < 0) * PSL_N | (value == 0) * PSL_Z | outcome.overflow * PSL_V |
           outcome.carry * PSL_C;
}

static uint32_t evaluate_part(const Cpu *cpu, CodesPart part)
{
    const StoredCodes *codes = &cpu->scratch.codes;
    const uint32_t *operands = codes->operands[part];
    const uint32_t size = codes->forms[part] % 4 + 1U;
    const uint32_t first = operands[0] & size_mask(size);
    const uint32_t second = operands[1] & size_mask(size);
    switch (form_kind(codes->forms[part])) {
    case CODES_BITS:
        return first;
    case CODES_VALUE:
        return bits_of((Outcome){.value = first}, size);
    case CODES_NARROWED:
        return bits_of(narrowed(signed_value(operands[0], SIZE_LONG), size), size);
    case CODES_COMPARE:
        return (signed_value(first, size) < signed_value(second, size)) * PSL_N |
               (first == second) * PSL_Z | (first < second) * PSL_C;
    case CODES_SUM:
        return bits_of(add(cpu, second, (first - second) & size_mask(size), size), size);
    case CODES_DIFFERENCE:
        return bits_of(subtract(cpu, second, (first + second) & size_mask(size), size), size);
    case CODES_PRODUCT:
        return bits_of(multiply(cpu, first, second, size), size);
    case CODES_SHIFT:
        return bits_of(shift(cpu, first, second, size), size);
    case CODES_QUADWORD:
        return bits_of((Outcome){.value = second | (first != 0)}, size);
    default:
        return 0;
    }
}

uint32_t codes_evaluate(const Cpu *cpu)
{
    const uint32_t with_carry = evaluate_part(cpu, PART_CARRY);
    if (form_kind(cpu->scratch.codes.forms[PART_NZV]) == CODES_AS_CARRY) {
        return with_carry;
    }
    return (evaluate_part(cpu, PART_NZV) & ~PSL_C) | (with_carry & PSL_C);
}
