/*
 * Resource maps, which hand out swap space and runs of Userptmap. The structure and the names come
 * from Berkeley's kernel, which has them from Bell Labs' UNIX.
 *
 * A map is an array of free runs in order of address. Allocating cuts a piece out of one run, which
 * the fit policy chooses. Freeing puts a run back in its place, joined to any that it touches, so
 * two free runs are never adjacent. Nothing here sleeps.
 */
#include "vm/rmap.h"

#include "kern/systm.h"
#include "vax/machine.h"
#include "vm/fit.h"
#include "vm/vmmeter.h"

void rminit(Map *map, int capacity, int boundary)
{
    *map = (Map){
        .runs = nonpaged_allocate((capacity + 1) * sizeof(Mapent)),
        .capacity = capacity,
        .boundary = boundary,
    };
}

/* Puts a run at this place, and moves the later ones up. */
static void insert_run(Mapent *place, Mapent run)
{
    while (run.m_size != 0) {
        Mapent displaced = *place;
        *place++ = run;
        run = displaced;
    }
    *place = run;
}

/* Removes the run at this place, and moves the later ones down. */
static void remove_run(Mapent *place)
{
    for (; place->m_size != 0; place++) {
        place[0] = place[1];
    }
}

/* The first address past a run. */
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

/* Makes [address, address + size) free. It is a panic if any of it is free already. */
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
    Mapent *run = chosen_fit()->choose(map, size);
    if (run == NULL) {
        cnt.v_rmfrag += map->free >= size;
        return 0;
    }
    int32_t address = rmplace(map, run, size);
    take(map, run, address, size);
    map->pieces++;
    return address;
}

int32_t rmlongest(const Map *map)
{
    int32_t longest = 0;
    for (const Mapent *run = map->runs; run->m_size != 0; run++) {
        longest = MAX(longest, run->m_size);
    }
    return longest;
}

int32_t rmscattered(const Map *map)
{
    if (map->boundary == 0) {
        return map->free - rmlongest(map);
    }
    int32_t whole = 0;
    for (const Mapent *run = map->runs; run->m_size != 0; run++) {
        whole += MAX((run_end(run) & -map->boundary) - ROUND_UP(run->m_addr, map->boundary), 0);
    }
    return map->free - whole;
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
