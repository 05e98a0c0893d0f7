/* Copying files and trees between the host and a file system. */
#ifndef EMU_FFS_TRANSFER_H
#define EMU_FFS_TRANSFER_H

#include <stdio.h>

#include "emu/ffs/volume.h"
#include "emu/host/output.h"

/* The mode that a file gets when none is given: a.out executables and #! scripts may be run. */
uint16_t ffs_mode_for(const uint8_t *data, size_t size);

/* Returns a host file that could fit in `fs`, for the caller to free; NULL on failure. */
uint8_t *ffs_read_host_file(Ffs *fs, const char *host_path, size_t *size);

/*
 * Stages a host file or tree as `path`, or inside it if that is a directory. A file that is there
 * already gets the new contents and keeps its owner and links. "-" is the rest of standard
 * input.
 */
bool ffs_put(Ffs *fs, const char *host_path, const char *path);

/*
 * Copies the file or tree at `path` to `host_path`, or into it if that is a directory. "-" is
 * standard output. Whatever the image holds, nothing is written outside that place: a tree goes
 * only into directories made for it. Holes and hard links are kept. Device nodes in a tree are left
 * out, with a line each on `notices`. The file or the tree appears whole, or not at all.
 */
bool ffs_get(Ffs *fs, OutputDoor *door, const char *path, const char *host_path, FILE *notices);

#endif
