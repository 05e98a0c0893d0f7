/* Address spaces: making, growing, copying, lending and destroying them. */
#ifndef VM_SPACE_H
#define VM_SPACE_H

#include "vax/context.h"
#include "vm/text.h"

/* The swap that an address space needs, all reserved before anything is changed. */
typedef struct Reservation {
    int32_t tsize;
    int32_t dsize;
    int32_t ssize;
    int32_t szpt;
    int32_t swaddr;
    Dmap dmap;
    Dmap smap;
} Reservation;

/* The most that a data or stack segment can hold. */
int32_t segment_max_bytes(void);

/*
 * Reserves swap for an address space. Sizes are in pages, and even. Returns false, with nothing
 * reserved, if there is not enough.
 */
bool space_reserve(Reservation *reservation, int tsize, int dsize, int ssize, int msize);
/* Frees a reservation that was not used. */
void space_cancel(Reservation *reservation);

/*
 * For exec: gives the current process, whose space is empty, the reserved one, with a text that it
 * holds, or NULL. The first `file_pages` of data follow the text in its file; the rest is
 * zero-fill. May sleep. Returns 0, or an errno after which the process can only exit.
 */
int space_build(const Reservation *reservation, Text *shared, int file_pages);

/*
 * Empties the current process's space, or gives a borrowed one back. Its page table remains. May
 * sleep.
 */
void space_release(void);

/* Frees the page table and the u area of a process that has exited and left the processor. */
void space_destroy(Proc *process);

/* Notes in the process what its dmaps hold, since they leave memory with its u area. */
void space_note_swap(Proc *process, const Dmap *data, const Dmap *stack);

/*
 * Extends the stack to hold this address, if it is just below it and the limits allow. May sleep.
 * Returns whether it did.
 */
bool grow(uint32_t address);

/*
 * Makes the current process's p_msize at least so many pages. May sleep. Returns false if its table
 * cannot grow.
 */
bool space_extend_p1(int pages);

/* Moves the end of the current process's data. May sleep. */
SystemCall sys_brk;

/*
 * Gives a new process a copy of the current process's address space and u area. It will start in
 * `function`, or if that is NULL return from the system call. May sleep. Returns 0 or ENOMEM.
 */
int space_fork(Proc *child, ProcessFunction *function);
/* The same for vfork, but the child gets the address space itself. */
int space_lend(Proc *child);

/* After space_lend(): sleeps until the child has given the space back. */
void space_await_return(Proc *child);

/* For space_release(): returns a borrowed space. Sleeps until the parent is in memory. */
void space_give_back(void);

#endif
