/*
 * Copy-on-write: the chunks of swap. A fork should not have to read the parent's pages back just to
 * share them.
 *
 * So the parent gives a chunk away to the table of shared chunks, and takes a fresh one in its
 * place. Each PTE whose page was in the old chunk gets that page's swap address, and the child
 * copies those PTEs. The table counts them. A fault reads the page into a private frame and takes
 * one from the count, and at 0 the chunk is freed.
 */
#include "vm/cow.h"

#include "kern/user.h"
#include "vax/machine.h"
#include "vm/kluster.h"
#include "vm/pagein.h"
#include "vm/pageout.h"
#include "vm/space.h"
#include "vm/swap.h"

#define CHUNKS_PER_PROCESS 2

/* One PTE keeps a whole chunk, so one with less than this share on swap is better read. */
#define LEAST_SHARE 4

SharedChunks shared_chunks;

static int chunks_in_use;

void cow_init(void)
{
    if (copy_on_write) {
        int count = nproc * CHUNKS_PER_PROCESS;
        shared_chunks.first = nonpaged_allocate(count * sizeof(ObserverSharedChunk));
        shared_chunks.limit = shared_chunks.first + count;
    }
}

/* A free entry of the table, or NULL. */
static ObserverSharedChunk *unused_entry(void)
{
    ObserverSharedChunk *chunk = shared_chunks.first;
    while (chunk < shared_chunks.limit && chunk->references != 0) {
        chunk++;
    }
    return chunk < shared_chunks.limit ? chunk : NULL;
}

/* How many of the pages from this one on are only on swap. */
static int count_on_swap(Page page, int clusters)
{
    int count = 0;
    for (; clusters > 0; clusters--, page_advance(&page, 1)) {
        count += pte_state(*page.pte) == PAGE_ON_SWAP;
    }
    return count;
}

/*
 * Makes the pages from this one on name their places in the chunk, if that has their only lasting
 * copy. The fresh chunk has no copies, so a page that is in memory and stays there is now modified.
 */
static void point_pages_at(ObserverSharedChunk *chunk, Page page, int clusters)
{
    for (int index = 0; index < clusters; index++, page_advance(&page, 1)) {
        uint32_t entry = *page.pte;
        bool is_free = has_frame(entry) && (pgtocm(entry)->c_flags & C_FREE);
        if (is_free || pte_state(entry) == PAGE_ON_SWAP) {
            page_set(&page,
                     DATA_PROTECTION | PTE_FILL_ON_DEMAND | (chunk->address + index * CLSIZE));
            chunk->references++;
        } else if (has_frame(entry)) {
            page_set(&page, entry | PTE_MODIFIED);
        }
        if (is_free) {
            memfree(pgtocm(entry));
        }
    }
}

/* No write to the old chunk may be under way when it is given away, hence the drain. */
int cow_share_chunk(const Page *page)
{
    Proc *process = page->process;
    Dmap *map = page->type == CDATA ? &u.u_dmap : &u.u_smap;
    int start;
    int index = dmap_chunk_of(page_index(page) * CLSIZE, &start);
    int sectors = dmap_chunk_size(index);
    int first = start / CLSIZE;
    int clusters = MIN(sectors / CLSIZE, segment_clusters(process, page->type) - first);

    pageouts_drain(process);
    Page first_page;
    page_in_segment(&first_page, process, page->type, first);
    ObserverSharedChunk *chunk = unused_entry();
    int32_t address = map->dm_map[index];
    if (chunk != NULL && count_on_swap(first_page, clusters) * LEAST_SHARE >= clusters &&
        dmap_renew(map, index)) {
        *chunk = (ObserverSharedChunk){.address = address, .sectors = sectors};
        chunks_in_use++;
        space_note_swap(process, &u.u_dmap, &u.u_smap);
        point_pages_at(chunk, first_page, clusters);
    }
    return first + clusters;
}

int cow_read_shared(const Page *page)
{
    Kluster kluster;
    kluster_for_shared_read(&kluster, page, swap_read_limit(page->type));
    uint32_t entry = *page->pte;
    int error = read_kluster_from_swap(&kluster);
    if (error == 0) {
        cow_count_references(entry, -kluster.count);
    }
    return error;
}

/* Whether the entry is in use and its chunk holds this swap address. */
static bool contains(const ObserverSharedChunk *chunk, int32_t address)
{
    return (uint32_t)(address - chunk->address) < (uint32_t)chunk->sectors &&
           chunk->references != 0;
}

/* Calls come in runs for one chunk, so the search starts where the last one ended. */
void cow_count_references(uint32_t entry, int change)
{
    static ObserverSharedChunk *chunk;
    int32_t address = entry & PTE_BLOCK_MASK;
    if (chunk == NULL || !contains(chunk, address)) {
        for (chunk = shared_chunks.first; !contains(chunk, address);) {
            if (++chunk == shared_chunks.limit) {
                panic("swap address %d is in no shared chunk", address);
            }
        }
    }
    chunk->references += change;
    if (chunk->references == 0) {
        swap_free(chunk->address, chunk->sectors);
        chunks_in_use--;
    }
}

void cow_count_segment(Proc *process, ClusterType type, int first, int change)
{
    if (chunks_in_use == 0) {
        return;
    }
    Page page;
    page_in_segment(&page, process, type, first);
    for (int left = segment_clusters(process, type) - first; left > 0;
         left--, page_advance(&page, 1)) {
        if (pte_state(*page.pte) == PAGE_ON_SHARED_SWAP) {
            cow_count_references(*page.pte, change);
        }
    }
}

int32_t cow_shared_sectors(void)
{
    int32_t sectors = 0;
    for (const ObserverSharedChunk *chunk = shared_chunks.first; chunk < shared_chunks.limit;
         chunk++) {
        sectors += chunk->references != 0 ? chunk->sectors : 0;
    }
    return sectors;
}
