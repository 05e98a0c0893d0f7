/*
 * Finding what to translate. Once an address is hot, the interpreter runs on from it while the
 * instructions are written down: across branches and pages, and through calls that soon return.
 */
#ifndef VAX_JIT_PATH_H
#define VAX_JIT_PATH_H

#include "vax/jit/regions.h"

enum { PATH_LIMIT = 48 };

typedef struct PathStep {
    Instruction instruction;
    CodePage *first_page;
    CodePage *last_page; /* another, if the instruction spans two */
    uint32_t next_pc;    /* where it led */
    uint32_t status;     /* of the frame that a CALLG or CALLS built, or a RET removed */
    bool is_followed; /* a return whose call is on the path, so that `next_pc` is as good as sure */
} PathStep;

typedef struct HotPath {
    Mode mode;
    uint32_t count;
    uint32_t depth;      /* of the calls that have not returned */
    uint32_t outer_call; /* the number of the first of those */
    PathStep steps[PATH_LIMIT];
} HotPath;

/*
 * Runs at least one instruction from the PC, which has been fetched from. An instruction may fault,
 * and the path then holds those before it.
 */
void path_record(HotPath *path, CodePages *pages, Regions *regions);

/* Cuts off a procedure that was entered and not left: it is better served by a region of its own.
 */
void path_trim(HotPath *path);

/* Whether the instruction's operands or its data decide where it leads. */
bool leads_anywhere(const Instruction *instruction);

#endif
