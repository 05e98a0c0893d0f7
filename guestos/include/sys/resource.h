/* Priorities, the resources a process has used, and its limits. */
#ifndef GUEST_SYS_RESOURCE_H
#define GUEST_SYS_RESOURCE_H

#include <sys/time.h>

#define PRIO_MIN (-20)
#define PRIO_MAX 20

#define PRIO_PROCESS 0
#define PRIO_PGRP 1
#define PRIO_USER 2

#define RUSAGE_SELF 0
#define RUSAGE_CHILDREN (-1)

struct rusage {
    struct timeval ru_utime;
    struct timeval ru_stime;
    int32_t ru_maxrss; /* kilobytes */
    int32_t ru_ixrss;  /* resident text, data and stack in kilobytes, summed at each clock tick */
    int32_t ru_idrss;
    int32_t ru_isrss;
    int32_t ru_minflt; /* faults served without the disk */
    int32_t ru_majflt; /* faults that waited for it */
    int32_t ru_nswap;
    int32_t ru_inblock;
    int32_t ru_oublock;
    int32_t ru_msgsnd;
    int32_t ru_msgrcv;
    int32_t ru_nsignals;
    int32_t ru_nvcsw;  /* times it gave the processor up */
    int32_t ru_nivcsw; /* times the processor was taken from it */
};

#define RLIMIT_CPU 0 /* seconds; the others are bytes */
#define RLIMIT_FSIZE 1
#define RLIMIT_DATA 2
#define RLIMIT_STACK 3
#define RLIMIT_CORE 4
#define RLIMIT_RSS 5
#define RLIM_NLIMITS 6

#define RLIM_INFINITY 0x7fffffff

struct rlimit {
    int32_t rlim_cur;
    int32_t rlim_max;
};

#endif
