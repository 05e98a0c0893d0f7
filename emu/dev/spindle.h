/* How long a disk takes, in cycles. Every pack passes sector 0 at cycle 0 and never stops. */
#ifndef EMU_DEV_SPINDLE_H
#define EMU_DEV_SPINDLE_H

#include "emu/dev/unit.h"

/* Zero if the heads are there already. */
uint64_t spindle_seek_time(const Unit *disk, uint32_t from_cylinder, uint32_t to_cylinder);

/* Which sector of the track is under the heads, in quarters of a sector. */
uint32_t spindle_angle(const Unit *disk, uint64_t cycle);

/* From `now` until the heads have found `block` and `count` sectors have passed under them. */
uint64_t spindle_access_time(const Unit *disk, uint64_t now, uint32_t from_cylinder, uint32_t block,
                             uint32_t count);

static inline uint32_t spindle_cylinder(const DriveType *type, uint64_t block)
{
    return (uint32_t)(block / (type->heads * type->sectors));
}

static inline uint32_t sectors_for(uint32_t bytes)
{
    return bytes / SECTOR_SIZE + (bytes % SECTOR_SIZE != 0);
}

#endif
