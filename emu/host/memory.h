/* Memory in pieces too large for malloc() to serve well, and memory that workers share. */
#ifndef EMU_HOST_MEMORY_H
#define EMU_HOST_MEMORY_H

#include <stddef.h>

#include "mmu/reserve.h"

/* What memory_init() is given. */
extern const RegionSource host_regions;

/* The same two functions by name. mmu/reserve.h has their contracts. */
void *host_reserve(size_t size, size_t hot_size);
void host_release(void *region, size_t size);

/*
 * As malloc(), but asks for huge pages: in a virtual machine, the page faults of a fresh block in
 * small ones take several times as long as filling it. realloc() and free() accept the result.
 */
void *allocate_large_block(size_t size);

/*
 * Asks that the next `size` bytes which malloc() hands out in small pieces come from huge pages.
 * In a virtual machine, first touching as much in small pages can take thirty times as long.
 * It changes nothing but speed, and holds for the whole process.
 */
void host_reserve_heap(size_t size);

/* Zeroed memory that workers started later share with this process. NULL if there is no room. */
void *host_reserve_shared(size_t size);
void host_release_shared(void *memory, size_t size);

#endif
