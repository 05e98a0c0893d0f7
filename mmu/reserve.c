#include "mmu/reserve.h"

#include <malloc.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>

#define HUGE_PAGE_SIZE ((size_t)2 << 20)

static size_t whole_huge_pages(size_t size)
{
    return (size + HUGE_PAGE_SIZE - 1) / HUGE_PAGE_SIZE * HUGE_PAGE_SIZE;
}

static void prefer_huge_pages(void *start, size_t size)
{
#ifdef MADV_HUGEPAGE
    madvise(start, size, MADV_HUGEPAGE);
#else
    (void)start;
    (void)size;
#endif
}

void *reserve_region(size_t size, size_t hot_size)
{
    size = whole_huge_pages(size);
    uint8_t *mapping = mmap(NULL, size + HUGE_PAGE_SIZE, PROT_READ | PROT_WRITE,
                            MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (mapping == MAP_FAILED) {
        return NULL;
    }
    const size_t lead = whole_huge_pages((uintptr_t)mapping) - (uintptr_t)mapping;
    if (lead != 0) {
        munmap(mapping, lead);
    }
    munmap(mapping + lead + size, HUGE_PAGE_SIZE - lead);
    prefer_huge_pages(mapping + lead, whole_huge_pages(hot_size));
    return mapping + lead;
}

void release_region(void *region, size_t size)
{
    if (region != NULL) {
        munmap(region, whole_huge_pages(size));
    }
}

void reserve_heap(size_t size)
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
        prefer_huge_pages(room + (whole_huge_pages((uintptr_t)room) - (uintptr_t)room), size);
    }
    free(room);
#else
    (void)size;
#endif
}
