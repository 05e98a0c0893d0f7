/* Holding a process's pages in memory while a disk uses them. */
#ifndef VM_PAGE_LOCK_H
#define VM_PAGE_LOCK_H

#include "vm/page.h"

/*
 * Whoever waits for one page while holding others locked takes this first. If many did so at once,
 * they could between them lock all of memory.
 */
extern Lock gathering_pages;

/*
 * Faults in and locks a page of the current process, which must be kept in memory. `dirty` says
 * that it will be written without the hardware noticing. May sleep. Returns NULL after a disk
 * error.
 */
Cmap *page_lock(int32_t address, bool dirty);

#endif
