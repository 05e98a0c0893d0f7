/* Decides whether an image is a disk, and for which drive. */
#ifndef EMU_MEDIA_DISK_H
#define EMU_MEDIA_DISK_H

#include "emu/media/drive_type.h"
#include "emu/media/image.h"

enum {
    FLOPPY_TRACKS = 77,
    FLOPPY_SECTORS = 26,
    FLOPPY_SECTOR_SIZE = 128,
    FLOPPY_SIZE = FLOPPY_TRACKS * FLOPPY_SECTORS * FLOPPY_SECTOR_SIZE,
};

typedef struct DriveChoice {
    const DriveType *type;
    const char *reason; /* "from its footer", to follow the drive's name in a message */
} DriveChoice;

/*
 * Takes the type called `wanted`, or, if that is NULL or empty, the one that the footer, the size
 * or the file system's geometry shows. Refuses tapes, containers such as VHD, and images that are
 * too large.
 */
bool disk_choose_drive(const Image *image, DiskBus bus, const char *wanted, DriveChoice *choice,
                       Error *error);

/* Refuses what cannot be an RX01 diskette. */
bool disk_check_floppy(const Image *image, Error *error);

#endif
