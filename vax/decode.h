/* From bytes to a decoded instruction. */
#ifndef VAX_DECODE_H
#define VAX_DECODE_H

#include "vax/cpu.h"
#include "vax/instruction.h"

/* No instruction is longer: two opcode bytes and six indexed octaword immediates. */
enum { INSTRUCTION_LENGTH_LIMIT = 2 + OPERAND_LIMIT * (2 + SIZE_OCTA) };

/*
 * Decodes the instruction whose virtual address is `address`. False if it needs more than
 * `available` bytes. One that cannot run ends at the offending byte and gets a handler that faults.
 */
bool decode_instruction(const uint8_t *bytes, uint32_t available, uint32_t address,
                        TimingModel timing, Instruction *instruction);

/* Whether the bytes that follow may be the next instruction. */
bool instruction_falls_through(const Instruction *instruction);

#endif
