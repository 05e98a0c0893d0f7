/* A decoded instruction, and the functions that execute one. */
#ifndef VAX_INSTRUCTION_H
#define VAX_INSTRUCTION_H

#include <stddef.h>
#include <stdint.h>

#include "vax/opcodes.h"

/*
 * The addressing modes that remain after decoding. Literals, immediates and branch targets become
 * constants; absolute and PC-relative addresses become displacements from REGISTER_ZERO.
 */
typedef enum Addressing {
    ADDRESSING_REGISTER,
    ADDRESSING_CONSTANT, /* `value` is the first longword; any others are zero */
    ADDRESSING_DISPLACEMENT,
    ADDRESSING_DISPLACEMENT_DEFERRED,
    ADDRESSING_AUTOINCREMENT,
    ADDRESSING_AUTOINCREMENT_DEFERRED,
    ADDRESSING_AUTODECREMENT,
} Addressing;

typedef struct Operand {
    uint8_t addressing; /* Addressing */
    uint8_t base;       /* register number */
    uint8_t index;      /* register number, or REGISTER_ZERO */
    uint8_t size;       /* in bytes */
    uint32_t value;
} Operand;

/* See vax/runners/runners.h. */
typedef const struct Instruction *Runner(struct Cpu *cpu, const struct Instruction *instruction,
                                         const struct Instruction *first);

typedef struct Instruction {
    Runner *run; /* set once it is in a block */
    Handler *execute;
    struct Block *sequel; /* where the interpreter last went from here: only a guess, or NULL */
    uint32_t address;     /* virtual */
    uint32_t next_address;
    uint16_t cycles;        /* charged before it runs */
    uint16_t cycles_before; /* the sum of that over the earlier instructions of its block */
    uint16_t opcode;
    int16_t leap; /* how many instructions on its branch leads, if that stays in the block; or 0 */
    Operand operands[OPERAND_LIMIT];
} Instruction;

static inline DataType operand_type(const Instruction *instruction, uint32_t number)
{
    return (DataType)opcodes[instruction->opcode].operands[number].type;
}

/* The instruction's branch displacement, or NULL. */
static inline const Operand *branch_operand(const Instruction *instruction)
{
    const OperandKind *kinds = opcodes[instruction->opcode].operands;
    for (uint32_t i = 0; kinds[i].access != OPERAND_NONE; i++) {
        if (kinds[i].access == OPERAND_BRANCH) {
            return &instruction->operands[i];
        }
    }
    return NULL;
}

/* Each is named in the table; one may serve several opcodes. */
#define INSTRUCTION(number, name, handler, ...) Handler execute_##handler;
#include "vax/opcodes.def"
#undef INSTRUCTION

/* What the decoder puts in place of an instruction that cannot run. */
Handler execute_reserved_instruction;
Handler execute_reserved_addressing_mode;

#endif
