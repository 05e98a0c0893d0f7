/* The backplane: which nexus answers at an address, and whose interrupt is granted. */
#ifndef EMU_DEV_SBI_SBI_H
#define EMU_DEV_SBI_SBI_H

#include "emu/machine/machine.h"

enum { TR_MEMORY = 1, TR_UNIBUS = 3, TR_DISKS = 8, TR_TAPES = 9, TR_COUNT = 16 };
enum { LEVEL_CONSOLE = 0x14, LEVEL_ADAPTER = 0x15, LEVEL_CLOCK = 0x18 };

#define SBI_NEXUS_BASE 0x20000000U
#define SBI_NEXUS_SIZE 0x2000U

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
    bool requested;
    struct Sbi *sbi;
    struct Interrupt *next;
} Interrupt;

typedef struct Sbi {
    Machine *machine;
    Nexus nexus[TR_COUNT];
    Interrupt *interrupts; /* of two at one level, the one added first wins */
} Sbi;

void sbi_add_interrupt(Sbi *sbi, Interrupt *interrupt, uint32_t level, uint32_t vector);
void sbi_add_nexus_interrupt(Sbi *sbi, Interrupt *interrupt, uint32_t tr);
void interrupt_set(Interrupt *interrupt, bool requested);

/* Requests the interrupt as its cause arises, and withdraws it once the cause is gone. */
void interrupt_follow(Interrupt *interrupt, bool had_cause, bool has_cause);

/* Returns the vector of the interrupt that wins at `level`, or 0. */
uint32_t sbi_grant(Sbi *sbi, uint32_t level);

/* References to nexus space. False if nothing answers, as for any but an aligned longword. */
bool sbi_look(const Sbi *sbi, uint32_t address, uint32_t size, uint32_t *value);
bool sbi_read(Sbi *sbi, uint32_t address, uint32_t size, uint32_t *value);
bool sbi_write(Sbi *sbi, uint32_t address, uint32_t size, uint32_t value);

/* For a read that changes a device or depends on the time: a loop that makes it is not idle. */
static inline void note_effect(Machine *machine)
{
    machine->cpu->idle.effects++;
}

#endif
