/* The fields of a machine's components, stored and found again by name. */
#ifndef EMU_STORE_FIELDS_H
#define EMU_STORE_FIELDS_H

#include "emu/base/buffer.h"
#include "emu/machine/machine.h"

/* A machine's components, and those of its owner that go with them. Those power up as zeros. */
typedef struct ComponentSet {
    Machine *machine;
    const Component *extras;
    uint32_t extra_count;
} ComponentSet;

/* One field as it lies in a file. */
typedef struct SavedField {
    const char *component;
    const char *name;
    size_t size; /* of one element: 1 to 8 bytes */
    size_t count;
    ByteReader values;
} SavedField;

/* The extras come first, so that a component keeps its index when the machine gains a device. */
uint32_t component_set_count(const ComponentSet *set);
const Component *component_set_at(const ComponentSet *set, uint32_t index);

/* Appends every field of every component. */
void fields_encode(const ComponentSet *set, Buffer *out);

/*
 * Whether each saved field has a place here that can hold its values. Devices that `saved` has and
 * the machine lacks are added, as at power-up, when the guest cannot see them.
 */
bool fields_prepare(const ComponentSet *set, ByteReader saved, uint32_t version, Error *error);

/*
 * Loads what fields_prepare accepted. Whatever it lacks gets its power-up value. The caller then
 * calls machine_state_changed.
 */
void fields_load(const ComponentSet *set, ByteReader saved, uint32_t version);

#endif
