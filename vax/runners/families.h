/*
 * What the runners do, a function for each family of instructions. Each returns false, with nothing
 * changed, to leave the instruction to its handler.
 */
#ifndef VAX_RUNNERS_FAMILIES_H
#define VAX_RUNNERS_FAMILIES_H

#include "vax/operations.h"
#include "vax/runners/attempt.h"

ALWAYS_INLINE bool move_value(Attempt *attempt, uint32_t value, uint32_t number, uint32_t size)
{
    OperandCell target;
    if (!find_cell(attempt, number, size, ACCESS_WRITE, &target)) {
        return false;
    }
    commit_value(attempt, target, size, value);
    set_move_conditions(attempt->cpu, value, size);
    return true;
}

ALWAYS_INLINE bool move(Attempt *attempt, uint32_t from, uint32_t to)
{
    uint32_t value;
    return find_value(attempt, 0, from, &value) && move_value(attempt, value, 1, to);
}

ALWAYS_INLINE bool clear(Attempt *attempt, uint32_t size)
{
    return move_value(attempt, 0, 0, size);
}

/* A quadword is two longwords: in neighbouring registers, or in one page. */
ALWAYS_INLINE OperandCell high_half(OperandCell cell)
{
    return cell.in_register ? (OperandCell){.in_register = true, .number = cell.number + 1}
                            : (OperandCell){.bytes = cell.bytes + SIZE_LONG};
}

ALWAYS_INLINE bool move_halves(Attempt *attempt, uint32_t low, uint32_t high, uint32_t number)
{
    OperandCell target;
    if (!find_cell(attempt, number, SIZE_QUAD, ACCESS_WRITE, &target)) {
        return false;
    }
    commit_value(attempt, target, SIZE_LONG, low);
    put_value(attempt->cpu, high_half(target), SIZE_LONG, high);
    set_move_conditions(attempt->cpu, high | (low != 0), SIZE_LONG);
    return true;
}

ALWAYS_INLINE bool move_quad(Attempt *attempt, bool has_source)
{
    if (!has_source) {
        return move_halves(attempt, 0, 0, 0);
    }
    const Operand *operand = &attempt->operands[0];
    if (is_direct(attempt, 0) && operand->addressing == ADDRESSING_CONSTANT) {
        return move_halves(attempt, operand->value, 0, 1);
    }
    OperandCell source;
    return find_cell(attempt, 0, SIZE_QUAD, ACCESS_READ, &source) &&
           move_halves(attempt, cell_value(attempt->cpu, source, SIZE_LONG),
                       cell_value(attempt->cpu, high_half(source), SIZE_LONG), 1);
}

ALWAYS_INLINE bool move_address(Attempt *attempt, uint32_t size)
{
    uint32_t address;
    return find_address(attempt, 0, size, &address) && move_value(attempt, address, 1, SIZE_LONG);
}

ALWAYS_INLINE bool push_value(Attempt *attempt, uint32_t value)
{
    Cpu *cpu = attempt->cpu;
    const uint32_t top = cpu->r[SP] - SIZE_LONG;
    OperandCell target;
    if (!reach(cpu, top, SIZE_LONG, ACCESS_WRITE, &target)) {
        return false;
    }
    commit_value(attempt, target, SIZE_LONG, value);
    cpu->r[SP] = top;
    set_move_conditions(cpu, value, SIZE_LONG);
    return true;
}

ALWAYS_INLINE bool push(Attempt *attempt, uint32_t size)
{
    uint32_t value;
    return find_value(attempt, 0, size, &value) && push_value(attempt, value);
}

ALWAYS_INLINE bool push_address(Attempt *attempt, uint32_t size)
{
    uint32_t address;
    return find_address(attempt, 0, size, &address) && push_value(attempt, address);
}

ALWAYS_INLINE bool put_outcome(Attempt *attempt, OperandCell target, uint32_t size, Outcome outcome)
{
    commit_value(attempt, target, size, outcome.value);
    set_outcome_conditions(attempt->cpu, outcome, size);
    return true;
}

ALWAYS_INLINE bool convert(Attempt *attempt, uint32_t from, uint32_t to)
{
    uint32_t value;
    OperandCell target;
    return find_value(attempt, 0, from, &value) &&
           find_cell(attempt, 1, to, ACCESS_WRITE, &target) &&
           put_outcome(attempt, target, to, narrowed(signed_value(value, from), to));
}

ALWAYS_INLINE bool update(Attempt *attempt, uint32_t source, uint32_t number, uint32_t size,
                          Operation *operation)
{
    const Cpu *cpu = attempt->cpu;
    OperandCell target;
    return find_cell(attempt, number, size, ACCESS_WRITE, &target) &&
           put_outcome(attempt, target, size,
                       operation(cpu, source, cell_value(cpu, target, size), size));
}

ALWAYS_INLINE bool by_one(Attempt *attempt, uint32_t size, Operation *operation)
{
    return update(attempt, 1, 0, size, operation);
}

ALWAYS_INLINE bool two_operands(Attempt *attempt, uint32_t size, Operation *operation)
{
    uint32_t source;
    return find_value(attempt, 0, size, &source) && update(attempt, source, 1, size, operation);
}

/* Only the first operand may be other than a longword. */
ALWAYS_INLINE bool three_operands(Attempt *attempt, uint32_t first_size, Operation *operation)
{
    uint32_t source;
    uint32_t other;
    OperandCell target;
    return find_value(attempt, 0, first_size, &source) &&
           find_value(attempt, 1, SIZE_LONG, &other) &&
           find_cell(attempt, 2, SIZE_LONG, ACCESS_WRITE, &target) &&
           put_outcome(attempt, target, SIZE_LONG,
                       operation(attempt->cpu, source, other, SIZE_LONG));
}

ALWAYS_INLINE bool from_constant(Attempt *attempt, Operation *operation, uint32_t constant)
{
    uint32_t source;
    OperandCell target;
    return find_value(attempt, 0, SIZE_LONG, &source) &&
           find_cell(attempt, 1, SIZE_LONG, ACCESS_WRITE, &target) &&
           put_outcome(attempt, target, SIZE_LONG,
                       operation(attempt->cpu, source, constant, SIZE_LONG));
}

ALWAYS_INLINE bool test(Attempt *attempt, uint32_t size)
{
    uint32_t value;
    if (!find_value(attempt, 0, size, &value)) {
        return false;
    }
    commit(attempt);
    set_compare_conditions(attempt->cpu, value, 0, size);
    return true;
}

ALWAYS_INLINE bool compare(Attempt *attempt, uint32_t size)
{
    uint32_t first;
    uint32_t second;
    if (!find_value(attempt, 0, size, &first) || !find_value(attempt, 1, size, &second)) {
        return false;
    }
    commit(attempt);
    set_compare_conditions(attempt->cpu, first, second, size);
    return true;
}

ALWAYS_INLINE bool test_bits(Attempt *attempt, uint32_t size)
{
    uint32_t mask;
    uint32_t bits;
    if (!find_value(attempt, 0, size, &mask) || !find_value(attempt, 1, size, &bits)) {
        return false;
    }
    commit(attempt);
    set_move_conditions(attempt->cpu, mask & bits, size);
    return true;
}

ALWAYS_INLINE bool branch_if(Attempt *attempt, bool is_taken)
{
    commit(attempt);
    attempt->is_taken = is_taken;
    return true;
}

ALWAYS_INLINE bool branch(Attempt *attempt, OpcodeNumber opcode)
{
    return branch_if(attempt, codes_allow(attempt->cpu, opcode));
}

ALWAYS_INLINE bool branch_on_low_bit(Attempt *attempt, uint32_t wanted)
{
    uint32_t value;
    return find_value(attempt, 0, SIZE_LONG, &value) && branch_if(attempt, (value & 1) == wanted);
}

ALWAYS_INLINE bool branch_on_bit(Attempt *attempt, uint32_t wanted)
{
    const Cpu *cpu = attempt->cpu;
    uint32_t position;
    if (!find_value(attempt, 0, SIZE_LONG, &position)) {
        return false;
    }
    if (is_direct(attempt, 1)) {
        return position < FIELD_LIMIT &&
               branch_if(attempt, (cpu->r[attempt->operands[1].base] >> position & 1) == wanted);
    }
    uint32_t base;
    OperandCell byte;
    return find_address(attempt, 1, SIZE_BYTE, &base) &&
           reach(cpu, byte_of_bit(base, position), SIZE_BYTE, ACCESS_READ, &byte) &&
           branch_if(attempt, (cell_value(cpu, byte, SIZE_BYTE) >> position % 8 & 1) == wanted);
}

/* Adds to a loop's index, keeping C. The new index is then Conditions.result. */
ALWAYS_INLINE bool advance_index(Attempt *attempt, uint32_t number, uint32_t step)
{
    Conditions *conditions = &attempt->cpu->conditions;
    const bool carry = conditions->carry;
    const bool is_done = update(attempt, step, number, SIZE_LONG, add);
    conditions->carry = carry;
    return is_done;
}

/* Branches while the index is more than `margin` below the limit. */
ALWAYS_INLINE bool count_up(Attempt *attempt, int64_t margin)
{
    uint32_t limit;
    if (!find_value(attempt, 0, SIZE_LONG, &limit) || !advance_index(attempt, 1, 1)) {
        return false;
    }
    attempt->is_taken = attempt->cpu->conditions.result + margin < signed_value(limit, SIZE_LONG);
    return true;
}

ALWAYS_INLINE bool count_down(Attempt *attempt, int64_t last)
{
    if (!advance_index(attempt, 0, UINT32_MAX)) {
        return false;
    }
    attempt->is_taken = attempt->cpu->conditions.result >= last;
    return true;
}

#endif
