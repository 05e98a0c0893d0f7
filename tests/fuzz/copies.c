#include "tests/fuzz/copies.h"

#include <string.h>

#include "emu/dev/hardware.h"
#include "tests/fuzz/target.h"

static void each_image(Machine *machine, void (*act)(Image *image))
{
    for (uint32_t unit = 0; unit < UNIT_COUNT; unit++) {
        Image *image = hardware_unit(machine->hardware, unit).image;
        if (image != NULL) {
            act(image);
        }
    }
}

static void mark_image(Image *image)
{
    REQUIRE(image_mark(image, 1, &(Error){{0}}));
}

static void rewind_image(Image *image)
{
    REQUIRE(image_visit(image, 1));
}

static void *field_place(const Machine *machine, uint32_t component, const StateField *field)
{
    return (uint8_t *)machine->components[component].object + field->offset;
}

static void copy_state(Machine *to, const Machine *from)
{
    enum { STRETCH = 8 * PAGE_SIZE };
    for (uint32_t at = 0; at < from->memory.size; at += STRETCH) {
        if (memcmp(to->memory.bytes + at, from->memory.bytes + at, STRETCH) != 0) {
            memory_write(&to->memory, at, from->memory.bytes + at, STRETCH);
        }
    }
    for (uint32_t i = 0; i < from->component_count; i++) {
        for (const StateField *field = from->components[i].fields; field->name != NULL; field++) {
            memcpy(field_place(to, i, field), field_place(from, i, field),
                   field->size * field->count);
        }
    }
    machine_state_changed(to);
}

Machine *machine_keep(Machine *machine)
{
    Machine *kept = machine_create(&machine->config, &(Error){{0}});
    REQUIRE(kept != NULL);
    copy_state(kept, machine);
    each_image(machine, mark_image);
    return kept;
}

void machine_put_back(Machine *machine, const Machine *kept)
{
    each_image(machine, rewind_image);
    copy_state(machine, kept);
}

void require_same_state(const Machine *first, const Machine *second)
{
    for (uint32_t i = 0; i < first->component_count; i++) {
        for (const StateField *field = first->components[i].fields; field->name != NULL; field++) {
            if (memcmp(field_place(first, i, field), field_place(second, i, field),
                       field->size * field->count) != 0) {
                report_finding(first->components[i].name, 0, field->name);
            }
        }
    }
    REQUIRE(memcmp(first->memory.bytes, second->memory.bytes, first->memory.size) == 0);
}
