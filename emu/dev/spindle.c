#include "emu/dev/spindle.h"

enum { ONE = 1 << 16, QUARTERS = 4 }; /* ONE is 1.0 in fixed point */

static uint64_t square_root(uint64_t square)
{
    uint64_t root = 0;
    for (uint64_t bit = ONE; bit != 0; bit >>= 1) {
        if ((root + bit) * (root + bit) <= square) {
            root += bit;
        }
    }
    return root;
}

/*
 * An arm accelerates and then coasts, so a seek over the fraction x of the stroke takes
 * shortest + a sqrt(x) + b x. Between random cylinders x averages 1/3 and its root 8/15, which
 * with the longest seek fixes a and b.
 */
uint64_t spindle_seek_time(const Unit *disk, uint32_t from_cylinder, uint32_t to_cylinder)
{
    const DriveType *type = unit_type(disk);
    const uint64_t stroke = type->cylinders - 1;
    uint64_t distance =
        from_cylinder > to_cylinder ? from_cylinder - to_cylinder : to_cylinder - from_cylinder;
    if (distance == 0) {
        return 0;
    }
    distance = distance < stroke ? distance : stroke;
    const uint64_t range = type->longest_seek - type->shortest_seek;
    const uint64_t a = 5 * (uint64_t)(type->mean_seek - type->shortest_seek) - 5 * range / 3;
    const uint64_t b = range - a;
    const uint64_t x = (distance - 1) * ONE / (stroke - 1);
    return unit_microseconds(disk, type->shortest_seek + (a * square_root(x * ONE) + b * x) / ONE);
}

static uint64_t revolution_time(const Unit *disk)
{
    const DriveType *type = unit_type(disk);
    return 60 * machine_rate(disk->machine) / type->revolutions_per_minute;
}

uint32_t spindle_angle(const Unit *disk, uint64_t cycle)
{
    const DriveType *type = unit_type(disk);
    const uint64_t revolution = revolution_time(disk);
    return (uint32_t)(cycle % revolution * type->sectors * QUARTERS / revolution);
}

uint64_t spindle_access_time(const Unit *disk, uint64_t now, uint32_t from_cylinder, uint32_t block,
                             uint32_t count)
{
    const DriveType *type = unit_type(disk);
    const uint64_t revolution = revolution_time(disk);
    const uint32_t cylinder = spindle_cylinder(type, block);
    const uint64_t seek = spindle_seek_time(disk, from_cylinder, cylinder);
    const uint64_t start = (block % type->sectors * revolution + type->sectors - 1) / type->sectors;
    const uint64_t latency = (start + revolution - (now + seek) % revolution) % revolution;
    /* Stepping to the next cylinder in mid-transfer misses its first sector, and costs a turn. */
    const uint64_t steps = count == 0 ? 0 : spindle_cylinder(type, block + count - 1) - cylinder;
    return seek + latency + count * revolution / type->sectors + steps * revolution;
}
