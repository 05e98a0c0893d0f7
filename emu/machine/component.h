/* A part of the machine that has state, and access to that state by its table. */
#ifndef EMU_MACHINE_COMPONENT_H
#define EMU_MACHINE_COMPONENT_H

#include <stdbool.h>

#include "mmu/state.h"

enum { COMPONENT_NAME_SIZE = 16 };

typedef struct Component {
    char name[COMPONENT_NAME_SIZE]; /* lower case and unique: "cpu", "mba0", "hp0" */
    const char *description;
    void *object;
    const StateField *fields;
    void (*reset)(void *object);         /* the console's UNJAM; may be NULL */
    void (*state_changed)(void *object); /* after a deposit or a restore; may be NULL */
} Component;

/* NULL if there is none. Letter case does not matter. */
const StateField *component_find_field(const Component *component, const char *name);

/* `index` is below the field's count. */
uint64_t component_get(const Component *component, const StateField *field, size_t index);

bool field_accepts(const StateField *field, uint64_t value);

/*
 * False, with nothing changed, if the field cannot hold `value`. After one or more of these,
 * call machine_state_changed().
 */
bool component_set(const Component *component, const StateField *field, size_t index,
                   uint64_t value);

#endif
