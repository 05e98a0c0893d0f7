/* First fit, as in 4.3BSD. The search is short, and large runs survive at the map's far end. */
#include "vm/fit.h"

/* Returns the lowest run that has room, or NULL. */
static Mapent *choose(const Map *map, int32_t size)
{
    for (Mapent *run = map->runs; run->m_size != 0; run++) {
        if (run->m_size >= size && rmplace(map, run, size) != 0) {
            return run;
        }
    }
    return NULL;
}

const Fit first_fit = {
    .about =
        {
            .name = "first",
            .summary = "An allocation comes from the lowest free run that is long enough.",
            .source = HERE,
        },
    .choose = choose,
};
