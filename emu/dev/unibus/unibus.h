/* The Unibus, and what it asks of a device and of its adapter. */
#ifndef EMU_DEV_UNIBUS_UNIBUS_H
#define EMU_DEV_UNIBUS_UNIBUS_H

#include "emu/dev/device.h"

enum { UNIBUS_SIZE = 01000000, UNIBUS_DEVICE_VECTORS = 2 };

/* A device with registers of 16 bits, numbered from 0. */
typedef struct UnibusDevice {
    void *context;
    uint32_t address;
    uint32_t register_count;
    bool is_at_br4;                                         /* it interrupts at BR4, not at BR5 */
    uint16_t (*look)(const void *context, uint32_t number); /* changes nothing */
    void (*was_read)(void *context, uint32_t number);       /* may be NULL */
    /* `mask` has the bits of the byte or bytes that are written; the others of `value` are 0. */
    void (*write)(void *context, uint32_t number, uint16_t value, uint16_t mask);
    void (*initialise)(void *context);
    struct Unibus *unibus;
    uint32_t rank; /* the lowest is nearest to the adapter */
    struct UnibusDevice *next;

    bool present;
    uint16_t vector; /* the first; a second follows it */
    bool requests[UNIBUS_DEVICE_VECTORS];
} UnibusDevice;

/* The rows for a device's table of state. The device calls its UnibusDevice `port`. */
#define UNIBUS_DEVICE_FIELDS(device)                                                               \
    STATE_BOUNDED(device, port.vector, "vector", 0774, "its first interrupt vector"),              \
        STATE_ARRAY(device, port.requests, "requesting", "an interrupt, for each vector")

/* The adapter fills in all but `devices`. */
typedef struct Unibus {
    Machine *machine;
    UnibusDevice *devices; /* the nearest to the adapter first */
    void *adapter;
    /* Finds where `address` lies in memory, and cuts `*size` to what is contiguous there. */
    bool (*map)(void *adapter, uint32_t address, bool stores, uint32_t *physical, uint32_t *size);
    void (*requests_changed)(void *adapter);
    /* No device has the address. True if the adapter answers in its place. */
    bool (*timed_out)(void *adapter, uint32_t address);
} Unibus;

/* The processor's references, at 18-bit addresses. False for any but a byte or an aligned word. */
bool unibus_look(const Unibus *unibus, uint32_t address, uint32_t size, uint32_t *value);
bool unibus_read(Unibus *unibus, uint32_t address, uint32_t size, uint32_t *value);
bool unibus_write(Unibus *unibus, uint32_t address, uint32_t size, uint32_t value);

/* For adapters */

/* The interrupt request that wins at a level. */
typedef struct UnibusRequest {
    bool *flag; /* clearing it grants the request; NULL if there is none */
    uint32_t vector;
} UnibusRequest;

UnibusRequest unibus_winner(const Unibus *unibus, bool at_br4);

/* Asserts INIT, which withdraws every request and resets every device. */
void unibus_initialise(Unibus *unibus);

/* For devices */

/* Puts the device on the bus, after its events have been added, and initialises it. */
void unibus_connect(Unibus *unibus, UnibusDevice *device);

/* Raises or withdraws the request for the first (0) or second (1) of its vectors. */
void unibus_request(UnibusDevice *device, uint32_t which, bool requested);

/* Transfers through the map. Each returns how many bytes moved before memory failed to answer. */
uint32_t unibus_fetch(UnibusDevice *device, uint32_t address, uint8_t *bytes, uint32_t size);
uint32_t unibus_store(UnibusDevice *device, uint32_t address, const uint8_t *bytes, uint32_t size);

#endif
