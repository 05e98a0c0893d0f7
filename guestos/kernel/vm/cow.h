/*
 * Copy-on-write, with fork=cow: a child shares its parent's pages until one of them writes.
 *
 * In memory. All holders map the frame at the same address, read-only, and c_sharers counts all but
 * the one that cmap names as its owner. Each has its own valid and modify bits, and its own place
 * on swap. So the pagedaemon deals with the owner alone, as with any page, except that in the end
 * the frame is not freed: it passes to another holder. A shared frame is never on the free list.
 *
 * On swap. The parent gives up the chunk and takes a fresh one. The old one is never written again,
 * and belongs to the PTEs that name it, which are counted. They are fill-on-demand PTEs with a swap
 * address, and like a page of a file, one that is read from there counts as modified.
 */
#ifndef VM_COW_H
#define VM_COW_H

#include "vm/page.h"

#define SHARED_PROTECTION PTE_PROTECTION(PROTECTION_UR)

extern int32_t copy_on_write;

/*
 * Whether more than one process holds this cluster of text, data or stack. A text has one holder.
 */
static inline bool is_shared(const Cmap *cluster)
{
    return cluster->c_sharers != 0 && cluster->c_type != CTEXT;
}

/* Whether the page's frame is shared, and cmap names another of its holders. */
static inline bool is_owned_by_another(const Page *page, const Cmap *cluster)
{
    return is_shared(cluster) && cluster->c_ndx != page->process->p_ndx;
}

/* Whether the page has a frame that is being written or copied for another of its holders. */
static inline bool cow_is_locked_by_another(const Page *page)
{
    if (!has_frame(*page->pte)) {
        return false;
    }
    const Cmap *cluster = pgtocm(*page->pte);
    return (cluster->c_flags & C_LOCK) && is_shared(cluster) &&
           (!(cluster->c_flags & C_CLEANING) || is_owned_by_another(page, cluster));
}

/*
 * Gives the child, whose table is empty, a segment of the current process, which must be kept in
 * memory. May sleep. Returns 0 or EIO.
 */
int cow_share_segment(Proc *child, ClusterType type);

/*
 * Makes the pages of the current process that hold these bytes, all of one segment, writable until
 * it forks again. May sleep. Returns 0; EFAULT unless that is data or stack; or EIO, having killed
 * the process.
 */
int cow_break(uint32_t address, uint32_t length);

/* Makes a holder of a shared frame its owner, if it is not that. The frame must not be locked. */
static inline void cow_claim(const Page *page, Cmap *cluster)
{
    if (is_shared(cluster)) {
        cluster->c_ndx = page->process->p_ndx;
    }
}

/* Gives a frame that its owner is leaving to another holder. */
void cow_bequeath(Cmap *cluster);

/* A process stops holding a shared frame. Its PTEs and its resident size are left to the caller. */
static inline void cow_leave(const Proc *process, Cmap *cluster)
{
    if (cluster->c_ndx == process->p_ndx) {
        cow_bequeath(cluster);
    }
    cluster->c_sharers--;
}

/* The rest is in cow_swap.c. */

typedef struct SharedChunks {
    ObserverSharedChunk *first;
    ObserverSharedChunk *limit;
} SharedChunks;

extern SharedChunks shared_chunks;

/* Takes the table of shared chunks from the nonpaged pool. */
void cow_init(void);

/*
 * Makes the current process's chunk that holds this page a shared one, if enough of it is on swap
 * and there is room for a fresh one. Sleeps. Returns the index of the first page past the chunk.
 */
int cow_share_chunk(const Page *page);

/* For a fault: reads a page in the state PAGE_ON_SHARED_SWAP. Sleeps. Returns 0 or EIO. */
int cow_read_shared(const Page *page);

/* Adds to the references of the chunk that a PTE names, and frees it if none are left. */
void cow_count_references(uint32_t entry, int change);

/* The same for every such PTE of a segment, from page `first` on. */
void cow_count_segment(Proc *process, ClusterType type, int first, int change);

/* All the swap in shared chunks. */
int32_t cow_shared_sectors(void);

#endif
