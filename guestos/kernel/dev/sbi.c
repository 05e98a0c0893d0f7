/*
 * Autoconfiguration. On an 11/780, each of the SBI's 16 nexuses is asked what it is. An 11/750's
 * slots do not say, but its Massbus adapters have three slots of their own.
 */
#include "dev/drivers.h"
#include "kern/systm.h"
#include "mmu/pte.h"
#include "vax/machine.h"

#define NEXUS_COUNT 16
#define NEXUS_SPACE 0x20000000
#define NEXUS_SPACE_750 0xF20000
#define NEXUS_BYTES 0x2000
#define NEXUS_TYPE_MASK 0xFF
#define NEXUS_TYPE_MASSBUS 0x20
#define FIRST_MASSBUS_SLOT_750 4
#define LAST_MASSBUS_SLOT_750 6

/* The fields of r10, which old bootstraps set to a bare major number. */
#define BOOT_MAJOR(r10) ((r10)&0xFF)
#define BOOT_PARTITION(r10) ((r10) >> 8 & 0xFF)
#define BOOT_UNIT(r10) ((r10) >> 16 & 0xFF)
#define BOOT_ADAPTER(r10) ((r10) >> 24 & 0x0F)

static void map_registers(char *window, int nexus, int pages)
{
    uint32_t space = is_750() ? NEXUS_SPACE_750 : NEXUS_SPACE;
    uint32_t frame = (space + nexus * NEXUS_BYTES) >> PAGE_SHIFT;
    for (int i = 0; i < pages; i++, window += PAGE_SIZE) {
        *kvtopte(window) = PTE_VALID | PTE_PROTECTION(PROTECTION_KW) | PTE_MODIFIED | (frame + i);
        tbis((uint32_t)window);
    }
}

void *nexus_map(int nexus, int pages)
{
    char *window = system_space_reserve(pages);
    map_registers(window, nexus, pages);
    return window;
}

/* Whether there is a Massbus adapter at this nexus, whose first page `window` maps. */
static bool is_massbus_adapter(const char *window, int nexus)
{
    uint32_t configuration;
    if (is_750()) {
        return nexus >= FIRST_MASSBUS_SLOT_750 && nexus <= LAST_MASSBUS_SLOT_750 &&
               bus_read(window, &configuration);
    }
    return bus_read(window, &configuration) &&
           (configuration & NEXUS_TYPE_MASK) == NEXUS_TYPE_MASSBUS;
}

/* Memory controllers and Unibus adapters need nothing from this kernel. */
void devices_configure(void)
{
    char *window = system_space_reserve(1);
    for (int nexus = 0; nexus < NEXUS_COUNT; nexus++) {
        map_registers(window, nexus, 1);
        if (is_massbus_adapter(window, nexus)) {
            massbus_attach(nexus);
        }
    }
    console_attach();
}

Device device_from_boot(uint32_t r10)
{
    uint32_t unit = BOOT_ADAPTER(r10) * DRIVES_PER_ADAPTER + BOOT_UNIT(r10);
    if (BOOT_MAJOR(r10) != BLOCK_MAJOR_HP || BOOT_PARTITION(r10) >= PARTITIONS ||
        unit >= MAX_MASSBUS_ADAPTERS * DRIVES_PER_ADAPTER) {
        return NO_DEVICE;
    }
    return MAKE_DEVICE(BLOCK_MAJOR_HP, unit * PARTITIONS + BOOT_PARTITION(r10));
}
