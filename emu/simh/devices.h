/* SIMH's devices and units, what a file has set on them, and what each is here. */
#ifndef EMU_SIMH_DEVICES_H
#define EMU_SIMH_DEVICES_H

#include "emu/dev/hardware.h"
#include "emu/simh/script.h"

enum { SIMH_DEVICE_LIMIT = 40, SIMH_UNIT_LIMIT = 8, ETHERNET_ADDRESS_BYTES = 6 };

typedef enum SimhDeviceKind {
    SIMH_DISK,
    SIMH_TAPE,
    SIMH_FLOPPY,
    SIMH_LINES,
    SIMH_PRINTER,
    SIMH_ETHERNET,
    SIMH_TERMINAL,
    SIMH_BUILT_IN, /* a part of every machine */
    SIMH_LACKING,
} SimhDeviceKind;

typedef struct SimhDevice {
    const char *name;
    SimhDeviceKind kind;
    uint32_t unit_count;    /* in SIMH */
    const char *drive;      /* our name for its units, without the number */
    uint32_t drive_count;   /* how many of them we have */
    const char *controller; /* our device that the guest sees while this one is enabled */
    const char *advice;     /* for one that we lack */
    bool starts_disabled;
} SimhDevice;

typedef struct SimhUnit {
    bool is_disabled;
    bool is_locked;
    char type[16]; /* empty until it is set */
} SimhUnit;

typedef struct SimhDeviceState {
    bool is_switched; /* enabled if it starts disabled, and the reverse */
    bool is_attached; /* for one that has no drives */
    SimhUnit units[SIMH_UNIT_LIMIT];
} SimhDeviceState;

typedef struct SimhDevices {
    SimhDeviceState states[SIMH_DEVICE_LIMIT];
    uint8_t ethernet_address[ETHERNET_ADDRESS_BYTES];
    bool has_ethernet_address;
    uint32_t line_count; /* 0 until it is set */
} SimhDevices;

/* RQ, which stands for its unit 0 where a unit is needed, or RQ1. */
typedef struct SimhUnitName {
    const SimhDevice *device;
    SimhDeviceState *state;
    uint32_t number;
    bool has_number;
} SimhUnitName;

/* False, with no error, if SIMH has nothing of that name. */
bool devices_find(Simh *simh, const char *name, SimhUnitName *unit);

bool devices_is_enabled(const SimhUnitName *unit);

/* Our name for a unit that takes an image. Refuses one that we lack. */
bool devices_name_drive(Simh *simh, const SimhUnitName *unit, char name[UNIT_NAME_SIZE]);

/* Whether the unit, or with no number any unit of the device, has something attached. */
bool devices_is_attached(Simh *simh, const SimhUnitName *unit);

/* Before the machine first runs: plugs in every device that is still enabled, and sets `has_run`.
 */
bool devices_equip(Simh *simh);

#endif
