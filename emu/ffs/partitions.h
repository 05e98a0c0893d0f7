/* A disk of 1986 carries no label: where its partitions lie follows from the type of the drive. */
#ifndef EMU_FFS_PARTITIONS_H
#define EMU_FFS_PARTITIONS_H

#include <stdbool.h>
#include <stdint.h>

#include "emu/media/drive_type.h"

enum { PARTITIONS_PER_DISK = 8 };

typedef struct Partition {
    uint32_t first_sector;
    uint32_t sector_count;
} Partition;

/* Finds partition `letter`, a to h, of a drive, with the size that /etc/disktab gives newfs. False
 * if it has no such one. */
bool standard_partition(const DriveType *type, char letter, Partition *partition);

/* The same with the size that the kernel's driver allows, which is sometimes a little more. */
bool driver_partition(const DriveType *type, char letter, Partition *partition);

#endif
