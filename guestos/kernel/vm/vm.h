/* What the file system and the drivers need of the memory system. */
#ifndef VM_VM_H
#define VM_VM_H

#include "dev/transfer.h"

/* Forgets cached text pages that came from these sectors: they are being freed or overwritten. */
void munhash_sectors(Device device, uint32_t sector, uint32_t sectors);

/* Lends the kernel a cluster of the paged pool, which is not paged meanwhile. May sleep. */
void *wired_allocate(void);
void wired_free(void *memory);

/* Whether so much is lent that whoever can do without more should. */
bool wired_is_scarce(void);

/* Whether swapping is going on to this partition, so that it must not be mounted. */
bool swap_device_in_use(Device device);

#endif
