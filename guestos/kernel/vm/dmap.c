/*
 * The swap that belongs to a data or stack segment. The dmap and its doubling chunks are
 * Berkeley's.
 *
 * A map lists the swap address of each chunk. A chunk's size follows from its index, so a page's
 * place is found by arithmetic alone, and no PTE has to hold a swap address. When a segment grows
 * or shrinks, whole chunks are added or freed at the end. Only swap=lazy and mappings leave gaps.
 *
 * Nothing here sleeps.
 */
#include "vm/dmap.h"

#include "kern/tunable.h"
#include "vax/machine.h"
#include "vm/space.h"
#include "vm/swap.h"
#include "vm/swap_lazy.h"

/* No chunk is smaller than a transfer, so an aligned kluster never spans two. */
TUNABLE(dmmin, 32, KLMAX_PAGES, 1024, BOOT_ONLY, "sectors in a segment's first chunk of swap");
TUNABLE(dmmax, AUTOMATIC, 1024, 4096, BOOT_ONLY, "sectors in its largest, and in a stripe");
TUNABLE(dmtext, 1024, KLMAX_PAGES, 1024, BOOT_ONLY, "sectors in a text's chunk of swap");

void dmap_init(void)
{
    if (dmmax == AUTOMATIC) {
        dmmax = MAX(1024, MIN((int32_t)physmem / 16, 4096));
    }
    dmmin = power_of_two_below(dmmin);
    dmmax = power_of_two_below(dmmax);
    dmtext = power_of_two_below(dmtext);
}

int dmap_chunk_size(int chunk)
{
    int size = dmmin;
    for (; chunk > 0 && size < dmmax; chunk--) {
        size *= 2;
    }
    return size;
}

int dmap_capacity(void)
{
    int pages = 0;
    for (int chunk = 0; chunk < NDMAP; chunk++) {
        pages += dmap_chunk_size(chunk);
    }
    return pages;
}

/* How many chunks a map with no gaps has. */
static int count_chunks(const Dmap *map)
{
    int count = 0;
    while (count < NDMAP && map->dm_map[count] != 0) {
        count++;
    }
    return count;
}

void dmap_free_chunk(Dmap *map, int chunk)
{
    int size = dmap_chunk_size(chunk);
    swap_free(map->dm_map[chunk], size);
    map->dm_map[chunk] = 0;
    map->dm_alloc -= size;
}

/* Frees the chunks that start at or beyond this page. */
static void shrink(Dmap *map, int pages)
{
    int start = 0;
    int left = map->dm_alloc;
    for (int chunk = 0, size = dmmin; left > 0;
         chunk++, start += size, size = MIN(2 * size, dmmax)) {
        if (map->dm_map[chunk] == 0) {
            continue;
        }
        left -= size;
        if (start >= pages) {
            dmap_free_chunk(map, chunk);
        }
    }
}

bool dmap_resize(Dmap *map, int pages)
{
    int before = map->dm_alloc;
    if (lazy_swap && pages > segment_max_bytes() / NBPG) {
        return false;
    }
    if (pages <= before || lazy_swap) {
        shrink(map, pages);
        return true;
    }
    for (int chunk = count_chunks(map); map->dm_alloc < pages; chunk++) {
        int size = dmap_chunk_size(chunk);
        int32_t address = chunk < NDMAP ? swap_allocate(size) : 0;
        if (address == 0) {
            shrink(map, before);
            return false;
        }
        map->dm_map[chunk] = address;
        map->dm_alloc += size;
    }
    return true;
}

int32_t dmap_locate(const Dmap *map, int page)
{
    const int32_t *chunk = map->dm_map;
    for (int size = dmmin; size < dmmax; size *= 2, chunk++) {
        if (page < size) {
            return *chunk + page;
        }
        page -= size;
    }
    return chunk[page / dmmax] + (page & (dmmax - 1));
}

int dmap_chunk_of(int page, int *start)
{
    int chunk = 0;
    *start = 0;
    for (int size = dmmin; page >= *start + size; size = MIN(2 * size, dmmax)) {
        *start += size;
        chunk++;
    }
    return chunk;
}

int dmap_slack(const Dmap *map, int pages)
{
    int start;
    int last = dmap_chunk_of(pages - 1, &start);
    return map->dm_map[last] != 0 ? start + dmap_chunk_size(last) - pages : 0;
}

bool dmap_provide(Dmap *map, int page)
{
    int start;
    int chunk = dmap_chunk_of(page, &start);
    if (map->dm_map[chunk] == 0) {
        int size = dmap_chunk_size(chunk);
        map->dm_map[chunk] = swap_allocate(size);
        map->dm_alloc += map->dm_map[chunk] != 0 ? size : 0;
    }
    return map->dm_map[chunk] != 0;
}

bool dmap_renew(Dmap *map, int chunk)
{
    if (lazy_swap) {
        map->dm_map[chunk] = 0;
        map->dm_alloc -= dmap_chunk_size(chunk);
        return true;
    }
    int32_t address = swap_allocate(dmap_chunk_size(chunk));
    if (address != 0) {
        map->dm_map[chunk] = address;
    }
    return address != 0;
}
