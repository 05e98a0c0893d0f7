/*
 * With swap=lazy a chunk of data or stack gets its swap when the first of its pages is written out.
 * Programs may then be larger than swap, as long as they do not use it all. The price is that a
 * page-out can fail, and the only cure for that is to kill somebody.
 */
#ifndef VM_SWAP_LAZY_H
#define VM_SWAP_LAZY_H

#include "vm/dmap.h"
#include "vm/page.h"

extern int32_t lazy_swap;

/* Makes sure that the page has a place on swap. False if there is no room. */
bool lazy_provide(const Page *page);

/* The same for every modified page of a process, which can then be swapped out. */
bool lazy_provide_all(Proc *process);

/* The same in a child's dmap, for every page of the current process's segment that fork copies. */
bool lazy_provide_for_child(Dmap *map, ClusterType type);

/* A page-out has found no room. If processes are waiting for memory, kills the largest. */
void lazy_out_of_swap(void);

#endif
