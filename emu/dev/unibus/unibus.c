#include "emu/dev/unibus/unibus.h"

#include <string.h>

#include "mmu/bytes.h"

enum { VECTOR_MASK = 0774 };

void unibus_connect(Unibus *unibus, UnibusDevice *device)
{
    device->unibus = unibus;
    device->rank = unibus->machine->scheduler.next_rank;
    UnibusDevice **link = &unibus->devices;
    while (*link != NULL && (*link)->rank <= device->rank) {
        link = &(*link)->next;
    }
    device->next = *link;
    *link = device;
    device->initialise(device->context);
}

void unibus_initialise(Unibus *unibus)
{
    for (UnibusDevice *device = unibus->devices; device != NULL; device = device->next) {
        memset(device->requests, 0, sizeof device->requests);
        device->initialise(device->context);
    }
}

/* Interrupts */

UnibusRequest unibus_winner(const Unibus *unibus, bool at_br4)
{
    for (UnibusDevice *device = unibus->devices; device != NULL; device = device->next) {
        for (uint32_t which = 0; which < UNIBUS_DEVICE_VECTORS; which++) {
            if (device->requests[which] && device->is_at_br4 == at_br4) {
                return (UnibusRequest){.flag = &device->requests[which],
                                       .vector =
                                           (device->vector + which * SIZE_LONG) & VECTOR_MASK};
            }
        }
    }
    return (UnibusRequest){0};
}

void unibus_request(UnibusDevice *device, uint32_t which, bool requested)
{
    device->requests[which] = requested;
    device->unibus->requests_changed(device->unibus->adapter);
}

/* Transfers */

static bool map_run(Unibus *unibus, uint32_t address, bool stores, uint32_t *physical,
                    uint32_t *size)
{
    return unibus->map(unibus->adapter, address % UNIBUS_SIZE, stores, physical, size);
}

uint32_t unibus_fetch(UnibusDevice *device, uint32_t address, uint8_t *bytes, uint32_t size)
{
    uint32_t done = 0;
    uint32_t physical = 0;
    for (uint32_t run = size;
         done < size && map_run(device->unibus, address + done, false, &physical, &run);
         done += run, run = size - done) {
        memory_dma_read(&device->unibus->machine->memory, physical, bytes + done, run);
    }
    return done;
}

uint32_t unibus_store(UnibusDevice *device, uint32_t address, const uint8_t *bytes, uint32_t size)
{
    uint32_t done = 0;
    uint32_t physical = 0;
    for (uint32_t run = size;
         done < size && map_run(device->unibus, address + done, true, &physical, &run);
         done += run, run = size - done) {
        memory_dma_write(&device->unibus->machine->memory, physical, bytes + done, run);
    }
    return done;
}

/* The processor's references to devices */

static bool fits_unibus(uint32_t address, uint32_t size)
{
    return size == SIZE_BYTE || (size == SIZE_WORD && address % SIZE_WORD == 0);
}

static uint32_t register_number(const UnibusDevice *device, uint32_t address)
{
    return (address - device->address) / SIZE_WORD;
}

static UnibusDevice *device_at(const Unibus *unibus, uint32_t address)
{
    UnibusDevice *device = unibus->devices;
    while (device != NULL &&
           !(device->present && register_number(device, address) < device->register_count)) {
        device = device->next;
    }
    return device;
}

bool unibus_look(const Unibus *unibus, uint32_t address, uint32_t size, uint32_t *value)
{
    const UnibusDevice *device = device_at(unibus, address);
    if (device == NULL || !fits_unibus(address, size)) {
        return false;
    }
    const uint32_t word = device->look(device->context, register_number(device, address));
    *value = word >> address % SIZE_WORD * 8 & size_mask(size);
    return true;
}

bool unibus_read(Unibus *unibus, uint32_t address, uint32_t size, uint32_t *value)
{
    if (!fits_unibus(address, size)) {
        return false;
    }
    UnibusDevice *device = device_at(unibus, address);
    if (!unibus_look(unibus, address, size, value)) {
        *value = 0;
        return unibus->timed_out(unibus->adapter, address);
    }
    if (device->was_read != NULL) {
        device->was_read(device->context, register_number(device, address));
    }
    return true;
}

bool unibus_write(Unibus *unibus, uint32_t address, uint32_t size, uint32_t value)
{
    if (!fits_unibus(address, size)) {
        return false;
    }
    UnibusDevice *device = device_at(unibus, address);
    if (device == NULL) {
        return unibus->timed_out(unibus->adapter, address);
    }
    const uint32_t shift = address % SIZE_WORD * 8;
    device->write(device->context, register_number(device, address),
                  (uint16_t)((value & size_mask(size)) << shift),
                  (uint16_t)(size_mask(size) << shift));
    return true;
}
