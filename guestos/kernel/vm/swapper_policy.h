/*
 * Load control: the policies that swapper= chooses among, and the parts that they are built from.
 * To add one, define a SwapperPolicy in a file of its own and give it a row in policies.c.
 */
#ifndef VM_SWAPPER_POLICY_H
#define VM_SWAPPER_POLICY_H

#include "vm/swap_decision.h"
#include "vm/swapper.h"

#define PAGES_IN_PER_SECOND 160 /* roughly how fast a process can fault its pages back */

typedef struct SwapperPolicy {
    Policy about;

    /*
     * Moves a process in or out, if one should be, and returns whether it did. It is called until
     * it returns false: every second, and whenever a process that is out becomes runnable.
     */
    bool (*act)(void);

    /* These may be left out, for the estimates in swapper.c. Neither may sleep. */
    int32_t (*future_needs)(const Proc *leaving); /* the pages that it will want back */
    int32_t (*deficit_fade)(void); /* the fewest that leave the deficit each second */
} SwapperPolicy;

/* The one that swapper= names now. */
const SwapperPolicy *chosen_swapper(void);

/* swapper.c: moving a process. These three may sleep. */

extern uint32_t last_admission_tick; /* of a process that was not small */

/*
 * Swaps out the victim of the ranking just made, and counts that. Returns false, having done
 * nothing, if it is NULL or cannot leave just now.
 */
bool force_out(Proc *victim, ObserverSwapReason purpose);

/* The same for an active victim of overload: at most one a second, and never the last. */
bool relieve_shortfall(Proc *victim);

/*
 * Swaps the process in and promises it so many pages, or else swaps another out to make room for
 * its page table. Returns false if it did neither.
 */
bool bring_in(Proc *process, int32_t pages);

/* swapper_load.c: judging the load, and choosing a process. None of these sleeps. */

extern int32_t minres;
extern int32_t maxpgio;

/* Whether the process is out and has something to do. */
static inline bool wants_to_come_in(const Proc *process)
{
    return process->p_stat == SRUN && !(process->p_flag & (SLOAD | SSWAP));
}

/* Whether it waits for something other than the processor, memory or a disk. */
bool is_dormant(const Proc *process);

/* How many users' processes are in memory and not dormant. */
int count_active(void);

/* Its own pages in memory, and its share of its text's. */
int32_t resident_share(const Proc *process);

/* 4.3BSD's test for overload: the pagedaemon cannot keep enough memory free. It begins a test. */
bool memory_is_desperately_short(void);

/* That test or one for thrashing, while the pagedaemon is still at work. It begins a test. */
bool is_overloaded(void);

/* Whether a process that is out can come in with nobody leaving. If not, it begins a test. */
bool fits_in_memory(const Proc *process);

/* The process that has wanted longest to come in, or NULL. */
Proc *longest_out(void);

/* Each of these three ranks all processes, and returns the victim or NULL. */

/* One that has slept for over maxslp, if memory is short or it has no pages. It begins a test. */
Proc *long_idle_sleeper(void);

/* The dormant process that has slept longest, however short a time that is. */
Proc *longest_sleeper(void);

/* Of the four largest active ones, the longest in memory, if that is `residence` seconds. */
Proc *longest_resident(int residence);

/* Within a ranking: passes over all but the four largest of those that `counts` accepts. */
void keep_four_largest(bool (*counts)(const Proc *process));

#endif
