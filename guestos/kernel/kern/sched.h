/* The scheduler. sleep() and wakeup() are in systm.h. */
#ifndef KERN_SCHED_H
#define KERN_SCHED_H

#include "vax/context.h"

#define ASTLVL_USER 3
#define ASTLVL_NONE 4

extern volatile bool ast_pending;
extern volatile bool idling;

/* Has the current process call return_to_user() before it next runs in user mode. */
INLINE void aston(void)
{
    ast_pending = true;
    mtpr(PR_ASTLVL, ASTLVL_USER);
}

INLINE void astoff(void)
{
    mtpr(PR_ASTLVL, ASTLVL_NONE);
    ast_pending = false;
}

void sched_init(void);

/* Makes runnable a process that is new, asleep or stopped. Interrupts may call it. */
void setrun(Proc *process);

/* Runs somebody else. Needs IPL_HIGH; the caller has put itself on a queue or changed its state. */
void swtch(void);

/* Leaves the processor for ever. Needs IPL_HIGH. The next process frees the caller's u area. */
__attribute__((noreturn)) void swtch_exit(void);

/* Where locore.S starts a new process. */
void process_begin(ProcessFunction *function);

/* Drops the priority that a sleep gave the current process, and lets a more urgent one run. */
void resume_user_priority(void);

/* Works a process's priority in user mode out anew. */
void setpri(Proc *process);

/* For the swapper: only a loaded process is on a run queue. */
void mark_loaded(Proc *process);
void mark_unloaded(Proc *process);

/* Starts the periodic work: time slices, and the fading of processor use. */
void sched_start(void);

#endif
