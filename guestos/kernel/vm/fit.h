/* Which free run an allocation comes from: the policies that fit= chooses among. */
#ifndef VM_FIT_H
#define VM_FIT_H

#include "vm/rmap.h"

/* Returns a run in which rmplace() finds room for this size, or NULL if there is none. */
typedef Mapent *Fit(const Map *map, int32_t size);

Fit first_fit;
Fit best_fit;
Fit worst_fit;

#endif
