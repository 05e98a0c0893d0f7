/* Physical memory, and who must hear of references to it. */
#ifndef MMU_MEMORY_H
#define MMU_MEMORY_H

#include <stdbool.h>
#include <stdint.h>

#include "mmu/bytes.h"
#include "mmu/pte.h"
#include "mmu/reserve.h"

#define PHYSICAL_ADDRESS_MASK 0x3FFFFFFFU

typedef enum Access { ACCESS_READ, ACCESS_WRITE } Access;

/* Bits of Memory.touched. */
enum { TOUCHED_READ = 1, TOUCHED_WRITE = 2, TOUCHED_EXECUTE = 4, TOUCHED_DMA = 8 };

/* Bits of Memory.holds_code. */
enum { HOLDS_DECODED = 1, HOLDS_TRANSLATED = 2 };

typedef enum ReferenceSource {
    REFERENCE_VIRTUAL,  /* an instruction's data */
    REFERENCE_PHYSICAL, /* the CPU's own: vectors, process control blocks, the modify bit */
    REFERENCE_DMA,
} ReferenceSource;

typedef struct Reference {
    ReferenceSource source;
    Access access;
    uint32_t virtual_address; /* for REFERENCE_VIRTUAL */
    uint32_t physical_address;
    uint32_t length;
} Reference;

/* A tool that hears of data references. Add one with mmu_add_watcher(). */
typedef struct Watcher {
    void *context;
    /* Whether the CPU's references to this page must be reported. Other pages run at full speed. */
    bool (*cares)(void *context, uint32_t virtual_page_address, uint32_t physical_page_address);
    /* Called before the bytes move: for pages it cares about, and perhaps for any other. */
    void (*referenced)(void *context, const Reference *reference);
    struct Watcher *next;
} Watcher;

typedef struct Memory {
    uint8_t *bytes;
    uint32_t size;
    /*
     * For each frame, how it was used. A tool samples this by clearing it and then calling
     * mmu_forget_host_pages(), which makes the next use of each page mark it again.
     */
    uint8_t *touched;
    uint8_t *holds_code; /* for each frame: what depends on its bytes */
    void (*code_written)(void *context, uint32_t address, uint32_t length); /* within one frame */
    void *code_context;
    Watcher *watchers;
    const RegionSource *regions; /* for the processor and its translator too */
} Memory;

/* `size` is a multiple of the page size. False if the host has no room. */
bool memory_init(Memory *memory, uint32_t size, const RegionSource *regions);
void memory_release(Memory *memory);

static inline bool memory_contains(const Memory *memory, uint32_t address, uint32_t length)
{
    return address <= memory->size && length <= memory->size - address;
}

/* For tools and loaders: no watcher hears. False, with nothing moved, if any byte is missing. */
bool memory_read(const Memory *memory, uint32_t address, void *buffer, uint32_t length);
bool memory_write(Memory *memory, uint32_t address, const void *buffer, uint32_t length);

static inline bool memory_read_long(const Memory *memory, uint32_t address, uint32_t *value)
{
    if (!memory_contains(memory, address, SIZE_LONG)) {
        return false;
    }
    *value = load_little(memory->bytes + address, SIZE_LONG);
    return true;
}

/* The same for devices: watchers hear, and the frames count as touched. */
bool memory_dma_read(Memory *memory, uint32_t address, void *buffer, uint32_t length);
bool memory_dma_write(Memory *memory, uint32_t address, const void *buffer, uint32_t length);

void memory_announce_in_full(Memory *memory, const Reference *reference);

/* Announces a reference to memory that exists, which the caller then makes through `bytes`. */
static inline void memory_announce(Memory *memory, const Reference *reference)
{
    const uint32_t frame = reference->physical_address >> PAGE_SHIFT;
    const bool is_write = reference->access == ACCESS_WRITE;
    /* A virtual reference lies within one page, and most concern nobody. */
    if (reference->source == REFERENCE_VIRTUAL && memory->watchers == NULL &&
        !(is_write && memory->holds_code[frame])) {
        memory->touched[frame] |= is_write ? TOUCHED_WRITE : TOUCHED_READ;
    } else {
        memory_announce_in_full(memory, reference);
    }
}

#endif
