/* Taking memory from pages: the mechanism. Which pages, and when, is for the pagedaemon to say. */
#ifndef VM_PAGEOUT_H
#define VM_PAGEOUT_H

#include "vm/page.h"

/* Clears the valid bit of a resident page, so that the next touch shows as a fault. */
void page_invalidate(const Page *page);

/* Whether page_steal() could start a write now. */
bool pageout_possible(void);

/*
 * Frees a page that has memory and is not valid: at once if it is clean, and otherwise when it has
 * been written to swap, with its dirty neighbours. Never sleeps. Returns false, having done
 * nothing, if the page is free already or locked, or if the write cannot start.
 */
bool page_steal(const Page *page, ObserverSteal reason);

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
