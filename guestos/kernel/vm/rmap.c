#include "vm/rmap.h"

#include "kern/systm.h"
#include "kern/tunable.h"
#include "vax/machine.h"
#include "vm/fit.h"
#include "vm/vmmeter.h"

#include <observer.h>

static const char *const fit_names[] = {
    [OBSERVER_FIT_FIRST] = "first",
    [OBSERVER_FIT_BEST] = "best",
    [OBSERVER_FIT_WORST] = "worst",
};

static Fit *const fits[] = {
    [OBSERVER_FIT_FIRST] = first_fit,
    [OBSERVER_FIT_BEST] = best_fit,
    [OBSERVER_FIT_WORST] = worst_fit,
};

CHOICE("fit", fit, fit_names, ANY_TIME, "which free run a resource map gives");

void rminit(Map *map, int capacity, int boundary)
{
    *map = (Map){
        .runs = nonpaged_allocate((capacity + 1) * sizeof(Mapent)),
        .capacity = capacity,
        .boundary = boundary,
    };
}

static void insert_run(Mapent *place, Mapent run)
{
    while (run.m_size != 0) {
        Mapent displaced = *place;
        *place++ = run;
        run = displaced;
    }
    *place = run;
}

static void remove_run(Mapent *place)
{
    for (; place->m_size != 0; place++) {
        place[0] = place[1];
    }
}

static int32_t run_end(const Mapent *run)
{
    return run->m_addr + run->m_size;
}

/* Takes [address, address + size) out of the free run that holds it. */
static void take(Map *map, Mapent *run, int32_t address, int32_t size)
{
    Mapent after = {address + size, run_end(run) - (address + size)};
    map->free -= size;
    if (address > run->m_addr) {
        run->m_size = address - run->m_addr;
        if (after.m_size != 0) {
            insert_run(run + 1, after);
        }
    } else if (after.m_size != 0) {
        *run = after;
    } else {
        remove_run(run);
    }
}

static void give(Map *map, int32_t address, int32_t size)
{
    Mapent *next = map->runs;
    while (next->m_size != 0 && next->m_addr < address) {
        next++;
    }
    int32_t previous_end = next > map->runs ? run_end(next - 1) : 0;
    if (address <= 0 || previous_end > address ||
        (next->m_size != 0 && address + size > next->m_addr)) {
        panic("rmfree: %d for %d is free already", address, size);
    }
    bool joins_next = next->m_size != 0 && address + size == next->m_addr;
    map->free += size;
    if (previous_end == address) {
        next[-1].m_size += size;
        if (joins_next) {
            next[-1].m_size += next->m_size;
            remove_run(next);
        }
    } else if (joins_next) {
        next->m_addr = address;
        next->m_size += size;
    } else {
        insert_run(next, (Mapent){address, size});
    }
}

int32_t rmplace(const Map *map, const Mapent *run, int32_t size)
{
    int32_t address = run->m_addr;
    if (map->boundary != 0 && (address & (map->boundary - 1)) + size > map->boundary) {
        address = ROUND_UP(address, map->boundary);
    }
    return address + size <= run_end(run) ? address : 0;
}

bool rmadd(Map *map, int32_t address, int32_t size)
{
    if (map->pieces == map->capacity) {
        return false;
    }
    map->pieces++;
    map->size += size;
    give(map, address, size);
    return true;
}

int32_t rmalloc(Map *map, int32_t size)
{
    if (map->pieces == map->capacity || (map->boundary != 0 && size > map->boundary)) {
        return 0;
    }
    Mapent *run = fits[fit](map, size);
    if (run == NULL) {
        cnt.v_rmfrag += map->free >= size;
        return 0;
    }
    int32_t address = rmplace(map, run, size);
    take(map, run, address, size);
    map->pieces++;
    return address;
}

int32_t rmscattered(const Map *map)
{
    int32_t longest = 0;
    int32_t whole = 0;
    for (const Mapent *run = map->runs; run->m_size != 0; run++) {
        longest = MAX(longest, run->m_size);
        if (map->boundary != 0) {
            whole += MAX((run_end(run) & -map->boundary) - ROUND_UP(run->m_addr, map->boundary), 0);
        }
    }
    return map->free - (map->boundary != 0 ? whole : longest);
}

bool rmextend(Map *map, int32_t end, int32_t more)
{
    for (Mapent *run = map->runs; run->m_size != 0 && run->m_addr <= end; run++) {
        if (run->m_addr == end && run->m_size >= more) {
            take(map, run, end, more);
            return true;
        }
    }
    return false;
}

void rmtrim(Map *map, int32_t address, int32_t size)
{
    give(map, address, size);
}

void rmfree(Map *map, int32_t address, int32_t size)
{
    give(map, address, size);
    map->pieces--;
}
