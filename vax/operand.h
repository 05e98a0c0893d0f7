/*
 * Evaluating operands. A handler evaluates each of its operands once, first to last, since a
 * specifier may change a register that the next one uses.
 */
#ifndef VAX_OPERAND_H
#define VAX_OPERAND_H

#include "vax/access.h"
#include "vax/instruction.h"

/* Where an operand that is to be written lies. */
typedef struct Location {
    bool in_register;
    uint32_t place; /* a register number or a virtual address */
} Location;

/* Changes a register so that a fault changes it back. At most UNDO_LIMIT times an instruction. */
ALWAYS_INLINE void change_register(Cpu *cpu, uint32_t number, uint32_t value)
{
    cpu->undo[cpu->undo_count++] = (Undo){.number = number, .value = cpu->r[number]};
    cpu->r[number] = value;
}

/* The address, before indexing, of a memory operand in any mode but plain displacement. */
uint32_t indirect_base_address(Cpu *cpu, const Operand *operand);

/* The address of an operand that is in memory. */
ALWAYS_INLINE uint32_t operand_address(Cpu *cpu, const Operand *operand)
{
    /* The index register counts as it was before the base register changed. */
    const uint32_t offset = cpu->r[operand->index] * operand->size;
    if (LIKELY(operand->addressing == ADDRESSING_DISPLACEMENT)) {
        return cpu->r[operand->base] + operand->value + offset;
    }
    return indirect_base_address(cpu, operand) + offset;
}

/* Reads an operand of 1, 2 or 4 bytes, zero-extended. */
ALWAYS_INLINE uint32_t read_operand(Cpu *cpu, const Operand *operand, uint32_t size)
{
    if (operand->addressing <= ADDRESSING_CONSTANT) {
        /* A register has no `value`, and a constant's `base` is REGISTER_ZERO. */
        return (cpu->r[operand->base] + operand->value) & size_mask(size);
    }
    return read_virtual(cpu, operand_address(cpu, operand), size);
}

ALWAYS_INLINE Location locate(Cpu *cpu, const Operand *operand)
{
    if (operand->addressing == ADDRESSING_REGISTER) {
        return (Location){.in_register = true, .place = operand->base};
    }
    return (Location){.in_register = false, .place = operand_address(cpu, operand)};
}

/* Reads 1, 2 or 4 bytes of an operand that will be written back; that write cannot fault. */
ALWAYS_INLINE uint32_t load_for_update(Cpu *cpu, Location location, uint32_t size)
{
    if (location.in_register) {
        return cpu->r[location.place] & size_mask(size);
    }
    return read_with_intent(cpu, location.place, size, ACCESS_WRITE);
}

/* Writes 1, 2 or 4 bytes. The rest of a register keeps its value. */
ALWAYS_INLINE void store(Cpu *cpu, Location location, uint32_t size, uint32_t value)
{
    if (location.in_register) {
        uint32_t *r = &cpu->r[location.place];
        *r = (*r & ~size_mask(size)) | (value & size_mask(size));
        return;
    }
    write_virtual(cpu, location.place, size, value);
}

ALWAYS_INLINE void write_operand(Cpu *cpu, const Operand *operand, uint32_t size, uint32_t value)
{
    store(cpu, locate(cpu, operand), size, value);
}

/* For an instruction that writes in several places: takes now the fault that `store` would. */
ALWAYS_INLINE void check_writable(Cpu *cpu, Location location, uint32_t size)
{
    if (!location.in_register) {
        check_access(cpu, location.place, size, ACCESS_WRITE);
    }
}

/* The same for operands of 4, 8 or 16 bytes, as longwords in the order of their addresses. */
void read_wide_operand(Cpu *cpu, const Operand *operand, uint32_t longwords[]);
void load_wide_for_update(Cpu *cpu, Location location, uint32_t size, uint32_t longwords[]);
void store_wide(Cpu *cpu, Location location, uint32_t size, const uint32_t longwords[]);

/* Sets N and Z from `value`, clears V and keeps C, as a move does. */
ALWAYS_INLINE void set_move_conditions(Cpu *cpu, uint32_t value, uint32_t size)
{
    cpu->conditions.result = signed_value(value, size);
    cpu->conditions.overflow = false;
}

/* Sets the condition codes as CMP does; both values are zero-extended. */
ALWAYS_INLINE void set_compare_conditions(Cpu *cpu, uint32_t first, uint32_t second, uint32_t size)
{
    cpu->conditions.result = signed_value(first, size) - signed_value(second, size);
    cpu->conditions.overflow = false;
    cpu->conditions.carry = first < second;
}

/* Defines a handler that passes the operands, and some constants, to an inline function. */
#define SIZED_HANDLER(name, function, ...)                                                         \
    void execute_##name(Cpu *cpu, const Instruction *instruction)                                  \
    {                                                                                              \
        function(cpu, instruction->operands, __VA_ARGS__);                                         \
    }

/* Define the byte, word and long handlers of a family from one function that takes the size. */
#define HANDLERS_BY_SIZE(function)                                                                 \
    SIZED_HANDLER(function##_byte, function, SIZE_BYTE)                                            \
    SIZED_HANDLER(function##_word, function, SIZE_WORD)                                            \
    SIZED_HANDLER(function##_long, function, SIZE_LONG)

#define HANDLERS_BY_SIZE_WITH(name, function, ...)                                                 \
    SIZED_HANDLER(name##_byte, function, SIZE_BYTE, __VA_ARGS__)                                   \
    SIZED_HANDLER(name##_word, function, SIZE_WORD, __VA_ARGS__)                                   \
    SIZED_HANDLER(name##_long, function, SIZE_LONG, __VA_ARGS__)

#endif
