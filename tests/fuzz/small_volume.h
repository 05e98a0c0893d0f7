/* A partition in memory, with room for a file system of two small cylinder groups. */
#ifndef TESTS_FUZZ_SMALL_VOLUME_H
#define TESTS_FUZZ_SMALL_VOLUME_H

#include "emu/ffs/volume.h"

enum { SMALL_VOLUME_SECTORS = 900, SMALL_VOLUME_BYTES = SMALL_VOLUME_SECTORS * FFS_SECTOR_SIZE };

/* Starts as zeros. The caller frees its context, which is its bytes. */
FfsDevice small_volume_create(void);

/* Stages an empty file system. */
void small_volume_format(Ffs *fs, const FfsDevice *volume);

/* Commits what is staged, closes `fs`, and requires that the result has at most so many faults. */
void small_volume_commit(Ffs *fs, unsigned blemishes);

#endif
