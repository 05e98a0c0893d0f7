/* The faults of LRU and of the optimal policy at every size of memory, from one pass. */
#ifndef EMU_LAB_DISTANCES_H
#define EMU_LAB_DISTANCES_H

#include "emu/lab/references.h"

/* Sets lru[n] and optimal[n] to the faults with n frames, empty at first, for each n from 0 to
 * `distinct`. Its own memory grows with the pages, and not with the references. */
void count_stack_faults(const References *references, uint64_t *lru, uint64_t *optimal);

#endif
