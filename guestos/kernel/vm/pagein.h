/* Page faults. */
#ifndef VM_PAGEIN_H
#define VM_PAGEIN_H

#include "vm/kluster.h"

extern int32_t klin;

/* Returned by a part of a fault that has slept, so that anything may have changed. */
#define START_OVER (-1)

/*
 * Makes valid the current process's page at this address, which the instruction at `pc` touched.
 * locore.S calls it for each translation-not-valid fault. May sleep.
 * Returns 0, or EIO after sending SIGKILL if the disk fails. For a mapping, see mapping_pagein().
 */
int pagein(int32_t address, uint32_t pc);

/* The same for a page that the kernel wants and has not touched. */
#define PAGEIN(address) pagein(address, (uint32_t)__builtin_return_address(0))

/* How many clusters of this type the current process should read from swap at once. */
int swap_read_limit(ClusterType type);

/*
 * Reads the current process's pages from swap, and makes the centre one valid. There must be free
 * memory for them all. Sleeps. Returns 0, or EIO after sending SIGKILL.
 */
int read_kluster_from_swap(const Kluster *kluster);

/* Counts a read of so many pages for a fault of the current process. */
void count_page_in(int pages);

#endif
