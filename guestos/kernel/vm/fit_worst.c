/*
 * Worst fit: the longest run, so that what is left is still of use. Soon no run is long.
 *
 * Whole stripes of swap come last. Otherwise the first few processes would break them all, and no
 * segment could have a chunk of the largest size.
 */
#include "vm/fit.h"

/* A run's size, or 0 if it holds a whole stripe. */
static int32_t appeal(const Map *map, const Mapent *run)
{
    return map->boundary != 0 && run->m_size >= map->boundary ? 0 : run->m_size;
}

/* Returns the run with the most appeal that has room, or NULL. */
static Mapent *choose(const Map *map, int32_t size)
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

const Fit worst_fit = {
    .about =
        {
            .name = "worst",
            .summary = "An allocation comes from the longest free run, but from a whole stripe of "
                       "swap only if nothing else fits.",
            .source = HERE,
        },
    .choose = choose,
};
