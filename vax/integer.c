/* Integer arithmetic, logic and moves. */
#include "vax/operations.h"
#include "vax/timing.h"

ALWAYS_INLINE void update(Cpu *cpu, uint32_t source, const Operand *target, uint32_t size,
                          Operation *operation)
{
    const Location location = locate(cpu, target);
    const uint32_t old = load_for_update(cpu, location, size);
    deliver(cpu, location, size, operation(cpu, source, old, size));
}

ALWAYS_INLINE void by_one(Cpu *cpu, const Operand operands[], uint32_t size, Operation *operation)
{
    update(cpu, 1, &operands[0], size, operation);
}

ALWAYS_INLINE void two_operands(Cpu *cpu, const Operand operands[], uint32_t size,
                                Operation *operation)
{
    update(cpu, read_operand(cpu, &operands[0], size), &operands[1], size, operation);
}

ALWAYS_INLINE void three_operands(Cpu *cpu, const Operand operands[], uint32_t size,
                                  Operation *operation)
{
    const uint32_t source = read_operand(cpu, &operands[0], size);
    const uint32_t target = read_operand(cpu, &operands[1], size);
    deliver(cpu, locate(cpu, &operands[2]), size, operation(cpu, source, target, size));
}

ALWAYS_INLINE void by_count(Cpu *cpu, const Operand operands[], Operation *operation)
{
    const uint32_t count = read_operand(cpu, &operands[0], SIZE_BYTE);
    const uint32_t value = read_operand(cpu, &operands[1], SIZE_LONG);
    deliver(cpu, locate(cpu, &operands[2]), SIZE_LONG, operation(cpu, count, value, SIZE_LONG));
}

/* Applies the operation to a constant: MNEG subtracts from zero, MCOM clears bits of all ones. */
ALWAYS_INLINE void from_constant(Cpu *cpu, const Operand operands[], uint32_t size,
                                 Operation *operation, uint32_t constant)
{
    const uint32_t source = read_operand(cpu, &operands[0], size);
    deliver(cpu, locate(cpu, &operands[1]), size, operation(cpu, source, constant, size));
}

ALWAYS_INLINE void move_value(Cpu *cpu, uint32_t value, const Operand *target, uint32_t size)
{
    write_operand(cpu, target, size, value);
    set_move_conditions(cpu, value, size);
}

ALWAYS_INLINE void widen(Cpu *cpu, const Operand operands[], uint32_t from, uint32_t to)
{
    move_value(cpu, read_operand(cpu, &operands[0], from), &operands[1], to);
}

ALWAYS_INLINE void move(Cpu *cpu, const Operand operands[], uint32_t size)
{
    widen(cpu, operands, size, size);
}

ALWAYS_INLINE void clear(Cpu *cpu, const Operand operands[], uint32_t size)
{
    move_value(cpu, 0, &operands[0], size);
}

ALWAYS_INLINE void convert(Cpu *cpu, const Operand operands[], uint32_t from, uint32_t to)
{
    const int64_t value = signed_value(read_operand(cpu, &operands[0], from), from);
    deliver(cpu, locate(cpu, &operands[1]), to, narrowed(value, to));
}

ALWAYS_INLINE void compare(Cpu *cpu, const Operand operands[], uint32_t size)
{
    const uint32_t first = read_operand(cpu, &operands[0], size);
    set_compare_conditions(cpu, first, read_operand(cpu, &operands[1], size), size);
}

ALWAYS_INLINE void test(Cpu *cpu, const Operand operands[], uint32_t size)
{
    set_compare_conditions(cpu, read_operand(cpu, &operands[0], size), 0, size);
}

ALWAYS_INLINE void test_bits(Cpu *cpu, const Operand operands[], uint32_t size)
{
    const uint32_t mask = read_operand(cpu, &operands[0], size);
    set_move_conditions(cpu, mask & read_operand(cpu, &operands[1], size), size);
}

HANDLERS_BY_SIZE_WITH(add2, two_operands, add)
HANDLERS_BY_SIZE_WITH(add3, three_operands, add)
HANDLERS_BY_SIZE_WITH(subtract2, two_operands, subtract)
HANDLERS_BY_SIZE_WITH(subtract3, three_operands, subtract)
HANDLERS_BY_SIZE_WITH(multiply2, two_operands, multiply)
HANDLERS_BY_SIZE_WITH(multiply3, three_operands, multiply)
HANDLERS_BY_SIZE_WITH(divide2, two_operands, divide)
HANDLERS_BY_SIZE_WITH(divide3, three_operands, divide)
HANDLERS_BY_SIZE_WITH(set_bits2, two_operands, set_bits)
HANDLERS_BY_SIZE_WITH(set_bits3, three_operands, set_bits)
HANDLERS_BY_SIZE_WITH(clear_bits2, two_operands, clear_bits)
HANDLERS_BY_SIZE_WITH(clear_bits3, three_operands, clear_bits)
HANDLERS_BY_SIZE_WITH(exclusive_or2, two_operands, exclusive_or)
HANDLERS_BY_SIZE_WITH(exclusive_or3, three_operands, exclusive_or)
HANDLERS_BY_SIZE_WITH(increment, by_one, add)
HANDLERS_BY_SIZE_WITH(decrement, by_one, subtract)
HANDLERS_BY_SIZE_WITH(negate, from_constant, subtract, 0)
HANDLERS_BY_SIZE_WITH(complement, from_constant, clear_bits, UINT32_MAX)
HANDLERS_BY_SIZE(move)
HANDLERS_BY_SIZE(clear)
HANDLERS_BY_SIZE(compare)
HANDLERS_BY_SIZE(test)
HANDLERS_BY_SIZE(test_bits)
SIZED_HANDLER(add_with_carry, two_operands, SIZE_LONG, add_carry)
SIZED_HANDLER(subtract_with_carry, two_operands, SIZE_LONG, subtract_carry)
SIZED_HANDLER(widen_byte_word, widen, SIZE_BYTE, SIZE_WORD)
SIZED_HANDLER(widen_byte_long, widen, SIZE_BYTE, SIZE_LONG)
SIZED_HANDLER(widen_word_long, widen, SIZE_WORD, SIZE_LONG)
SIZED_HANDLER(convert_byte_word, convert, SIZE_BYTE, SIZE_WORD)
SIZED_HANDLER(convert_byte_long, convert, SIZE_BYTE, SIZE_LONG)
SIZED_HANDLER(convert_word_byte, convert, SIZE_WORD, SIZE_BYTE)
SIZED_HANDLER(convert_word_long, convert, SIZE_WORD, SIZE_LONG)
SIZED_HANDLER(convert_long_byte, convert, SIZE_LONG, SIZE_BYTE)
SIZED_HANDLER(convert_long_word, convert, SIZE_LONG, SIZE_WORD)

void execute_add_interlocked(Cpu *cpu, const Instruction *instruction)
{
    const uint32_t source = read_operand(cpu, &instruction->operands[0], SIZE_WORD);
    const Location location = locate(cpu, &instruction->operands[1]);
    const uint32_t old = load_for_update(cpu, location, SIZE_WORD);
    if (!location.in_register && location.place % SIZE_WORD != 0) {
        cpu_fault(cpu, VECTOR_RESERVED_OPERAND);
    }
    deliver(cpu, location, SIZE_WORD, sum_of(old, source, 0, SIZE_WORD));
}

ALWAYS_INLINE void push_value(Cpu *cpu, uint32_t value)
{
    push_long(cpu, value);
    set_move_conditions(cpu, value, SIZE_LONG);
}

void execute_push_long(Cpu *cpu, const Instruction *instruction)
{
    push_value(cpu, read_operand(cpu, &instruction->operands[0], SIZE_LONG));
}

void execute_push_address(Cpu *cpu, const Instruction *instruction)
{
    push_value(cpu, operand_address(cpu, &instruction->operands[0]));
}

void execute_move_address(Cpu *cpu, const Instruction *instruction)
{
    const uint32_t address = operand_address(cpu, &instruction->operands[0]);
    move_value(cpu, address, &instruction->operands[1], SIZE_LONG);
}

void execute_rotate_long(Cpu *cpu, const Instruction *instruction)
{
    by_count(cpu, instruction->operands, rotate);
}

void execute_shift_long(Cpu *cpu, const Instruction *instruction)
{
    by_count(cpu, instruction->operands, shift);
}

void execute_index(Cpu *cpu, const Instruction *instruction)
{
    enum { SUBSCRIPT, LOW, HIGH, ELEMENT_SIZE, INDEX_IN, INDEX_OUT };
    int64_t values[INDEX_OUT];
    for (uint32_t i = 0; i < INDEX_OUT; i++) {
        values[i] =
            signed_value(read_operand(cpu, &instruction->operands[i], SIZE_LONG), SIZE_LONG);
    }
    const uint32_t index =
        (uint32_t)(values[INDEX_IN] + values[SUBSCRIPT]) * (uint32_t)values[ELEMENT_SIZE];
    deliver(cpu, locate(cpu, &instruction->operands[INDEX_OUT]), SIZE_LONG,
            (Outcome){.value = index});
    if (values[SUBSCRIPT] < values[LOW] || values[SUBSCRIPT] > values[HIGH]) {
        cpu_trap(cpu, TRAP_SUBSCRIPT_RANGE);
    }
}
