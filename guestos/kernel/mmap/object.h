/*
 * An object is a row of pages that mappings show: a file, or anonymous memory with its own swap.
 *
 * A mapped page belongs to its object, not to a process. cmap names it by the object and its number
 * there, and a hash finds it by the same. So there is one frame for a page however many map it, and
 * at whatever addresses; and it stays in memory, even if no PTE names it, until it is stolen.
 *
 *   not in the hash      in the file; or on swap if its bit in o_written is set, and else zeros
 *   on the free list     clean, and no PTE names it; a fault can take it back
 *   locked               being read or written; no PTE names it, so a touch waits
 *   otherwise            any number of PTEs name it; they and c_dirty say if it is modified
 */
#ifndef MMAP_OBJECT_H
#define MMAP_OBJECT_H

#include "mmap/mmap.h"
#include "vm/dmap.h"
#include "vm/owner.h"
#include "vm/pagein.h"

#define BITMAP_CLUSTERS 4 /* enough for the largest dmap */
#define ALL_PAGES INT32_MAX

/* It has a wired cluster to itself. Page numbers here count clusters. */
typedef struct Object {
    int32_t o_count;   /* the mappings that show it; or the spaces that have it for private pages */
    int32_t o_writers; /* those mappings through which its file could be changed */
    int32_t o_index;   /* in `objects` */
    int32_t o_serial;  /* no two have the same, so that an observer can tell them apart */
    int32_t o_clusters; /* in the hash */
    int32_t o_rssize;   /* in pages, like p_rssize */
    int32_t o_first;    /* no page outside these has been in memory */
    int32_t o_limit;

    Inode *o_file;   /* NULL if it is anonymous */
    int32_t o_inode; /* the file's number and device */
    Device o_device;
    bool o_write_failed;

    /* A bit for each page that swap has a copy of. They fill the rest of this cluster, then more.
     */
    uint8_t *o_written[BITMAP_CLUSTERS];
    Dmap o_swap;
} Object;

extern Object **objects; /* NULL in an unused entry */
extern int32_t nobject;
extern uint16_t *object_hash;
extern int32_t object_hash_size;

/* object.c */

/* A cleared, wired cluster, or NULL if mappings have too many. May sleep. */
void *bookkeeping_allocate(void);
void bookkeeping_free(void *memory);

/* An empty anonymous object with a count of 1, or NULL. May sleep. */
Object *object_create(void);

/* Counts one more user of an object that the caller holds already. */
void object_hold(Object *object, bool as_writer);

/* Counts one fewer. The last writer writes the file, and the last user frees all. May sleep. */
void object_release(Object *object, bool as_writer);

INLINE Object *object_of(const Cmap *cluster)
{
    return objects[cluster->c_ndx];
}

INLINE int32_t page_number_of(const Cmap *cluster)
{
    return cluster->c_page_high << 16 | (uint16_t)cluster->c_page;
}

/* The page's cluster, which may be free or locked; or NULL. */
Cmap *object_find(const Object *object, int32_t page);

/* Gives a page that is not in memory a cluster from the free list, which must not be empty. */
Cmap *object_allocate(Object *object, int32_t page);

/* Makes a page, which no PTE names, the modified page of the same number in another object. */
void object_take_over(Object *object, Cmap *cluster);

/* Put a clean page that no PTE names on the free list, and take it back. */
void object_free_page(Cmap *cluster);
void object_reclaim_page(Cmap *cluster);

/* Forgets a page on the free list, whose cluster is going to another. */
void object_evict_page(Cmap *cluster);

/* Calls `visit`, which may sleep, for each page from `first` up to `limit` that is in memory. */
typedef void PageVisitor(Object *object, int32_t page);
void object_visit(Object *object, int32_t first, int32_t limit, PageVisitor *visit);

/* Forgets the page in memory, modified or not. Sleeps if it is locked. */
PageVisitor object_discard_page;

/* object_swap.c */

/* Makes sure that these pages can be written out: with swap=lazy, only noted as such. May sleep. */
bool object_reserve(Object *object, int32_t first, int32_t limit);

/* Frees the swap and the bitmap of an object that is ending. */
void object_free_swap(Object *object);

bool object_is_on_swap(const Object *object, int32_t page);
void object_set_on_swap(Object *object, int32_t page, bool on_swap);

/* Whether an anonymous object has anything but untouched zeros at this page. */
INLINE bool object_has(const Object *object, int32_t page)
{
    return object_is_on_swap(object, page) || object_find(object, page) != NULL;
}

/* object_in.c */

/* A page that the current process wants, and the address at which it does. */
typedef struct Wanted {
    Object *object;
    int32_t page;
    uint32_t address;
    Cmap *cluster; /* the answer */
} Wanted;

/*
 * Finds the page or brings it in: unlocked, and not on the free list. Returns 0; START_OVER after
 * a wait; EFAULT beyond the end of a file; or EIO.
 */
int object_fetch(Wanted *wanted);

/* Tells an observer that a page has got a frame. `block` is a sector, a swap address or 0. */
void object_note_fill(const Wanted *wanted, const Cmap *cluster, ObserverPath path, int32_t block);

/* object_out.c */

/* Starts writing a modified page and its neighbours. Never sleeps; false if it cannot start now. */
bool object_start_write(const Cmap *cluster, bool even_in_use, Taker taker);

/* Starts writing the page if it is modified. Sleeps until it can; a file must be locked. */
PageVisitor object_clean_page;

/* Sleeps until a write of the page that is under way has ended. */
PageVisitor object_await_page;

/* Frees the page, unless it is in use, for a process that is being swapped out. Sleeps. */
PageVisitor object_push_page;

/* object_file.c */

/* The file's object, made if need be, with one more user; or NULL. May sleep. */
Object *object_of_file(Inode *file, bool as_writer);

/* For object_fetch(): reads the page, and the rest of its block. */
int object_read_file(Wanted *wanted);

/* Gives a page that is a hole in its file a place on the disk. Returns 0 or an errno. Sleeps. */
int object_fill_hole(Object *object, int32_t page);

/* msync: writes these pages of a file, and with `wait` all that leads to them. 0 or an errno. */
int object_sync(Object *object, int32_t first, int32_t limit, bool wait);

#endif
