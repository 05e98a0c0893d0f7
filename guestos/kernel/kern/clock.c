#include "kern/clock.h"

#include "kern/sched.h"
#include "vax/machine.h"
#include "vax/timer.h"
#include "vm/text.h"
#include "vm/vmmeter.h"

#define MAX_CPU 255
#define CPU_LIMIT_GRACE 5     /* seconds between one SIGXCPU and the next */
#define MAX_SLEW_PER_TICK 100 /* microseconds */

typedef struct Callout {
    struct Callout *next;
    uint32_t due;
    void (*function)(void *);
    void *argument;
} Callout;

volatile struct timeval time;
volatile uint32_t ticks_since_boot;
int32_t time_correction;

static Callout *calltodo; /* soonest first */
static Callout *callfree;

/* A process can have an alarm and a select; the rest are for the kernel itself. */
void callout_init(void)
{
    int count = 2 * nproc + 16;
    callfree = nonpaged_allocate(count * sizeof *callfree);
    for (int index = 0; index < count - 1; index++) {
        callfree[index].next = &callfree[index + 1];
    }
}

void clock_start(void)
{
    sched_start();
    timer_start();
}

INLINE int32_t ticks_until(const Callout *callout)
{
    return (int32_t)(callout->due - ticks_since_boot);
}

void timeout(void (*function)(void *), void *argument, int ticks)
{
    ticks = MAX(ticks, 1);
    int level = splhigh();
    Callout *callout = callfree;
    if (callout == NULL) {
        panic("too many timeouts");
    }
    callfree = callout->next;
    Callout **link = &calltodo;
    while (*link != NULL && ticks_until(*link) <= ticks) {
        link = &(*link)->next;
    }
    *callout = (Callout){*link, ticks_since_boot + ticks, function, argument};
    *link = callout;
    splx(level);
}

INLINE void remove_callout(Callout **link)
{
    Callout *callout = *link;
    *link = callout->next;
    callout->next = callfree;
    callfree = callout;
}

void untimeout(void (*function)(void *), void *argument)
{
    int level = splhigh();
    for (Callout **link = &calltodo; *link != NULL; link = &(*link)->next) {
        if ((*link)->function == function && (*link)->argument == argument) {
            remove_callout(link);
            break;
        }
    }
    splx(level);
}

void softclock(void)
{
    splx(IPL_HIGH);
    while (calltodo != NULL && ticks_until(calltodo) <= 0) {
        Callout callout = *calltodo;
        remove_callout(&calltodo);
        splx(IPL_SOFTCLOCK);
        callout.function(callout.argument);
        splx(IPL_HIGH);
    }
}

INLINE void add_microseconds(volatile struct timeval *value, int32_t microseconds)
{
    value->tv_usec += microseconds;
    if (value->tv_usec >= MICROSECONDS) {
        value->tv_usec -= MICROSECONDS;
        value->tv_sec++;
    }
}

INLINE void count_down(struct itimerval *timer, int signal)
{
    struct timeval *left = &timer->it_value;
    if ((left->tv_sec | left->tv_usec) == 0) {
        return;
    }
    left->tv_usec -= TICK_MICROSECONDS;
    if (left->tv_sec == 0 && left->tv_usec <= 0) {
        *left = timer->it_interval;
        psignal(curproc, signal);
    } else if (left->tv_usec < 0) {
        left->tv_usec += MICROSECONDS;
        left->tv_sec--;
    }
}

static void check_cpu_limit(Proc *process)
{
    struct rlimit *limit = &u.u_rlimit[RLIMIT_CPU];
    int32_t used = (int32_t)process->p_ticks / HZ;
    if (used >= limit->rlim_cur) {
        psignal(process, SIGXCPU);
        limit->rlim_cur = MIN(used + CPU_LIMIT_GRACE, limit->rlim_max);
    }
}

INLINE void sample_memory_use(Proc *process)
{
    struct rusage *usage = &process->p_ru;
    int32_t kilobytes = process->p_rssize >> 1;
    usage->ru_idrss += kilobytes;
    if (process->p_textp != NULL) {
        usage->ru_ixrss += process->p_textp->x_rssize >> 1;
        kilobytes += process->p_textp->x_rssize >> 1;
    }
    usage->ru_maxrss = MAX(usage->ru_maxrss, kilobytes);
}

/* The whole tick goes to whoever is running when it ends. Its u area is the one that is mapped. */
INLINE void charge_tick(Proc *process, bool in_user_mode)
{
    process->p_ticks++;
    if (in_user_mode) {
        cnt.v_user++;
        add_microseconds(&process->p_ru.ru_utime, TICK_MICROSECONDS);
        count_down(&u.u_timer[ITIMER_VIRTUAL], SIGVTALRM);
    } else {
        cnt.v_system++;
        add_microseconds(&process->p_ru.ru_stime, TICK_MICROSECONDS);
    }
    count_down(&u.u_timer[ITIMER_PROF], SIGPROF);
    sample_memory_use(process);
    if (process->p_cpu < MAX_CPU) {
        process->p_cpu++;
    }
    if ((process->p_ticks & 3) == 0) {
        setpri(process);
        if (u.u_rlimit[RLIMIT_CPU].rlim_cur != RLIM_INFINITY) {
            check_cpu_limit(process);
        }
    }
}

void hardclock(uint32_t psl)
{
    timer_acknowledge();
    ticks_since_boot++;
    int32_t slew = 0;
    if (time_correction != 0) {
        slew = MAX(-MAX_SLEW_PER_TICK, MIN(time_correction, MAX_SLEW_PER_TICK));
        time_correction -= slew;
    }
    add_microseconds(&time, TICK_MICROSECONDS + slew);
    if (idling) {
        cnt.v_idle++;
    } else {
        charge_tick(curproc, psl & PSL_CURRENT_USER);
    }
    if (calltodo != NULL && ticks_until(calltodo) <= 0) {
        mtpr(PR_SIRR, IPL_SOFTCLOCK);
    }
}
