/*
 * Worst fit: the longest run, so that what is left is still of use. Soon no run is long.
 *
 * Whole stripes of swap come last. Otherwise the first few processes would break them all, and no
 * segment could have a chunk of the largest size.
 */
#include "vm/fit.h"

#include <stddef.h>

static int32_t appeal(const Map *map, const Mapent *run)
{
    return map->boundary != 0 && run->m_size >= map->boundary ? 0 : run->m_size;
}

Mapent *worst_fit(const Map *map, int32_t size)
{
    Mapent *chosen = NULL;
    for (Mapent *run = map->runs; run->m_size != 0; run++) {
        if ((chosen == NULL || appeal(map, run) > appeal(map, chosen)) &&
            rmplace(map, run, size) != 0) {
            chosen = run;
        }
    }
    return chosen;
}
