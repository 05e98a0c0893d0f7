/*
 * A direct-mapped cache from virtual pages to host memory, one table for each access mode.
 * A hit means that the reference needs no further check, so an entry exists only while the TB
 * holds its page and nothing must hear of the reference. The guest cannot tell that it exists.
 */
#ifndef MMU_HOST_PAGES_H
#define MMU_HOST_PAGES_H

#include <stdint.h>

#include "mmu/bytes.h"
#include "mmu/walk.h"

enum { HOST_PAGE_COUNT = 16384, VIRTUAL_PAGES = 1 << (32 - PAGE_SHIFT) };

typedef struct HostPage {
    /* For each Access: the address of the page's last byte, so that zero matches nothing. */
    uint32_t tag[2];
    uintptr_t bias; /* host address less virtual address */
} HostPage;

typedef struct HostTable {
    HostPage pages[HOST_PAGE_COUNT];
    /* For each entry, what the translator knows its code by. Zero again once the entry goes. */
    uint32_t keys[HOST_PAGE_COUNT];
} HostTable;

/*
 * The same entries again, for translated code: by mode, Access and whole page number, so that a
 * probe compares no tag. Each is the negated bias, or zero. Memory must lie above 4 GB in the host.
 */
typedef struct DirectPages {
    uintptr_t entries[MODE_COUNT][2][VIRTUAL_PAGES];
} DirectPages;

typedef struct HostPages {
    HostTable table[MODE_COUNT];
    HostPage empty[HOST_PAGE_COUNT]; /* stands in for a table when every reference must miss */
    /* For each frame, the one virtual page through which it may be written from the cache. */
    uint32_t *writer;
    DirectPages *direct; /* or NULL */
    uint32_t modes_used; /* a bit for each table that has had an entry: UNIX uses only two */
} HostPages;

ALWAYS_INLINE uint32_t host_page_index(uint32_t address)
{
    return (address >> PAGE_SHIFT) % HOST_PAGE_COUNT;
}

/* The tag is that of the last byte, so a reference that spans two pages misses. */
ALWAYS_INLINE bool host_page_hit(const HostPage *page, uint32_t address, uint32_t length,
                                 Access access)
{
    return page->tag[access] == ((address + length - 1) | PAGE_OFFSET_MASK);
}

ALWAYS_INLINE uint8_t *host_page_bytes(const HostPage *page, uint32_t address)
{
    return (uint8_t *)(page->bias + address);
}

/* Lets later references like this one, to the same page, go straight to memory. */
void host_pages_add(HostPages *pages, const Memory *memory, Mode mode, const Reference *reference);

/* Does nothing unless the page has an entry. */
ALWAYS_INLINE void host_pages_set_key(HostPages *pages, Mode mode, uint32_t address, uint32_t key)
{
    const uint32_t index = host_page_index(address);
    if (host_page_hit(&pages->table[mode].pages[index], address, 1, ACCESS_READ)) {
        pages->table[mode].keys[index] = key;
    }
}

void host_pages_clear_key(HostPages *pages, uint32_t address);

void host_pages_forget(HostPages *pages, uint32_t address);
void host_pages_forget_all(HostPages *pages);

/* Makes writes to a frame miss, as they must once it holds code. */
void host_pages_protect_frame(HostPages *pages, uint32_t frame);

#endif
