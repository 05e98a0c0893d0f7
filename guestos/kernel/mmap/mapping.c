/* The list of a process's mappings. Only the process itself changes it. */
#include "mmap/mapping.h"

#include "vax/context.h"
#include "vm/space.h"

#include <sys/mman.h>

Mapping *mapping_at(MapSpace *space, uint32_t address)
{
    if (space == NULL) {
        return NULL;
    }
    for (Mapping *mapping = space->s_mappings; mapping < list_end(space); mapping++) {
        if (address < mapping->m_end) {
            return address >= mapping->m_start ? mapping : NULL;
        }
    }
    return NULL;
}

bool is_mapped(uint32_t address)
{
    return mapping_at(curproc->p_maps, address) != NULL;
}

uint32_t mapped_bytes(uint32_t address, bool write)
{
    uint32_t end = address;
    for (const Mapping *mapping; (mapping = mapping_at(curproc->p_maps, end)) != NULL &&
                                 (mapping->m_protection & (write ? PROT_WRITE : ~0)) != 0;) {
        end = mapping->m_end;
    }
    return end - address;
}

/* One page stays unmapped between them, so that a stack which overflows is noticed. */
int32_t mappings_stack_room(const Proc *process)
{
    return process->p_maps == NULL ? P1PAGES
                                   : (USRSTACK - CLBYTES - process->p_maps->s_top) >> PGSHIFT;
}

bool mappings_create(Proc *process, uint32_t top)
{
    MapSpace *space = bookkeeping_allocate();
    if (space == NULL) {
        return false;
    }
    space->s_top = top;
    space->s_own = object_create();
    if (space->s_own == NULL) {
        bookkeeping_free(space);
        return false;
    }
    process->p_maps = space;
    return true;
}

uint32_t mappings_find_room(const MapSpace *space, uint32_t bytes)
{
    uint32_t end = space->s_top;
    for (int index = space->s_count - 1; index >= 0 && end - space->s_mappings[index].m_end < bytes;
         index--) {
        end = space->s_mappings[index].m_start;
    }
    return end - (space->s_top - segment_max_bytes()) >= bytes ? end - bytes : 0;
}

static uint32_t bytes_from(const MapSpace *space, const Mapping *mapping)
{
    return (space->s_mappings + space->s_count - mapping) * sizeof *mapping;
}

/* Leaves a copy of the mapping at `place` after it. */
static void open_slot(MapSpace *space, Mapping *place)
{
    move_bytes(place + 1, place, bytes_from(space, place));
    space->s_count++;
}

/* The mapping leaves the list before its object is let go, since that may sleep. */
static void close_slot(MapSpace *space, Mapping *place)
{
    Object *object = place->m_object;
    bool writer = place->m_flags & M_WRITER;
    move_bytes(place, place + 1, bytes_from(space, place + 1));
    space->s_count--;
    if (object != NULL) {
        object_release(object, writer);
    }
}

static bool split_at(MapSpace *space, uint32_t address)
{
    Mapping *lower = mapping_at(space, address);
    if (lower == NULL || lower->m_start == address) {
        return true;
    }
    if (space->s_count == MAX_MAPPINGS) {
        return false;
    }
    open_slot(space, lower);
    lower[1].m_first = object_page_at(lower, address);
    lower[1].m_start = address;
    lower->m_end = address;
    if (lower->m_object != NULL) {
        object_hold(lower->m_object, lower->m_flags & M_WRITER);
    }
    return true;
}

bool mappings_split(MapSpace *space, uint32_t start, uint32_t end)
{
    return split_at(space, start) && split_at(space, end);
}

void mappings_insert(const Mapping *mapping)
{
    MapSpace *space = curproc->p_maps;
    Mapping *place = space->s_mappings;
    while (bytes_from(space, place) != 0 && place->m_start < mapping->m_start) {
        place++;
    }
    open_slot(space, place);
    *place = *mapping;
    mapping_unload(curproc, place);
}

static void discard_private_pages(const MapSpace *space, const Mapping *mapping)
{
    int32_t first = private_page_at(space, mapping->m_end - 1);
    int32_t limit = private_page_at(space, mapping->m_start) + 1;
    object_visit(space->s_own, first, limit, object_discard_page);
    for (int32_t page = first; page < limit && space->s_own->o_swap.dm_alloc != 0; page++) {
        object_set_on_swap(space->s_own, page, false);
    }
}

/* Taking all access away first clears its PTEs. */
void mappings_remove(uint32_t start, uint32_t end)
{
    MapSpace *space = curproc->p_maps;
    for (int index = space->s_count - 1; index >= 0; index--) {
        Mapping *mapping = &space->s_mappings[index];
        if (mapping->m_start >= start && mapping->m_end <= end) {
            mapping->m_protection = PROT_NONE;
            mapping_unload(curproc, mapping);
            if (!(mapping->m_flags & M_SHARED)) {
                discard_private_pages(space, mapping);
            }
            close_slot(space, mapping);
        }
    }
}

bool mapping_reserve(const MapSpace *space, Mapping *mapping, Object *own)
{
    if (!object_reserve(own, private_page_at(space, mapping->m_end - 1),
                        private_page_at(space, mapping->m_start) + 1)) {
        return false;
    }
    mapping->m_flags |= M_RESERVED;
    return true;
}

static bool continues(const Mapping *upper, const Mapping *lower)
{
    return upper->m_start == lower->m_end && upper->m_object == lower->m_object &&
           upper->m_protection == lower->m_protection && upper->m_flags == lower->m_flags &&
           (upper->m_object == NULL || upper->m_first == object_page_at(lower, lower->m_end));
}

static void join_neighbours(MapSpace *space)
{
    for (int index = space->s_count - 1; index > 0; index--) {
        Mapping *upper = &space->s_mappings[index];
        if (continues(upper, upper - 1)) {
            upper[-1].m_end = upper->m_end;
            close_slot(space, upper);
        }
    }
}

static bool any_has(MapSpace *space, uint32_t start, uint32_t end, int flag)
{
    for (Mapping *mapping = space->s_mappings; mapping < list_end(space); mapping++) {
        if ((mapping->m_flags & flag) && mapping->m_start < end && mapping->m_end > start) {
            return true;
        }
    }
    return false;
}

static void free_unneeded_swap(MapSpace *space)
{
    Dmap *map = &space->s_own->o_swap;
    uint32_t end = space->s_top;
    for (int chunk = 0; chunk < NDMAP; chunk++) {
        uint32_t start = end - dmap_chunk_size(chunk) * NBPG;
        if (map->dm_map[chunk] != 0 && !any_has(space, start, end, M_RESERVED)) {
            dmap_free_chunk(map, chunk);
        }
        end = start;
    }
}

static void drop_inherited(MapSpace *space)
{
    Object *inherited = space->s_inherited;
    space->s_inherited = NULL;
    if (inherited != NULL) {
        object_release(inherited, false);
    }
}

/* The page table stays as large as it has been, as it does when the heap shrinks. */
void mappings_tidy(void)
{
    MapSpace *space = curproc->p_maps;
    if (space->s_count == 0) {
        mappings_release(curproc);
        return;
    }
    join_neighbours(space);
    free_unneeded_swap(space);
    if (!any_has(space, 0, space->s_top, M_INHERITED)) {
        drop_inherited(space);
    }
    curproc->p_msize = (USRSTACK - space->s_mappings[0].m_start) >> PGSHIFT;
    context_load_regions(curproc);
}

/* Private memory goes first: a file may have to be waited for, and its holder may need memory. */
void mappings_release(Proc *process)
{
    MapSpace *space = process->p_maps;
    if (process == curproc) {
        for (Mapping *mapping = space->s_mappings; mapping < list_end(space); mapping++) {
            mapping->m_protection = PROT_NONE;
        }
        mappings_unload(process);
    }
    process->p_maps = NULL;
    process->p_msize = 0;
    if (process == curproc) {
        context_load_regions(process);
    }
    object_release(space->s_own, false);
    drop_inherited(space);
    while (space->s_count > 0) {
        close_slot(space, &space->s_mappings[space->s_count - 1]);
    }
    bookkeeping_free(space);
}

void mappings_swap_out(Proc *process)
{
    MapSpace *space = process->p_maps;
    mappings_unload(process);
    object_visit(space->s_own, 0, ALL_PAGES, object_push_page);
    if (space->s_inherited != NULL) {
        object_visit(space->s_inherited, 0, ALL_PAGES, object_push_page);
    }
    for (Mapping *mapping = space->s_mappings; mapping < list_end(space); mapping++) {
        if (mapping->m_object != NULL) {
            object_visit(mapping->m_object, mapping->m_first,
                         object_page_at(mapping, mapping->m_end), object_push_page);
        }
    }
}
