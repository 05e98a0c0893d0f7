/* Large zeroed regions of host memory. */
#ifndef MMU_RESERVE_H
#define MMU_RESERVE_H

#include <stddef.h>

/*
 * Starts on a huge page's boundary, and asks for huge pages for its first `hot_size` bytes: they
 * spare the host page faults and TLB misses, at the price of counting as resident sooner.
 * NULL if the host has no room.
 */
void *reserve_region(size_t size, size_t hot_size);

/* Accepts NULL. */
void release_region(void *region, size_t size);

#endif
