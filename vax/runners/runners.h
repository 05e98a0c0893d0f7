/*
 * The interpreter's quick way through a block.
 *
 * A common instruction has a runner for each way of placing its operands in registers and memory.
 * The runner does the usual case, keeps no accounts, and ends by calling the next instruction's.
 * It never faults: where a page is not in the cache of host pointers it changes nothing, and leaves
 * the instruction to its handler.
 *
 * Such a stretch ends with a branch that is taken or with a handler, so the calls nest no deeper
 * than a block is long even where the compiler does not turn them into jumps. The last runner
 * settles the cycles and the count since `first`, sets the PC, and returns its instruction.
 */
#ifndef VAX_RUNNERS_RUNNERS_H
#define VAX_RUNNERS_RUNNERS_H

#include "vax/instruction.h"

/* The runner that suits any instruction. */
Runner run_by_handler;

/* Sets Instruction.run throughout a block. */
void choose_runners(Instruction instructions[], uint32_t count);

#endif
