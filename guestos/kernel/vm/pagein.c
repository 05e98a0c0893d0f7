/*
 * Page faults. The hardware has checked bounds and protection, so the page exists; it is just not
 * valid. pagein(), at the end of this file, is called, and the page's state says what to do:
 *
 *   reclaimable, in transit   wait for the read that a sharer started, and start over
 *   reclaimable               make it valid again, taking it off the free list if it is there
 *   any other state           look for text in the hash; else wait for free memory, and then:
 *     zero-fill                 clear a cluster
 *     file fill                 read it from the program's file, with its neighbours
 *     on swap                   read it from swap, with its neighbours
 *
 * Then the hardware runs the instruction again. The outline, the counters and the reading of
 * neighbours are those of Berkeley's pagein.
 */
#include "vm/pagein.h"

#include "fs/buffer.h"
#include "kern/probe.h"
#include "kern/tunable.h"
#include "mmap/mmap.h"
#include "vax/machine.h"
#include "vm/cow.h"
#include "vm/pagedaemon.h"
#include "vm/swapper.h"
#include "vm/text_hash.h"
#include "vm/vmmeter.h"

#include <signal.h>

TUNABLE(klin, 4, 1, KLMAX, ANY_TIME, "clusters of data or stack read from swap at once");
TUNABLE(klseql, 8, 1, KLMAX, ANY_TIME, "the same after vadvise(VA_SEQL)");
TUNABLE(klswapin, KLMAX, 1, KLMAX, ANY_TIME, "the same for a process just swapped in");
TUNABLE(kltxt, 2, 1, KLMAX, ANY_TIME, "clusters of text read from swap at once");
TUNABLE(klfile, KLMAX, 1, KLMAX, ANY_TIME, "clusters read from an executable at once");

/* Another user of the text is reading the page already. Sleeps until that read has ended. */
static void wait_in_transit(int32_t address, Cmap *cluster)
{
    cnt.v_intrans++;
    PROBE4(PATH, address, OBSERVER_PATH_WAIT_IN_TRANSIT, cmtopg(cluster), 0);
    cluster_wait(cluster);
}

/*
 * Makes valid a page that never left memory. Either the clock made it invalid to learn whether it
 * is in use, and this fault is the answer; or it was freed, and nobody has needed the cluster yet.
 * Never sleeps.
 */
static void reclaim(const Page *page, Cmap *cluster)
{
    uint32_t entry = *page->pte;
    if (cluster->c_flags & C_FREE) {
        PROBE4(PATH, page->address, OBSERVER_PATH_RECLAIM_FREE, entry & PTE_FRAME_MASK, 0);
        munlink(cluster);
        page_count_resident(page, CLSIZE);
        cnt.v_pgfrec++;
    } else {
        PROBE4(PATH, page->address, OBSERVER_PATH_RECLAIM, entry & PTE_FRAME_MASK, 0);
    }
    page_set(page, entry | PTE_VALID);
    cnt.v_pgrec++;
    page->process->p_ru.ru_minflt++;
}

/*
 * A text page may be left over on the free list from an earlier run, or from before the text was
 * swapped out. If so, takes it, makes it valid and returns true. Never sleeps.
 */
static bool reclaim_from_hash(const Page *page)
{
    const Text *shared = page->process->p_textp;
    bool from_file = pte_state(*page->pte) == PAGE_FILE_FILL;
    int32_t sector = from_file ? pte_block(*page->pte) : vtod(page);
    Cmap *cluster = mfind(from_file ? shared->x_mdev : MDEV_SWAP, sector);
    if (cluster == NULL) {
        return false;
    }
    uint32_t frame = cmtopg(cluster);
    munlink(cluster);
    cluster->c_ndx = shared->x_index;
    cluster->c_page = page->address >> CLSHIFT;
    page_count_resident(page, CLSIZE);
    if (from_file) {
        PROBE4(PATH, page->address, OBSERVER_PATH_HASH_FILE, frame, sector);
        page_set(page, PTE_VALID | TEXT_PROTECTION | PTE_MODIFIED | frame);
        cnt.v_xifrec++;
    } else {
        PROBE4(PATH, page->address, OBSERVER_PATH_HASH_SWAP, frame, sector);
        munhash(cluster);
        page_set(page, PTE_VALID | TEXT_PROTECTION | frame);
        cnt.v_xsfrec++;
    }
    cnt.v_pgrec++;
    page->process->p_ru.ru_minflt++;
    return true;
}

/*
 * Gives the page a cleared cluster, of which one must be free. The page counts as modified, since
 * swap does not have those zeros. Never sleeps.
 */
static void zero_fill(const Page *page)
{
    uint32_t frame = cmtopg(page_allocate(page));
    PROBE4(PATH, page->address, OBSERVER_PATH_ZERO_FILL, frame, 0);
    clear_bytes(frame_address(frame), CLBYTES);
    page_set(page, PTE_VALID | (*page->pte & PTE_PROTECTION_MASK) | PTE_MODIFIED | frame);
    cnt.v_zfod += CLSIZE;
}

/* A read in progress. */
typedef struct Arrival {
    const Kluster *kluster;
    uint32_t old_entry; /* the first page's */
    int32_t sector;     /* its place in the file system or on swap */
    uint32_t frames[KLMAX_PAGES];
} Arrival;

/*
 * Prepares a read, without sleeping. The pages get clusters, and their PTEs name them but stay
 * invalid. Three things could go wrong while the process sleeps for the disk. A sharer could fault
 * on a page and read it again: C_INTRANS makes it wait. The pagedaemon could take a cluster: C_LOCK
 * forbids that. The swapper could take the page table: keep_in_memory() forbids that.
 */
static void expect_pages(Arrival *arrival, const Kluster *kluster, ObserverPath path)
{
    Page page = kluster->first;
    bool from_file = *page.pte & PTE_FILL_ON_DEMAND; /* or from a shared chunk, which is alike */
    arrival->kluster = kluster;
    arrival->old_entry = *page.pte;
    arrival->sector = from_file ? pte_block(*page.pte) : vtod(&page);

    /* Once filled, a page has no link to the file: like a modified one, it must go to swap. */
    uint32_t entry = from_file ? PTE_MODIFIED : 0;
    entry |= page.type == CTEXT ? TEXT_PROTECTION : DATA_PROTECTION; /* no longer shared by fork */
    for (int index = 0; index < kluster->count; index++, page_advance(&page, 1)) {
        Cmap *cluster = page_allocate(&page);
        uint32_t frame = cmtopg(cluster);
        int32_t sector = arrival->sector + index * CLSIZE;
        cluster->c_flags = C_LOCK | C_INTRANS;
        if (from_file && page.type == CTEXT) {
            mhash(cluster, page.process->p_textp->x_mdev, sector);
        }
        page_set(&page, entry | frame);
        pte_pair_set(&arrival->frames[index * CLSIZE], frame);
        if (index == kluster->centre) {
            PROBE4(PATH, page.address, path, frame, sector);
        } else {
            PROBE4(PREPAGE, page.address, frame, sector, path);
        }
    }
    page.process->p_flag |= SPAGE;
    keep_in_memory(page.process);
}

void count_page_in(int pages)
{
    cnt.v_pgin++;
    cnt.v_pgpgin += pages;
    cnt.v_prepage += pages - CLSIZE;
    curproc->p_ru.ru_majflt++;
}

/* After a disk error: puts the page back as it was, and frees its cluster. */
static void cancel_page(const Page *page, Cmap *cluster, uint32_t old_entry)
{
    page_set(page, old_entry);
    page_count_resident(page, -CLSIZE);
    if (cluster->c_blkno != 0) {
        munhash(cluster);
    }
    memfree(cluster);
}

/*
 * Ends what expect_pages() began, without sleeping. Returns 0, or after a disk error kills the
 * process and returns EIO.
 *
 * Only the page that was wanted becomes valid; a touch will reclaim the others. Those of data and
 * stack from swap are only a guess, and clean, so they wait for that touch on the free list.
 */
static int receive_pages(const Arrival *arrival, int error)
{
    const Kluster *kluster = arrival->kluster;
    Page page = kluster->first;
    bool from_file = arrival->old_entry & PTE_FILL_ON_DEMAND;
    for (int index = 0; index < kluster->count; index++, page_advance(&page, 1)) {
        Cmap *cluster = pgtocm(*page.pte);
        cluster_unlock(cluster);
        if (error != 0) {
            cancel_page(&page, cluster, arrival->old_entry + (from_file ? index * CLSIZE : 0));
        } else if (index == kluster->centre) {
            page_set(&page, *page.pte | PTE_VALID);
        } else if (!from_file && page.type != CTEXT) {
            page_count_resident(&page, -CLSIZE);
            memfree_reclaimable(cluster);
        }
    }
    count_page_in(kluster->count * CLSIZE);
    page.process->p_flag &= ~SPAGE;
    allow_swapping(page.process);
    if (error != 0) {
        printf("process %d killed: disk error in a page-in\n", page.process->p_pid);
        psignal(page.process, SIGKILL);
        return EIO;
    }
    return 0;
}

/*
 * Reads a page and its neighbours from the program's file. Sleeps. Returns 0 or EIO. The read
 * bypasses the buffer cache, which may be ahead of the disk if the file was just made, so any copy
 * there is written first.
 */
static int fill_from_file(const Page *page)
{
    Device device = page->process->p_textp->x_device;
    Kluster kluster;
    Arrival arrival;
    kluster_for_file_read(&kluster, page, klfile);
    expect_pages(&arrival, &kluster, OBSERVER_PATH_FILE_FILL);
    int pages = kluster.count * CLSIZE;
    if (buffer_flush(device, arrival.sector, pages)) {
        cnt.v_bufflush++;
        PROBE4(PATH, page->address, OBSERVER_PATH_FLUSH_BUFFER, 0, arrival.sector);
    }
    cnt.v_exfod += CLSIZE;
    return receive_pages(&arrival, file_page_read(device, arrival.sector, arrival.frames, pages));
}

/* A process that was swapped out will want most of its pages back, and has been promised room. */
int swap_read_limit(ClusterType type)
{
    if (type == CTEXT) {
        return kltxt;
    }
    if (curproc->p_swrss > 0 && freemem > lotsfree) {
        return klswapin;
    }
    return curproc->p_flag & SSEQL ? klseql : klin;
}

int read_kluster_from_swap(const Kluster *kluster)
{
    Arrival arrival;
    expect_pages(&arrival, kluster, OBSERVER_PATH_SWAP_READ);
    int pages = kluster->count * CLSIZE;
    cnt.v_swfill++;
    curproc->p_swrss -= MIN(curproc->p_swrss, pages);
    return receive_pages(&arrival, swap_transfer(arrival.sector, arrival.frames, pages, false));
}

/* Reads a page and its neighbours from their own place on swap. Sleeps. Returns 0 or EIO. */
static int read_from_swap(const Page *page)
{
    Kluster kluster;
    kluster_for_swap_read(&kluster, page, swap_read_limit(page->type));
    return read_kluster_from_swap(&kluster);
}

/*
 * Makes valid a page that has no frame. May sleep. Returns 0; EIO if the process has been killed;
 * or START_OVER after waiting for memory.
 */
static int fetch(int32_t address)
{
    Page page;
    page_at(&page, curproc, address);
    PteState state = pte_state(*page.pte);
    if (page.type == CTEXT && state != PAGE_ZERO_FILL && reclaim_from_hash(&page)) {
        return 0;
    }
    if (curproc->p_flag & SNOSWAP) {
        return EIO; /* swap=lazy has killed it, and may have taken its swap */
    }
    if (!memory_available()) {
        PROBE4(PATH, address, OBSERVER_PATH_WAIT_FOR_MEMORY, 0, 0);
        return memory_wait_or_die() ? START_OVER : EIO;
    }
    if ((page.process->p_flag & SSEQL) && page.type == CDATA) {
        free_pages_behind(&page);
    }
    switch (state) {
    case PAGE_ZERO_FILL:
        zero_fill(&page);
        return 0;
    case PAGE_FILE_FILL:
        return fill_from_file(&page);
    case PAGE_ON_SWAP:
        return read_from_swap(&page);
    case PAGE_ON_SHARED_SWAP:
        return cow_read_shared(&page);
    default:
        panic("fetch: the page at %x has a frame", address);
    }
}

/*
 * Makes valid a page of text, data or stack. May sleep. Returns 0 or EIO.
 *
 * While it sleeps without having locked anything, a process may be swapped out and get a new page
 * table, and a sharer may bring the page in. So after any sleep it looks the page up again.
 */
static int resolve(int32_t address)
{
    for (;;) {
        Page page;
        page_at(&page, curproc, address);
        uint32_t entry = *page.pte;
        switch (pte_state(entry)) {
        case PAGE_RECLAIMABLE:
            if (pgtocm(entry)->c_flags & C_INTRANS) {
                wait_in_transit(address, pgtocm(entry));
                break;
            }
            reclaim(&page, pgtocm(entry));
            PROBE2(FAULT_DONE, address, entry & PTE_FRAME_MASK);
            return 0;
        case PAGE_RESIDENT:
            PROBE2(FAULT_DONE, address, entry & PTE_FRAME_MASK);
            return 0;
        default:
            if (fetch(address) == EIO) {
                return EIO;
            }
        }
    }
}

int pagein(int32_t address, uint32_t pc)
{
    if ((uint32_t)address >= USRSTACK) {
        panic("page fault at %x in the kernel's own memory: pc %x", address, pc);
    }
    cnt.v_faults++;
    PROBE2(FAULT, address, pc);
    if (is_in_map_area(curproc, address)) {
        return mapping_pagein(address & -CLBYTES, pc);
    }
    return resolve(address & -CLBYTES);
}
