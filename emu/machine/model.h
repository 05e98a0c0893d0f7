/* The models of VAX, as data. */
#ifndef EMU_MACHINE_MODEL_H
#define EMU_MACHINE_MODEL_H

#include <stdint.h>

#include "vax/model.h"

typedef enum ModelBus { BUS_ANY, BUS_SBI, BUS_CMI } ModelBus;

typedef struct MachineModel {
    const char *name; /* as stored files and the command line give it: "780" */
    uint64_t rate;    /* cycles in a second */
    uint32_t memory_maximum;
    const CpuModel *processor;
    const char *const
        *devices; /* those that it is built with, from emu/dev/devices.def; then NULL */

    const char *const *plugged_in; /* those of them that the guest sees with nothing attached */

    ModelBus bus;
    uint32_t nexus_base;   /* the physical address of nexus 0 */
    uint32_t unibus_base;  /* and of Unibus address 0 */
    uint32_t memory_nexus; /* the first of each kind */
    uint32_t unibus_nexus;
    uint32_t massbus_nexus;
} MachineModel;

/* The default. */
extern const MachineModel vax_11_780;

/* NULL if there is none of that name. */
const MachineModel *machine_model_find(const char *name);

#endif
