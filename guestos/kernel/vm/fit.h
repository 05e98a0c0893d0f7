/* Which free run an allocation comes from: the policies that fit= chooses among. */
#ifndef VM_FIT_H
#define VM_FIT_H

#include "kern/describe.h"
#include "vm/rmap.h"

/* To add one, define a Fit in a file of its own and give it a row in policies.c. */
typedef struct Fit {
    Policy about;

    /* Returns a free run in which rmplace() finds room for this size, or NULL. Never sleeps. */
    Mapent *(*choose)(const Map *map, int32_t size);
} Fit;

/* The one that fit= names now. */
const Fit *chosen_fit(void);

#endif
