/* The time of day and the interval timers. */
#ifndef GUEST_SYS_TIME_H
#define GUEST_SYS_TIME_H

#include <sys/types.h>

struct timeval {
    time_t tv_sec;
    int32_t tv_usec;
};

struct timezone {
    int32_t tz_minuteswest;
    int32_t tz_dsttime;
};

/* A timer counts wall time, time in user mode, or all of the process's time. */
#define ITIMER_REAL 0
#define ITIMER_VIRTUAL 1
#define ITIMER_PROF 2

struct itimerval {
    struct timeval it_interval; /* loaded when it_value runs out; zero for a single shot */
    struct timeval it_value;
};

#endif
