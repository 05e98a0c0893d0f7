/* Building a machine's devices from the rows of devices.def. */
#include "emu/dev/device.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "emu/dev/unit.h"

/* Each row has so many ranks, so that its events rank the same whenever it is added. */
enum { RANKS_PER_ROW = 16, NAMES_SIZE = 256 };

typedef struct DeviceRow {
    const char *name;
    const DeviceType *type;
    uint32_t number;
} DeviceRow;

static const DeviceRow rows[] = {
#define DEVICE(name, type, number) {name, &(type), number},
#include "emu/dev/devices.def"
#undef DEVICE
};

enum { ROW_COUNT = sizeof rows / sizeof rows[0] };
_Static_assert((int)ROW_COUNT <= (int)DEVICE_LIMIT, "raise DEVICE_LIMIT");

static bool fits(const Hardware *hardware, const DeviceRow *row)
{
    return row->type->bus == BUS_ANY || row->type->bus == hardware->machine->config.model->bus;
}

/* ROW_COUNT if this model can have no such device. */
static uint32_t find_row(const Hardware *hardware, const char *name)
{
    uint32_t row = 0;
    while (row < ROW_COUNT &&
           !(strcasecmp(rows[row].name, name) == 0 && fits(hardware, &rows[row]))) {
        row++;
    }
    return row;
}

static bool refuse_name(const Hardware *hardware, const char *name, Error *error)
{
    char names[NAMES_SIZE] = "";
    for (const DeviceRow *row = rows; row < rows + ROW_COUNT; row++) {
        if (row->type->plug_in != NULL && fits(hardware, row)) {
            const size_t used = strlen(names);
            snprintf(names + used, sizeof names - used, "%s%s", used == 0 ? "" : ", ", row->name);
        }
    }
    return fail(error, "%s: no such device can be added; choose from %s", name, names);
}

static bool build(Hardware *hardware, uint32_t row)
{
    Machine *machine = hardware->machine;
    void *object = calloc(1, rows[row].type->size);
    if (object == NULL) {
        return false;
    }
    hardware->devices[row].object = object;
    const uint32_t first = machine->component_count;
    machine->scheduler.next_rank = row * RANKS_PER_ROW;
    rows[row].type->add(object, hardware, rows[row].number);
    bool ok = true;
    for (uint32_t i = first; ok && i < machine->component_count; i++) {
        ok = component_note_power_up(&machine->components[i]);
    }
    return ok;
}

bool hardware_add_device(Hardware *hardware, const char *name, Error *error)
{
    const uint32_t row = find_row(hardware, name);
    if (row == ROW_COUNT) {
        return refuse_name(hardware, name, error);
    }
    return hardware->devices[row].object != NULL || build(hardware, row) ||
           fail(error, "%s: the host has no room for it", name);
}

bool hardware_plug_in(Hardware *hardware, const char *name, Error *error)
{
    const uint32_t row = find_row(hardware, name);
    if (row == ROW_COUNT || rows[row].type->plug_in == NULL) {
        return refuse_name(hardware, name, error);
    }
    if (!hardware_add_device(hardware, name, error)) {
        return false;
    }
    rows[row].type->plug_in(hardware->devices[row].object);
    return true;
}

bool hardware_is_present(const Component *component)
{
    const StateField *present = component_find_field(component, "present");
    return present == NULL || component_get(component, present, 0) != 0;
}

void hardware_connect_output(Hardware *hardware, const char *name, DeviceOutput output)
{
    const uint32_t row = find_row(hardware, name);
    if (row != ROW_COUNT) {
        hardware->devices[row].output = output;
    }
}

void hardware_output(const Hardware *hardware, const void *device, const uint8_t *bytes,
                     size_t size)
{
    for (const Device *each = hardware->devices; each < hardware->devices + ROW_COUNT; each++) {
        if (each->object == device && each->output.write != NULL) {
            each->output.write(each->output.context, bytes, size);
        }
    }
}

void hardware_destroy(Hardware *hardware)
{
    for (uint32_t i = 0; i < UNIT_COUNT; i++) {
        if (hardware->units[i] != NULL) {
            image_close(hardware->units[i]->info.image);
        }
    }
    for (uint32_t row = 0; row < ROW_COUNT; row++) {
        free(hardware->devices[row].object);
    }
    free(hardware);
}
