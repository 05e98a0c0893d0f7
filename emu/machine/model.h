/* The models of VAX, as data. */
#ifndef EMU_MACHINE_MODEL_H
#define EMU_MACHINE_MODEL_H

#include <stdint.h>

#include "vax/model.h"

typedef struct MachineModel {
    const char *name; /* as stored files and the command line give it: "780" */
    uint64_t rate;    /* cycles in a second */
    uint32_t memory_maximum;
    const CpuModel *processor;
} MachineModel;

/* The default. */
extern const MachineModel vax_11_780;

/* NULL if there is none of that name. */
const MachineModel *machine_model_find(const char *name);

#endif
