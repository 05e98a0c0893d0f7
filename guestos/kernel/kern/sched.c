/*
 * Multilevel feedback. A process's priority in user mode falls as it uses the processor and
 * recovers as that use is forgotten, which is slower when the load is high. Equals take turns.
 */
#include "kern/sched.h"

#include "kern/probe.h"
#include "kern/signal.h"
#include "vax/trap.h"
#include "vm/pagedaemon.h"
#include "vm/space.h"
#include "vm/swapper.h"
#include "vm/vmmeter.h"

#define RUN_QUEUES 32
#define QUEUE_OF(priority) ((priority) >> 2)
#define SLEEP_QUEUES 64
#define TIME_SLICE (HZ / 10)
#define OVER_LIMIT_PENALTY 8

/* The head of a ring of processes: laid out like the start of a Proc. */
typedef struct RunQueue {
    Proc *first;
    Proc *last;
} RunQueue;

volatile bool ast_pending;
volatile bool idling;
char lbolt;

static RunQueue run_queues[RUN_QUEUES];
static volatile uint32_t whichqs; /* a bit for each that is not empty */
static Proc *sleep_queues[SLEEP_QUEUES];
static volatile bool slice_ended;
static Proc *departed;

void sched_init(void)
{
    for (RunQueue *queue = run_queues; queue < run_queues + RUN_QUEUES; queue++) {
        queue->first = (Proc *)queue;
        queue->last = (Proc *)queue;
    }
}

/* The queues change only at IPL_HIGH. p_rlink is NULL unless the process is on a run queue. */
INLINE void setrq(Proc *process)
{
    int index = QUEUE_OF(process->p_pri);
    RunQueue *queue = &run_queues[index];
    process->p_link = (Proc *)queue;
    process->p_rlink = queue->last;
    queue->last->p_link = process;
    queue->last = process;
    whichqs |= 1U << index;
}

INLINE void remrq(Proc *process)
{
    process->p_rlink->p_link = process->p_link;
    process->p_link->p_rlink = process->p_rlink;
    if (process->p_link == process->p_rlink) {
        whichqs &= ~(1U << QUEUE_OF(process->p_pri));
    }
    process->p_rlink = NULL;
}

/* The loop writes nothing, so an emulator can tell that only an interrupt will end it. */
static void idle(void)
{
    idling = true;
    PROBE0(IDLE);
    splx(0);
    while (whichqs == 0) {
    }
    splx(IPL_HIGH);
    idling = false;
}

/* An exiting process cannot free the stack that it stands on. */
static void bury_departed(void)
{
    Proc *process = departed;
    departed = NULL;
    splx(0);
    space_destroy(process);
    reshaping--;
    splx(IPL_HIGH);
}

void swtch(void)
{
    while (whichqs == 0) {
        idle();
    }
    Proc *next = run_queues[lowest_bit(whichqs)].first;
    remrq(next);
    slice_ended = false;
    next->p_flag &= ~SFRESH;
    PROBE1(SWITCH, next);
    if (next != curproc) {
        cnt.v_swtch++;
        curproc = next;
        context_switch(next->p_pcbb);
        if (departed != NULL) {
            bury_departed();
        }
    }
    aston();
}

void swtch_exit(void)
{
    departed = curproc;
    swtch();
    panic("a dead process ran");
}

void process_begin(ProcessFunction *function)
{
    if (departed != NULL) {
        bury_departed();
    }
    aston();
    splx(0);
    if (function != NULL) {
        function();
    }
    return_to_user();
}

void resume_user_priority(void)
{
    Proc *process = curproc;
    process->p_pri = process->p_usrpri;
    if (whichqs == 0) {
        slice_ended = false;
        return;
    }
    splx(IPL_HIGH);
    if (lowest_bit(whichqs) < QUEUE_OF(process->p_pri) + slice_ended) {
        setrq(process);
        process->p_ru.ru_nivcsw++;
        swtch();
    }
    slice_ended = false;
    splx(0);
}

void setpri(Proc *process)
{
    int priority = PUSER + (process->p_cpu >> 2) + 2 * process->p_nice;
    if (process->p_rssize > process->p_maxrss && freemem < desfree) {
        priority += OVER_LIMIT_PENALTY;
    }
    process->p_usrpri = MAX(PZERO + 1, MIN(priority, MAXPRI));
    if (whichqs != 0) {
        aston();
    }
}

INLINE Proc **sleep_queue_of(const volatile void *channel)
{
    return &sleep_queues[((int32_t)channel >> 3) & (SLEEP_QUEUES - 1)];
}

void sleep(const volatile void *channel, int priority)
{
    Proc *process = curproc;
    int level = splhigh();
    Proc **link = sleep_queue_of(channel);
    while (*link != NULL) {
        link = &(*link)->p_link;
    }
    *link = process;
    process->p_link = NULL;
    process->p_wchan = channel;
    process->p_pri = priority;
    process->p_stat = SSLEEP;
    process->p_ru.ru_nvcsw++;
    swtch();
    splx(level);
}

/* After a stop the caller must test its condition again, so that counts as a wakeup. */
int sleep_interruptibly(const volatile void *channel, int priority)
{
    Proc *process = curproc;
    int level = splhigh();
    if (!signal_is_pending(process)) {
        process->p_flag |= SINTR;
        sleep(channel, priority);
        process->p_flag &= ~SINTR;
    }
    splx(level);
    return signal_is_pending(process) ? signal_interruption() : 0;
}

INLINE void make_runnable(Proc *process)
{
    process->p_wchan = NULL;
    process->p_stat = SRUN;
    process->p_slptime = 0;
    if (process->p_flag & SLOAD) {
        setrq(process);
        aston();
    } else {
        swapper_wake();
    }
}

/* make_runnable() may itself wake the swapper, so this starts from the head again after that. */
void wakeup(const volatile void *channel)
{
    Proc **link = sleep_queue_of(channel);
    int level = splhigh();
    while (*link != NULL) {
        Proc *process = *link;
        if (process->p_wchan != channel) {
            link = &process->p_link;
            continue;
        }
        *link = process->p_link;
        make_runnable(process);
        if (!(process->p_flag & SLOAD)) {
            link = sleep_queue_of(channel);
        }
    }
    splx(level);
}

void setrun(Proc *process)
{
    int level = splhigh();
    if (process->p_stat == SSLEEP) {
        Proc **link = sleep_queue_of(process->p_wchan);
        while (*link != process) {
            link = &(*link)->p_link;
        }
        *link = process->p_link;
    }
    make_runnable(process);
    splx(level);
}

void mark_loaded(Proc *process)
{
    int level = splhigh();
    process->p_flag |= SLOAD;
    if (process->p_stat == SRUN) {
        setrq(process);
    }
    splx(level);
}

void mark_unloaded(Proc *process)
{
    int level = splhigh();
    process->p_flag &= ~SLOAD;
    if (process->p_rlink != NULL) {
        remrq(process);
    }
    splx(level);
}

static void roundrobin(UNUSED void *argument)
{
    if (whichqs != 0) {
        slice_ended = true;
        aston();
    }
    timeout(roundrobin, NULL, TIME_SLICE);
}

/* With a load of n, nine tenths of a process's use is forgotten in about 5n seconds. */
static void age(Proc *process)
{
    process->p_time++;
    if (process->p_stat == SSLEEP || process->p_stat == SSTOP) {
        process->p_slptime++;
    }
    if (process->p_cpu == 0) {
        return;
    }
    int level = splhigh();
    process->p_cpu = process->p_cpu * 2 * load_average / (2 * load_average + LOAD_SCALE);
    bool at_user_priority = process->p_pri == process->p_usrpri;
    setpri(process);
    if (process->p_rlink != NULL && at_user_priority) {
        remrq(process);
        process->p_pri = process->p_usrpri;
        setrq(process);
    }
    splx(level);
}

static void schedcpu(UNUSED void *argument)
{
    int active = 0;
    for (Proc *process = allproc; process != NULL; process = process->p_nxt) {
        age(process);
        if (!(process->p_flag & (SSYS | SNOVM))) {
            active +=
                process->p_stat == SRUN || (process->p_stat == SSLEEP && process->p_pri <= PZERO);
        }
    }
    vmmeter(active);
    swapper_tick();
    wakeup(&lbolt);
    timeout(schedcpu, NULL, HZ);
}

void sched_start(void)
{
    timeout(roundrobin, NULL, TIME_SLICE);
    timeout(schedcpu, NULL, HZ);
}
