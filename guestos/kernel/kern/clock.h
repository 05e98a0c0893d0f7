/* The tick, and the time of day. */
#ifndef KERN_CLOCK_H
#define KERN_CLOCK_H

#include "kern/proc.h"

void callout_init(void);
void clock_start(void);

/* Called by locore.S: at each tick with the PSL that it interrupted, and when a timeout is due. */
void hardclock(uint32_t psl);
void softclock(void);

void time_set(time_t seconds, int32_t microseconds);

/* What adjtime has still to add to the time, in microseconds. */
extern int32_t time_correction;

void timeval_add(struct timeval *sum, const struct timeval *more);

/* Stops the process's real-time timer. */
void alarm_cancel(Proc *process);

SystemCall sys_gettimeofday;
SystemCall sys_settimeofday;
SystemCall sys_adjtime;
SystemCall sys_getitimer;
SystemCall sys_setitimer;

#endif
