/* What a device is, and what it finds in the machine that it joins. */
#ifndef EMU_DEV_DEVICE_H
#define EMU_DEV_DEVICE_H

#include "emu/dev/backplane.h"
#include "emu/dev/hardware.h"

/* One kind of device. Its file defines one of these, and a row of devices.def names it. */
typedef struct DeviceType {
    size_t size;  /* of its object, which starts out as zeros */
    ModelBus bus; /* the only backplane that it fits; or BUS_ANY */
    /*
     * Adds its components and events to the machine, joins its bus, and leaves it as at power-up.
     * `number` is that of its row.
     */
    void (*add)(void *device, Hardware *hardware, uint32_t number);
    /* Lets the guest see it. NULL if the guest always does, or if it is a drive. */
    void (*plug_in)(void *device);
} DeviceType;

#define DEVICE(name, type, number) extern const DeviceType type;
#include "emu/dev/devices.def"
#undef DEVICE

enum { DEVICE_LIMIT = 48, MASSBUS_COUNT = 2, LINES_PER_MULTIPLEXER = 8 };

/* A device that has been built. */
typedef struct Device {
    void *object; /* NULL if the machine has none of this row */
    DeviceOutput output;
} Device;

/* Processor registers that a device serves. Each call returns false if the instruction faults. */
typedef struct RegisterBank {
    void *context;
    uint32_t first;
    uint32_t last;
    bool (*look)(const void *context, uint32_t number, uint32_t *value); /* changes nothing */
    void (*was_read)(void *context, uint32_t number);                    /* may be NULL */
    bool (*write)(void *context, uint32_t number, uint32_t value);
    struct RegisterBank *next;
} RegisterBank;

/* What the host may ask about a terminal line. */
typedef struct LineSignals {
    bool is_present;
    bool has_carrier;
    bool is_ready; /* DTR */
} LineSignals;

typedef struct Multiplexer {
    const void *context;
    LineSignals (*signals)(const void *context, uint32_t line); /* counting its own from 0 */
} Multiplexer;

struct Hardware {
    Machine *machine;
    Device devices[DEVICE_LIMIT]; /* by row */
    TerminalListener *listeners;

    /* The buses. The model's list has each adapter before the devices that join it. */
    Backplane backplane;
    struct Unibus *unibus;
    struct Massbus *massbuses[MASSBUS_COUNT];
    RegisterBank *banks;

    /* What devices enter for the host. */
    struct Unit *units[UNIT_COUNT];
    ImageBudget image_budget;
    Multiplexer multiplexers[LINE_COUNT / LINES_PER_MULTIPLEXER];
    const struct Typist *console_typist;
    const Event *timer; /* the one event that does not make the machine busy */
};

/* The device keeps `bank` alive. */
void hardware_add_bank(Hardware *hardware, RegisterBank *bank);

/* Passes a printed character, a frame or the like to whatever the host has connected to `device`.
 */
void hardware_output(const Hardware *hardware, const void *device, const uint8_t *bytes,
                     size_t size);

#endif
