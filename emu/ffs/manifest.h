/* A manifest describes a tree of files, an entry to a line. doc/disk-tool.md gives the format. */
#ifndef EMU_FFS_MANIFEST_H
#define EMU_FFS_MANIFEST_H

#include "emu/ffs/volume.h"
#include "emu/host/output.h"

/*
 * Stages everything that the manifest at `path` lists. The host files that it names are sought in
 * each of `folders`, and then beside it. An error names the file and the line. `door` is told of
 * every file that is read.
 */
bool ffs_apply_manifest(Ffs *fs, OutputDoor *door, const char *path, const char *const *folders,
                        size_t folder_count);

#endif
