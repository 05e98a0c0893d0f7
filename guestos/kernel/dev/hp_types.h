/* The kinds of Massbus disk. They carry no label: the kind fixes the partitions. */
#ifndef DEV_HP_TYPES_H
#define DEV_HP_TYPES_H

#include "dev/device.h"

typedef struct Partition {
    int16_t first_cylinder;
    uint32_t sectors;
} Partition;

typedef struct DriveType {
    const char *name;
    uint16_t code; /* in the drive type register */
    int16_t tracks_per_cylinder;
    int16_t sectors_per_track;
    const Partition *partitions; /* a to h */
} DriveType;

/* NULL if the code is not that of a known disk. */
const DriveType *drive_type_of(uint32_t code);

#endif
