/*
 * A page of a process, which here means a cluster, and its pair of PTEs.
 *
 *   V  FOD  frame
 *   1   0     f     resident
 *   0   0     f     reclaimable: in memory, though perhaps on the free list or still in transit
 *   0   0     0     on swap, where vtod() says
 *   0   1   T = 0   never touched: to be filled with zeros
 *   0   1   T = 1   never touched: to be filled from the sector of the executable that it holds
 *
 * Under fork=cow, T = 0 with a block that is not 0 means on swap at that address: see cow.h.
 *
 * The hardware sets the modify bit in one PTE; a page is dirty if either has it. Each process that
 * shares a text has its own copy of the text's PTEs, and page_set() keeps them all equal.
 */
#ifndef VM_PAGE_H
#define VM_PAGE_H

#include "kern/proc.h"
#include "vm/cmap.h"
#include "vm/text.h"

#define TEXT_PROTECTION PTE_PROTECTION(PROTECTION_UR)
#define DATA_PROTECTION PTE_PROTECTION(PROTECTION_UW)
#define PTE_ZERO_FILL PTE_FILL_ON_DEMAND
#define PTE_FILE_FILL (PTE_FILL_ON_DEMAND | PTE_FILL_FROM_TEXT)

/* Good only while the process stays in memory and keeps its page table: start over after a sleep.
 */
typedef struct Page {
    Proc *process;
    uint32_t *pte;
    int32_t address;
    ClusterType type; /* CTEXT, CDATA or CSTACK */
    Cmap *cluster;    /* a policy may also have one of type CMAPPED, which has nothing but this */
} Page;

INLINE bool has_frame(uint32_t entry)
{
    return !(entry & PTE_FILL_ON_DEMAND) && (entry & PTE_FRAME_MASK) != 0;
}

INLINE bool is_on_swap(uint32_t entry)
{
    return (entry & (PTE_FILL_ON_DEMAND | PTE_FRAME_MASK)) == 0;
}

/* Where the table ends: the PTEs of P1 count back from here. */
INLINE uint32_t *table_end(const Proc *process)
{
    return process->p_p0br + process->p_szpt * NPTEPG;
}

/* The page at an address, which must be a cluster's first and within the process. */
INLINE void page_at(Page *page, Proc *process, int32_t address)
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

/* The page that a cluster of text, data or stack belongs to. */
void page_of_cluster(Page *page, const Cmap *cluster);

/* The pages of a segment are numbered from 0: upward in text and data, downward in a stack. */
void page_in_segment(Page *page, Proc *process, ClusterType type, int index);
int page_index(const Page *page);
int segment_clusters(const Proc *process, ClusterType type);

/* Moves that many pages along the segment, either way. */
INLINE void page_advance(Page *page, int clusters)
{
    int step = page->type == CSTACK ? -clusters : clusters;
    page->address += step * CLBYTES;
    page->pte += step * CLSIZE;
}

/* The first PTE, with the modify bit of either. */
INLINE uint32_t page_entry(const Page *page)
{
    return page->pte[0] | (page->pte[1] & PTE_MODIFIED);
}

/* Writes a pair of PTEs. The second names the frame or sector after the first's. */
INLINE void pte_pair_set(uint32_t *pte, uint32_t entry)
{
    pte[0] = entry;
    pte[1] = entry & PTE_BLOCK_MASK ? entry + 1 : entry;
}

/* Changes the page's PTEs, for all who share it. */
INLINE void page_set(const Page *page, uint32_t entry)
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
INLINE void page_count_resident(const Page *page, int pages)
{
    if (page->type == CTEXT) {
        page->process->p_textp->x_rssize += pages;
    } else {
        page->process->p_rssize += pages;
    }
}

/* Gives the page a cluster from the free list, which must not be empty. Leaves the PTEs alone. */
INLINE Cmap *page_allocate(const Page *page)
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
