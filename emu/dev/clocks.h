/*
 * The interval timer and the time-of-day clock. Both count the cycles of one oscillator, which
 * runs with the processor's. Once the host has sent an INPUT_CLOCK_CREDIT, the oscillator stands
 * still whenever its credit is used up, which ties the guest's time to the wall.
 */
#ifndef EMU_DEV_CLOCKS_H
#define EMU_DEV_CLOCKS_H

#include "emu/dev/sbi/sbi.h"

typedef struct Clocks {
    Machine *machine;
    uint64_t credit_end; /* the cycle from which the oscillator stands, or CYCLE_NEVER */
    uint64_t stood;      /* for how many cycles, before the latest credit */

    uint32_t iccs;
    uint32_t nicr;
    uint32_t icr;         /* while the timer is stopped */
    uint64_t overflow_at; /* while it runs: the oscillator's microsecond at which ICR wraps */
    Event overflow;
    Interrupt interrupt;

    uint32_t todr_at_zero; /* what TODR held, or would have, when the oscillator started */
} Clocks;

void clocks_add(Clocks *clocks, Sbi *sbi);

/* `number` is IPR_ICCS to IPR_TODR. */
uint32_t clocks_read(const Clocks *clocks, uint32_t number);
bool clocks_write(Clocks *clocks, uint32_t number, uint32_t value);

#endif
