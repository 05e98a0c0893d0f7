/* The SBI or the CMI: which nexus answers at an address, and whose interrupt is granted. */
#ifndef EMU_DEV_BACKPLANE_H
#define EMU_DEV_BACKPLANE_H

#include "emu/machine/machine.h"

enum { TR_COUNT = 16 };
enum { LEVEL_BR4 = 0x14, LEVEL_CONSOLE = 0x14, LEVEL_ADAPTER = 0x15, LEVEL_CLOCK = 0x18 };

#define NEXUS_SIZE 0x2000U

/* An adapter's or a memory controller's registers: aligned longwords, numbered from 0. */
typedef struct Nexus {
    void *context;
    /* Each returns false if nothing answers. `look` changes nothing. */
    bool (*look)(const void *context, uint32_t index, uint32_t *value);
    void (*was_read)(void *context, uint32_t index); /* what a read sets off; may be NULL */
    bool (*write)(void *context, uint32_t index, uint32_t value);
} Nexus;

/* One source of interrupts. Its owner lists `requested` in its table of state. */
typedef struct Interrupt {
    uint32_t level;
    uint32_t vector;
    bool outlasts_grant;
    void (*granted)(void *context, const struct Interrupt *interrupt); /* may be NULL */
    void *context;
    bool requested;
    struct Backplane *backplane;
    struct Interrupt *next;
} Interrupt;

typedef struct Backplane {
    Machine *machine;
    Nexus nexus[TR_COUNT];
    Interrupt *interrupts; /* of two at one level, the one added first wins */
} Backplane;

/* Makes a source known, once. It starts out not requesting. */
void backplane_add_interrupt(Backplane *backplane, Interrupt *interrupt, uint32_t level,
                             uint32_t vector);

/* The same, with the vector that belongs to nexus `tr` at that level. */
void backplane_add_nexus_interrupt(Backplane *backplane, Interrupt *interrupt, uint32_t level,
                                   uint32_t tr);

/* Raises or withdraws the request, and tells the processor. */
void interrupt_set(Interrupt *interrupt, bool requested);

/* Requests the interrupt as its cause arises, and withdraws it once the cause is gone. */
void interrupt_follow(Interrupt *interrupt, bool had_cause, bool has_cause);

/* Returns the vector of the interrupt that wins at `level`, or 0. */
uint32_t backplane_grant(Backplane *backplane, uint32_t level);

/* References to nexus space. False if nothing answers, as on the SBI for any but an aligned
 * longword. The CMI takes part of one too. */
bool backplane_look(const Backplane *backplane, uint32_t address, uint32_t size, uint32_t *value);
bool backplane_read(Backplane *backplane, uint32_t address, uint32_t size, uint32_t *value);
bool backplane_write(Backplane *backplane, uint32_t address, uint32_t size, uint32_t value);

/* For a read that changes a device or depends on the time: a loop that makes it is not idle. */
static inline void note_effect(Machine *machine)
{
    machine->cpu->idle.effects++;
}

#endif
