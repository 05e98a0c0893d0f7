#include "mmu/walk.h"

#include "mmu/walk_steps.h"

/* 4.3BSD numbers the two entries of a zero-fill cluster 0 and 1, and no swap has those blocks. */
uint32_t pte_swap_block(uint32_t pte)
{
    const uint32_t format = pte & (PTE_VALID | PTE_FILL_ON_DEMAND | PTE_FILL_FROM_TEXT);
    const uint32_t block = pte & PTE_BLOCK_MASK;
    return format == PTE_FILL_ON_DEMAND && block > 1 ? block : 0;
}

PteKind pte_kind(uint32_t pte)
{
    if (pte & PTE_VALID) {
        return PTE_KIND_VALID;
    }
    if ((pte & PTE_FILL_ON_DEMAND) && (pte & PTE_FILL_FROM_TEXT)) {
        return PTE_KIND_TEXT_FILL;
    }
    if (pte & PTE_FILL_ON_DEMAND) {
        return pte_swap_block(pte) != 0 ? PTE_KIND_ABSENT : PTE_KIND_ZERO_FILL;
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
