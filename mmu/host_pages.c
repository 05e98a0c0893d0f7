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
        pages->table[mode].keys[index] = 0;
        *page = (HostPage){
            .tag[ACCESS_READ] = tag,
            .bias = (uintptr_t)(memory->bytes + physical_page) - virtual_page,
        };
    }
    if (reference->access == ACCESS_WRITE && !memory->holds_code[frame]) {
        if (pages->writer[frame] != tag) {
            host_pages_protect_frame(pages, frame);
            pages->writer[frame] = tag;
        }
        page->tag[ACCESS_WRITE] = tag;
    }
}

void host_pages_forget(HostPages *pages, uint32_t address)
{
    const uint32_t index = host_page_index(address);
    for (uint32_t modes = pages->modes_used; modes != 0; modes &= modes - 1) {
        HostTable *table = &pages->table[__builtin_ctz(modes)];
        if (host_page_hit(&table->pages[index], address, 1, ACCESS_READ)) {
            table->pages[index] = (HostPage){0};
            table->keys[index] = 0;
        }
    }
}

void host_pages_forget_all(HostPages *pages)
{
    for (; pages->modes_used != 0; pages->modes_used &= pages->modes_used - 1) {
        memset(&pages->table[__builtin_ctz(pages->modes_used)], 0, sizeof pages->table[0]);
    }
}

void host_pages_protect_frame(HostPages *pages, uint32_t frame)
{
    const uint32_t tag = pages->writer[frame];
    for (uint32_t modes = pages->modes_used; tag != 0 && modes != 0; modes &= modes - 1) {
        HostPage *page = &pages->table[__builtin_ctz(modes)].pages[host_page_index(tag)];
        if (page->tag[ACCESS_WRITE] == tag) {
            page->tag[ACCESS_WRITE] = 0;
        }
    }
    pages->writer[frame] = 0;
}
