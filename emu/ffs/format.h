/* Laying out a new file system, in the format of 1986, with 8K blocks and 1K fragments. */
#ifndef EMU_FFS_FORMAT_H
#define EMU_FFS_FORMAT_H

#include "emu/ffs/volume.h"

typedef struct FfsGeometry {
    uint32_t tracks_per_cylinder;
    uint32_t sectors_per_track;
} FfsGeometry;

/* Stages an empty file system, with / and /lost+found, that fills `device`, which must read as
 * zeros. Call ffs_close whether or not this succeeds. */
bool ffs_format(Ffs *fs, const FfsDevice *device, FfsGeometry geometry);

#endif
