/*
 * Where one image keeps the sectors that its file does not hold: those of an overlay and of the
 * past. They lie in cells of memory while a budget lasts, and beyond that in a temporary file.
 */
#ifndef EMU_MEDIA_SECTOR_POOL_H
#define EMU_MEDIA_SECTOR_POOL_H

#include "emu/media/image.h"
#include "emu/media/sector.h"

/* The temporary file is handed out in extents of so many sectors. What is not written is a hole. */
enum { EXTENT_SECTORS = 64, EXTENT_SIZE = EXTENT_SECTORS * SECTOR_SIZE };

typedef union SectorCell {
    uint8_t bytes[SECTOR_SIZE];
    union SectorCell
        *table[EXTENT_SECTORS]; /* for the pool's user: the cells of one extent's sectors */
    union SectorCell *next_free;
} SectorCell;

typedef struct CellSlab CellSlab;

typedef struct SectorPool {
    ImageBudget *budget; /* NULL if no limit applies */
    CellSlab *slabs;
    size_t slab_count;
    size_t fresh_cells; /* of the newest slab, never yet handed out */
    SectorCell *free_cells;

    int spill;              /* the temporary file, or -1 before it is needed */
    uint32_t extent_count;  /* they are numbered from 1 */
    uint32_t *free_extents; /* has room for all of them */
    uint32_t free_capacity;
    uint32_t free_count;
} SectorPool;

/* An empty pool. */
SectorPool sector_pool_create(ImageBudget *budget);

/* Frees every cell and extent, and gives the memory back to the budget. */
void sector_pool_destroy(SectorPool *pool);

/* Moves what the pool has taken to another budget, or with NULL to none. */
void sector_pool_set_budget(SectorPool *pool, ImageBudget *budget);

/* A cell with any contents. NULL if the host has no memory or, unless `overdraws`, the budget. */
SectorCell *sector_pool_take_cell(SectorPool *pool, bool overdraws);

/* Accepts NULL. */
void sector_pool_return_cell(SectorPool *pool, SectorCell *cell);

/* The number of an extent with any contents. 0 if the temporary file cannot be made. */
uint32_t sector_pool_take_extent(SectorPool *pool);

/* Accepts 0. */
void sector_pool_return_extent(SectorPool *pool, uint32_t extent);

/* These two move bytes at `offset` in an extent, and leave the cause of a failure in errno. */
bool sector_pool_read(const SectorPool *pool, uint32_t extent, size_t offset, void *bytes,
                      size_t size);
bool sector_pool_write(const SectorPool *pool, uint32_t extent, size_t offset, const void *bytes,
                       size_t size);

#endif
