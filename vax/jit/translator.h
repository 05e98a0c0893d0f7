/* The inside of a Jit, which the dispatcher and the runtime share. */
#ifndef VAX_JIT_TRANSLATOR_H
#define VAX_JIT_TRANSLATOR_H

#include "vax/jit/generate.h"
#include "vax/jit/jit.h"
#include "vax/jit/path.h"

enum { HEAT_SLOTS = 1 << 17 };

struct Jit {
    Cpu *cpu;
    CodeSpace *space;
    SharedCode shared;
    bool is_eager;
    bool is_broken; /* the host has refused to make code executable */

    /* While translated code runs. */
    uint64_t budget_end;      /* the cycle at which the budget is spent */
    int64_t written_at_entry; /* Scratch.written, so that a change can be told */
    ExitSite *left_by;
    bool must_interpret; /* the instruction at the PC, whatever the deadline */

    uint32_t missed_runs;     /* slow for want of an installation */
    uint64_t transient_cycle; /* when a transient block last ran */
    uint8_t heat[HEAT_SLOTS]; /* of addresses that have no region, by a hash */
    CodePages pages;
    HotPath path; /* recorded, and waiting to be translated unless it is empty */
    Ir ir;
    Generator generator;
    Regions regions;
};

#endif
