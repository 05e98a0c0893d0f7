/*
 * What the file system and the drivers need of the memory system. doc/memory.md describes the
 * whole, and doc/guest.md says which file does what.
 *
 * One rule holds for every file in this folder. The kernel is not preempted, and no interrupt
 * touches a page table or the core map, so between two sleeps nothing changes behind a function's
 * back. During a sleep anything may. So a contract says when a function may sleep; one that does
 * not say so never does.
 */
#ifndef VM_VM_H
#define VM_VM_H

#include "dev/transfer.h"

/* Forgets cached text pages that came from these sectors: they are being freed or overwritten. */
void munhash_sectors(Device device, uint32_t sector, uint32_t sectors);

/* Lends the kernel a cluster of the paged pool, which is not paged meanwhile. May sleep. */
void *wired_allocate(void);
/* Gives such a cluster back. */
void wired_free(void *memory);

/* Whether so much is lent that whoever can do without more should. */
bool wired_is_scarce(void);

/* Whether swapping is going on to this partition, so that it must not be mounted. */
bool swap_device_in_use(Device device);

#endif
