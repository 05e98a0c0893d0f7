#include "emu/host/clock.h"

static uint64_t nanoseconds_of(struct timespec time)
{
    return (uint64_t)time.tv_sec * 1000000000U + (uint64_t)time.tv_nsec;
}

static struct timespec read_clock(clockid_t clock)
{
    struct timespec now = {0};
    clock_gettime(clock, &now);
    return now;
}

uint64_t host_now(void)
{
#ifdef HOST_POSIX
    return nanoseconds_of(read_clock(CLOCK_MONOTONIC));
#else
    return nanoseconds_of(read_clock(CLOCK_BOOTTIME));
#endif
}

double host_seconds(void)
{
    return (double)nanoseconds_of(read_clock(CLOCK_MONOTONIC)) / 1e9;
}

uint64_t host_processor_time(void)
{
    struct timespec used;
    return clock_gettime(CLOCK_THREAD_CPUTIME_ID, &used) == 0 ? nanoseconds_of(used) : host_now();
}

struct timespec host_date(void)
{
    return read_clock(CLOCK_REALTIME);
}
