/*
 * Page replacement: the policies that replace= chooses among. The pagedaemon decides when and how
 * fast to look for pages; a policy decides where to look and which to take.
 *
 * The VAX has no reference bit, so the valid bit serves: a policy makes the page invalid, and a
 * touch costs a short fault that makes it valid again.
 */
#ifndef VM_REPLACE_H
#define VM_REPLACE_H

#include "mmap/mmap.h"
#include "vm/pagedaemon.h"
#include "vm/vmmeter.h"

typedef struct Replacement {
    /* Does a short piece of the search, which frees about one page at most. Never sleeps. */
    void (*step)(void);
    int pace;                 /* steps for each cluster of slowscan and fastscan */
    const int32_t *low_water; /* the search starts below this much free memory; lotsfree ends it */

    /* These may be left out. */
    int bytes_per_cluster;                /* of replacement_notes */
    void (*start)(void);                  /* at boot, once cmap is there */
    void (*arrived)(const Cmap *cluster); /* it has left the free list; its PTE may not be set */
} Replacement;

extern const Replacement two_handed_clock;
extern const Replacement one_handed_clock;
extern const Replacement page_stealer;
extern const Replacement not_recently_used;
extern const Replacement first_in_first_out;
extern const Replacement random_choice;
extern const Replacement working_set;

extern const Replacement *replacement;

/* The policy's own array, with a zeroed element for each entry of cmap. */
extern void *replacement_notes;

/* Indices of cmap, for an observer to show. A policy with one hand uses the back one. */
extern int32_t fronthand;
extern int32_t backhand;

/* Finds the page in the cluster with this index, if there is one that may be taken. */
INLINE bool page_under_hand(Page *page, int32_t hand)
{
    Cmap *cluster = &cmap[hand];
    if (cluster->c_flags != 0 && !(cluster->c_flags & C_CLEANING)) {
        return false;
    }
    page->cluster = cluster;
    page->type = cluster->c_type;
    if (page->type >= CTEXT && page->type <= CSTACK) {
        page_of_cluster(page, cluster);
        return true;
    }
    return page->type == CMAPPED;
}

INLINE bool is_referenced(const Page *page)
{
    return page->type == CMAPPED ? mapped_page_use(page->cluster).referenced
                                 : (*page->pte & PTE_VALID) != 0;
}

INLINE bool is_modified(const Page *page)
{
    return page->type == CMAPPED ? mapped_page_use(page->cluster).modified
                                 : (page_entry(page) & PTE_MODIFIED) != 0;
}

INLINE void advance_back_hand(void)
{
    if (++backhand >= ncmap) {
        backhand = 1;
        cnt.v_rev++;
    }
}

/*
 * Clears the page's reference bit. Some pages get no chance to set it again, and are freed at once:
 * those of a process that is over its limit, or has advised that the bit would tell nothing.
 */
void clear_reference(const Page *page);

/* A policy that clears no bits calls this at each step, to move a hand that looks for such pages.
 */
void enforce_limits(void);

/* Starts freeing the page, in use or not, unless its process is down to saferss. */
void take_page(const Page *page, ObserverSteal reason);

#endif
