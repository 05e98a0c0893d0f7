/* File systems in image files. */
#ifndef EMU_FFS_MOUNT_H
#define EMU_FFS_MOUNT_H

#include "emu/ffs/volume.h"
#include "emu/media/drive_type.h"
#include "emu/media/image.h"

/*
 * Opens the file system in partition `letter` of the image's label or, without one, of the drive.
 * One in partition a may fill as much of the drive as it likes, since c starts there too. Call
 * ffs_close whether or not this succeeds.
 */
bool ffs_mount(Ffs *fs, Image *image, const DriveType *type, char letter);

/* Stages an empty file system in a standard partition of a new disk, as ffs_format does. It is
 * committed to `*descriptor`, an empty file that need not be open until then. */
bool ffs_mount_new(Ffs *fs, int *descriptor, const DriveType *type, char letter);

/* Returns the file at `path` or, if that is NULL, in inode `number`, for the caller to free, with
 * room for one more byte. NULL if there is no such file that can be read and could fit in a guest's
 * memory. */
uint8_t *ffs_extract(const Image *image, const DriveType *type, char letter, const char *path,
                     uint32_t number, size_t *size);

#endif
