/*
 * Console input on its way to the guest.
 *
 * A terminal driver keeps a few hundred bytes that nobody has read, and throws away what comes
 * before it is open. So input is held here, and let through a line at a time, when the guest looks
 * ready for it. That is judged from the guest's own doings alone, and at fixed cycles, so a run
 * does not depend on the host's speed or on the engine.
 */
#ifndef EMU_SESSION_FEEDER_H
#define EMU_SESSION_FEEDER_H

#include "emu/base/buffer.h"
#include "emu/machine/machine.h"

/* The feeder decides at the multiples of this many cycles. */
static inline uint64_t feeder_interval(const Machine *machine)
{
    return cycles_of_milliseconds(machine_rate(machine), 20);
}

typedef struct FeederState {
    uint64_t next_offer;
    uint64_t last_activity; /* of a user process, a device or the console */
    uint64_t last_output;
    uint64_t last_delivery;
    uint32_t line_room; /* what may still be delivered without waiting */
    uint32_t unread;    /* delivered since the guest last seemed to have read everything */
    bool started;       /* something has been delivered since the boot */
    bool saw_user;      /* a user process has run since the boot */
    bool was_read;      /* a system call followed the last delivery closely */
    bool at_prompt;     /* the output ends as a prompt does */
} FeederState;

extern const StateField feeder_fields[];

typedef struct Feeder {
    FeederState state;
    Buffer queue;
    size_t delivered; /* of the queue */
} Feeder;

/* Gives a byte that is ready to be read, or -1. */
typedef int FeederSource(void *context);

/* Queues bytes. If nothing is waiting before them, their first line need not wait. */
void feeder_add(Feeder *feeder, const Machine *machine, const uint8_t *bytes, size_t size);

/* Drops what is queued, and starts afresh at a moment at which the guest is up. */
void feeder_clear(Feeder *feeder, uint64_t now);

/* What the guest does, by which the feeder judges whether it is ready. */
void feeder_note_boot(Feeder *feeder, uint64_t now);
void feeder_note_output(Feeder *feeder, uint64_t now, uint8_t byte);
void feeder_note_exception(Feeder *feeder, const Machine *machine, const Exception *exception);

/*
 * Delivers what is due, from the queue and then from `source`, which may be NULL. Returns the cycle
 * at which to call again.
 */
uint64_t feeder_offer(Feeder *feeder, Machine *machine, FeederSource *source, void *context);

/* How many queued bytes have yet to be delivered. */
static inline size_t feeder_waiting(const Feeder *feeder)
{
    return feeder->queue.size - feeder->delivered;
}

#endif
