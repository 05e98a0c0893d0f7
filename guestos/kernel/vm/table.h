/*
 * The wired part of a process: its page table and its u area.
 *
 * The VAX wants a page table to be contiguous, but only in system virtual memory. So each has a run
 * of pages in usrpt, and Userptmap, which is part of the system page table, maps them to frames.
 *
 *   p_p0br                                                       table_end()
 *   | text | data ->     unused     <- mappings    <- stack | u area |
 *
 * The runs come from kernelmap. They grow, move and fragment like any contiguous allocation.
 */
#ifndef VM_TABLE_H
#define VM_TABLE_H

#include "kern/proc.h"
#include "vm/rmap.h"

extern uint32_t *usrpt;
extern uint32_t *Userptmap;
extern int32_t usrptsize;
extern Map kernelmap;

/* The pages in page tables and u areas, and the most that there may be. */
extern int32_t wired_pages;
int32_t most_wired_pages(void);

/* The pages of system space that usrpt needs. */
int table_space_size(void);
/* Sets usrpt aside in system space, and makes kernelmap. */
void table_init(void);

/* The size of the page table for a process of this many pages. */
static inline int table_size_for(int pages)
{
    return ROUND_UP(pages + UPAGES, NPTEPG * CLSIZE) / NPTEPG;
}

/* Whether a table of this size could be had at all, if need be by swapping everybody else out. */
bool table_size_is_possible(int size);

/* The entries of Userptmap that map the process's table. */
uint32_t *table_map(const Proc *process);

/*
 * Gives a process a cleared table of p_szpt pages and a u area. Fails if Userptmap has no such run
 * or too much memory is wired already. If free memory is short it sleeps for some if it `may_wait`,
 * and otherwise fails.
 */
bool table_allocate(Proc *process, bool may_wait);
/* Frees the table and the u area of a process that is not running. Its PTEs must name no frames. */
void table_free(Proc *process);

/* The u area's PTEs. */
uint32_t *table_u_area(const Proc *process);

/* Moves the PTEs of stack and mappings to the table's end, from the end of one of `old_size`. */
void table_move_stack(const Proc *process, int old_size);

/*
 * Changes the size of the current process's table; it may shrink only while it has no stack. May
 * sleep, and the process may be swapped out and in. `swap` is the new p_swaddr, of UPAGES + size
 * sectors. It fails only with swap=lazy, if the process must leave and its pages have nowhere to
 * go.
 */
bool table_resize(int size, int32_t swap);

#endif
