/* Taking memory from pages: the mechanism. Which pages, and when, is for the pagedaemon to say. */
#ifndef VM_PAGEOUT_H
#define VM_PAGEOUT_H

#include "vm/page.h"
#include "vm/swap.h"

#define MAX_PAGEOUTS 8
#define FOR_SWAPPER OBSERVER_STEAL_COUNT /* no policy chose the page: its process is leaving */

extern int32_t klout;

/* A write that nobody waits for. */
typedef struct Pageout Pageout;
typedef void PageoutEnding(Pageout *pageout);

struct Pageout {
    Transfer transfer;
    uint32_t frames[KLMAX_PAGES];
    PageoutEnding *finish; /* cleanup() calls it when the write has ended; NULL if not in use */
    bool for_swapper;      /* not to be counted as paging */
};

/* Clears the valid bit of a resident page, so that the next touch shows as a fault. */
void page_invalidate(const Page *page);

/* Whether page_steal() could start a write now. */
bool pageout_possible(void);

/* Sleeps until it may be. */
void pageout_wait(void);

/* If it is: takes a page-out, for the caller to fill with frames, aim and start without sleeping.
 */
Pageout *pageout_claim(PageoutEnding *finish, uint32_t bytes, bool for_swapper);

/*
 * Frees a page that has memory and is not valid: at once if it is clean, and otherwise when it has
 * been written to swap, with its dirty neighbours. Never sleeps. Returns false, having done
 * nothing, if the page is free already or locked, or if the write cannot start.
 */
bool page_steal(const Page *page, ObserverSteal reason);

/* True if nothing is being done to it, or only a write, and it has not been stolen already. */
static inline bool may_be_stolen(const Cmap *cluster)
{
    return cluster->c_flags == 0 || (cluster->c_flags & (C_CLEANING | C_STOLEN)) == C_CLEANING;
}

/* Whether the caller must free it now. If not, it is marked to be freed when its write ends. */
bool note_steal(Cmap *cluster, ObserverSteal reason);

/* For the pagedaemon: deals with the writes that have ended. */
void cleanup(void);

/* Whether there are such. */
bool cleanup_pending(void);

/* For swapping: starts writing all the dirty pages of a segment that is not in use. Sleeps. */
void segment_push(Proc *process, ClusterType type);

/* Both sleep until no page of theirs is being written. */
void pageouts_drain(Proc *process);
void pageouts_drain_text(Text *shared);

#endif
