/* A part of the machine that has state, and access to that state by its table. */
#ifndef EMU_MACHINE_COMPONENT_H
#define EMU_MACHINE_COMPONENT_H

#include <stdbool.h>

#include "mmu/state.h"

enum { COMPONENT_NAME_SIZE = 16 };

/* An element of a field that is not zero at power-up. */
typedef struct PowerUpValue {
    const StateField *field;
    size_t index;
    uint64_t value;
} PowerUpValue;

typedef struct Component {
    char name[COMPONENT_NAME_SIZE]; /* "cpu", "hp0": lower case, unique, and in stored files */
    const char *description;
    void *object;
    const StateField *fields;
    void (*reset)(void *object);         /* the console's UNJAM; may be NULL */
    void (*state_changed)(void *object); /* after a deposit or a restore; may be NULL */
    PowerUpValue *power_up;              /* see component_note_power_up() */
    size_t power_up_count;
} Component;

/*
 * Takes the fields' present values as those of power-up; until then those are all zero. False if
 * the host has no room. component_release() frees what it takes.
 */
bool component_note_power_up(Component *component);
void component_release(Component *component);

uint64_t component_power_up_value(const Component *component, const StateField *field,
                                  size_t index);

/* Gives every field its power-up value. Then call machine_state_changed(). */
void component_power_up(const Component *component);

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
