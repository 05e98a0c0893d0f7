#include "emu/machine/model.h"

#include <string.h>

#include "emu/dev/cmi/ka750.h"
#include "emu/dev/sbi/ka780.h"

enum { MEGABYTE = 1024 * 1024 };

static const char *const devices_780[] = {
    "clock", "console", "mcr0", "mcr1", "uba0", "uda0", "ts0", "dz0",  "mba0", "hp0",
    "hp1",   "hp2",     "hp3",  "hp4",  "hp5",  "hp6",  "hp7", "mba1", "ht0",  NULL,
};

/* The oldest systems reset the tape adapter without asking whether there is one. */
static const char *const plugged_in_780[] = {"mba1", NULL};

const MachineModel vax_11_780 = {
    .name = "780",
    .rate = 5000000,
    .memory_maximum = 128 * MEGABYTE,
    .processor = &ka780,
    .devices = devices_780,
    .plugged_in = plugged_in_780,
    .bus = BUS_SBI,
    .nexus_base = 0x20000000,
    .unibus_base = 0x20100000,
    .memory_nexus = 1,
    .unibus_nexus = 3,
    .massbus_nexus = 8,
};

static const char *const devices_750[] = {
    "clock", "console", "cs0", "mcr0", "uba0", "uda0", "ts0", "dz0",  "mba0", "hp0",
    "hp1",   "hp2",     "hp3", "hp4",  "hp5",  "hp6",  "hp7", "mba1", "ht0",  NULL,
};

static const char *const plugged_in_750[] = {NULL};

static const MachineModel vax_11_750 = {
    .name = "750",
    .rate = 3125000,
    .memory_maximum = 14 * MEGABYTE,
    .processor = &ka750,
    .devices = devices_750,
    .plugged_in = plugged_in_750,
    .bus = BUS_CMI,
    .nexus_base = 0xF20000,
    .unibus_base = 0xFC0000,
    .memory_nexus = 0,
    .unibus_nexus = 8,
    .massbus_nexus = 4,
};

const MachineModel *machine_model_find(const char *name)
{
    static const MachineModel *const models[] = {&vax_11_780, &vax_11_750};
    for (size_t i = 0; i < sizeof models / sizeof models[0]; i++) {
        if (strcmp(models[i]->name, name) == 0) {
            return models[i];
        }
    }
    return NULL;
}
