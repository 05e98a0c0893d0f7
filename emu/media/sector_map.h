/* Sectors kept in memory, found by their numbers. All zeros is an empty map. */
#ifndef EMU_MEDIA_SECTOR_MAP_H
#define EMU_MEDIA_SECTOR_MAP_H

#include "emu/media/drive_type.h"

typedef struct Sector {
    uint64_t number;
    uint8_t bytes[SECTOR_SIZE];
} Sector;

/* The number is repeated here so that searching and merging touch no sector. */
typedef struct SectorSlot {
    uint64_t number;
    Sector *sector; /* NULL if the slot is empty */
} SectorSlot;

typedef struct SectorMap {
    SectorSlot *slots;
    size_t capacity; /* zero or a power of two */
    size_t count;
} SectorMap;

/* NULL if the map does not have it. */
Sector *sector_map_find(const SectorMap *map, uint64_t number);

/* Adds a copy of `bytes`, or replaces the sector's. False if the host has no room. */
bool sector_map_put(SectorMap *map, uint64_t number, const uint8_t *bytes);

/* The sectors in no order: start with `*cursor` at 0, and go on until NULL. */
const Sector *sector_map_next(const SectorMap *map, size_t *cursor);

/* Empties `from` into `to`, which keeps any that both have. On failure nothing has changed. */
bool sector_map_absorb(SectorMap *to, SectorMap *from);

void sector_map_clear(SectorMap *map);
size_t sector_map_bytes(const SectorMap *map);

#endif
