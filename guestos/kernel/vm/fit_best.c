/* Best fit: the shortest run that will do. It spares the long runs, and leaves slivers. */
#include "vm/fit.h"

/* Returns the shortest run that has room, or NULL. */
static Mapent *choose(const Map *map, int32_t size)
{
    Mapent *chosen = NULL;
    for (Mapent *run = map->runs; run->m_size != 0; run++) {
        if ((chosen == NULL || run->m_size < chosen->m_size) && rmplace(map, run, size) != 0) {
            chosen = run;
        }
    }
    return chosen;
}

const Fit best_fit = {
    .about =
        {
            .name = "best",
            .summary = "An allocation comes from the shortest free run that is long enough.",
            .source = HERE,
        },
    .choose = choose,
};
