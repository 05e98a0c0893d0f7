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

/* Makes sure that a page of data or stack has a place on swap. False if there is no room. */
bool lazy_provide(const Page *page);

/* The same for every modified page of a process, which can then be swapped out. */
bool lazy_provide_all(Proc *process);

/* The same in a child's dmap, for every page of the current process's segment that fork copies. */
bool lazy_provide_for_child(Dmap *map, ClusterType type);

/* The rest is in swap_kill.c. */

/* A page-out has found no room. */
void lazy_out_of_swap(void);

/* Whether the swapper can have this process out. If not, it should choose others for a while. */
bool lazy_may_swap_out(Proc *process);

/* Whether lazy_may_swap_out() has refused it lately. */
bool lazy_must_stay(const Proc *process);

/* The swapper needs a page table and has found nobody to swap out. */
void lazy_out_of_tables(void);

/* For the pagedaemon: kills the largest process if either shortage has lasted. May sleep. */
void lazy_kill_if_stuck(void);

#endif
