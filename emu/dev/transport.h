/*
 * A tape transport at 1600 bytes an inch. A controller carries out a whole command at once, and
 * then waits for as long as the tape would have taken.
 */
#ifndef EMU_DEV_TRANSPORT_H
#define EMU_DEV_TRANSPORT_H

#include "emu/dev/unit.h"
#include "emu/media/tape.h"

typedef struct Transport {
    Unit *unit;
    uint32_t inches_per_second;
    uint32_t rewind_inches_per_second;
    uint64_t cycles; /* that the command in hand has taken; zero between events */
    bool unloaded;   /* by the guest, until a tape is attached again */
} Transport;

/* Passes one record or mark. */
TapeObject transport_space(Transport *transport, TapeDirection direction);

/*
 * Passes one, and reads the first `*size` bytes of a record, or in reverse its last. Cuts `*size`
 * to what there is.
 */
TapeObject transport_read(Transport *transport, TapeDirection direction, uint8_t *bytes,
                          uint32_t *size);

void transport_write(Transport *transport, const uint8_t *bytes, uint32_t size);
void transport_write_mark(Transport *transport);
void transport_erase(Transport *transport);
void transport_rewind(Transport *transport);

/* Sets the unit's event for when the motion so far would end. */
void transport_wait(Transport *transport);

static inline bool transport_is_online(const Transport *transport)
{
    return unit_is_loaded(transport->unit) && !transport->unloaded;
}

static inline bool transport_is_at_beginning(const Transport *transport)
{
    return transport_is_online(transport) && transport->unit->activity.position == 0;
}

#endif
