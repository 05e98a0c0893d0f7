/* The host's clocks. */
#ifndef EMU_HOST_CLOCK_H
#define EMU_HOST_CLOCK_H

#include <stdint.h>
#include <time.h>

/* Nanoseconds on a clock that never jumps. On Linux it goes on while the host sleeps. */
uint64_t host_now(void);

/* Seconds on a clock that never jumps, and that stands while the host sleeps: for durations. */
double host_seconds(void);

/* Nanoseconds for which this thread has had a processor, or host_now() where none are counted. */
uint64_t host_processor_time(void);

/* The date and time, from the start of 1970 in UTC. */
struct timespec host_date(void);

#endif
