/* What every drive has: a name, a place, an image, counters, and an event for its motion. */
#ifndef EMU_DEV_UNIT_H
#define EMU_DEV_UNIT_H

#include "emu/dev/device.h"

#define UNIT_POSITION_LIMIT (UINT64_C(1) << 40)

/* The first place of each kind in Hardware.units. Recordings store these: add at the end. */
enum { PLACE_HP = 0, PLACE_RA = 8, PLACE_TS = 12, PLACE_HT = 13, PLACE_CONSOLE = 14 };

typedef struct Unit {
    Machine *machine;
    UnitInfo
        info; /* but for its drive, type, `busy` and activity: hardware_unit() fills those in */
    const char *const *drives; /* of a tape or floppy: the types that it can be; then NULL */
    /* Called with the event's context when an image has come or gone. */
    void (*medium_changed)(void *context);

    bool present;
    uint8_t type; /* its place in drive_types, or in `drives` */
    UnitActivity activity;
    Event event;
} Unit;

/* The rows for a drive's table of state. The drive calls its Unit `unit`. */
#define UNIT_FIELDS(drive)                                                                         \
    STATE_FIELD(drive, unit.present, "present", "the guest can see the drive"),                    \
        STATE_BOUNDED(drive, unit.type, "type", DRIVE_TYPE_COUNT - 1, "the drive's type"),         \
        STATE_FIELD(drive, unit.activity.reads, "reads", "transfers from the medium"),             \
        STATE_FIELD(drive, unit.activity.writes, "writes", "transfers to the medium"),             \
        STATE_FIELD(drive, unit.activity.bytes_read, "bytes_read", "in all"),                      \
        STATE_FIELD(drive, unit.activity.bytes_written, "bytes_written", "in all"),                \
        STATE_BOUNDED(drive, unit.activity.position, "position", UNIT_POSITION_LIMIT,              \
                      "of the heads, in the image"),                                               \
        STATE_FIELD(drive, unit.event.due, "due", "the cycle at which its motion ends")

/*
 * Adds the drive to the machine as `component`, which gets the unit's name, and whose object is
 * the context of the callbacks. `unit->info` is filled in already. `first_place` is that of its
 * kind.
 */
void unit_add(Unit *unit, Hardware *hardware, uint32_t first_place, Component component,
              void (*fire)(void *context, uint64_t due), void (*medium_changed)(void *context));

/* False, with the machine stopped, if the host cannot read: the guest gets a data error. */
bool unit_read(Unit *unit, uint64_t offset, void *buffer, uint32_t size);

/* If the host refuses, the image holds the write and the machine stops until it is in the file. */
void unit_write(Unit *unit, uint64_t offset, const void *buffer, uint32_t size);

void unit_host_failed(Unit *unit, const Error *error);

static inline bool unit_is_loaded(const Unit *unit)
{
    return unit->info.image != NULL;
}

static inline bool unit_is_write_locked(const Unit *unit)
{
    return unit_is_loaded(unit) && image_mode(unit->info.image) == IMAGE_READ_ONLY;
}

static inline const DriveType *unit_type(const Unit *unit)
{
    return &drive_types[unit->type];
}

static inline void unit_wait(Unit *unit, uint64_t cycles)
{
    scheduler_after(&unit->machine->scheduler, &unit->event, cycles);
}

/* The cycles that so many microseconds take. */
static inline uint64_t unit_microseconds(const Unit *unit, uint64_t count)
{
    return machine_microseconds(unit->machine, count);
}

static inline void unit_stop(Unit *unit)
{
    scheduler_cancel(&unit->machine->scheduler, &unit->event);
}

static inline bool unit_is_moving(const Unit *unit)
{
    return event_is_scheduled(&unit->event);
}

#endif
