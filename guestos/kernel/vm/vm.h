/* What the file system and the drivers need of the memory system. */
#ifndef VM_VM_H
#define VM_VM_H

#include "dev/transfer.h"

/* Forgets cached text pages that came from these sectors: they are being freed or overwritten. */
void munhash_sectors(Device device, uint32_t sector, uint32_t sectors);

/*
 * For raw transfers. Faults the user's bytes in, locks them, keeps the process in memory, and
 * returns the PTE of the first page; those of the others follow it. Returns NULL after a bad
 * address. Lock at most VSLOCK_MAX_BYTES at a time. `write` says that the memory will be written.
 */
#define VSLOCK_MAX_BYTES (32 * 1024)
const uint32_t *vslock(const void *user, uint32_t length, bool write);
void vsunlock(const void *user, uint32_t length);

/* Whether swapping is going on to this partition, so that it must not be mounted. */
bool swap_device_in_use(Device device);

#endif
