/* Load control: which processes should be in memory at all. */
#ifndef VM_SWAPPER_H
#define VM_SWAPPER_H

#include "kern/proc.h"

extern int32_t maxslp;

/* Pages that processes just swapped in are about to fault on, and so are as good as taken. */
extern int32_t deficit;

/* The process that the swapper wants to swap out as soon as it can, or NULL. */
extern Proc *swapper_awaits;

/* Process 0. */
__attribute__((noreturn)) void swapper(void);

/* Has the swapper look again. Interrupts may call it. */
void swapper_wake(void);

/* Asks it to free some of Userptmap, for somebody who cannot go through swap to get it. */
void swapper_want_table(void);

/* Lets the deficit fade and wakes the swapper. The clock calls it once a second. */
void swapper_tick(void);

/* Keeps the process from being swapped out, though its pages may be paged out. Calls nest. */
static inline void keep_in_memory(Proc *process)
{
    process->p_keep++;
}

/* Undoes keep_in_memory(), and tells the swapper if it is waiting for that. */
static inline void allow_swapping(Proc *process)
{
    if (--process->p_keep == 0 && process == swapper_awaits) {
        swapper_wake();
    }
}

#endif
