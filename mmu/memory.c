#include "mmu/memory.h"

#include <stdlib.h>

bool memory_init(Memory *memory, uint32_t size, const RegionSource *regions)
{
    *memory = (Memory){
        .bytes = regions->reserve(size, size),
        .size = size,
        .regions = regions,
        .touched = calloc(size / PAGE_SIZE, sizeof *memory->touched),
        .holds_code = calloc(size / PAGE_SIZE, sizeof *memory->holds_code),
    };
    if (memory->bytes == NULL || memory->touched == NULL || memory->holds_code == NULL) {
        memory_release(memory);
        return false;
    }
    return true;
}

void memory_release(Memory *memory)
{
    if (memory->bytes != NULL) {
        memory->regions->release(memory->bytes, memory->size);
    }
    free(memory->touched);
    free(memory->holds_code);
    *memory = (Memory){0};
}

/* Marks each frame of a range as `touched`, and retires the code that a write will replace. */
static void visit_frames(Memory *memory, uint32_t address, uint32_t length, Access access,
                         uint8_t touched)
{
    while (length > 0) {
        const uint32_t room = PAGE_SIZE - (address & PAGE_OFFSET_MASK);
        const uint32_t part = length < room ? length : room;
        memory->touched[address >> PAGE_SHIFT] |= touched;
        if (access == ACCESS_WRITE && memory->holds_code[address >> PAGE_SHIFT]) {
            memory->code_written(memory->code_context, address, part);
        }
        address += part;
        length -= part;
    }
}

void memory_announce_in_full(Memory *memory, const Reference *reference)
{
    for (const Watcher *watcher = memory->watchers; watcher != NULL; watcher = watcher->next) {
        watcher->referenced(watcher->context, reference);
    }
    uint8_t touched = reference->access == ACCESS_WRITE ? TOUCHED_WRITE : TOUCHED_READ;
    if (reference->source == REFERENCE_DMA) {
        touched |= TOUCHED_DMA;
    }
    visit_frames(memory, reference->physical_address, reference->length, reference->access,
                 touched);
}

bool memory_read(const Memory *memory, uint32_t address, void *buffer, uint32_t length)
{
    if (!memory_contains(memory, address, length)) {
        return false;
    }
    memcpy(buffer, memory->bytes + address, length);
    return true;
}

bool memory_write(Memory *memory, uint32_t address, const void *buffer, uint32_t length)
{
    if (!memory_contains(memory, address, length)) {
        return false;
    }
    visit_frames(memory, address, length, ACCESS_WRITE, 0);
    memcpy(memory->bytes + address, buffer, length);
    return true;
}

static bool announce_dma(Memory *memory, uint32_t address, uint32_t length, Access access)
{
    if (!memory_contains(memory, address, length)) {
        return false;
    }
    memory_announce(memory, &(Reference){.source = REFERENCE_DMA,
                                         .access = access,
                                         .physical_address = address,
                                         .length = length});
    return true;
}

bool memory_dma_read(Memory *memory, uint32_t address, void *buffer, uint32_t length)
{
    return announce_dma(memory, address, length, ACCESS_READ) &&
           memory_read(memory, address, buffer, length);
}

bool memory_dma_write(Memory *memory, uint32_t address, const void *buffer, uint32_t length)
{
    return announce_dma(memory, address, length, ACCESS_WRITE) &&
           memory_write(memory, address, buffer, length);
}
