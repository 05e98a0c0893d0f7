/* Branches, loops, CASE and subroutines. A branch operand's value is its target. */
#include "vax/operations.h"
#include "vax/timing.h"

ALWAYS_INLINE void branch_if(Cpu *cpu, bool taken, const Operand *displacement)
{
    if (taken) {
        jump_to(cpu, displacement->value);
    }
}

#define CONDITIONAL_BRANCH(name, opcode)                                                           \
    void execute_branch_##name(Cpu *cpu, const Instruction *instruction)                           \
    {                                                                                              \
        branch_if(cpu, codes_allow(cpu, opcode), &instruction->operands[0]);                       \
    }

CONDITIONAL_BRANCH(not_equal, OPCODE_BNEQ)
CONDITIONAL_BRANCH(equal, OPCODE_BEQL)
CONDITIONAL_BRANCH(greater, OPCODE_BGTR)
CONDITIONAL_BRANCH(not_greater, OPCODE_BLEQ)
CONDITIONAL_BRANCH(not_less, OPCODE_BGEQ)
CONDITIONAL_BRANCH(less, OPCODE_BLSS)
CONDITIONAL_BRANCH(higher, OPCODE_BGTRU)
CONDITIONAL_BRANCH(not_higher, OPCODE_BLEQU)
CONDITIONAL_BRANCH(no_overflow, OPCODE_BVC)
CONDITIONAL_BRANCH(overflow, OPCODE_BVS)
CONDITIONAL_BRANCH(no_carry, OPCODE_BCC)
CONDITIONAL_BRANCH(carry, OPCODE_BCS)

void execute_branch(Cpu *cpu, const Instruction *instruction)
{
    jump_to(cpu, instruction->operands[0].value);
}

void execute_jump(Cpu *cpu, const Instruction *instruction)
{
    jump_to(cpu, operand_address(cpu, &instruction->operands[0]));
}

ALWAYS_INLINE void branch_on_low_bit(Cpu *cpu, const Operand operands[], uint32_t wanted)
{
    branch_if(cpu, (read_operand(cpu, &operands[0], SIZE_LONG) & 1) == wanted, &operands[1]);
}

/* Adds to a loop's index, keeping C, and returns its new value. */
ALWAYS_INLINE int64_t advance_index(Cpu *cpu, const Operand *index, uint32_t step, uint32_t size)
{
    const Location location = locate(cpu, index);
    Outcome outcome = sum_of(load_for_update(cpu, location, size), step, 0, size);
    outcome.carry = cpu->conditions.carry;
    deliver(cpu, location, size, outcome);
    return signed_value(outcome.value, size);
}

/* Branches while the index is more than `margin` below the limit. */
ALWAYS_INLINE void count_up(Cpu *cpu, const Operand operands[], int64_t margin)
{
    const int64_t limit = signed_value(read_operand(cpu, &operands[0], SIZE_LONG), SIZE_LONG);
    branch_if(cpu, advance_index(cpu, &operands[1], 1, SIZE_LONG) + margin < limit, &operands[2]);
}

ALWAYS_INLINE void count_down(Cpu *cpu, const Operand operands[], int64_t last)
{
    branch_if(cpu, advance_index(cpu, &operands[0], UINT32_MAX, SIZE_LONG) >= last, &operands[1]);
}

ALWAYS_INLINE void step(Cpu *cpu, const Operand operands[], uint32_t size)
{
    const int64_t limit = signed_value(read_operand(cpu, &operands[0], size), size);
    const uint32_t addend = read_operand(cpu, &operands[1], size);
    const int64_t index = advance_index(cpu, &operands[2], addend, size);
    branch_if(cpu, addend & sign_bit(size) ? index >= limit : index <= limit, &operands[3]);
}

/* The table of word displacements follows the instruction. */
ALWAYS_INLINE void select_case(Cpu *cpu, const Operand operands[], uint32_t size)
{
    const uint32_t selector = read_operand(cpu, &operands[0], size);
    const uint32_t entry = (selector - read_operand(cpu, &operands[1], size)) & size_mask(size);
    const uint32_t limit = read_operand(cpu, &operands[2], size);
    const uint32_t table = cpu->r[PC];
    uint32_t offset = (limit + 1) * SIZE_WORD;
    if (entry <= limit) {
        offset = sign_extend(read_virtual(cpu, table + entry * SIZE_WORD, SIZE_WORD), SIZE_WORD);
    }
    set_compare_conditions(cpu, entry, limit, size);
    jump_to(cpu, table + offset);
}

SIZED_HANDLER(branch_low_bit_set, branch_on_low_bit, 1)
SIZED_HANDLER(branch_low_bit_clear, branch_on_low_bit, 0)
SIZED_HANDLER(count_up_to_less, count_up, 0)
SIZED_HANDLER(count_up_to_equal, count_up, -1)
SIZED_HANDLER(count_down_to_zero, count_down, 0)
SIZED_HANDLER(count_down_to_one, count_down, 1)
HANDLERS_BY_SIZE(step)
HANDLERS_BY_SIZE(select_case)

void execute_branch_subroutine(Cpu *cpu, const Instruction *instruction)
{
    push_long(cpu, cpu->r[PC]);
    jump_to(cpu, instruction->operands[0].value);
}

void execute_jump_subroutine(Cpu *cpu, const Instruction *instruction)
{
    const uint32_t target = operand_address(cpu, &instruction->operands[0]);
    push_long(cpu, cpu->r[PC]);
    jump_to(cpu, target);
}

void execute_return_subroutine(Cpu *cpu, const Instruction *instruction)
{
    (void)instruction;
    jump_to(cpu, read_virtual(cpu, cpu->r[SP], SIZE_LONG));
    cpu->r[SP] += SIZE_LONG;
}
