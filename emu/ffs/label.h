/* The label that Tahoe and later systems keep in a disk's first sector. */
#ifndef EMU_FFS_LABEL_H
#define EMU_FFS_LABEL_H

#include "emu/ffs/partitions.h"
#include "emu/media/image.h"

enum { LABEL_NAME_SIZE = 16 };

typedef struct DiskLabel {
    char drive[LABEL_NAME_SIZE + 1];
    Partition partitions[PARTITIONS_PER_DISK]; /* as it gives them: they may lie anywhere */
} DiskLabel;

/* False if the image has no label with the right checksum. */
bool label_read(const Image *image, DiskLabel *label);

#endif
