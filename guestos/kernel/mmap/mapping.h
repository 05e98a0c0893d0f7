/*
 * A process's mappings. They lie in P1, below the room that the stack's limit keeps for it.
 *
 *   | mapping |  hole  | mapping | mapping |   room for the stack   <- stack | u area |
 *   <------------------------------------ p_msize ---------------------------> USRSTACK
 *                                        s_top
 *
 * A VAX page table has no holes, so the table pays for all of p_msize: a page for each 64 KB. Below
 * the stack that is little; above the heap it would be the room kept for the heap, which is large.
 *
 * A shared mapping shows an object's pages. A private one shows the first that it finds of
 *
 *   s_own          the anonymous object with the pages that this process has written
 *   s_inherited    with fork=cow: what was s_own at a fork, and is now read-only to all who have it
 *   m_object       its file; or if it has none, zeros
 *
 * and a write puts a copy in s_own. Those two objects count their pages downward from s_top.
 *
 * The PTEs here are only a cache of all this. One that is blank has the mapping's protection and no
 * frame. A fault loads it, and it can be unloaded at any time, if the modify bit is passed to cmap.
 */
#ifndef MMAP_MAPPING_H
#define MMAP_MAPPING_H

#include "mmap/object.h"

#define MAX_MAPPINGS 48

enum {
    M_SHARED = OBSERVER_MAPPING_SHARED,
    M_WRITER = OBSERVER_MAPPING_WRITER,       /* shared, of a file that was open for writing */
    M_RESERVED = OBSERVER_MAPPING_RESERVED,   /* private, and s_own has swap for it */
    M_INHERITED = OBSERVER_MAPPING_INHERITED, /* private, and s_inherited may have its pages */
};

typedef struct Mapping {
    uint32_t m_start;
    uint32_t m_end;
    Object *m_object;
    int32_t m_first;      /* the object's page at m_start */
    uint8_t m_protection; /* PROT_ bits */
    uint8_t m_flags;
} Mapping;

/* It has a wired cluster to itself, which goes with the address space when vfork lends that. */
typedef struct MapSpace {
    uint32_t s_top;
    Object *s_own;
    Object *s_inherited;
    int32_t s_loaded; /* pairs of PTEs that name a frame; 0 whenever there is no page table */
    int32_t s_count;
    Mapping s_mappings[MAX_MAPPINGS]; /* in order of address */
} MapSpace;

_Static_assert(sizeof(MapSpace) <= CLBYTES, "a MapSpace must fit in its cluster");

INLINE Mapping *list_end(MapSpace *space)
{
    return space->s_mappings + space->s_count;
}

/* The number of the page at an address: in the mapping's object, and in s_own and s_inherited. */
INLINE int32_t object_page_at(const Mapping *mapping, uint32_t address)
{
    return mapping->m_first + ((address - mapping->m_start) >> CLSHIFT);
}

INLINE int32_t private_page_at(const MapSpace *space, uint32_t address)
{
    return (space->s_top - 1 - address) >> CLSHIFT;
}

/* mapping.c: the list */

/* The mapping that holds this address, or NULL. `space` may be NULL. */
Mapping *mapping_at(MapSpace *space, uint32_t address);

/* Gives a process that has none an empty list. False if there is no room. May sleep. */
bool mappings_create(Proc *process, uint32_t top);

/* The highest address at which so many bytes are free, or 0. */
uint32_t mappings_find_room(const MapSpace *space, uint32_t bytes);

/* Splits mappings so that none crosses either address. False if the list is too full. */
bool mappings_split(MapSpace *space, uint32_t start, uint32_t end);

/* Adds a mapping, whose place is free, to the current process. The list must have room. */
void mappings_insert(const Mapping *mapping);

/* Removes those of the current process between two addresses that none crosses. May sleep. */
void mappings_remove(uint32_t start, uint32_t end);

/* Reserves in `own` the swap that a private mapping needs once it can be written. May sleep. */
bool mapping_reserve(const MapSpace *space, Mapping *mapping, Object *own);

/*
 * Ends each change to the current process's list, made or failed: joins neighbours that are alike,
 * and frees what no mapping needs any more, which may be the list itself. May sleep.
 */
void mappings_tidy(void);

/* mapping_pte.c */

INLINE uint32_t *mapped_pte(const Proc *process, uint32_t address)
{
    return table_end(process) - ((KERNBASE - (address & -CLBYTES)) >> PGSHIFT);
}

/* Makes the current process's PTEs at an address valid, for this cluster. */
void mapping_load(const Mapping *mapping, uint32_t address, const Cmap *cluster, bool writable);

/* Makes all of a mapping's PTEs blank. */
void mapping_unload(Proc *process, const Mapping *mapping);

typedef struct MappedUse {
    bool referenced; /* some PTE for it is valid */
    bool modified;
    Proc *only_user; /* if just one process's table names it */
} MappedUse;

/* What the PTEs that name the cluster say of it. */
MappedUse mapped_page_use(Cmap *cluster);

/* Makes every PTE that names the cluster invalid. */
void mapped_page_invalidate(Cmap *cluster);

/* Makes every PTE that names the cluster blank. */
void mapped_page_unload(Cmap *cluster);

/* mapping_fault.c */

/* Which page of which object a mapping shows at this address. */
Wanted look_through(const MapSpace *space, const Mapping *mapping, uint32_t address);

/*
 * Puts the contents of a cluster, which is in memory, in s_own of `to`, as the page at this
 * address: by a copy, or by taking the cluster itself if that is the current process's and nobody
 * else's. Returns the new cluster; or NULL, having done nothing, if memory is short.
 */
Cmap *mapping_make_private(MapSpace *to, uint32_t address, Cmap *source);

#endif
