/* Reads the bundled kernel's mappings and their objects. */
#ifndef EMU_OBSERVE_MAPPINGS_H
#define EMU_OBSERVE_MAPPINGS_H

#include "emu/observe/kernel.h"

/* False, with only `used` cleared, for a slot that is unused or out of range. */
bool kernel_read_object(const Kernel *kernel, uint32_t slot, Object *object);

/* Adds them to a model that has its processes and clusters. */
void model_read_mappings(Model *model, const Kernel *kernel);

/* For model_page(): the cluster at `base`, which lies in the process's map area. */
Page model_mapped_page(const Model *model, const Process *process, uint32_t base);

/* The cluster that holds a page of an object, or NULL. */
const Cluster *model_object_cluster(const Model *model, uint32_t slot, uint32_t offset);

/* Whether swap has a copy of a page of an anonymous object, and the place kept for one, or 0. */
bool object_is_on_swap(const Model *model, const Object *object, uint32_t offset);
uint32_t object_swap_address(const Model *model, const Object *object, uint32_t offset);

#endif
