/* Load control: the policies that swapper= chooses among, and what swapper.c gives them to use. */
#ifndef VM_SWAPPER_POLICY_H
#define VM_SWAPPER_POLICY_H

#include "vm/swapper.h"

#include <observer.h>

#define PAGES_IN_PER_SECOND 160 /* roughly how fast a process can fault its pages back */

/*
 * Moves a process in or out, if one should be, and returns whether it did. It is called until it
 * returns false: every second, and whenever a process that is out becomes runnable.
 */
typedef bool SwapperPolicy(void);

SwapperPolicy swap_as_bsd;
SwapperPolicy swap_as_system_v;
SwapperPolicy swap_in_only;

extern int32_t minres;
extern uint32_t last_admission_tick; /* of a process that was not small */

INLINE bool wants_to_come_in(const Proc *process)
{
    return process->p_stat == SRUN && !(process->p_flag & (SLOAD | SSWAP));
}

bool is_loaded_user(const Proc *process);

/* Whether it waits for something other than the processor, memory or a disk. */
bool is_dormant(const Proc *process);

/* The processes in memory that are not dormant. */
int count_active(void);

/* Nobody leaves before it has run, or before it has been in memory for `residence` seconds. */
bool may_be_forced_out(const Proc *process, int residence);

/* Whether paging has not kept up for some time, and the pagedaemon is still at work. */
bool is_overloaded(void);

/* Whether a process that is out can come in with nobody leaving. */
bool fits_in_memory(const Proc *process);

/* These three return NULL if there is no such process. */
Proc *longest_out(void);
Proc *longest_sleeper(int least_seconds);

/* Of the few largest active processes, the one that has been in memory longest: so they rotate. */
Proc *longest_resident(int residence);

/* Swaps the victim out and counts that. False if it is NULL, or cannot leave just now. */
bool force_out(Proc *victim, ObserverSwapReason reason, uint32_t *counter);

/* The same for an active victim of overload: at most one a second, and never the last. */
bool relieve_shortfall(Proc *victim);

/* Swaps it in, or swaps another out to make room for its page table. False if it did neither. */
bool bring_in(Proc *process);

#endif
