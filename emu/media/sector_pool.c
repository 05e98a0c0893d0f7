#include "emu/media/sector_pool.h"

#include <errno.h>
#include <stdlib.h>

#include "emu/host/file.h"

enum { SLAB_CELLS = 512, FIRST_EXTENTS = 64 };

struct CellSlab {
    CellSlab *older;
    SectorCell cells[SLAB_CELLS];
};

SectorPool sector_pool_create(ImageBudget *budget)
{
    return (SectorPool){.budget = budget, .spill = -1};
}

void sector_pool_destroy(SectorPool *pool)
{
    sector_pool_set_budget(pool, NULL);
    while (pool->slabs != NULL) {
        CellSlab *older = pool->slabs->older;
        free(pool->slabs);
        pool->slabs = older;
    }
    host_file_close(pool->spill);
    free(pool->free_extents);
    *pool = sector_pool_create(NULL);
}

void sector_pool_set_budget(SectorPool *pool, ImageBudget *budget)
{
    const size_t bytes = pool->slab_count * sizeof(CellSlab);
    if (pool->budget != NULL) {
        pool->budget->used -= bytes;
    }
    pool->budget = budget;
    if (budget != NULL) {
        budget->used += bytes;
    }
}

static bool add_slab(SectorPool *pool, bool overdraws)
{
    ImageBudget *budget = pool->budget;
    if (budget != NULL && !overdraws && budget->used + sizeof(CellSlab) > IMAGE_BUDGET_BYTES) {
        return false;
    }
    CellSlab *slab = malloc(sizeof *slab);
    if (slab == NULL) {
        return false;
    }
    slab->older = pool->slabs;
    pool->slabs = slab;
    pool->slab_count++;
    pool->fresh_cells = SLAB_CELLS;
    if (budget != NULL) {
        budget->used += sizeof *slab;
    }
    return true;
}

SectorCell *sector_pool_take_cell(SectorPool *pool, bool overdraws)
{
    SectorCell *cell = pool->free_cells;
    if (cell != NULL) {
        pool->free_cells = cell->next_free;
        return cell;
    }
    if (pool->fresh_cells == 0 && !add_slab(pool, overdraws)) {
        return NULL;
    }
    return &pool->slabs->cells[SLAB_CELLS - pool->fresh_cells--];
}

void sector_pool_return_cell(SectorPool *pool, SectorCell *cell)
{
    if (cell != NULL) {
        cell->next_free = pool->free_cells;
        pool->free_cells = cell;
    }
}

uint32_t sector_pool_take_extent(SectorPool *pool)
{
    if (pool->free_count != 0) {
        return pool->free_extents[--pool->free_count];
    }
    if (pool->spill < 0) {
        pool->spill = host_temporary_file();
    }
    if (pool->spill < 0) {
        return 0;
    }
    if (pool->extent_count == pool->free_capacity) {
        const uint32_t capacity = 2 * pool->free_capacity + FIRST_EXTENTS;
        uint32_t *larger = calloc(capacity, sizeof *larger);
        if (larger == NULL) {
            return 0;
        }
        free(pool->free_extents);
        pool->free_extents = larger;
        pool->free_capacity = capacity;
    }
    return ++pool->extent_count;
}

void sector_pool_return_extent(SectorPool *pool, uint32_t extent)
{
    if (extent != 0) {
        pool->free_extents[pool->free_count++] = extent;
    }
}

static uint64_t start_of(uint32_t extent)
{
    return (uint64_t)(extent - 1) * EXTENT_SIZE;
}

bool sector_pool_read(const SectorPool *pool, uint32_t extent, size_t offset, void *bytes,
                      size_t size)
{
    size_t got = 0;
    errno = EIO;
    return host_file_read_at(pool->spill, start_of(extent) + offset, bytes, size, &got) &&
           got == size;
}

bool sector_pool_write(const SectorPool *pool, uint32_t extent, size_t offset, const void *bytes,
                       size_t size)
{
    return host_file_write_at(pool->spill, start_of(extent) + offset, bytes, size);
}
