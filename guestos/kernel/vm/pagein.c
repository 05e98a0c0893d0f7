/*
 * Page faults. The hardware has checked bounds and protection, so the page exists; it is just not
 * valid. resolve(), at the end, finds out why, and each answer has a function of its own.
 */
#include "vm/pagein.h"

#include "fs/buffer.h"
#include "kern/probe.h"
#include "kern/tunable.h"
#include "mmap/mmap.h"
#include "vax/machine.h"
#include "vm/cow.h"
#include "vm/kluster.h"
#include "vm/pagedaemon.h"
#include "vm/swapper.h"
#include "vm/text_hash.h"
#include "vm/vmmeter.h"

#include <signal.h>

#define SLOW_PATH static __attribute__((noinline))

TUNABLE(klin, 4, 1, KLMAX, ANY_TIME, "clusters of data or stack read from swap at once");
TUNABLE(klseql, 8, 1, KLMAX, ANY_TIME, "the same after vadvise(VA_SEQL)");
TUNABLE(klswapin, KLMAX, 1, KLMAX, ANY_TIME, "the same for a process just swapped in");
TUNABLE(kltxt, 2, 1, KLMAX, ANY_TIME, "clusters of text read from swap at once");
TUNABLE(klfile, KLMAX, 1, KLMAX, ANY_TIME, "clusters read from an executable at once");

/* Another user of the text is reading the page already. */
SLOW_PATH void wait_in_transit(int32_t address, Cmap *cluster)
{
    cnt.v_intrans++;
    PROBE4(PATH, address, OBSERVER_PATH_WAIT_IN_TRANSIT, cmtopg(cluster), 0);
    cluster_wait(cluster);
}

/*
 * The page never left memory. Either the clock made it invalid to learn whether it is in use, and
 * this fault is the answer; or it was freed, and nobody has needed the cluster yet.
 */
INLINE void reclaim(const Page *page, Cmap *cluster)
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

/* The text page may be left over from an earlier run, or from before the text was swapped out. */
static bool reclaim_from_hash(const Page *page)
{
    const Text *shared = page->process->p_textp;
    bool from_file = *page->pte & PTE_FILL_ON_DEMAND;
    int32_t sector = from_file ? (int32_t)(*page->pte & PTE_BLOCK_MASK) : vtod(page);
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

/* The page counts as modified, since swap does not have those zeros. */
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
    Kluster kluster;
    uint32_t old_entry; /* the first page's */
    int32_t sector;     /* its place in the file system or on swap */
    uint32_t frames[KLMAX_PAGES];
} Arrival;

/* Gives the pages memory, and marks them so that a sharer who faults on one waits for it. */
static void expect_pages(Arrival *arrival, ObserverPath path)
{
    const Kluster *kluster = &arrival->kluster;
    Page page = kluster->first;
    bool from_file = *page.pte & PTE_FILL_ON_DEMAND; /* or from a shared chunk, which is alike */
    arrival->old_entry = *page.pte;
    arrival->sector = from_file ? (int32_t)(*page.pte & PTE_BLOCK_MASK) : vtod(&page);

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

/* After a disk error: puts the page back as it was. */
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
 * Only the page that was wanted becomes valid; a touch will reclaim the others. Those of data and
 * stack from swap are only a guess, and clean, so they wait for that touch on the free list.
 */
static int receive_pages(const Arrival *arrival, int error)
{
    const Kluster *kluster = &arrival->kluster;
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

/* The read bypasses the buffer cache, which may be ahead of the disk if the file was just made. */
SLOW_PATH int fill_from_file(const Page *page)
{
    Device device = page->process->p_textp->x_device;
    Arrival arrival;
    kluster_for_file_read(&arrival.kluster, page, klfile);
    expect_pages(&arrival, OBSERVER_PATH_FILE_FILL);
    int pages = arrival.kluster.count * CLSIZE;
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

INLINE int read_arrival(const Arrival *arrival)
{
    int pages = arrival->kluster.count * CLSIZE;
    cnt.v_swfill++;
    curproc->p_swrss -= MIN(curproc->p_swrss, pages);
    return receive_pages(arrival, swap_transfer(arrival->sector, arrival->frames, pages, false));
}

SLOW_PATH int read_from_swap(const Page *page)
{
    Arrival arrival;
    kluster_for_swap_read(&arrival.kluster, page, swap_read_limit(page->type));
    expect_pages(&arrival, OBSERVER_PATH_SWAP_READ);
    return read_arrival(&arrival);
}

SLOW_PATH int read_from_shared_swap(const Page *page)
{
    Arrival arrival;
    kluster_for_shared_read(&arrival.kluster, page, swap_read_limit(page->type));
    expect_pages(&arrival, OBSERVER_PATH_SWAP_READ);
    int error = read_arrival(&arrival);
    if (error == 0) {
        cow_count_references(arrival.old_entry, -arrival.kluster.count);
    }
    return error;
}

/* The page has no memory. Returns 0, EIO or START_OVER. */
SLOW_PATH int fetch(int32_t address)
{
    Page page;
    page_at(&page, curproc, address);
    uint32_t fill = *page.pte & PTE_FILE_FILL;
    if (page.type == CTEXT && fill != PTE_ZERO_FILL && reclaim_from_hash(&page)) {
        return 0;
    }
    if (curproc->p_flag & SNOSWAP) {
        return EIO; /* it has been killed, and may have lost its swap */
    }
    if (!memory_available()) {
        PROBE4(PATH, address, OBSERVER_PATH_WAIT_FOR_MEMORY, 0, 0);
        return memory_wait_or_die() ? START_OVER : EIO;
    }
    if ((page.process->p_flag & SSEQL) && page.type == CDATA) {
        free_pages_behind(&page);
    }
    switch (fill) {
    case PTE_ZERO_FILL:
        if (is_on_shared_swap(*page.pte)) {
            return read_from_shared_swap(&page);
        }
        zero_fill(&page);
        return 0;
    case PTE_FILE_FILL:
        return fill_from_file(&page);
    default:
        return read_from_swap(&page);
    }
}

/*
 * While it sleeps without having locked anything, a process may be swapped out and get a new page
 * table, and a sharer may bring the page in. So after such a sleep it starts over.
 */
INLINE int resolve(int32_t address)
{
    for (;;) {
        Page page;
        page_at(&page, curproc, address);
        uint32_t entry = *page.pte;
        if (entry & PTE_VALID) {
            PROBE2(FAULT_DONE, address, entry & PTE_FRAME_MASK);
            return 0;
        }
        if (!has_frame(entry)) {
            if (fetch(address) == EIO) {
                return EIO;
            }
        } else if (pgtocm(entry)->c_flags & C_INTRANS) {
            wait_in_transit(address, pgtocm(entry));
        } else {
            reclaim(&page, pgtocm(entry));
            PROBE2(FAULT_DONE, address, entry & PTE_FRAME_MASK);
            return 0;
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
