/* Checking a file system: what its inodes hold, what its directories name, and whether the maps
 * and counts agree with both. */
#ifndef EMU_FFS_CHECK_H
#define EMU_FFS_CHECK_H

#include <stdio.h>

#include "emu/ffs/volume.h"

typedef struct FfsReport {
    unsigned dangers;   /* faults on top of which writing could destroy data */
    unsigned blemishes; /* lost space and wrong counts */
    uint32_t files;
    uint32_t used_fragments;
    uint32_t free_fragments;
} FfsReport;

/* Checks the whole file system, changing nothing, and writes a line for each fault to `out` unless
 * that is NULL. Fails only if the check itself cannot run. */
bool ffs_check(Ffs *fs, FILE *out, FfsReport *report);

#endif
