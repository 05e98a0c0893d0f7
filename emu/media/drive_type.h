/* The drives that an image can be mounted in: their geometry and their speed. */
#ifndef EMU_MEDIA_DRIVE_TYPE_H
#define EMU_MEDIA_DRIVE_TYPE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { SECTOR_SIZE = 512, DRIVE_TYPE_COUNT = 13 };

typedef enum DriveFamily {
    FAMILY_RP, /* Massbus, with the RP04's registers */
    FAMILY_RM, /* Massbus, with the RM03's registers */
    FAMILY_RA, /* MSCP */
} DriveFamily;

/* Which of the two disk controllers a drive is wanted for. */
typedef enum DiskBus { DISK_BUS_ANY, DISK_BUS_MASSBUS, DISK_BUS_MSCP } DiskBus;

typedef struct DriveType {
    const char *name; /* "rp06" */
    DriveFamily family;
    uint32_t cylinders;
    uint32_t heads;
    uint32_t sectors;  /* on a track */
    uint32_t capacity; /* in sectors */
    uint32_t model;    /* as the drive reports it */
    /* In microseconds: to the next cylinder, between two at random, and across them all. */
    uint32_t shortest_seek;
    uint32_t mean_seek;
    uint32_t longest_seek;
    uint32_t revolutions_per_minute;
} DriveType;

/* Snapshots store places in this table: add at the end. */
extern const DriveType drive_types[DRIVE_TYPE_COUNT];

/* NULL if there is none. Letter case does not matter. */
const DriveType *drive_type_find(const char *name);

/* Whether the drive can be connected to that controller. */
bool drive_type_fits(const DriveType *type, DiskBus bus);

/* The controller's drive with the most sectors. */
const DriveType *drive_type_largest(DiskBus bus);

/* Writes "rp04, rp05, ..." for a message. */
void drive_type_list(DiskBus bus, char *text, size_t size);

/* Its capacity. */
static inline uint64_t drive_type_bytes(const DriveType *type)
{
    return (uint64_t)type->capacity * SECTOR_SIZE;
}

#endif
