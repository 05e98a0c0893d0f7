/* File systems in image files. */
#ifndef EMU_FFS_MOUNT_H
#define EMU_FFS_MOUNT_H

#include "emu/ffs/ffs.h"
#include "emu/media/drive_type.h"
#include "emu/media/image.h"

/*
 * Opens the file system in partition `letter`. One in partition a may fill as much of the drive as
 * it likes, since c starts there too. Call ffs_close whether or not this succeeds.
 */
bool ffs_mount(Ffs *fs, Image *image, const DriveType *type, char letter);

/* Stages an empty file system there, as ffs_format does. */
bool ffs_mount_new(Ffs *fs, Image *image, const DriveType *type, char letter);

/* Returns the file at `path` or, if that is NULL, in inode `number`, for the caller to free. NULL
 * if there is no such file that can be read and could fit in a guest's memory. */
uint8_t *ffs_extract(Image *image, const DriveType *type, char letter, const char *path,
                     uint32_t number, size_t *size);

#endif
