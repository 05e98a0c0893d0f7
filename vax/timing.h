/* What instructions cost. doc/timing.md says which figures are published, fitted or guessed. */
#ifndef VAX_TIMING_H
#define VAX_TIMING_H

#include "vax/cpu.h"
#include "vax/instruction.h"

enum {
    BRANCH_CYCLES = 2,     /* to refill the instruction buffer after a jump */
    EXCEPTION_CYCLES = 40, /* to enter a handler, without the pushes */
    TB_MISS_CYCLES = 21,
    UNALIGNED_CYCLES = 4,   /* the microtrap, without the second reference */
    STRING_LOOP_CYCLES = 4, /* one turn of a string instruction that writes a longword */
    FETCH_MISS_CYCLES = 4,
    IO_CYCLES = 8, /* a device register's answer */
};

/* What one reference costs before any simulated stall: `fast` folds the average stall in. */
uint32_t reference_cycles(TimingModel timing);

/* The cycles charged before an instruction runs: its opcode's and its specifiers'. */
uint32_t instruction_cycles(const Instruction *instruction, TimingModel timing);

/* Work that depends on the operands, such as a string's length. */
static inline void charge_cycles(Cpu *cpu, uint32_t cycles)
{
    cpu->cycles += cycles;
}

/* Longword references that the instruction table does not count. */
static inline void charge_references(Cpu *cpu, uint32_t count)
{
    cpu->cycles += count * cpu->reference_cycles;
}

static inline void jump_to(Cpu *cpu, uint32_t address)
{
    cpu->r[PC] = address;
    cpu->cycles += BRANCH_CYCLES;
}

#endif
