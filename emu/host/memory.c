#include "emu/host/memory.h"

#include <errno.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>

#ifndef HOST_POSIX
#include <malloc.h>
#endif

static size_t whole_huge_pages(size_t size)
{
    return (size + HUGE_PAGE_SIZE - 1) / HUGE_PAGE_SIZE * HUGE_PAGE_SIZE;
}

static uint8_t *map_zeros(size_t size, int sharing)
{
    void *mapping = mmap(NULL, size, PROT_READ | PROT_WRITE, sharing | MAP_ANONYMOUS, -1, 0);
    return mapping != MAP_FAILED ? mapping : NULL;
}

#ifdef HOST_POSIX

void *host_reserve(size_t size, size_t hot_size)
{
    (void)hot_size;
    return map_zeros(whole_huge_pages(size), MAP_PRIVATE);
}

void *allocate_large_block(size_t size)
{
    return malloc(size);
}

#else

static size_t distance_to_huge_page(const void *address)
{
    return whole_huge_pages((uintptr_t)address) - (uintptr_t)address;
}

void *host_reserve(size_t size, size_t hot_size)
{
    size = whole_huge_pages(size);
    uint8_t *mapping = map_zeros(size + HUGE_PAGE_SIZE, MAP_PRIVATE);
    if (mapping == NULL) {
        return NULL;
    }
    const size_t lead = distance_to_huge_page(mapping);
    if (lead != 0) {
        munmap(mapping, lead);
    }
    munmap(mapping + lead + size, HUGE_PAGE_SIZE - lead);
    madvise(mapping + lead, whole_huge_pages(hot_size), MADV_HUGEPAGE);
    return mapping + lead;
}

void *allocate_large_block(size_t size)
{
    if (size < HUGE_PAGE_SIZE) {
        return malloc(size);
    }
    void *block = NULL;
    if (posix_memalign(&block, HUGE_PAGE_SIZE, size) != 0) {
        errno = ENOMEM;
        return NULL;
    }
    madvise(block, size - size % HUGE_PAGE_SIZE, MADV_HUGEPAGE);
    return block;
}

#endif

void host_release(void *region, size_t size)
{
    if (region != NULL) {
        munmap(region, whole_huge_pages(size));
    }
}

static bool protect(void *start, size_t size, RegionUse use)
{
    return mprotect(start, size, PROT_READ | (use == REGION_WRITABLE ? PROT_WRITE : PROT_EXEC)) ==
           0;
}

const RegionSource host_regions = {
    .reserve = host_reserve, .release = host_release, .protect = protect};

void host_reserve_heap(size_t size)
{
#ifdef M_MMAP_MAX
    /* The heap is made to grow by that much, is advised, and is kept from shrinking again. */
    enum { USUAL_MAPPING_LIMIT = 65536, LARGE_PIECE = 1 << 20, SIZE_LIMIT = 512 << 20 };
    size = whole_huge_pages(size < SIZE_LIMIT ? size : SIZE_LIMIT);
    mallopt(M_TRIM_THRESHOLD, 2 * (int)size);
    mallopt(M_MMAP_THRESHOLD, LARGE_PIECE);
    mallopt(M_MMAP_MAX, 0);
    uint8_t *room = malloc(size + HUGE_PAGE_SIZE);
    mallopt(M_MMAP_MAX, USUAL_MAPPING_LIMIT);
    if (room != NULL) {
        madvise(room + distance_to_huge_page(room), size, MADV_HUGEPAGE);
    }
    free(room);
#else
    (void)size;
#endif
}

/* The extra byte makes a mapping of nothing possible. */
void *host_reserve_shared(size_t size)
{
    return map_zeros(size + 1, MAP_SHARED);
}

void host_release_shared(void *memory, size_t size)
{
    munmap(memory, size + 1);
}
