/* Printing what a file system holds, as `ls -l` would. */
#ifndef EMU_FFS_LISTING_H
#define EMU_FFS_LISTING_H

#include <stdio.h>

#include "emu/ffs/volume.h"

/* Prints a line for the file at `path`, or for each in that directory, in the order of their names.
 */
bool ffs_print_listing(Ffs *fs, const char *path, bool recursive, FILE *out);

#endif
