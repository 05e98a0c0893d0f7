/* First fit, as in 4.3BSD. The search is short, and large runs survive at the map's far end. */
#include "vm/fit.h"

#include <stddef.h>

Mapent *first_fit(const Map *map, int32_t size)
{
    for (Mapent *run = map->runs; run->m_size != 0; run++) {
        if (run->m_size >= size && rmplace(map, run, size) != 0) {
            return run;
        }
    }
    return NULL;
}
