/* The interval timer and the time-of-day register. */
#ifndef VAX_TIMER_H
#define VAX_TIMER_H

#include "kern/systm.h"

#define MICROSECONDS 1000000
#define TICK_MICROSECONDS (MICROSECONDS / HZ)

#define ICCS_RUN 0x01
#define ICCS_TRANSFER 0x10
#define ICCS_ENABLE 0x40
#define ICCS_INTERRUPT 0x80
#define ICCS_ERROR 0x80000000

/* Starts the ticks, which call hardclock(). */
void timer_start(void);

INLINE void timer_acknowledge(void)
{
    mtpr(PR_ICCS, ICCS_RUN | ICCS_ENABLE | ICCS_INTERRUPT | ICCS_ERROR);
}

/* The microseconds since the last tick that hardclock() has counted. Needs IPL_CLOCK. */
int timer_microseconds(void);

/* The register does not know the year: this gives the time it shows that is nearest `hint`. */
time_t todr_read(time_t hint);
void todr_write(time_t now);

#endif
