#include "emu/machine/model.h"

#include <string.h>

#include "emu/dev/sbi/ka780.h"

enum { MEGABYTE = 1024 * 1024 };

const MachineModel vax_11_780 = {
    .name = "780",
    .rate = 5000000,
    .memory_maximum = 64 * MEGABYTE,
    .processor = &ka780,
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
