/*
 * What the string instructions share.
 *
 * Once its operands are evaluated, a character string instruction sets PSL<FPD> and works from the
 * registers that it is to leave its results in, so that a fault or an interrupt loses nothing.
 * A length is the low word of its register. The byte above it in R0 holds the instruction's
 * character or mask, and condition codes that are known at the start wait in the PSL.
 */
#ifndef VAX_STRINGS_STRING_H
#define VAX_STRINGS_STRING_H

#include "vax/exception.h"
#include "vax/operand.h"
#include "vax/timing.h"

enum { LENGTH_MASK = 0xFFFF, CHARACTER_SHIFT = 16 };

typedef struct String {
    uint32_t length;
    uint32_t address;
} String;

/* Evaluates a length and the address after it. */
ALWAYS_INLINE String read_string_operands(Cpu *cpu, const Operand operands[2])
{
    const uint32_t length = read_operand(cpu, &operands[0], SIZE_WORD);
    return (String){.length = length, .address = operand_address(cpu, &operands[1])};
}

static inline bool is_resuming(const Cpu *cpu)
{
    return cpu->psl & PSL_FPD;
}

/* Sets PSL<FPD>, with the first string and the character in R0 and R1. */
static inline void begin_string(Cpu *cpu, String string, uint32_t character)
{
    cpu->r[0] = character << CHARACTER_SHIFT | string.length;
    cpu->r[1] = string.address;
    cpu->psl |= PSL_FPD;
}

static inline void end_string(Cpu *cpu)
{
    cpu->r[0] &= LENGTH_MASK;
    cpu->psl &= ~PSL_FPD;
}

static inline uint8_t string_character(const Cpu *cpu)
{
    return (uint8_t)(cpu->r[0] >> CHARACTER_SHIFT);
}

/* The length in register `number`; the string's address is in the next one. */
static inline uint32_t string_left(const Cpu *cpu, uint32_t number)
{
    return cpu->r[number] & LENGTH_MASK;
}

static inline void advance_string(Cpu *cpu, uint32_t number, uint32_t count)
{
    cpu->r[number] -= count;
    cpu->r[number + 1] += count;
}

static inline uint32_t lesser(uint32_t first, uint32_t second)
{
    return first < second ? first : second;
}

static inline uint32_t longwords_in(uint32_t bytes)
{
    return (bytes + SIZE_LONG - 1) / SIZE_LONG;
}

#endif
