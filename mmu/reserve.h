/* How large regions of the host's memory are handed in: mmu/ and vax/ make no system call. */
#ifndef MMU_RESERVE_H
#define MMU_RESERVE_H

#include <stdbool.h>
#include <stddef.h>

enum { HUGE_PAGE_SIZE = 2 << 20 };

/* No memory is ever writable and executable at once. */
typedef enum RegionUse { REGION_WRITABLE, REGION_EXECUTABLE } RegionUse;

typedef struct RegionSource {
    /*
     * Returns zeroed, writable memory that costs nothing until it is used, or NULL if the host
     * has no room. Where the host has huge pages, it starts on one's boundary, and its first
     * `hot_size` bytes lie in them: they spare page faults and TLB misses, at the price of
     * counting as resident sooner.
     */
    void *(*reserve)(size_t size, size_t hot_size);
    /* Takes the size that was reserved. Accepts NULL. */
    void (*release)(void *region, size_t size);
    /*
     * Switches part of a region, which stays readable. Its offset and size are multiples of
     * 64K; less than a whole huge page breaks that page up. The caller flushes the instruction
     * cache. False if the host refuses.
     */
    bool (*protect)(void *start, size_t size, RegionUse use);
} RegionSource;

#endif
