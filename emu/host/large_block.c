#include "emu/host/large_block.h"

#include <errno.h>
#include <stdlib.h>
#include <sys/mman.h>

enum { HUGE_PAGE_SIZE = 2 * 1024 * 1024 };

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
#ifdef MADV_HUGEPAGE
    madvise(block, size - size % HUGE_PAGE_SIZE, MADV_HUGEPAGE);
#endif
    return block;
}
