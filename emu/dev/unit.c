#include "emu/dev/unit.h"

#include <string.h>

void unit_add(Unit *unit, Hardware *hardware, uint32_t first_place, Component component,
              void (*fire)(void *context, uint64_t due), void (*medium_changed)(void *context))
{
    Machine *machine = hardware->machine;
    hardware->units[first_place + unit->info.number] = unit;
    unit->machine = machine;
    unit->medium_changed = medium_changed;
    unit->info.reason = "";
    memcpy(component.name, unit->info.name, sizeof unit->info.name);
    machine_add_component(machine, &component);
    scheduler_add(&machine->scheduler, &unit->event, unit->info.name, fire, component.object);
}

void unit_host_failed(Unit *unit, const Error *error)
{
    unit->machine->host_error = *error;
    machine_stop(unit->machine, STOP_HOST_ERROR);
}

bool unit_read(Unit *unit, uint64_t offset, void *buffer, uint32_t size)
{
    unit->activity.reads++;
    unit->activity.bytes_read += size;
    Error error;
    if (!image_read(unit->info.image, offset, buffer, size, &error)) {
        unit_host_failed(unit, &error);
        return false;
    }
    return true;
}

void unit_write(Unit *unit, uint64_t offset, const void *buffer, uint32_t size)
{
    unit->activity.writes++;
    unit->activity.bytes_written += size;
    Error error;
    if (!image_write(unit->info.image, offset, buffer, size, &error)) {
        unit_host_failed(unit, &error);
    }
}
