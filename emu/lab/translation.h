/* What translating a trace's addresses costs with other TBs and other page tables. Each TB here
 * replaces by LRU within a set, and is emptied when the address space changes. */
#ifndef EMU_LAB_TRANSLATION_H
#define EMU_LAB_TRANSLATION_H

#include "emu/lab/trace.h"

/* Sets misses[w] for a TB of `sets` sets, a power of two, and w ways, from 1 to `most_ways`. */
void count_tb_misses(const PageTrace *trace, uint32_t sets, uint32_t most_ways, uint64_t *misses);

typedef enum Design {
    DESIGN_LINEAR,
    DESIGN_TWO_LEVEL,
    DESIGN_INVERTED,
    DESIGN_BASE_AND_BOUNDS,
    DESIGN_COUNT
} Design;

/* Bytes are the most that the address spaces which exist together need. */
typedef struct DesignCost {
    uint32_t page_size; /* 0 if it has no pages */
    uint64_t table_bytes;
    uint64_t program_bytes; /* that must be in memory to run with no replacement, none shared */
    uint64_t walks;         /* misses of a TB like the process half of the 11/780's */
    uint64_t reads;         /* of memory, by those walks */
} DesignCost;

/* What labels it in a table. */
const char *design_name(Design design);

/* Runs the trace, whose references must still be to pages, through that design. */
DesignCost measure_design(const PageTrace *trace, Design design);

#endif
