/* The DW780 Unibus adapter, and what it asks of a device. */
#ifndef EMU_DEV_UNIBUS_UNIBUS_H
#define EMU_DEV_UNIBUS_UNIBUS_H

#include "emu/dev/sbi/sbi.h"

#define UNIBUS_SPACE_BASE 0x20100000U

enum {
    UNIBUS_SIZE = 01000000,
    UNIBUS_MAP_SIZE = 496,
    UNIBUS_DATA_PATHS = 16,
    UNIBUS_REQUEST_LEVELS = 4,
    UNIBUS_DEVICE_VECTORS = 2,
};

/* A device with registers of 16 bits, numbered from 0, that interrupts at BR5. */
typedef struct UnibusDevice {
    void *context;
    uint32_t address;
    uint32_t register_count;
    uint16_t (*look)(const void *context, uint32_t number); /* changes nothing */
    void (*was_read)(void *context, uint32_t number);       /* may be NULL */
    /* `mask` has the bits of the byte or bytes that are written; the others of `value` are 0. */
    void (*write)(void *context, uint32_t number, uint16_t value, uint16_t mask);
    void (*initialise)(void *context);
    struct Unibus *unibus;
    struct UnibusDevice *next;

    bool present;
    uint16_t vector; /* the first; a second follows it */
    bool requests[UNIBUS_DEVICE_VECTORS];
} UnibusDevice;

/* The rows for a device's table of state. The device calls its UnibusDevice `port`. */
#define UNIBUS_DEVICE_FIELDS(device)                                                               \
    STATE_BOUNDED(device, port.vector, "vector", 0774, "its first interrupt vector"),              \
        STATE_ARRAY(device, port.requests, "requesting", "an interrupt, for each vector")

typedef struct Unibus {
    Machine *machine;
    UnibusDevice *devices; /* the nearest to the adapter first */
    uint32_t configuration;
    uint32_t control;
    uint32_t status;
    uint32_t diagnostic;
    uint32_t failed_map;
    uint32_t failed_address;
    uint32_t spare[UNIBUS_REQUEST_LEVELS];
    uint32_t data_path[UNIBUS_DATA_PATHS];
    uint32_t map[UNIBUS_MAP_SIZE];
    bool had_cause;
    bool adapter_request;
    Event initialised;
    Interrupt interrupt;
} Unibus;

void unibus_add(Unibus *unibus, Sbi *sbi);
void unibus_connect(Unibus *unibus, UnibusDevice *device);

/* The processor's references, at 18-bit addresses. False for any but a byte or an aligned word. */
bool unibus_look(const Unibus *unibus, uint32_t address, uint32_t size, uint32_t *value);
bool unibus_read(Unibus *unibus, uint32_t address, uint32_t size, uint32_t *value);
bool unibus_write(Unibus *unibus, uint32_t address, uint32_t size, uint32_t value);

/* For devices */

void unibus_request(UnibusDevice *device, uint32_t which, bool requested);

/* Transfers through the map. Each returns how many bytes moved before memory failed to answer. */
uint32_t unibus_fetch(UnibusDevice *device, uint32_t address, uint8_t *bytes, uint32_t size);
uint32_t unibus_store(UnibusDevice *device, uint32_t address, const uint8_t *bytes, uint32_t size);

#endif
