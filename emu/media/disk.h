/* Decides whether an image can be a disk or a diskette. */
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

/* Refuses tapes, and containers such as VHD. */
bool disk_check(const Image *image, Error *error);

/* Refuses what cannot be an RX01 diskette. */
bool disk_check_floppy(const Image *image, Error *error);

#endif
