/* Finding a file by its path. */
#ifndef EMU_FFS_PATH_H
#define EMU_FFS_PATH_H

#include "emu/ffs/volume.h"

/* Finds `path` from the root, through symbolic links; one at its end is followed only if `follow`.
 * A path that does not exist is no failure: it gives an inode whose number is 0. */
bool ffs_find(Ffs *fs, const char *path, bool follow, FfsInode *inode);

/* The same, but a path that does not exist is a failure. */
bool ffs_find_existing(Ffs *fs, const char *path, bool follow, FfsInode *inode);

#endif
