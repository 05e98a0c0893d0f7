#include "emu/machine/model.h"

#include <string.h>

#include "emu/dev/sbi/ka780.h"

enum { MEGABYTE = 1024 * 1024 };

static const char *const devices_780[] = {
    "clock", "console", "mcr0", "mcr1", "uba0", "uda0", "ts0", "dz0",  "mba0", "hp0",
    "hp1",   "hp2",     "hp3",  "hp4",  "hp5",  "hp6",  "hp7", "mba1", "ht0",  NULL,
};

const MachineModel vax_11_780 = {
    .name = "780",
    .rate = 5000000,
    .memory_maximum = 64 * MEGABYTE,
    .processor = &ka780,
    .devices = devices_780,
    .bus = BUS_SBI,
    .nexus_base = 0x20000000,
    .unibus_base = 0x20100000,
    .memory_nexus = 1,
    .unibus_nexus = 3,
    .massbus_nexus = 8,
};

const MachineModel *machine_model_find(const char *name)
{
    static const MachineModel *const models[] = {&vax_11_780};
    for (size_t i = 0; i < sizeof models / sizeof models[0]; i++) {
        if (strcmp(models[i]->name, name) == 0) {
            return models[i];
        }
    }
    return NULL;
}
