/*
 * The core map: who has each cluster of pageable memory.
 *
 *   | kernel | its tables | ..... clusters, each with an entry of cmap ..... | message buffer |
 *   0                     firstfree                                          maxfree    physmem
 *
 * Freeing a page does not erase it. It waits on the free list, still named by its owner's PTE, and
 * a fault can take it back until it reaches the head and is given to somebody else. So pages worth
 * having go to the tail, and garbage goes to the head.
 */
#ifndef VM_CMAP_H
#define VM_CMAP_H

#include "kern/systm.h"
#include "mmu/pte.h"

#include <observer.h>

typedef enum ClusterType {
    CSYS = OBSERVER_CLUSTER_SYSTEM,
    CTEXT = OBSERVER_CLUSTER_TEXT,
    CDATA = OBSERVER_CLUSTER_DATA,
    CSTACK = OBSERVER_CLUSTER_STACK,
    CTABLE = OBSERVER_CLUSTER_PAGE_TABLE,
    CUAREA = OBSERVER_CLUSTER_U_AREA,
    CMAPPED = OBSERVER_CLUSTER_MAPPED, /* see mmap/object.h */
} ClusterType;

enum {
    C_FREE = OBSERVER_CLUSTER_FREE,
    C_GONE = OBSERVER_CLUSTER_GONE,          /* free, and no PTE names it */
    C_LOCK = OBSERVER_CLUSTER_LOCKED,        /* must keep its owner and stay in memory */
    C_WANT = OBSERVER_CLUSTER_WANTED,        /* somebody sleeps until it is unlocked */
    C_INTRANS = OBSERVER_CLUSTER_IN_TRANSIT, /* locked because it is being read */
    C_CLEANING = 0x20,                       /* locked because it is being written */
    C_STOLEN = 0x40,                         /* to be freed when that write ends */
};

typedef struct Cmap {
    uint16_t c_next; /* the free list; links are indices of cmap */
    uint16_t c_prev;
    union {
        uint16_t c_hlink;   /* text and mapped pages: their hash */
        uint16_t c_sharers; /* data and stack: its holders besides its owner; see cow.h */
    };
    uint16_t c_ndx;  /* the owner: an index of text or objects, or the p_ndx of an address space */
    int16_t c_page;  /* the virtual address in clusters; a stack's count back from 0x80000000 */
    uint8_t c_type;  /* CSYS and the others */
    uint8_t c_flags; /* C_FREE and the others */
    union {
        struct {                   /* for a text page */
            uint32_t c_blkno : 24; /* if not 0, it is hashed as a copy of this sector... */
            uint32_t c_mdev : 8;   /* ...of this device */
        };
        struct { /* for a mapped page, whose c_page is its number in its object */
            uint32_t c_sector : 24;   /* its place in its file's volume, or 0 */
            uint32_t c_page_high : 7; /* more bits of c_page */
            uint32_t c_dirty : 1;
        };
    };
} Cmap;

/* Faults leave this many pages free, so that a fork or a larger page table seldom has to wait. */
#define MEMORY_RESERVE 16

extern Cmap *cmap; /* cmap[0] is the head of the free list */
extern int32_t ncmap;
extern int32_t firstfree;
extern int32_t maxfree;
extern int32_t freemem; /* pages on the free list */

/* Closes the nonpaged pool, and puts the rest of memory on the free list. */
void cmap_init(void);

/* The pages that cmap describes. */
static inline int32_t paged_pool_size(void)
{
    return maxfree - firstfree;
}

/* The cluster that a PTE or a frame number names. */
static inline Cmap *pgtocm(uint32_t entry)
{
    return cmap + 1 + (((int32_t)(entry & PTE_FRAME_MASK) - firstfree) >> 1);
}

/* A cluster's first frame. */
static inline uint32_t cmtopg(const Cmap *cluster)
{
    return firstfree + (cluster - cmap - 1) * CLSIZE;
}

/* Whether a fault may take a cluster now. */
static inline bool memory_available(void)
{
    return freemem > MEMORY_RESERVE;
}

/* How many clusters a fault may take at once. */
static inline int spare_clusters(void)
{
    return (freemem - MEMORY_RESERVE) / CLSIZE;
}

/* Calls on the pagedaemon and sleeps until memory_available(). */
void memory_wait(void);

/* The same, but false at once for a process that was killed to free its memory. May sleep. */
bool memory_wait_or_die(void);

/*
 * Gives the cluster at the head of the free list, which must not be empty, a new owner, and returns
 * it unlocked. It holds whatever it held before. The arguments are its c_type, c_ndx and c_page.
 */
Cmap *memall(ClusterType type, int ndx, int page);

/* Takes a particular cluster off the free list, with its contents. */
void munlink(Cmap *cluster);

/* Frees the cluster of a clean, invalid page whose PTE goes on naming it. */
void memfree_reclaimable(Cmap *cluster);

/* Frees an unlocked cluster that no PTE names any more. It may be on the free list already. */
void memfree(Cmap *cluster);

/* Sleeps until a locked cluster is unlocked. It may then be anybody's. */
void cluster_wait(Cmap *cluster);

/* Clears all of a locked cluster's flags, and wakes whoever waits for it. */
void cluster_unlock(Cmap *cluster);

#endif
