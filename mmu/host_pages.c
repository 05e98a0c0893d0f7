#include "mmu/host_pages.h"

static bool is_watched(const Memory *memory, uint32_t virtual_page, uint32_t physical_page)
{
    for (const Watcher *watcher = memory->watchers; watcher != NULL; watcher = watcher->next) {
        if (watcher->cares(watcher->context, virtual_page, physical_page)) {
            return true;
        }
    }
    return false;
}

/* Gives an entry a tag, or with zero takes it away. */
ALWAYS_INLINE void set_tag(const HostPages *pages, Mode mode, HostPage *page, Access access,
                           uint32_t tag)
{
    const uint32_t either = tag | page->tag[access];
    if (pages->direct != NULL && either != 0) {
        pages->direct->entries[mode][access][either >> PAGE_SHIFT] = tag != 0 ? 0 - page->bias : 0;
    }
    page->tag[access] = tag;
}

ALWAYS_INLINE void empty_entry(HostPages *pages, Mode mode, uint32_t index)
{
    HostPage *page = &pages->table[mode].pages[index];
    set_tag(pages, mode, page, ACCESS_READ, 0);
    set_tag(pages, mode, page, ACCESS_WRITE, 0);
    pages->table[mode].keys[index] = 0;
}

void host_pages_add(HostPages *pages, const Memory *memory, Mode mode, const Reference *reference)
{
    const uint32_t virtual_page = reference->virtual_address & ~PAGE_OFFSET_MASK;
    const uint32_t physical_page = reference->physical_address & ~PAGE_OFFSET_MASK;
    if (is_watched(memory, virtual_page, physical_page)) {
        return;
    }
    const uint32_t frame = physical_page >> PAGE_SHIFT;
    const uint32_t tag = virtual_page | PAGE_OFFSET_MASK;
    const uint32_t index = host_page_index(virtual_page);
    HostPage *page = &pages->table[mode].pages[index];
    pages->modes_used |= 1U << mode;
    if (page->tag[ACCESS_READ] != tag) {
        empty_entry(pages, mode, index);
        page->bias = (uintptr_t)(memory->bytes + physical_page) - virtual_page;
        set_tag(pages, mode, page, ACCESS_READ, tag);
    }
    if (reference->access == ACCESS_WRITE && !memory->holds_code[frame]) {
        if (pages->writer[frame] != tag) {
            host_pages_protect_frame(pages, frame);
            pages->writer[frame] = tag;
        }
        set_tag(pages, mode, page, ACCESS_WRITE, tag);
    }
}

void host_pages_clear_key(HostPages *pages, uint32_t address)
{
    for (uint32_t mode = 0; mode < MODE_COUNT; mode++) {
        if (pages->modes_used >> mode & 1) {
            host_pages_set_key(pages, mode, address, 0);
        }
    }
}

void host_pages_forget(HostPages *pages, uint32_t address)
{
    const uint32_t index = host_page_index(address);
    for (uint32_t modes = pages->modes_used; modes != 0; modes &= modes - 1) {
        const Mode mode = (Mode)__builtin_ctz(modes);
        if (host_page_hit(&pages->table[mode].pages[index], address, 1, ACCESS_READ)) {
            empty_entry(pages, mode, index);
        }
    }
}

void host_pages_forget_all(HostPages *pages)
{
    for (; pages->modes_used != 0; pages->modes_used &= pages->modes_used - 1) {
        const Mode mode = (Mode)__builtin_ctz(pages->modes_used);
        for (uint32_t index = 0; index < HOST_PAGE_COUNT; index++) {
            if (pages->table[mode].pages[index].tag[ACCESS_READ] != 0) {
                empty_entry(pages, mode, index);
            }
        }
    }
}

void host_pages_protect_frame(HostPages *pages, uint32_t frame)
{
    const uint32_t tag = pages->writer[frame];
    for (uint32_t modes = pages->modes_used; tag != 0 && modes != 0; modes &= modes - 1) {
        const Mode mode = (Mode)__builtin_ctz(modes);
        HostPage *page = &pages->table[mode].pages[host_page_index(tag)];
        if (page->tag[ACCESS_WRITE] == tag) {
            set_tag(pages, mode, page, ACCESS_WRITE, 0);
        }
    }
    pages->writer[frame] = 0;
}
