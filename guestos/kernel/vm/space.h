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

/* Sizes are in pages, and even. False, with nothing reserved, if there is not enough. */
bool space_reserve(Reservation *reservation, int tsize, int dsize, int ssize, int msize);
void space_cancel(Reservation *reservation);

/*
 * For exec: gives the current process, whose space is empty, the reserved one, with a text that it
 * holds, or NULL. The first `file_pages` of data follow the text in its file; the rest is
 * zero-fill. Returns 0, or an errno after which the process can only exit.
 */
int space_build(const Reservation *reservation, Text *shared, int file_pages);

/* Empties the current process's space, or gives a borrowed one back. Its page table remains. */
void space_release(void);

/* Frees the page table and the u area of a process that has exited and left the processor. */
void space_destroy(Proc *process);

/* Notes in the process what its dmaps hold, since they leave memory with its u area. */
void space_note_swap(Proc *process, const Dmap *data, const Dmap *stack);

/* Extends the stack to hold this address, if it is just below it and the limits allow. */
bool grow(uint32_t address);

/* Makes the current process's p_msize at least so many pages. False if its table cannot grow. */
bool space_extend_p1(int pages);

SystemCall sys_brk;

/*
 * Each gives a new process an address space and a u area like the current process's. It will start
 * in `function`, or if that is NULL return from the system call. They return 0 or ENOMEM.
 */
int space_fork(Proc *child, ProcessFunction *function);
int space_lend(Proc *child);

/* After space_lend(): sleeps until the child has given the space back. */
void space_await_return(Proc *child);

/* For space_release(). */
void space_give_back(void);

#endif
