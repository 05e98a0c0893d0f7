#include "emu/store/fields.h"

#include <string.h>

#include "emu/dev/hardware.h"
#include "emu/store/migrate.h"

uint32_t component_set_count(const ComponentSet *set)
{
    return set->extra_count + set->machine->component_count;
}

const Component *component_set_at(const ComponentSet *set, uint32_t index)
{
    return index < set->extra_count ? &set->extras[index]
                                    : &set->machine->components[index - set->extra_count];
}

void fields_encode(const ComponentSet *set, Buffer *out)
{
    for (uint32_t i = 0; i < component_set_count(set); i++) {
        const Component *component = component_set_at(set, i);
        buffer_add_string(out, component->name);
        for (const StateField *field = component->fields; field->name != NULL; field++) {
            buffer_add_string(out, field->name);
            buffer_add_number(out, field->size, SIZE_BYTE);
            buffer_add_number(out, field->count, SIZE_LONG);
            for (size_t index = 0; index < field->count; index++) {
                buffer_add_number(out, component_get(component, field, index), field->size);
            }
        }
        buffer_add_string(out, "");
    }
}

/* A walk through saved fields. */
typedef struct FieldWalk {
    ByteReader rest;
    uint32_t version;
    const char *component; /* whose fields come next; NULL between two components */
} FieldWalk;

/* Gives the next field in today's form. False at the end, or with `rest.failed` at damage. */
static bool next_field(FieldWalk *walk, SavedField *field)
{
    ByteReader *rest = &walk->rest;
    const char *name = "";
    while (name[0] == '\0') {
        if (rest->failed || (walk->component == NULL && rest->size == 0)) {
            return false;
        }
        walk->component = walk->component != NULL ? walk->component : reader_string(rest);
        name = reader_string(rest);
        walk->component = name[0] != '\0' ? walk->component : NULL;
    }
    *field = (SavedField){.component = walk->component, .name = name};
    field->size = (size_t)reader_number(rest, SIZE_BYTE);
    field->count = (size_t)reader_number(rest, SIZE_LONG);
    if (field->size == 0 || field->size > SIZE_QUAD || field->count > rest->size / field->size) {
        rest->failed = true;
        return false;
    }
    field->values = reader_take(rest, field->size * field->count);
    migrate_field(field, walk->version);
    return true;
}

static const Component *find_component(const ComponentSet *set, const char *name)
{
    for (uint32_t i = 0; i < set->extra_count; i++) {
        if (strcmp(set->extras[i].name, name) == 0) {
            return &set->extras[i];
        }
    }
    return machine_find_component(set->machine, name);
}

static bool can_hold(const StateField *field, SavedField saved)
{
    bool fits = saved.count <= field->count;
    for (size_t index = 0; fits && index < saved.count; index++) {
        fits = field_accepts(field, reader_number(&saved.values, saved.size));
    }
    return fits;
}

static bool prepare_field(const ComponentSet *set, const SavedField *saved, Error *error)
{
    Error ignored;
    if (find_component(set, saved->component) == NULL) {
        hardware_add_device(set->machine->hardware, saved->component, &ignored);
    }
    const Component *component = find_component(set, saved->component);
    if (component == NULL) {
        return fail(error,
                    "it has a device %.32s, which this machine cannot have; use the version that "
                    "wrote it",
                    saved->component);
    }
    const StateField *field = component_find_field(component, saved->name);
    if (field == NULL) {
        return fail(error,
                    "its %s has a field %.32s, which this starvax lacks; use the version that "
                    "wrote it",
                    component->name, saved->name);
    }
    return can_hold(field, *saved) ||
           fail(error, "its %s.%s holds what this starvax cannot; use the version that wrote it",
                component->name, field->name);
}

bool fields_prepare(const ComponentSet *set, ByteReader saved, uint32_t version, Error *error)
{
    FieldWalk walk = {.rest = saved, .version = version};
    for (SavedField field; next_field(&walk, &field);) {
        if (!prepare_field(set, &field, error)) {
            return false;
        }
    }
    return !walk.rest.failed || fail(error, "the state in it is damaged; use another copy");
}

static void clear_fields(const Component *component)
{
    for (const StateField *field = component->fields; field->name != NULL; field++) {
        memset((uint8_t *)component->object + field->offset, 0, field->size * field->count);
    }
}

void fields_load(const ComponentSet *set, ByteReader saved, uint32_t version)
{
    machine_power_up_fields(set->machine);
    for (uint32_t i = 0; i < set->extra_count; i++) {
        clear_fields(&set->extras[i]);
    }
    FieldWalk walk = {.rest = saved, .version = version};
    for (SavedField next; next_field(&walk, &next);) {
        const Component *component = find_component(set, next.component);
        const StateField *field = component_find_field(component, next.name);
        for (size_t index = 0; index < next.count; index++) {
            component_set(component, field, index, reader_number(&next.values, next.size));
        }
    }
}
