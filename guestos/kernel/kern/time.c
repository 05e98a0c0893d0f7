/* The system calls for the time of day and the interval timers. */
#include "kern/clock.h"

#include "kern/user.h"
#include "vax/timer.h"

#define MAX_TIMER_SECONDS 100000000
#define MAX_CORRECTION_SECONDS 2000 /* as microseconds it must fit in 32 bits */

static struct timezone zone;

void timeval_add(struct timeval *sum, const struct timeval *more)
{
    sum->tv_sec += more->tv_sec;
    sum->tv_usec += more->tv_usec;
    if (sum->tv_usec >= MICROSECONDS) {
        sum->tv_usec -= MICROSECONDS;
        sum->tv_sec++;
    }
}

int timeval_to_ticks(const struct timeval *interval)
{
    if (interval->tv_sec >= INT32_MAX / HZ - 2) {
        return INT32_MAX - HZ;
    }
    return interval->tv_sec * HZ + (interval->tv_usec + TICK_MICROSECONDS - 1) / TICK_MICROSECONDS;
}

static struct timeval ticks_to_timeval(int32_t ticks)
{
    return (struct timeval){ticks / HZ, ticks % HZ * TICK_MICROSECONDS};
}

static bool is_valid(const struct timeval *value, time_t most_seconds)
{
    return value->tv_sec >= 0 && value->tv_sec <= most_seconds && value->tv_usec >= 0 &&
           value->tv_usec < MICROSECONDS;
}

void time_set(time_t seconds, int32_t microseconds)
{
    int level = splhigh();
    time.tv_sec = seconds;
    time.tv_usec = microseconds;
    splx(level);
}

typedef struct TimeArguments {
    struct timeval *time;
    struct timezone *zone;
} TimeArguments;

int sys_gettimeofday(const void *arguments, UNUSED int32_t *result)
{
    const TimeArguments *given = arguments;
    int level = splhigh();
    struct timeval now = {time.tv_sec, time.tv_usec};
    struct timeval since_tick = {0, timer_microseconds()};
    splx(level);
    timeval_add(&now, &since_tick);
    if (given->time != NULL && copyout(&now, given->time, sizeof now) != 0) {
        return EFAULT;
    }
    return given->zone != NULL ? copyout(&zone, given->zone, sizeof zone) : 0;
}

int sys_settimeofday(const void *arguments, UNUSED int32_t *result)
{
    const TimeArguments *given = arguments;
    if (!suser()) {
        return EPERM;
    }
    if (given->time != NULL) {
        struct timeval now;
        if (copyin(given->time, &now, sizeof now) != 0) {
            return EFAULT;
        }
        if (!is_valid(&now, INT32_MAX)) {
            return EINVAL;
        }
        time_set(now.tv_sec, now.tv_usec);
        todr_write(now.tv_sec);
    }
    return given->zone != NULL ? copyin(given->zone, &zone, sizeof zone) : 0;
}

int sys_adjtime(const void *arguments, UNUSED int32_t *result)
{
    struct timeval *const *addresses = arguments;
    struct timeval change;
    if (!suser()) {
        return EPERM;
    }
    if (copyin(addresses[0], &change, sizeof change) != 0) {
        return EFAULT;
    }
    if (change.tv_sec < -MAX_CORRECTION_SECONDS || change.tv_sec > MAX_CORRECTION_SECONDS ||
        change.tv_usec <= -MICROSECONDS || change.tv_usec >= MICROSECONDS) {
        return EINVAL;
    }
    struct timeval left = {time_correction / MICROSECONDS, time_correction % MICROSECONDS};
    time_correction = change.tv_sec * MICROSECONDS + change.tv_usec;
    return addresses[1] != NULL ? copyout(&left, addresses[1], sizeof left) : 0;
}

static void alarm_expired(void *argument);

/* The real-time timer runs while its process is swapped out, so it is kept in the Proc. */
static void alarm_start(Proc *process, int32_t ticks)
{
    process->p_alarm_set = ticks != 0;
    if (ticks != 0) {
        process->p_alarm_tick = ticks_since_boot + ticks;
        timeout(alarm_expired, process, ticks);
    }
}

static void alarm_expired(void *argument)
{
    Proc *process = argument;
    psignal(process, SIGALRM);
    alarm_start(process, process->p_alarm_interval);
}

void alarm_cancel(Proc *process)
{
    int level = splhigh();
    if (process->p_alarm_set) {
        untimeout(alarm_expired, process);
        process->p_alarm_set = false;
    }
    splx(level);
}

static int copy_timer_out(uint32_t which, struct itimerval *address)
{
    int level = splhigh();
    struct itimerval timer = u.u_timer[which];
    if (which == ITIMER_REAL) {
        int32_t left = MAX((int32_t)(curproc->p_alarm_tick - ticks_since_boot), 1);
        timer.it_value = ticks_to_timeval(curproc->p_alarm_set ? left : 0);
    }
    splx(level);
    return copyout(&timer, address, sizeof timer);
}

typedef struct TimerArguments {
    uint32_t which;
    struct itimerval *value;
    struct itimerval *old_value;
} TimerArguments;

int sys_getitimer(const void *arguments, UNUSED int32_t *result)
{
    const TimerArguments *given = arguments;
    return given->which > ITIMER_PROF ? EINVAL : copy_timer_out(given->which, given->value);
}

int sys_setitimer(const void *arguments, UNUSED int32_t *result)
{
    const TimerArguments *given = arguments;
    struct itimerval timer;
    if (given->which > ITIMER_PROF) {
        return EINVAL;
    }
    if ((given->value != NULL && copyin(given->value, &timer, sizeof timer) != 0) ||
        (given->old_value != NULL && copy_timer_out(given->which, given->old_value) != 0)) {
        return EFAULT;
    }
    if (given->value == NULL) {
        return 0;
    }
    if (!is_valid(&timer.it_value, MAX_TIMER_SECONDS) ||
        !is_valid(&timer.it_interval, MAX_TIMER_SECONDS)) {
        return EINVAL;
    }
    int level = splhigh();
    u.u_timer[given->which] = timer;
    if (given->which == ITIMER_REAL) {
        alarm_cancel(curproc);
        curproc->p_alarm_interval = timeval_to_ticks(&timer.it_interval);
        alarm_start(curproc, timeval_to_ticks(&timer.it_value));
    }
    splx(level);
    return 0;
}
