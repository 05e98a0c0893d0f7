#include "emu/machine/component.h"

#include <stdlib.h>
#include <string.h>

/* One element of a field, in whichever width it has. */
typedef union Element {
    uint8_t byte;
    uint16_t word;
    uint32_t longword;
    uint64_t quadword;
} Element;

static void *element_address(const Component *component, const StateField *field, size_t index)
{
    return (uint8_t *)component->object + field->offset + index * field->size;
}

const StateField *component_find_field(const Component *component, const char *name)
{
    for (const StateField *field = component->fields; field->name != NULL; field++) {
        if (strcasecmp(field->name, name) == 0) {
            return field;
        }
    }
    return NULL;
}

uint64_t component_get(const Component *component, const StateField *field, size_t index)
{
    Element element = {.quadword = 0};
    memcpy(&element, element_address(component, field, index), field->size);
    switch (field->size) {
    case sizeof element.byte:
        return element.byte;
    case sizeof element.word:
        return element.word;
    case sizeof element.longword:
        return element.longword;
    default:
        return element.quadword;
    }
}

bool field_accepts(const StateField *field, uint64_t value)
{
    const uint64_t widest = UINT64_MAX >> (64 - 8 * field->size);
    return value <= (field->maximum != 0 ? field->maximum : widest);
}

bool component_set(const Component *component, const StateField *field, size_t index,
                   uint64_t value)
{
    if (!field_accepts(field, value)) {
        return false;
    }
    Element element;
    switch (field->size) {
    case sizeof element.byte:
        element.byte = (uint8_t)value;
        break;
    case sizeof element.word:
        element.word = (uint16_t)value;
        break;
    case sizeof element.longword:
        element.longword = (uint32_t)value;
        break;
    default:
        element.quadword = value;
        break;
    }
    memcpy(element_address(component, field, index), &element, field->size);
    return true;
}

/* Counts the elements that are not zero, and lists them unless `values` is NULL. */
static size_t list_nonzero(const Component *component, PowerUpValue *values)
{
    size_t count = 0;
    for (const StateField *field = component->fields; field->name != NULL; field++) {
        for (size_t index = 0; index < field->count; index++) {
            const uint64_t value = component_get(component, field, index);
            if (value != 0 && values != NULL) {
                values[count] = (PowerUpValue){field, index, value};
            }
            count += value != 0;
        }
    }
    return count;
}

bool component_note_power_up(Component *component)
{
    component_release(component);
    const size_t count = list_nonzero(component, NULL);
    if (count == 0) {
        return true;
    }
    component->power_up = calloc(count, sizeof *component->power_up);
    if (component->power_up == NULL) {
        return false;
    }
    component->power_up_count = list_nonzero(component, component->power_up);
    return true;
}

void component_release(Component *component)
{
    free(component->power_up);
    component->power_up = NULL;
    component->power_up_count = 0;
}

uint64_t component_power_up_value(const Component *component, const StateField *field, size_t index)
{
    for (size_t i = 0; i < component->power_up_count; i++) {
        if (component->power_up[i].field == field && component->power_up[i].index == index) {
            return component->power_up[i].value;
        }
    }
    return 0;
}

void component_power_up(const Component *component)
{
    for (const StateField *field = component->fields; field->name != NULL; field++) {
        memset(element_address(component, field, 0), 0, field->size * field->count);
    }
    for (size_t i = 0; i < component->power_up_count; i++) {
        const PowerUpValue *each = &component->power_up[i];
        component_set(component, each->field, each->index, each->value);
    }
}
