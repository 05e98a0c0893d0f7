/*
 * Some of an image's sectors, found by their numbers. An empty map is all zeros but for its pool.
 * A function that fails leaves the cause in errno: the host had no memory, or could not read back
 * its temporary file.
 */
#ifndef EMU_MEDIA_SECTOR_MAP_H
#define EMU_MEDIA_SECTOR_MAP_H

#include "emu/media/sector_pool.h"

typedef struct SectorChunk SectorChunk;

typedef struct SectorMap {
    SectorPool *pool;
    SectorChunk *chunks; /* in rising order */
    size_t chunk_count;
    size_t capacity;
    uint64_t count; /* of sectors */
} SectorMap;

/* Sectors that follow one another. */
typedef struct SectorRun {
    uint64_t first;
    size_t count;
} SectorRun;

/* Whether it has that sector. */
bool sector_map_has(const SectorMap *map, uint64_t number);

/* Reads bytes at an offset in the image. The map must have each sector that they touch. */
bool sector_map_read(const SectorMap *map, uint64_t offset, uint8_t *bytes, size_t size);

/* Adds copies of sectors, or replaces those that it has. A failure may leave some of them in. */
bool sector_map_put(SectorMap *map, SectorRun run, const uint8_t *bytes);

/*
 * Moves `*run` on to the next sectors that the map has, at most EXTENT_SECTORS of them. Start with
 * a run of zeros. False when there are no more.
 */
bool sector_map_next(const SectorMap *map, SectorRun *run);

/* Writes each sector to its place in a file. */
bool sector_map_write_file(const SectorMap *map, int descriptor);

/* Gives `to` a copy of each sector that it lacks. A failure may leave some of them in. */
bool sector_map_copy(SectorMap *to, const SectorMap *from);

/* The same, but empties `from`, which has the same pool. After a failure `from` is as it was. */
bool sector_map_absorb(SectorMap *to, SectorMap *from);

/* Returns everything to the pool, and leaves an empty map. */
void sector_map_clear(SectorMap *map);

/* What it takes, in memory and in the temporary file together. */
size_t sector_map_bytes(const SectorMap *map);

#endif
