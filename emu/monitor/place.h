/* Whatever can be examined or deposited into: memory, registers and the fields of devices. */
#ifndef EMU_MONITOR_PLACE_H
#define EMU_MONITOR_PLACE_H

#include "emu/monitor/line.h"
#include "emu/monitor/monitor.h"

typedef enum Space {
    SPACE_PHYSICAL,
    SPACE_VIRTUAL,
    SPACE_GENERAL,
    SPACE_INTERNAL, /* the processor registers of MTPR and MFPR */
    SPACE_PSL,
    SPACE_FIELD,
} Space;

typedef struct Place {
    Space space;
    uint32_t address; /* or a register's number, or an index in a field */
    const Component *component;
    const StateField *field;
} Place;

enum { INTERNAL_REGISTER_COUNT = 64 };

/* NULL for a number that names none. */
const char *internal_register_name(uint32_t number);

/* Finds "r3", "psl", "p0br" or "hp0.da". Letter case does not matter. */
bool place_named(const Monitor *monitor, const char *name, Place *place);

/* Writes a register's or a field's name, or an address. */
const char *place_name(const Place *place, char text[WORD_SIZE]);

static inline bool place_is_memory(const Place *place)
{
    return place->space == SPACE_PHYSICAL || place->space == SPACE_VIRTUAL;
}

/* The bytes in a value there: `size` in memory, and its own size elsewhere. */
uint32_t place_size(const Place *place, uint32_t size);

/* The place `count` values of `size` bytes further on. */
Place place_after(Place place, uint32_t size, uint32_t count);

/* Reads 1 to 8 bytes for the monitor's subject. Nothing in the machine can tell. */
bool place_read(Monitor *monitor, const Place *place, uint32_t size, uint64_t *value);

/* After these two, call monitor_changed_machine(). They heed no protection. */
bool place_write(Monitor *monitor, const Place *place, uint32_t size, uint64_t value);
bool place_write_bytes(Monitor *monitor, const Place *place, const void *bytes, uint32_t length);

/* Translates as the processor would with kernel rights, but sees reclaimable pages too. */
bool locate_virtual(Monitor *monitor, const MapRegisters *map, uint32_t address,
                    uint32_t *physical);

/* Returns how many bytes it could read. */
uint32_t peek_virtual(Monitor *monitor, const MapRegisters *map, uint32_t address, void *buffer,
                      uint32_t length);
bool peek_long(Monitor *monitor, const MapRegisters *map, uint32_t address, uint32_t *value);

/* Fails with the reason why a virtual address cannot be read. */
bool fail_unmapped(Monitor *monitor, const MapRegisters *map, uint32_t address);

#endif
