/* Decides for which drive a disk image was made. */
#ifndef EMU_FFS_DRIVE_CHOICE_H
#define EMU_FFS_DRIVE_CHOICE_H

#include "emu/media/drive_type.h"
#include "emu/media/image.h"

typedef struct DriveChoice {
    const DriveType *type;
    const char *reason; /* "from its footer", to follow the drive's name in a message */
} DriveChoice;

/*
 * Takes the type called `wanted`, or, if that is NULL or empty, the one that the footer, the label,
 * the size or the file system shows. Refuses what disk_check() does, and images that are too large.
 */
bool disk_choose_drive(const Image *image, DiskBus bus, const char *wanted, DriveChoice *choice,
                       Error *error);

#endif
