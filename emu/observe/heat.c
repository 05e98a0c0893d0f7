#include "emu/observe/heat.h"

#include <string.h>

static uint8_t next_heat(uint8_t heat, bool used, uint8_t fade)
{
    const uint8_t faded = heat > fade ? (uint8_t)(heat - fade) : 0;
    return used ? HEAT_MAXIMUM : faded;
}

void heat_take(Heat *heat, Machine *machine, uint8_t fade)
{
    uint8_t *touched = machine->memory.touched;
    const uint32_t clusters = machine->memory.size / CLUSTER_BYTES;
    for (uint32_t i = 0; i < clusters; i++) {
        const uint8_t uses = touched[CLUSTER_PAGES * i] | touched[CLUSTER_PAGES * i + 1];
        heat->read[i] = next_heat(heat->read[i], uses & (TOUCHED_READ | TOUCHED_EXECUTE), fade);
        heat->written[i] = next_heat(heat->written[i], uses & TOUCHED_WRITE, fade);
    }
    memset(touched, 0, clusters * CLUSTER_PAGES);
    mmu_forget_host_pages(&machine->cpu->mmu);
}
