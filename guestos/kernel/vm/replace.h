/*
 * Page replacement: the policies that replace= chooses among. The pagedaemon decides when and how
 * fast to look for pages; a policy decides where to look and which to take. To add one, define a
 * Replacement in a file of its own and give it a row in policies.c. Nothing in this header sleeps.
 *
 * The VAX has no reference bit, so the valid bit serves: a policy makes the page invalid, and a
 * touch costs a short fault that makes it valid again. The idea is Berkeley's.
 */
#ifndef VM_REPLACE_H
#define VM_REPLACE_H

#include "kern/describe.h"
#include "vm/owner.h"
#include "vm/pagedaemon.h"
#include "vm/vmmeter.h"

typedef struct Replacement {
    Policy about; /* its name, its words, and the size of its note on each cluster */

    /* Does a short piece of the search, which frees about one page at most. Must not sleep. */
    void (*step)(void);

    /* These may be left out. */
    int pace;                 /* steps for each cluster of slowscan and fastscan; 1 if left out */
    const int32_t *low_water; /* the search starts below this much free memory, not lotsfree */
    void (*start)(void);      /* called at boot, once cmap is there */
    void (*arrived)(const Cmap *cluster); /* it has left the free list; its PTE may not be set */
} Replacement;

/* The one that replace= names, and its index in policies.c. */
const Replacement *chosen_replacement(void);
extern int32_t replace;

/* The same, once replacement_init() has run. */
extern const Replacement *replacement;

/* The policy's own array: about.note_size bytes for each entry of cmap, all zero at boot. */
extern void *replacement_notes;

/* Indices of cmap, for an observer to show. A policy with one hand uses the back one. */
extern int32_t fronthand;
extern int32_t backhand;

/*
 * Finds the page in the cluster with this index. Returns false if there is none that may be taken:
 * the cluster is free, wired, or locked for anything but a write.
 */
static inline bool page_under_hand(Page *page, int32_t hand)
{
    Cmap *cluster = &cmap[hand];
    bool in_use = cluster->c_flags == 0 || (cluster->c_flags & C_CLEANING);
    return in_use && page_of_cluster(page, cluster);
}

/* Whether the page has been touched since its reference bit was last cleared. */
static inline bool is_referenced(const Page *page)
{
    return (page->owner->use(page) & PAGE_REFERENCED) != 0;
}

/* Whether freeing the page would cost a write. */
static inline bool is_modified(const Page *page)
{
    return (page->owner->use(page) & PAGE_MODIFIED) != 0;
}

/* Moves the back hand to the next cluster, round the end of cmap if need be. */
static inline void advance_back_hand(void)
{
    if (++backhand >= ncmap) {
        backhand = 1;
        cnt.v_rev++;
    }
}

/*
 * Clears the page's reference bit. Some pages get no chance to set it again, and are freed at once:
 * those of a process that is over its limit, or has advised that the bit would tell nothing. So
 * find the page again before doing more with it.
 */
void clear_reference(const Page *page);

/* A policy that clears no bits calls this at each step. It moves a hand that finds such pages. */
void enforce_limits(void);

/*
 * Starts freeing the page, in use or not, unless its process is down to saferss. The reason, made
 * by REASON(), is what the page's story will say.
 */
void take_page(const Page *page, const Reason *reason);

#endif
