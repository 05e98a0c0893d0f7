/* Bringing an object's page into memory. object_fetch(), at the end, is pagein's flow chart again.
 */
#include "mmap/object.h"

#include "kern/probe.h"
#include "vax/machine.h"
#include "vm/pagein.h"
#include "vm/swap.h"
#include "vm/swapper.h"
#include "vm/vmmeter.h"

void object_note_fill(const Wanted *wanted, const Cmap *cluster, ObserverPath path, int32_t block)
{
    bool is_wanted = page_number_of(cluster) == wanted->page;
    if (is_wanted) {
        PROBE4(PATH, wanted->address, path, cmtopg(cluster), block);
    }
    PROBE4(OBJECT_FILL, cmtopg(cluster), path, block, is_wanted);
}

static void reclaim(const Wanted *wanted)
{
    Cmap *cluster = wanted->cluster;
    if (cluster->c_flags & C_FREE) {
        object_note_fill(wanted, cluster, OBSERVER_PATH_RECLAIM_FREE, 0);
        object_reclaim_page(cluster);
        cnt.v_pgfrec++;
    } else {
        PROBE4(PATH, wanted->address, OBSERVER_PATH_RECLAIM, cmtopg(cluster), 0);
    }
    cnt.v_pgrec++;
    curproc->p_ru.ru_minflt++;
}

/* The page is clean: if it is stolen before it is written, it is simply zeros again. */
static void zero_fill(Wanted *wanted)
{
    wanted->cluster = object_allocate(wanted->object, wanted->page);
    object_note_fill(wanted, wanted->cluster, OBSERVER_PATH_ZERO_FILL, 0);
    clear_bytes(frame_address(cmtopg(wanted->cluster)), CLBYTES);
    cnt.v_zfod += CLSIZE;
}

/* The page and those after it that are only on swap, in a window that lies within one chunk. */
static int count_to_read(const Wanted *wanted)
{
    int window = power_of_two_below(swap_read_limit(CMAPPED));
    int limit = MIN(window - (wanted->page & (window - 1)), spare_clusters());
    int count = 1;
    while (count < limit && object_is_on_swap(wanted->object, wanted->page + count) &&
           object_find(wanted->object, wanted->page + count) == NULL) {
        count++;
    }
    return count;
}

/* The neighbours are only a guess, so they wait for their touch on the free list. */
static int read_from_swap(Wanted *wanted)
{
    uint32_t frames[KLMAX_PAGES];
    int pages = count_to_read(wanted) * CLSIZE;
    int32_t address = dmap_locate(&wanted->object->o_swap, wanted->page * CLSIZE);
    for (int offset = 0; offset < pages; offset += CLSIZE) {
        Cmap *cluster = object_allocate(wanted->object, wanted->page + offset / CLSIZE);
        cluster->c_flags = C_LOCK | C_INTRANS;
        pte_pair_set(&frames[offset], cmtopg(cluster));
        object_note_fill(wanted, cluster, OBSERVER_PATH_SWAP_READ, address + offset);
    }
    curproc->p_flag |= SPAGE;
    curproc->p_swrss -= MIN(curproc->p_swrss, pages);
    keep_in_memory(curproc);
    int error = swap_transfer(address, frames, pages, false);
    allow_swapping(curproc);
    curproc->p_flag &= ~SPAGE;

    for (int offset = 0; offset < pages; offset += CLSIZE) {
        Cmap *cluster = pgtocm(frames[offset]);
        cluster_unlock(cluster);
        if (error != 0) {
            object_discard_page(wanted->object, page_number_of(cluster));
        } else if (offset != 0) {
            object_free_page(cluster);
        }
    }
    wanted->cluster = pgtocm(frames[0]);
    cnt.v_swfill++;
    count_page_in(pages);
    return error != 0 ? EIO : 0;
}

int object_fetch(Wanted *wanted)
{
    Cmap *cluster = object_find(wanted->object, wanted->page);
    if (cluster != NULL && (cluster->c_flags & C_LOCK)) {
        cnt.v_intrans++;
        PROBE4(PATH, wanted->address, OBSERVER_PATH_WAIT_IN_TRANSIT, cmtopg(cluster), 0);
        cluster_wait(cluster);
        return START_OVER;
    }
    if (cluster != NULL) {
        wanted->cluster = cluster;
        reclaim(wanted);
        return 0;
    }
    if (!memory_available()) {
        PROBE4(PATH, wanted->address, OBSERVER_PATH_WAIT_FOR_MEMORY, 0, 0);
        return memory_wait_or_die() ? START_OVER : EIO;
    }
    if (wanted->object->o_file != NULL) {
        return object_read_file(wanted);
    }
    if (object_is_on_swap(wanted->object, wanted->page)) {
        return read_from_swap(wanted);
    }
    zero_fill(wanted);
    return 0;
}
