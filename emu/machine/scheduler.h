/* Devices' events, in the order of the cycles at which they are due. */
#ifndef EMU_MACHINE_SCHEDULER_H
#define EMU_MACHINE_SCHEDULER_H

#include <stdbool.h>
#include <stdint.h>

#include "vax/cpu.h"

/*
 * A device owns its events, and lists each one's `due` in its table of state. Events due at the
 * same cycle fire in the order of their ranks.
 */
typedef struct Event {
    const char *name; /* for people; it outlives the event */
    /* Runs between two instructions, at or just after `due`, which it is told. */
    void (*fire)(void *context, uint64_t due);
    void *context;
    uint64_t due; /* CYCLE_NEVER while it is not scheduled */

    uint32_t rank;
    struct Event *next_added;
    struct Event *next_due;
} Event;

typedef struct Scheduler {
    Cpu *cpu;
    Event *added;       /* every event */
    Event *queue;       /* those that are scheduled, earliest first */
    uint32_t next_rank; /* for the next event that is added */
} Scheduler;

/* Makes an event known, once; it starts out unscheduled. */
void scheduler_add(Scheduler *scheduler, Event *event, const char *name,
                   void (*fire)(void *context, uint64_t due), void *context);

/* These move an event that is scheduled already. */
void scheduler_at(Scheduler *scheduler, Event *event, uint64_t due);
void scheduler_after(Scheduler *scheduler, Event *event, uint64_t cycles);
void scheduler_cancel(Scheduler *scheduler, Event *event);

/* Fires every event that is due. */
void scheduler_dispatch(Scheduler *scheduler);

/* Rebuilds the queue from each event's `due`, after a tool has changed those. */
void scheduler_state_changed(Scheduler *scheduler);

static inline uint64_t scheduler_now(const Scheduler *scheduler)
{
    return scheduler->cpu->cycles;
}

static inline bool event_is_scheduled(const Event *event)
{
    return event->due != CYCLE_NEVER;
}

#endif
