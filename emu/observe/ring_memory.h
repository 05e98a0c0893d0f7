/* Zeroed memory for a large record that fills from its start. It costs nothing until it is used. */
#ifndef EMU_OBSERVE_RING_MEMORY_H
#define EMU_OBSERVE_RING_MEMORY_H

#include <stddef.h>
#include <sys/mman.h>

/* NULL if the host has no room. */
static inline void *ring_memory_create(size_t size)
{
    void *memory = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (memory == MAP_FAILED) {
        return NULL;
    }
    /* Faulting it in by small pages would cost more than all that is written to it. */
    madvise(memory, size, MADV_HUGEPAGE);
    return memory;
}

static inline void ring_memory_destroy(void *memory, size_t size)
{
    if (memory != NULL) {
        munmap(memory, size);
    }
}

#endif
