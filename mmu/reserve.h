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

/*
 * Asks that the next `size` bytes which malloc() hands out in small pieces come from huge pages.
 * In a virtual machine, first touching as much in small pages can take thirty times as long.
 * It changes nothing but speed, and holds for the whole process.
 */
void reserve_heap(size_t size);

#endif
