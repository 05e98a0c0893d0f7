/*
 * The steps of a walk, shared by the tools' walk and the MMU's. They are inline so that the MMU,
 * which walks on every TB miss, pays nothing for the parts of a Walk that only tools read.
 */
#ifndef MMU_WALK_STEPS_H
#define MMU_WALK_STEPS_H

#include "mmu/bytes.h"
#include "mmu/walk.h"

ALWAYS_INLINE uint32_t system_pte_address(const MapRegisters *map, uint32_t address)
{
    return (map->sbr + page_in_region(address) * SIZE_LONG) & PHYSICAL_ADDRESS_MASK;
}

ALWAYS_INLINE bool check_length(Walk *walk, const MapRegisters *map)
{
    switch (walk->region) {
    case REGION_P0:
        walk->base = map->p0br;
        walk->length = map->p0lr;
        return walk->page < walk->length;
    case REGION_P1:
        /* P1 grows down, so its length register counts the pages that do not exist. */
        walk->base = map->p1br;
        walk->length = map->p1lr;
        return walk->page >= walk->length;
    case REGION_S0:
        walk->base = map->sbr;
        walk->length = map->slr;
        return walk->page < walk->length;
    default:
        return false;
    }
}

/* Finds the physical address of a process's entry, through the system table. */
ALWAYS_INLINE Translation find_process_pte(Walk *walk, const Memory *memory,
                                           const MapRegisters *map, uint32_t remembered)
{
    const uint32_t address = walk->pte_virtual_address;
    if (region_of(address) != REGION_S0 || page_in_region(address) >= map->slr) {
        return TRANSLATION_TABLE_LENGTH_VIOLATION;
    }
    walk->system_pte_address = system_pte_address(map, address);
    walk->system_pte = remembered;
    if (remembered == 0 && !memory_read_long(memory, walk->system_pte_address, &walk->system_pte)) {
        return TRANSLATION_NO_MEMORY;
    }
    walk->has_system_pte = true;
    /* Unlike later models, the 11/780 refuses a table whose page gives no access at all. */
    if (pte_protection(walk->system_pte) == PROTECTION_NA) {
        return TRANSLATION_TABLE_ACCESS_VIOLATION;
    }
    if (!(walk->system_pte & PTE_VALID)) {
        return TRANSLATION_TABLE_NOT_VALID;
    }
    walk->pte_address = pte_resolve(walk->system_pte, address);
    return TRANSLATION_OK;
}

ALWAYS_INLINE Translation find_pte(Walk *walk, const Memory *memory, const MapRegisters *map,
                                   uint32_t address, uint32_t remembered)
{
    if (!check_length(walk, map)) {
        return TRANSLATION_LENGTH_VIOLATION;
    }
    if (walk->region == REGION_S0) {
        walk->pte_address = system_pte_address(map, address);
    } else {
        walk->pte_virtual_address = process_pte_address(map, address);
        const Translation result = find_process_pte(walk, memory, map, remembered);
        if (result != TRANSLATION_OK) {
            return result;
        }
    }
    walk->has_pte = memory_read_long(memory, walk->pte_address, &walk->pte);
    return walk->has_pte ? TRANSLATION_OK : TRANSLATION_NO_MEMORY;
}

/*
 * Where `system_pte` is not zero it stands for the system entry
 * that maps the process's table, as the TB remembers it.
 */
ALWAYS_INLINE Walk walk_tables_from(const Memory *memory, const MapRegisters *map, uint32_t address,
                                    Mode mode, Access access, uint32_t system_pte)
{
    Walk walk = {.region = region_of(address), .page = page_in_region(address)};
    if (!map->enabled) {
        walk.physical_address = address & PHYSICAL_ADDRESS_MASK;
        return walk;
    }
    walk.result = find_pte(&walk, memory, map, address, system_pte);
    if (walk.result != TRANSLATION_OK) {
        return walk;
    }
    /* Protection comes first, so that a page need not be brought in only to be refused. */
    if (!protection_allows(pte_protection(walk.pte), mode, access)) {
        walk.result = TRANSLATION_ACCESS_VIOLATION;
    } else if (!(walk.pte & PTE_VALID)) {
        walk.result = TRANSLATION_NOT_VALID;
    } else {
        walk.physical_address = pte_resolve(walk.pte, address);
    }
    return walk;
}

#endif
