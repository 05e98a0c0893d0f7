/* The passes over the intermediate form, in the order in which they run. */
#ifndef VAX_JIT_PASSES_H
#define VAX_JIT_PASSES_H

#include "vax/jit/ir.h"

/*
 * Lets one probe serve the later references that lie a known, short distance from it. It then
 * vouches for all their bytes, and bails out where those span two pages.
 */
void share_probes(Ir *ir);

/* Removes what nothing uses: above all, the operands of condition codes that no exit needs. */
void drop_dead_code(Ir *ir);

/* Sums the accounts into the exits, and has each checkpoint prepay the worst case up to the next.
 */
void sum_accounts(Ir *ir);

#endif
