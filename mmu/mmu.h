/* Address translation as the CPU does it: through the TB, setting the modify bit. */
#ifndef MMU_MMU_H
#define MMU_MMU_H

#include <stdbool.h>
#include <stdint.h>

#include "mmu/host_pages.h"
#include "mmu/memory.h"
#include "mmu/state.h"
#include "mmu/tb.h"
#include "mmu/walk.h"

typedef struct MmuCounters {
    uint64_t tb_misses;
    uint64_t table_faults;                /* the page table's own page was not valid */
    uint64_t page_faults[PTE_KIND_COUNT]; /* the page was not valid, by what its entry said */
    uint64_t violations;                  /* of length or protection */
} MmuCounters;

typedef struct Mmu {
    Memory *memory;
    MapRegisters map;
    MmuCounters counters;
    uint32_t missing_address; /* the physical address behind the last TRANSLATION_NO_MEMORY */
    Tb tb;
    HostPages host_pages;
} Mmu;

extern const StateField mmu_fields[];

/* False if the host has no room. */
bool mmu_init(Mmu *mmu, Memory *memory, TbShape shape);
void mmu_release(Mmu *mmu);

/* Translates without the walk, if the TB can: the common case, and one with no side effect. */
static inline bool mmu_translate_quickly(const Mmu *mmu, uint32_t address, Mode mode, Access access,
                                         uint32_t *physical)
{
    if (!mmu->map.enabled) {
        *physical = address & PHYSICAL_ADDRESS_MASK;
        return true;
    }
    const uint32_t pte = tb_lookup(&mmu->tb, address);
    *physical = pte_resolve(pte, address);
    return protection_allows(pte_protection(pte), mode, access) &&
           (access == ACCESS_READ || (pte & PTE_MODIFIED));
}

/* Translates for a reference: fills the TB, sets the modify bit on a write, counts faults. */
Translation mmu_translate(Mmu *mmu, uint32_t address, Mode mode, Access access, uint32_t *physical);

/* Whether a page, or its frame, must stay in the TB and keep its bytes. */
typedef bool PageInUse(const void *context, uint32_t address, uint32_t physical);

/*
 * mmu_translate() for a reference that the TB cannot serve, but only where that is harmless: the
 * walk succeeds, leads to memory, and disturbs no page in use, no code and no watcher. Otherwise it
 * returns false and has changed nothing. Sets the physical address if the walk finds one.
 */
bool mmu_refill(Mmu *mmu, Mode mode, Reference *reference, PageInUse *in_use, const void *context);

/* What the PROBE instructions ask: the same result, with no modify bit set and no fault counted. */
Translation mmu_probe(Mmu *mmu, uint32_t address, Mode mode, Access access);

/* TBIA. */
void mmu_flush(Mmu *mmu);
void mmu_set_enabled(Mmu *mmu, bool enabled);

/* Drops the cache of host pointers. The guest cannot tell. */
void mmu_forget_host_pages(Mmu *mmu);

/* Sets a bit of Memory.holds_code, so that Memory.code_written hears of each write to the frame. */
void mmu_watch_code(Mmu *mmu, uint32_t frame, uint8_t holder);

/* The watcher stays the caller's. Call mmu_forget_host_pages() when its `cares` changes. */
void mmu_add_watcher(Mmu *mmu, Watcher *watcher);
void mmu_remove_watcher(Mmu *mmu, Watcher *watcher);

/* Rebuilds the caches after a tool has changed fields of the table. */
void mmu_state_changed(Mmu *mmu);

#endif
