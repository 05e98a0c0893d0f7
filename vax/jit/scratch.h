/*
 * The part of a Cpu that only translated code uses. None of it is state: the runtime fills it in
 * before translated code runs, and takes it apart afterwards.
 */
#ifndef VAX_JIT_SCRATCH_H
#define VAX_JIT_SCRATCH_H

#include <stdint.h>

enum { SPILL_SLOTS = 32, HOST_REGISTER_LIMIT = 32 };

/* An instruction may set N, Z and V and keep C, so the two parts are remembered apart. */
typedef enum CodesPart { PART_NZV, PART_CARRY, CODES_PARTS } CodesPart;

/* The condition codes, as the operations that would compute them: see vax/jit/codes.h. */
typedef struct StoredCodes {
    uint32_t operands[CODES_PARTS][2];
    uint8_t forms[4]; /* by part; there are four so that one longword store sets both */
} StoredCodes;

typedef struct Scratch {
    StoredCodes codes;
    uint64_t counts;          /* the detailed model's counters, packed as vax/jit/accounts.h says */
    int64_t written;          /* the budget when the last write entered the write buffer */
    const uint8_t *code_base; /* what the table of jumps counts from */
    uint64_t registers[HOST_REGISTER_LIMIT]; /* the host's, while the runtime serves a site */
    uint64_t spills[SPILL_SLOTS];
} Scratch;

#endif
