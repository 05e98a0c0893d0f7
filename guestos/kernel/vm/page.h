/*
 * A page of a process, and its pair of PTEs. The hardware's pages have 512 bytes, but the kernel
 * always handles two together, as a cluster. So "page" means a cluster in these files, except as a
 * unit of size. pte_state.h has the states that a page can be in.
 *
 * The hardware sets the modify bit in one PTE; a page is dirty if either has it. Each process that
 * shares a text has its own copy of the text's PTEs, and page_set() keeps them all equal.
 *
 * Nothing in this header sleeps.
 */
#ifndef VM_PAGE_H
#define VM_PAGE_H

#include "kern/proc.h"
#include "vm/cmap.h"
#include "vm/pte_state.h"
#include "vm/text.h"

/*
 * Where a page is found. A process that is swapped out comes back with a new page table, so after a
 * sleep a Page is good only if its process was kept in memory.
 */
typedef struct Page {
    Proc *process; /* for text, any of its users that is in memory */
    uint32_t *pte;
    int32_t address;
    ClusterType type; /* CTEXT, CDATA or CSTACK; or CMAPPED, which has none of the three above */

    /* Only page_of_cluster() and page_in_memory() set these: see owner.h. */
    Cmap *cluster;
    const struct Owner *owner;
} Page;

/* Where the table ends: the PTEs of P1 count back from here. */
static inline uint32_t *table_end(const Proc *process)
{
    return process->p_p0br + process->p_szpt * NPTEPG;
}

/*
 * The page at an address, which must be a cluster's first and within a process that is in memory.
 */
static inline void page_at(Page *page, Proc *process, int32_t address)
{
    int32_t number = address >> PGSHIFT;
    page->process = process;
    page->address = address;
    if (address >= P1BASE) {
        page->type = CSTACK;
        page->pte = table_end(process) + (number - 2 * P1PAGES);
    } else {
        page->type = number < process->p_tsize ? CTEXT : CDATA;
        page->pte = process->p_p0br + number;
    }
}

/* The page with this index. Pages count from 0: upward in text and data, downward in a stack. */
void page_in_segment(Page *page, Proc *process, ClusterType type, int index);

/* The page's index in its segment. */
int page_index(const Page *page);

/* How many pages the segment has. */
int segment_clusters(const Proc *process, ClusterType type);

/* Moves that many pages along the segment, either way. */
static inline void page_advance(Page *page, int clusters)
{
    int step = page->type == CSTACK ? -clusters : clusters;
    page->address += step * CLBYTES;
    page->pte += step * CLSIZE;
}

/* The first PTE, with the modify bit of either. */
static inline uint32_t page_entry(const Page *page)
{
    return page->pte[0] | (page->pte[1] & PTE_MODIFIED);
}

/*
 * Changes the page's PTEs, for all who share it. The hardware may hold a valid PTE in its
 * translation buffer, and would go on using that copy, so it is told to drop both.
 */
static inline void page_set(const Page *page, uint32_t entry)
{
    if (*page->pte & PTE_VALID) {
        tbis(page->address);
        tbis(page->address + NBPG);
    }
    if (page->type != CTEXT) {
        pte_pair_set(page->pte, entry);
        return;
    }
    int32_t number = page->address >> PGSHIFT;
    for (Proc *sharer = page->process->p_textp->x_caddr; sharer; sharer = sharer->p_xlink) {
        pte_pair_set(sharer->p_p0br + number, entry);
    }
}

/* Adds to the resident size of the page's owner. */
static inline void page_count_resident(const Page *page, int pages)
{
    if (page->type == CTEXT) {
        page->process->p_textp->x_rssize += pages;
    } else {
        page->process->p_rssize += pages;
    }
}

/* Gives the page a cluster from the free list, which must not be empty. Leaves the PTEs alone. */
static inline Cmap *page_allocate(const Page *page)
{
    const Proc *process = page->process;
    page_count_resident(page, CLSIZE);
    return memall(page->type, page->type == CTEXT ? process->p_textp->x_index : process->p_ndx,
                  page->address >> CLSHIFT);
}

/* The swap address that is reserved for the page. */
int32_t vtod(const Page *page);

/*
 * Takes their memory from the segment's pages from `first` on, whose PTEs then say "on swap". None
 * may be locked, except by another holder. It does not flush the translation buffer.
 */
void segment_detach(Proc *process, ClusterType type, int first);

#endif
