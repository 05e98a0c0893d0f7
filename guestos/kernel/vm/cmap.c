/*
 * Allocating and freeing clusters of memory. The core map, its free list and the names memall,
 * memfree and munlink are Berkeley's.
 *
 * The free list is a ring through cmap[0]. memall() takes from its head. A cluster joins it in one
 * of two ways: memfree_reclaimable() leaves the page in it, still named by its PTE, and memfree()
 * is for one that nobody names. So memall() may first have to evict the page that was there.
 *
 * No function here finds memory: a process that is short of it calls the pagedaemon and sleeps.
 */
#include "vm/cmap.h"

#include "kern/probe.h"
#include "vax/machine.h"
#include "vm/owner.h"
#include "vm/replace.h"
#include "vm/text_hash.h"
#include "vm/vm.h"
#include "vm/vmmeter.h"

#define SMALLEST_PAGED_POOL 256

Cmap *cmap;
int32_t ncmap;
int32_t firstfree;
int32_t maxfree;
int32_t freemem;

static bool memory_wanted; /* somebody sleeps on freemem */
static int32_t pages_lent; /* by wired_allocate() */

void cmap_init(void)
{
    text_hash_init(nonpaged_room() / CLSIZE);
    replacement_init(nonpaged_room() / CLSIZE);
    cmap = nonpaged_allocate((nonpaged_room() / CLSIZE + 1) * sizeof *cmap);
    firstfree = nonpaged_close();
    maxfree = physmem - MSGBUF_PAGES;
    freemem = paged_pool_size();
    if (freemem < SMALLEST_PAGED_POOL) {
        panic("too little memory is left for paging: add some or lower the boot arguments");
    }
    ncmap = freemem / CLSIZE + 1;
    for (int index = 0; index < ncmap; index++) {
        cmap[index].c_next = index + 1;
        cmap[index].c_prev = index - 1;
        cmap[index].c_flags = C_FREE | C_GONE;
    }
    cmap[0].c_prev = ncmap - 1;
    cmap[ncmap - 1].c_next = 0;
}

/* Unlinks a cluster that is on the free list. Its flags are left to the caller. */
static void leave_free_list(Cmap *cluster)
{
    cmap[cluster->c_prev].c_next = cluster->c_next;
    cmap[cluster->c_next].c_prev = cluster->c_prev;
    freemem -= CLSIZE;
}

/* Tells the replacement policy, if it cares, that a cluster has left the free list. */
static void tell_policy(const Cmap *cluster)
{
    if (replacement->arrived != NULL) {
        replacement->arrived(cluster);
    }
}

/* Links a cluster in at either end, and wakes those who wait for memory if there is now enough. */
static inline void join_free_list(Cmap *cluster, bool at_tail)
{
    int index = cluster - cmap;
    int previous = at_tail ? cmap[0].c_prev : 0;
    int next = cmap[previous].c_next;
    cluster->c_prev = previous;
    cluster->c_next = next;
    cmap[previous].c_next = index;
    cmap[next].c_prev = index;
    freemem += CLSIZE;
    PROBE2(FREE, cmtopg(cluster), at_tail);
    if (memory_wanted && memory_available()) {
        memory_wanted = false;
        wakeup(&freemem);
    }
}

/*
 * Sleeps until memory is available and returns true; or returns false once the current process has
 * this flag. All the sleepers wake together, and the first may take what was freed, hence the loop.
 */
static bool wait_unless(uint32_t process_flag)
{
    cnt.v_memwait++;
    while (!memory_available()) {
        if (curproc->p_flag & process_flag) {
            return false;
        }
        memory_wanted = true;
        pagedaemon_hurry();
        sleep(&freemem, PSWP + 2);
    }
    return true;
}

void memory_wait(void)
{
    wait_unless(0);
}

bool memory_wait_or_die(void)
{
    return wait_unless(SNOSWAP);
}

/* Takes a free cluster from the page that could still have reclaimed it. */
static void evict(Cmap *cluster)
{
    Page page;
    PROBE1(EVICT, cmtopg(cluster));
    page_of_cluster(&page, cluster);
    page.owner->evict(&page);
}

Cmap *memall(ClusterType type, int ndx, int page)
{
    if (freemem == 0) {
        panic("memall: no memory");
    }
    Cmap *cluster = &cmap[cmap[0].c_next];
    if (!(cluster->c_flags & C_GONE)) {
        evict(cluster);
    }
    if (cluster->c_blkno != 0) {
        munhash(cluster);
    }
    leave_free_list(cluster);
    cluster->c_flags = 0;
    cluster->c_type = type;
    cluster->c_ndx = ndx;
    cluster->c_page = page;
    PROBE1(ALLOCATE, cmtopg(cluster));
    tell_policy(cluster);
    return cluster;
}

void munlink(Cmap *cluster)
{
    leave_free_list(cluster);
    cluster->c_flags = 0;
    tell_policy(cluster);
}

void memfree_reclaimable(Cmap *cluster)
{
    cluster->c_flags = C_FREE;
    join_free_list(cluster, true);
}

/* A page in the text hash is worth keeping: its program may be run again. */
void memfree(Cmap *cluster)
{
    if (cluster->c_flags & C_LOCK) {
        panic("memfree: frame %x is locked", cmtopg(cluster));
    }
    if (cluster->c_flags & C_FREE) {
        leave_free_list(cluster);
    }
    cluster->c_flags = C_FREE | C_GONE;
    join_free_list(cluster, cluster->c_blkno != 0);
}

/* The kernel's own needs are small, so it may use the reserve that faults leave. */
void *wired_allocate(void)
{
    if (freemem == 0) {
        memory_wait();
    }
    pages_lent += CLSIZE;
    return frame_address(cmtopg(memall(CSYS, 0, 0)));
}

void wired_free(void *memory)
{
    pages_lent -= CLSIZE;
    memfree(pgtocm(*kvtopte(memory)));
}

bool wired_is_scarce(void)
{
    return pages_lent >= paged_pool_size() / 8;
}

void cluster_wait(Cmap *cluster)
{
    cluster->c_flags |= C_WANT;
    sleep(cluster, PSWP + 1);
}

void cluster_unlock(Cmap *cluster)
{
    if (cluster->c_flags & C_WANT) {
        wakeup(cluster);
    }
    cluster->c_flags = 0;
}
