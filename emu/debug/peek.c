#include "emu/debug/peek.h"

#include "emu/debug/debugger.h"
#include "mmu/walk.h"

bool locate_virtual(Debugger *debugger, const MapRegisters *map, uint32_t address,
                    uint32_t *physical)
{
    const Mmu *mmu = &debugger->cpu->mmu;
    const bool is_loaded = map->p0br == mmu->map.p0br && map->p1br == mmu->map.p1br;
    if (is_loaded && mmu_translate_quickly(mmu, address, MODE_KERNEL, ACCESS_READ, physical)) {
        return true;
    }
    const Walk walk = walk_tables(mmu->memory, map, address, MODE_KERNEL, ACCESS_READ);
    *physical = walk.physical_address;
    Running running;
    if (walk.result == TRANSLATION_NOT_VALID && pte_kind(walk.pte) == PTE_KIND_RECLAIMABLE &&
        observer_current(debugger->observer, &running)) {
        *physical = pte_resolve(walk.pte, address);
        return true;
    }
    return walk.result == TRANSLATION_OK;
}

uint32_t length_on_page(uint32_t address, uint32_t length)
{
    const uint32_t room = PAGE_SIZE - (address & PAGE_OFFSET_MASK);
    return length < room ? length : room;
}

uint32_t peek_virtual(Debugger *debugger, const MapRegisters *map, uint32_t address, void *buffer,
                      uint32_t length)
{
    uint32_t done = 0;
    while (done < length) {
        const uint32_t part = length_on_page(address + done, length - done);
        uint32_t physical = 0;
        if (!locate_virtual(debugger, map, address + done, &physical) ||
            !memory_read(&debugger->machine->memory, physical, (uint8_t *)buffer + done, part)) {
            break;
        }
        done += part;
    }
    return done;
}

bool peek_long(Debugger *debugger, const MapRegisters *map, uint32_t address, uint32_t *value)
{
    uint8_t bytes[SIZE_LONG];
    if (peek_virtual(debugger, map, address, bytes, SIZE_LONG) != SIZE_LONG) {
        return false;
    }
    *value = load_little(bytes, SIZE_LONG);
    return true;
}

bool fail_missing(Debugger *debugger, uint32_t physical)
{
    return fail(debugger->error, "nothing answers at physical address 0x%08x; memory ends at 0x%x",
                physical, debugger->machine->memory.size);
}

bool fail_unmapped(Debugger *debugger, const MapRegisters *map, uint32_t address)
{
    const Walk walk =
        walk_tables(&debugger->machine->memory, map, address, MODE_KERNEL, ACCESS_READ);
    if (walk.result == TRANSLATION_OK) {
        return fail_missing(debugger, walk.physical_address);
    }
    return fail(debugger->error, "0x%08x is not in memory (%s); `translate 0x%x` shows why",
                address, translation_name(walk.result), address);
}
