/*
 * Every page in memory has an owner, which knows what PTEs name it and where it is written to.
 * The pagedaemon and the policies work on any page through its owner's table of operations.
 *
 *   owner     PTEs that name the frame         written to           file
 *   private   one process's                    its dmap's chunk     owner.c
 *   text      those of all who run the text    the text's chunk     owner.c
 *   shared    those of a fork=cow family       one holder's chunk   cow.c
 *   mapped    any number, at any address       its file, or swap    mmap/owner.c
 *
 * 4.3BSD has only the first two. None of the operations sleeps.
 */
#ifndef VM_OWNER_H
#define VM_OWNER_H

#include "vm/page.h"

enum { PAGE_REFERENCED = 1, PAGE_MODIFIED = 2 };

/* Who wants a page's frame. Only the pagedaemon's work is counted as paging. */
typedef enum Taker { PAGEDAEMON_TAKES, SWAPPER_TAKES } Taker;

typedef struct Owner {
    /* Given a Page with only its cluster, fills in the rest. */
    void (*find)(Page *page);

    /* PAGE_REFERENCED if a PTE for it is valid, and PAGE_MODIFIED if it needs writing. */
    int (*use)(const Page *page);

    /* The one process whose limits and advice apply to it, or NULL. */
    const Proc *(*sole_user)(const Page *page);

    /* Clears its valid bits, so that the next touch shows as a fault. */
    void (*invalidate)(const Page *page);

    /*
     * The page is invalid, and either unlocked or being written. Starts writing it if need be.
     * Returns true if it is then clean or being written, and false if it must stay for now.
     */
    bool (*clean)(const Page *page, Taker taker);

    /* The page is invalid, clean and unlocked. It gives up its frame, as a rule to the free list.
     */
    void (*release)(const Page *page);

    /* The page is on the free list, and its frame is going to another. Forgets the frame. */
    void (*evict)(const Page *page);
} Owner;

extern const Owner private_owner;
extern const Owner text_owner;
extern const Owner shared_owner;
extern const Owner mapped_owner;

/* The owner of the page in a cluster, or NULL if the cluster is wired. */
static inline const Owner *owner_of(const Cmap *cluster)
{
    if (cluster->c_type == CDATA || cluster->c_type == CSTACK) {
        return cluster->c_sharers == 0 ? &private_owner : &shared_owner;
    }
    if (cluster->c_type == CTEXT) {
        return &text_owner;
    }
    return cluster->c_type == CMAPPED ? &mapped_owner : NULL;
}

/* Finds the page in a cluster, which must not be C_GONE. Returns false if the cluster is wired. */
static inline bool page_of_cluster(Page *page, Cmap *cluster)
{
    page->cluster = cluster;
    page->owner = owner_of(cluster);
    if (page->owner == NULL) {
        return false;
    }
    page->owner->find(page);
    return true;
}

/* The other way: if a page of text, data or stack has a frame, notes its cluster and its owner. */
static inline bool page_in_memory(Page *page)
{
    if (!has_frame(*page->pte)) {
        return false;
    }
    page->cluster = pgtocm(*page->pte);
    page->owner = owner_of(page->cluster);
    return true;
}

/* The private owner's operations, which the others use where they do the same. */
void private_find(Page *page);
int private_use(const Page *page);
const Proc *private_sole_user(const Page *page);
void private_invalidate(const Page *page);
bool private_clean(const Page *page, Taker taker);

#endif
