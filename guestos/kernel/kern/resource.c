#include "kern/resource.h"

#include "kern/clock.h"
#include "kern/sched.h"
#include "vm/space.h"

void rusage_add(struct rusage *sum, const struct rusage *more)
{
    timeval_add(&sum->ru_utime, &more->ru_utime);
    timeval_add(&sum->ru_stime, &more->ru_stime);
    sum->ru_maxrss = MAX(sum->ru_maxrss, more->ru_maxrss);

    /* The other fields are all counts. */
    const int32_t *addend = &more->ru_ixrss;
    for (int32_t *count = &sum->ru_ixrss; count <= &sum->ru_nivcsw; count++) {
        *count += *addend++;
    }
}

int sys_getrusage(const void *arguments, UNUSED int32_t *result)
{
    const struct {
        int32_t whose;
        struct rusage *usage;
    } *given = arguments;
    if (given->whose != RUSAGE_SELF && given->whose != RUSAGE_CHILDREN) {
        return EINVAL;
    }
    int level = splhigh();
    struct rusage usage = given->whose == RUSAGE_SELF ? curproc->p_ru : u.u_cru;
    splx(level);
    return copyout(&usage, given->usage, sizeof usage);
}

typedef struct LimitArguments {
    uint32_t resource;
    struct rlimit *limit;
} LimitArguments;

int sys_getrlimit(const void *arguments, UNUSED int32_t *result)
{
    const LimitArguments *given = arguments;
    if (given->resource >= RLIM_NLIMITS) {
        return EINVAL;
    }
    return copyout(&u.u_rlimit[given->resource], given->limit, sizeof *given->limit);
}

int sys_setrlimit(const void *arguments, UNUSED int32_t *result)
{
    const LimitArguments *given = arguments;
    struct rlimit limit;
    if (given->resource >= RLIM_NLIMITS) {
        return EINVAL;
    }
    if (copyin(given->limit, &limit, sizeof limit) != 0) {
        return EFAULT;
    }
    if (limit.rlim_cur < 0 || limit.rlim_max < 0) {
        return EINVAL;
    }
    if (MAX(limit.rlim_cur, limit.rlim_max) > u.u_rlimit[given->resource].rlim_max && !suser()) {
        return EPERM;
    }
    if (given->resource == RLIMIT_DATA || given->resource == RLIMIT_STACK) {
        int32_t most = segment_max_bytes();
        limit = (struct rlimit){MIN(limit.rlim_cur, most), MIN(limit.rlim_max, most)};
    } else if (given->resource == RLIMIT_RSS) {
        curproc->p_maxrss = limit.rlim_cur / NBPG;
    }
    u.u_rlimit[given->resource] = limit;
    return 0;
}

typedef struct PriorityArguments {
    uint32_t kind;
    int32_t who; /* 0 means the caller's own process, group or user */
    int32_t nice;
} PriorityArguments;

static bool is_named(const Proc *process, const PriorityArguments *given)
{
    if (process->p_stat == SZOMB) {
        return false;
    }
    switch (given->kind) {
    case PRIO_PROCESS:
        return process->p_pid == (given->who != 0 ? given->who : curproc->p_pid);
    case PRIO_PGRP:
        return process->p_pgrp == (given->who != 0 ? given->who : curproc->p_pgrp);
    default:
        return process->p_uid == (given->who != 0 ? given->who : u.u_uid);
    }
}

int sys_getpriority(const void *arguments, int32_t *result)
{
    const PriorityArguments *given = arguments;
    if (given->kind > PRIO_USER) {
        return EINVAL;
    }
    int lowest = INT32_MAX;
    for (const Proc *process = allproc; process != NULL; process = process->p_nxt) {
        if (is_named(process, given)) {
            lowest = MIN(lowest, process->p_nice);
        }
    }
    result[0] = lowest;
    return lowest == INT32_MAX ? ESRCH : 0;
}

static int set_nice(Proc *process, int nice)
{
    if (!suser() && u.u_uid != process->p_uid && u.u_ruid != process->p_uid) {
        return EPERM;
    }
    if (!suser() && nice < process->p_nice) {
        return EACCES;
    }
    process->p_nice = nice;
    setpri(process);
    return 0;
}

int sys_setpriority(const void *arguments, UNUSED int32_t *result)
{
    const PriorityArguments *given = arguments;
    if (given->kind > PRIO_USER) {
        return EINVAL;
    }
    int error = ESRCH;
    for (Proc *process = allproc; process != NULL; process = process->p_nxt) {
        if (is_named(process, given)) {
            int outcome = set_nice(process, MAX(PRIO_MIN, MIN(given->nice, PRIO_MAX)));
            error = error == ESRCH || outcome != 0 ? outcome : error;
        }
    }
    return error;
}

int sys_getpagesize(UNUSED const void *arguments, int32_t *result)
{
    result[0] = CLBYTES;
    return 0;
}
