/* Taking memory from pages: the mechanism. Which pages, and when, is for the pagedaemon to say. */
#ifndef VM_PAGEOUT_H
#define VM_PAGEOUT_H

#include "kern/describe.h"
#include "vm/owner.h"
#include "vm/swap.h"

#define MAX_PAGEOUTS 8

extern int32_t klout;

/* Freeing a page. The Page must have its cluster and owner. Neither function sleeps. */

/*
 * For the pagedaemon: frees a page that is not valid, at once if it is clean, and otherwise when it
 * has been written. Returns false if the page is free already or locked, or if the write cannot
 * start.
 */
bool page_steal(const Page *page, const Reason *reason);

/* The same for the swapper, which needs no reason but that the page's process is leaving. */
void page_push(const Page *page);

/* For swapping: starts freeing all the pages of a segment whose process is not running. Sleeps. */
void segment_push(Proc *process, ClusterType type);

/* Writes that nobody waits for. Only pageout_wait() and the two drains sleep. */

typedef struct Pageout Pageout;
typedef void PageoutEnding(Pageout *pageout);

struct Pageout {
    Transfer transfer;
    uint32_t frames[KLMAX_PAGES];
    PageoutEnding *finish; /* cleanup() calls it when the write has ended; NULL if not in use */
    Taker taker;
};

/* Whether a write could start now. */
bool pageout_possible(void);

/* Sleeps until one may be possible. */
void pageout_wait(void);

/*
 * Starts writing a modified page of text, data or stack to swap, with its modified neighbours. The
 * page must be unlocked and have its place on swap, and a write must be possible.
 */
void pageout_start(const Page *centre, Taker taker);

/* For other writes: takes a Pageout, which the caller fills, aims and starts without sleeping. */
Pageout *pageout_claim(PageoutEnding *finish, uint32_t bytes, Taker taker);

/* For the pagedaemon: unlocks the pages whose writes have ended, and frees the stolen ones. */
void cleanup(void);

/* Whether cleanup() has anything to do. */
bool cleanup_pending(void);

/* Both sleep until no page of theirs is being written, and let no new write start meanwhile. */
void pageouts_drain(Proc *process);
void pageouts_drain_text(Text *shared);

#endif
