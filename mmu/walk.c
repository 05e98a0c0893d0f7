#include "mmu/walk.h"

#include "mmu/bytes.h"

PteKind pte_kind(uint32_t pte)
{
    if (pte & PTE_VALID) {
        return PTE_KIND_VALID;
    }
    if (pte & PTE_FILL_ON_DEMAND) {
        return pte & PTE_FILL_FROM_TEXT ? PTE_KIND_TEXT_FILL : PTE_KIND_ZERO_FILL;
    }
    return pte & PTE_FRAME_MASK ? PTE_KIND_RECLAIMABLE : PTE_KIND_ABSENT;
}

const char *pte_kind_name(PteKind kind)
{
    static const char *const names[] = {
        [PTE_KIND_VALID] = "valid",
        [PTE_KIND_ZERO_FILL] = "zero-fill",
        [PTE_KIND_TEXT_FILL] = "fill-from-text",
        [PTE_KIND_RECLAIMABLE] = "reclaimable",
        [PTE_KIND_ABSENT] = "absent",
    };
    return names[kind];
}

const char *protection_name(Protection protection)
{
    static const char *const names[] = {"NA",   "reserved", "KW",   "KR",   "UW",   "EW",
                                        "ERKW", "ER",       "SW",   "SREW", "SRKW", "SR",
                                        "URSW", "UREW",     "URKW", "UR"};
    return names[protection];
}

const char *translation_name(Translation result)
{
    static const char *const names[] = {
        [TRANSLATION_OK] = "translated",
        [TRANSLATION_LENGTH_VIOLATION] = "length violation",
        [TRANSLATION_ACCESS_VIOLATION] = "access violation",
        [TRANSLATION_NOT_VALID] = "page not valid",
        [TRANSLATION_TABLE_LENGTH_VIOLATION] = "length violation on the page table",
        [TRANSLATION_TABLE_ACCESS_VIOLATION] = "access violation on the page table",
        [TRANSLATION_TABLE_NOT_VALID] = "page table not valid",
        [TRANSLATION_NO_MEMORY] = "page table in missing memory",
    };
    return names[result];
}

const char *region_name(Region region)
{
    static const char *const names[] = {"P0", "P1", "S0", "S1"};
    return names[region];
}

const char *mode_name(Mode mode)
{
    static const char *const names[] = {"kernel", "executive", "supervisor", "user"};
    return names[mode];
}

uint32_t process_pte_address(const MapRegisters *map, uint32_t address)
{
    const uint32_t base = region_of(address) == REGION_P0 ? map->p0br : map->p1br;
    return base + page_in_region(address) * SIZE_LONG;
}

static uint32_t system_pte_address(const MapRegisters *map, uint32_t address)
{
    return (map->sbr + page_in_region(address) * SIZE_LONG) & PHYSICAL_ADDRESS_MASK;
}

static bool check_length(Walk *walk, const MapRegisters *map)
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
static Translation find_process_pte(Walk *walk, const Memory *memory, const MapRegisters *map,
                                    uint32_t remembered)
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

static Translation find_pte(Walk *walk, const Memory *memory, const MapRegisters *map,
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

Walk walk_tables_from(const Memory *memory, const MapRegisters *map, uint32_t address, Mode mode,
                      Access access, uint32_t system_pte)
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

Walk walk_tables(const Memory *memory, const MapRegisters *map, uint32_t address, Mode mode,
                 Access access)
{
    return walk_tables_from(memory, map, address, mode, access, 0);
}

uint32_t walk_read(const Memory *memory, const MapRegisters *map, uint32_t address, void *buffer,
                   uint32_t length)
{
    uint32_t done = 0;
    while (done < length) {
        const uint32_t room = PAGE_SIZE - ((address + done) & PAGE_OFFSET_MASK);
        const uint32_t part = length - done < room ? length - done : room;
        const Walk walk = walk_tables(memory, map, address + done, MODE_KERNEL, ACCESS_READ);
        if (walk.result != TRANSLATION_OK ||
            !memory_read(memory, walk.physical_address, (uint8_t *)buffer + done, part)) {
            break;
        }
        done += part;
    }
    return done;
}
