/*
 * Turns the intermediate form into host code, through the allocator and the back end:
 *
 *   entries    the checks of the PC, of the page and of the budget
 *   body       the path itself, with no jump that is usually taken
 *   links      for each branch off the path: store the codes, settle, and jump to the next region
 *   cold code  elsewhere: for each rare exit, a trap to the runtime with the number of its site
 */
#ifndef VAX_JIT_GENERATE_H
#define VAX_JIT_GENERATE_H

#include "vax/jit/allocator.h"
#include "vax/jit/code_space.h"
#include "vax/jit/regions.h"

/* The code that all regions share. */
typedef struct SharedCode {
    const uint8_t *base; /* of the code space; here a dispatch goes if it finds no region */
    Gateway gateway;
    uint32_t through_table[MODE_COUNT]; /* offsets of code that dispatches on Cpu.r[PC] */
    const uint8_t *routines[ROUTINE_COUNT];
} SharedCode;

/* A jump of the body to a site. */
typedef struct SiteJump {
    Jump jump;
    uint32_t site;
} SiteJump;

typedef struct Generator {
    const SharedCode *shared;
    Regions *regions;
    /* The rest is for one region. */
    Ir *ir;
    Draft *draft;
    CodeRegion *region;
    const uint8_t *loop_top;
    const struct PathStep *resumable; /* whose Resumption waits for its checkpoint, or NULL */
    uint32_t jump_count;
    SiteJump jumps[IR_OP_LIMIT];
    Allocator allocator;
} Generator;

/*
 * Writes the code of `region`, whose PC, key and mode are set, and fills in the rest of it. The
 * passes have run. False if the code cannot be used.
 */
bool generate_region(Generator *generator, Ir *ir, Draft *draft, CodeRegion *region);

#endif
