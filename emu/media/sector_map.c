#include "emu/media/sector_map.h"

#include <stdlib.h>
#include <string.h>

enum { SMALLEST_CAPACITY = 16 };

/* Where the sector is, or the empty slot where it belongs. */
static SectorSlot *slot_for(const SectorMap *map, uint64_t number)
{
    size_t index = (size_t)(number * UINT64_C(0x9E3779B97F4A7C15) >> 32) & (map->capacity - 1);
    while (map->slots[index].sector != NULL && map->slots[index].number != number) {
        index = (index + 1) & (map->capacity - 1);
    }
    return &map->slots[index];
}

/* Makes room for `count` sectors in all, with half of the slots to spare. */
static bool reserve(SectorMap *map, size_t count)
{
    if (count * 2 <= map->capacity) {
        return true;
    }
    SectorMap larger = {.capacity = SMALLEST_CAPACITY, .count = map->count};
    while (larger.capacity < count * 2) {
        larger.capacity *= 2;
    }
    larger.slots = calloc(larger.capacity, sizeof(SectorSlot));
    if (larger.slots == NULL) {
        return false;
    }
    for (size_t i = 0; i < map->capacity; i++) {
        if (map->slots[i].sector != NULL) {
            *slot_for(&larger, map->slots[i].number) = map->slots[i];
        }
    }
    free(map->slots);
    *map = larger;
    return true;
}

Sector *sector_map_find(const SectorMap *map, uint64_t number)
{
    return map->count == 0 ? NULL : slot_for(map, number)->sector;
}

bool sector_map_put(SectorMap *map, uint64_t number, const uint8_t *bytes)
{
    if (!reserve(map, map->count + 1)) {
        return false;
    }
    SectorSlot *slot = slot_for(map, number);
    if (slot->sector == NULL) {
        slot->sector = malloc(sizeof(Sector));
        if (slot->sector == NULL) {
            return false;
        }
        slot->number = slot->sector->number = number;
        map->count++;
    }
    memcpy(slot->sector->bytes, bytes, SECTOR_SIZE);
    return true;
}

const Sector *sector_map_next(const SectorMap *map, size_t *cursor)
{
    while (*cursor < map->capacity) {
        const Sector *sector = map->slots[(*cursor)++].sector;
        if (sector != NULL) {
            return sector;
        }
    }
    return NULL;
}

bool sector_map_absorb(SectorMap *to, SectorMap *from)
{
    if (!reserve(to, to->count + from->count)) {
        return false;
    }
    for (size_t i = 0; i < from->capacity; i++) {
        if (from->slots[i].sector == NULL) {
            continue;
        }
        SectorSlot *slot = slot_for(to, from->slots[i].number);
        if (slot->sector == NULL) {
            *slot = from->slots[i];
            from->slots[i].sector = NULL;
            to->count++;
        }
    }
    sector_map_clear(from);
    return true;
}

void sector_map_clear(SectorMap *map)
{
    for (size_t i = 0; i < map->capacity; i++) {
        free(map->slots[i].sector);
    }
    free(map->slots);
    *map = (SectorMap){0};
}

size_t sector_map_bytes(const SectorMap *map)
{
    return map->count * sizeof(Sector) + map->capacity * sizeof(SectorSlot);
}
