/* The portable engine: it runs blocks of instructions that were decoded once. */
#ifndef VAX_INTERPRETER_H
#define VAX_INTERPRETER_H

#include "vax/code_cache.h"

/* PSL bits that the engines do not look at: while any is set, use interpreter_step(). */
#define PSL_NEEDS_STEPPING (PSL_T | PSL_FPD | PSL_CM)

/* Runs until Cpu.deadline: at least one instruction, unless a hook stops it. */
void interpreter_run(Cpu *cpu);

/* Runs one instruction, whatever the PSL, unless a hook stops it. */
void interpreter_step(Cpu *cpu);

/* For the translator, which leaves to the interpreter what is cold or hard. */

/* Fetches from the PC, which may fault, and returns the block there. No hook is called. */
Block *interpreter_find_block(Cpu *cpu);

/* Runs a block from its start until it leaves, loops or meets the deadline. */
void interpreter_run_block(Cpu *cpu, Block *block);

/* Runs one instruction of a block, with its fetch under `detailed` timing. */
void interpreter_execute(Cpu *cpu, const Block *block, const Instruction *instruction);

/* That fetch alone, for an instruction whose pages are in the TB. */
void interpreter_fetch_again(Cpu *cpu, const Instruction *instruction);

/* What comes before any handler. */
ALWAYS_INLINE void begin_instruction(Cpu *cpu, const Instruction *instruction)
{
    cpu->instruction_pc = instruction->address;
    cpu->r[PC] = instruction->next_address;
    cpu->undo_count = 0;
    cpu->cycles += instruction->cycles;
    cpu->instructions++;
}

ALWAYS_INLINE void interpret(Cpu *cpu, const Instruction *instruction)
{
    begin_instruction(cpu, instruction);
    instruction->execute(cpu, instruction);
}

/*
 * Runs at least one instruction of a block, from `first` on, and returns the last that it ran. Only
 * for `fast` timing, with PSL<IV> clear.
 */
ALWAYS_INLINE const Instruction *run_stretch(Cpu *cpu, const Block *block, const Instruction *first)
{
    if (LIKELY(cpu->cycles + block->cycles < cpu->deadline)) {
        return first->run(cpu, first, first);
    }
    interpret(cpu, first);
    return first;
}

/* The instruction of the block that runs after this one, or NULL if the engine must look around. */
ALWAYS_INLINE const Instruction *successor(const Cpu *cpu, const Instruction *instruction,
                                           const Instruction *end)
{
    if (UNLIKELY(cpu->cycles >= cpu->deadline)) {
        return NULL;
    }
    if (cpu->r[PC] == instruction->next_address) {
        return instruction + 1 != end ? instruction + 1 : NULL;
    }
    return instruction->leap != 0 ? instruction + instruction->leap : NULL;
}

#endif
