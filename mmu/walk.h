/*
 * The rules of address translation, and a walk of the page tables that changes nothing.
 *
 *   00000000  P0  grows up; its table is at P0BR, a system virtual address
 *   40000000  P1  grows down; its table is at P1BR, a system virtual address
 *   80000000  S0  its table is at SBR, a physical address
 *   C0000000  S1  reserved: every address is a length violation
 */
#ifndef MMU_WALK_H
#define MMU_WALK_H

#include <stdbool.h>
#include <stdint.h>

#include "mmu/memory.h"

typedef enum Mode { MODE_KERNEL, MODE_EXECUTIVE, MODE_SUPERVISOR, MODE_USER, MODE_COUNT } Mode;
typedef enum Region { REGION_P0, REGION_P1, REGION_S0, REGION_S1 } Region;

#define REGION_SHIFT 30
#define REGION_PAGES 0x200000U

typedef struct MapRegisters {
    uint32_t p0br;
    uint32_t p0lr;
    uint32_t p1br;
    uint32_t p1lr;
    uint32_t sbr;
    uint32_t slr;
    bool enabled; /* MAPEN */
} MapRegisters;

/* The TABLE results concern the page that holds a process's page table, not the page itself. */
typedef enum Translation {
    TRANSLATION_OK,
    TRANSLATION_LENGTH_VIOLATION,
    TRANSLATION_ACCESS_VIOLATION,
    TRANSLATION_NOT_VALID,
    TRANSLATION_TABLE_LENGTH_VIOLATION,
    TRANSLATION_TABLE_ACCESS_VIOLATION,
    TRANSLATION_TABLE_NOT_VALID,
    TRANSLATION_NO_MEMORY, /* an entry lies at a physical address that does not exist */
} Translation;

/* What an entry says of its page, in 4.3BSD's software formats. */
typedef enum PteKind {
    PTE_KIND_VALID,
    PTE_KIND_ZERO_FILL,
    PTE_KIND_TEXT_FILL,
    PTE_KIND_RECLAIMABLE, /* invalid, but it still names a frame */
    PTE_KIND_ABSENT,      /* invalid with no frame: on swap, or unused */
    PTE_KIND_COUNT,
} PteKind;

/* Every step of one translation. Steps that were not reached are zero. */
typedef struct Walk {
    Translation result;
    Region region;
    uint32_t page;   /* number within the region */
    uint32_t base;   /* the region's base register */
    uint32_t length; /* and its length register */
    /* For P0 and P1: where the entry lies in S0, and the system entry that maps that place. */
    uint32_t pte_virtual_address;
    uint32_t system_pte_address;
    uint32_t system_pte;
    bool has_system_pte;
    uint32_t pte_address; /* physical */
    uint32_t pte;
    bool has_pte;
    uint32_t physical_address; /* if the result is TRANSLATION_OK */
} Walk;

static inline Region region_of(uint32_t address)
{
    return (Region)(address >> REGION_SHIFT);
}

static inline uint32_t page_in_region(uint32_t address)
{
    return (address >> PAGE_SHIFT) & (REGION_PAGES - 1);
}

/* Where the entry for a P0 or P1 address would lie in S0. */
static inline uint32_t process_pte_address(const MapRegisters *map, uint32_t address)
{
    const uint32_t base = region_of(address) == REGION_P0 ? map->p0br : map->p1br;
    return base + page_in_region(address) * SIZE_LONG;
}

static inline Protection pte_protection(uint32_t pte)
{
    return (Protection)((pte & PTE_PROTECTION_MASK) >> PTE_PROTECTION_SHIFT);
}

/* The physical address of `address`, on the page that `pte` maps. */
static inline uint32_t pte_resolve(uint32_t pte, uint32_t address)
{
    return (pte & PTE_FRAME_MASK) << PAGE_SHIFT | (address & PAGE_OFFSET_MASK);
}

static inline bool protection_allows(Protection protection, Mode mode, Access access)
{
    /* For each code, how many modes have the right, counting outward from kernel. */
    static const uint8_t modes[][16] = {
        [ACCESS_READ] = {0, 0, 1, 1, 4, 2, 2, 2, 3, 3, 3, 3, 4, 4, 4, 4},
        [ACCESS_WRITE] = {0, 0, 1, 0, 4, 2, 1, 0, 3, 2, 1, 0, 3, 2, 1, 0},
    };
    return (uint8_t)mode < modes[access][protection];
}

PteKind pte_kind(uint32_t pte);
const char *pte_kind_name(PteKind kind);

/* The block of swap that an absent entry names, as the guest's do under copy-on-write; or 0. */
uint32_t pte_swap_block(uint32_t pte);
const char *protection_name(Protection protection);
const char *translation_name(Translation result);
const char *region_name(Region region);
const char *mode_name(Mode mode);

/*
 * Walks the tables in memory, ignoring the TB. `map` need not be the running process's.
 * With mapping off, only `result` and `physical_address` mean anything.
 */
Walk walk_tables(const Memory *memory, const MapRegisters *map, uint32_t address, Mode mode,
                 Access access);

/* Reads virtual memory with kernel rights and no side effect. Returns the bytes it could read. */
uint32_t walk_read(const Memory *memory, const MapRegisters *map, uint32_t address, void *buffer,
                   uint32_t length);

#endif
