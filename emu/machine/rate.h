/* Guest time is a count of cycles. A `rate` is how many of them a model makes in a second. */
#ifndef EMU_MACHINE_RATE_H
#define EMU_MACHINE_RATE_H

#include <stdint.h>

enum { MILLISECONDS_PER_SECOND = 1000, MICROSECONDS_PER_SECOND = 1000000 };

static inline double seconds_of(uint64_t rate, uint64_t cycles)
{
    return (double)cycles / (double)rate;
}

/* Exact: every model makes a whole number of cycles in a millisecond. */
static inline uint64_t cycles_of_milliseconds(uint64_t rate, uint64_t count)
{
    return count * (rate / MILLISECONDS_PER_SECOND);
}

/* The first cycle by which `count` microseconds have passed. */
static inline uint64_t cycles_of_microseconds(uint64_t rate, uint64_t count)
{
    const uint64_t rest = count % MICROSECONDS_PER_SECOND * rate;
    return count / MICROSECONDS_PER_SECOND * rate +
           (rest + MICROSECONDS_PER_SECOND - 1) / MICROSECONDS_PER_SECOND;
}

/* The whole microseconds in `cycles`. */
static inline uint64_t microseconds_of(uint64_t rate, uint64_t cycles)
{
    return cycles / rate * MICROSECONDS_PER_SECOND + cycles % rate * MICROSECONDS_PER_SECOND / rate;
}

#endif
