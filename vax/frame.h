/*
 * The frame that CALLG and CALLS build, from FP upward:
 *
 *   condition handler (zero)
 *   status: alignment<31:30>, made by CALLS<29>, registers saved<27:16>, PSW<15:5>
 *   AP, FP and PC of the caller
 *   the registers that the entry mask names, R0 first
 *   0 to 3 bytes that aligned the stack; then, for CALLS, the count of arguments
 */
#ifndef VAX_FRAME_H
#define VAX_FRAME_H

#include <stdint.h>

#include "vax/psl.h"

enum { FRAME_HANDLER, FRAME_STATUS, FRAME_AP, FRAME_FP, FRAME_PC, FRAME_REGISTERS };

#define FRAME_ALIGNMENT_SHIFT 30
#define FRAME_MADE_BY_CALLS 0x20000000U
#define FRAME_MASK_SHIFT 16

#define ENTRY_REGISTERS 0x0FFFU
#define ENTRY_MUST_BE_ZERO 0x3000U
#define ENTRY_IV 0x4000U
#define ENTRY_DV 0x8000U

#define PSL_TRAP_ENABLES (PSL_DV | PSL_FU | PSL_IV)

/* How many registers a mask of 16 bits names. */
static inline uint32_t count_registers(uint32_t mask)
{
    mask -= mask >> 1 & 0x5555;
    mask = (mask & 0x3333) + (mask >> 2 & 0x3333);
    mask = (mask + (mask >> 4)) & 0x0F0F;
    return (mask + (mask >> 8)) & 0x1F;
}

#endif
