#include "emu/media/sector_map.h"

#include <stdlib.h>

#include "emu/host/file.h"

enum { FIRST_CAPACITY = 16 };

/*
 * The sectors that a map has of one aligned run of EXTENT_SECTORS. Each lies in its cell if it has
 * one, and else at its place in the extent.
 */
struct SectorChunk {
    uint64_t number;
    uint64_t present;  /* a bit for each sector */
    SectorCell *cells; /* a table, or NULL */
    uint32_t extent;   /* or 0 */
};

/* The index of the first chunk whose number is not below `number`. */
static size_t index_from(const SectorMap *map, uint64_t number)
{
    size_t low = 0;
    size_t high = map->chunk_count;
    while (low < high) {
        const size_t middle = low + (high - low) / 2;
        if (map->chunks[middle].number < number) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

/* NULL if the map does not have it. */
static SectorChunk *find_chunk(const SectorMap *map, uint64_t number)
{
    const size_t index = index_from(map, number);
    return index < map->chunk_count && map->chunks[index].number == number ? &map->chunks[index]
                                                                           : NULL;
}

static bool has_bit(uint64_t bits, size_t index)
{
    return (bits >> index & 1) != 0;
}

static SectorCell *cell_of(const SectorChunk *chunk, size_t index)
{
    return chunk->cells != NULL ? chunk->cells->table[index] : NULL;
}

/* How many sectors from `index` on, and before `end`, have no cell. */
static size_t count_without_cells(const SectorChunk *chunk, size_t index, size_t end)
{
    size_t count = 0;
    while (index + count < end && cell_of(chunk, index + count) == NULL) {
        count++;
    }
    return count;
}

bool sector_map_has(const SectorMap *map, uint64_t number)
{
    const SectorChunk *chunk = find_chunk(map, number / EXTENT_SECTORS);
    return chunk != NULL && has_bit(chunk->present, number % EXTENT_SECTORS);
}

bool sector_map_read(const SectorMap *map, uint64_t offset, uint8_t *bytes, size_t size)
{
    for (size_t done = 0; done < size;) {
        const SectorChunk *chunk = &map->chunks[index_from(map, (offset + done) / EXTENT_SIZE)];
        const size_t start = (size_t)((offset + done) % EXTENT_SIZE);
        const size_t index = start / SECTOR_SIZE;
        const SectorCell *cell = cell_of(chunk, index);
        const size_t sectors = cell != NULL ? 1 : count_without_cells(chunk, index, EXTENT_SECTORS);
        const size_t room = (index + sectors) * SECTOR_SIZE - start;
        const size_t part = size - done < room ? size - done : room;
        if (cell != NULL) {
            memcpy(bytes + done, cell->bytes + start % SECTOR_SIZE, part);
        } else if (!sector_pool_read(map->pool, chunk->extent, start, bytes + done, part)) {
            return false;
        }
        done += part;
    }
    return true;
}

/* Adding sectors */

static bool reserve_chunks(SectorMap *map, size_t count)
{
    if (count <= map->capacity) {
        return true;
    }
    const size_t capacity = count + count / 2 + FIRST_CAPACITY;
    SectorChunk *larger = realloc(map->chunks, capacity * sizeof *larger);
    if (larger == NULL) {
        return false;
    }
    map->chunks = larger;
    map->capacity = capacity;
    return true;
}

/* Finds a chunk, or adds it empty. NULL on failure. */
static SectorChunk *have_chunk(SectorMap *map, uint64_t number)
{
    const size_t index = index_from(map, number);
    if (index == map->chunk_count || map->chunks[index].number != number) {
        if (!reserve_chunks(map, map->chunk_count + 1)) {
            return NULL;
        }
        SectorChunk *chunk = &map->chunks[index];
        memmove(chunk + 1, chunk, (map->chunk_count++ - index) * sizeof *chunk);
        *chunk = (SectorChunk){.number = number};
    }
    return &map->chunks[index];
}

static bool put_in_cell(SectorPool *pool, SectorChunk *chunk, size_t index, const uint8_t *bytes,
                        bool overdraws)
{
    if (chunk->cells == NULL) {
        chunk->cells = sector_pool_take_cell(pool, overdraws);
        if (chunk->cells == NULL) {
            return false;
        }
        *chunk->cells = (SectorCell){.table = {NULL}};
    }
    SectorCell **cell = &chunk->cells->table[index];
    if (*cell == NULL) {
        *cell = sector_pool_take_cell(pool, overdraws);
    }
    if (*cell != NULL) {
        memcpy((*cell)->bytes, bytes, SECTOR_SIZE);
    }
    return *cell != NULL;
}

static bool put_in_extent(SectorPool *pool, SectorChunk *chunk, size_t index, size_t count,
                          const uint8_t *bytes)
{
    if (chunk->extent == 0) {
        chunk->extent = sector_pool_take_extent(pool);
    }
    return chunk->extent != 0 &&
           sector_pool_write(pool, chunk->extent, index * SECTOR_SIZE, bytes, count * SECTOR_SIZE);
}

/*
 * Stores the sector at `index`, and any before `end` that can go with it, and returns how many.
 * Where the temporary file fails, it is better to pass the budget than to lose a write.
 */
static size_t store(SectorPool *pool, SectorChunk *chunk, size_t index, size_t end,
                    const uint8_t *bytes)
{
    if (put_in_cell(pool, chunk, index, bytes, false)) {
        return 1;
    }
    const size_t count = count_without_cells(chunk, index, end);
    if (put_in_extent(pool, chunk, index, count, bytes)) {
        return count;
    }
    return put_in_cell(pool, chunk, index, bytes, true) ? 1 : 0;
}

bool sector_map_put(SectorMap *map, SectorRun run, const uint8_t *bytes)
{
    for (size_t done = 0; done < run.count;) {
        SectorChunk *chunk = have_chunk(map, (run.first + done) / EXTENT_SECTORS);
        const size_t index = (size_t)((run.first + done) % EXTENT_SECTORS);
        const size_t wanted = index + run.count - done;
        const size_t end = wanted < EXTENT_SECTORS ? wanted : EXTENT_SECTORS;
        const size_t count =
            chunk != NULL ? store(map->pool, chunk, index, end, bytes + done * SECTOR_SIZE) : 0;
        if (count == 0) {
            return false;
        }
        for (size_t i = index; i < index + count; i++) {
            map->count += !has_bit(chunk->present, i);
            chunk->present |= UINT64_C(1) << i;
        }
        done += count;
    }
    return true;
}

/* Whole maps */

/* Clears the lowest row of set bits, which must exist, and returns it as sectors of a chunk. */
static SectorRun take_run(const SectorChunk *chunk, uint64_t *bits)
{
    const size_t index = (size_t)__builtin_ctzll(*bits);
    SectorRun run = {.first = chunk->number * EXTENT_SECTORS + index};
    for (size_t i = index; i < EXTENT_SECTORS && has_bit(*bits, i); i++) {
        *bits &= ~(UINT64_C(1) << i);
        run.count++;
    }
    return run;
}

bool sector_map_next(const SectorMap *map, SectorRun *run)
{
    const uint64_t from = run->first + run->count;
    for (size_t i = index_from(map, from / EXTENT_SECTORS); i < map->chunk_count; i++) {
        const SectorChunk *chunk = &map->chunks[i];
        const uint64_t skipped = chunk->number == from / EXTENT_SECTORS ? from % EXTENT_SECTORS : 0;
        uint64_t bits = chunk->present >> skipped << skipped;
        if (bits != 0) {
            *run = take_run(chunk, &bits);
            return true;
        }
    }
    return false;
}

bool sector_map_write_file(const SectorMap *map, int descriptor)
{
    for (SectorRun run = {0}; sector_map_next(map, &run);) {
        uint8_t bytes[EXTENT_SIZE];
        if (!sector_map_read(map, run.first * SECTOR_SIZE, bytes, run.count * SECTOR_SIZE) ||
            !host_file_write_at(descriptor, run.first * SECTOR_SIZE, bytes,
                                run.count * SECTOR_SIZE)) {
            return false;
        }
    }
    return true;
}

static bool copy_chunk(SectorMap *to, const SectorMap *from, const SectorChunk *chunk)
{
    const SectorChunk *existing = find_chunk(to, chunk->number);
    for (uint64_t bits = chunk->present & ~(existing != NULL ? existing->present : 0); bits != 0;) {
        uint8_t bytes[EXTENT_SIZE];
        const SectorRun run = take_run(chunk, &bits);
        if (!sector_map_read(from, run.first * SECTOR_SIZE, bytes, run.count * SECTOR_SIZE) ||
            !sector_map_put(to, run, bytes)) {
            return false;
        }
    }
    return true;
}

bool sector_map_copy(SectorMap *to, const SectorMap *from)
{
    for (size_t i = 0; i < from->chunk_count; i++) {
        if (!copy_chunk(to, from, &from->chunks[i])) {
            return false;
        }
    }
    return true;
}

/* Moves to `to`, which has room for them, the `count` chunks that only `from` has. */
static void move_chunks(SectorMap *to, SectorMap *from, size_t count)
{
    size_t unmoved = to->chunk_count;
    to->chunk_count += count;
    for (size_t i = from->chunk_count; count != 0;) {
        SectorChunk *chunk = &from->chunks[--i];
        for (; unmoved != 0 && to->chunks[unmoved - 1].number > chunk->number; unmoved--) {
            to->chunks[unmoved + count - 1] = to->chunks[unmoved - 1];
        }
        if (unmoved == 0 || to->chunks[unmoved - 1].number != chunk->number) {
            to->chunks[unmoved + --count] = *chunk;
            to->count += (uint64_t)__builtin_popcountll(chunk->present);
            *chunk = (SectorChunk){0};
        }
    }
}

bool sector_map_absorb(SectorMap *to, SectorMap *from)
{
    size_t lacking = 0;
    for (size_t i = 0; i < from->chunk_count; i++) {
        if (find_chunk(to, from->chunks[i].number) == NULL) {
            lacking++;
        } else if (!copy_chunk(to, from, &from->chunks[i])) {
            return false;
        }
    }
    if (!reserve_chunks(to, to->chunk_count + lacking)) {
        return false;
    }
    move_chunks(to, from, lacking);
    sector_map_clear(from);
    return true;
}

void sector_map_clear(SectorMap *map)
{
    for (size_t i = 0; i < map->chunk_count; i++) {
        const SectorChunk *chunk = &map->chunks[i];
        for (size_t index = 0; chunk->cells != NULL && index < EXTENT_SECTORS; index++) {
            sector_pool_return_cell(map->pool, chunk->cells->table[index]);
        }
        sector_pool_return_cell(map->pool, chunk->cells);
        sector_pool_return_extent(map->pool, chunk->extent);
    }
    free(map->chunks);
    *map = (SectorMap){.pool = map->pool};
}

size_t sector_map_bytes(const SectorMap *map)
{
    const uint64_t bytes =
        (map->count + map->chunk_count) * SECTOR_SIZE + map->capacity * sizeof(SectorChunk);
    return bytes < SIZE_MAX / 2 ? (size_t)bytes : SIZE_MAX / 2;
}
