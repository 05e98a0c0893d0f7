#include "emu/machine/component.h"

#include <string.h>
#include <strings.h>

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
