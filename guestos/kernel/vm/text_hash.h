/*
 * Text pages, by the place on disk that they are a copy of. A page stays here when its program
 * exits or is swapped out, until its memory is reused, so the next run may need no disk at all.
 */
#ifndef VM_TEXT_HASH_H
#define VM_TEXT_HASH_H

#include "dev/transfer.h"
#include "vm/cmap.h"

/* cmap has a byte for the device. With this one, the sector is a swap address. */
#define MDEV_SWAP 0

extern uint16_t *cmhash;
extern int32_t ncmhash;
extern Device *hash_devices;

/* Takes a hash for about this many clusters from the nonpaged pool. */
void text_hash_init(int clusters);

/* The byte that stands for a device. */
int mdev_of(Device device);

/* Enters a cluster, which must not be in the hash, as a copy of this sector and the next. */
void mhash(Cmap *cluster, int mdev, int32_t sector);
/* Removes a cluster that is in the hash. */
void munhash(Cmap *cluster);

/* The cluster that is a copy of this sector and the next, and has no owner; or NULL. */
Cmap *mfind(int mdev, int32_t sector);

/* Forgets every copy of these sectors. */
void munhash_run(int mdev, int32_t sector, int32_t sectors);

#endif
