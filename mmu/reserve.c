#include "mmu/reserve.h"

#include <stdint.h>
#include <sys/mman.h>

#define HUGE_PAGE_SIZE ((size_t)2 << 20)

static size_t whole_huge_pages(size_t size)
{
    return (size + HUGE_PAGE_SIZE - 1) / HUGE_PAGE_SIZE * HUGE_PAGE_SIZE;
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
#ifdef MADV_HUGEPAGE
    madvise(mapping + lead, hot_size, MADV_HUGEPAGE);
#else
    (void)hot_size;
#endif
    return mapping + lead;
}

void release_region(void *region, size_t size)
{
    if (region != NULL) {
        munmap(region, whole_huge_pages(size));
    }
}
