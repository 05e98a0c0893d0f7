/*
 * A child's mappings. It shows the same objects, so only private pages need thought. fork copies
 * those of the parent's s_own. With fork=cow the parent first makes that object its s_inherited and
 * takes an empty one, so there is nothing to copy.
 *
 * A process has only one s_inherited, which keeps a fault short however often it forks. If nobody
 * else has the old one any more, its pages go back to s_own first. If somebody has, the new child
 * shares it too, and gets copies of the pages that were written since.
 */
#include "mmap/mapping.h"

#include "kern/probe.h"
#include "vm/cow.h"

/* Passes a private page of the current process to s_own of `to`. Returns 0 or EIO. */
static int pass_page(Proc *to, Object *from, uint32_t address)
{
    Wanted wanted = {
        .object = from, .page = private_page_at(to->p_maps, address), .address = address};
    while (object_has(from, wanted.page) && !object_has(to->p_maps->s_own, wanted.page)) {
        int error = object_fetch(&wanted);
        if (error == START_OVER) {
            continue;
        }
        if (error != 0) {
            return error;
        }
        const Cmap *own = mapping_make_private(to->p_maps, address, wanted.cluster);
        if (own == NULL && !memory_wait_or_die()) {
            return EIO;
        }
        if (own != NULL && to != curproc) {
            PROBE4(COPY, address, cmtopg(wanted.cluster), cmtopg(own), to);
        }
    }
    return 0;
}

/* The same for all of the mappings that have this flag. */
static bool pass_pages(Proc *to, Object *from, int flag)
{
    if (from->o_limit == 0) {
        return true;
    }
    MapSpace *space = to->p_maps;
    for (Mapping *mapping = space->s_mappings; mapping < list_end(space); mapping++) {
        for (uint32_t address = mapping->m_start;
             (mapping->m_flags & flag) && address < mapping->m_end; address += CLBYTES) {
            if (pass_page(to, from, address) != 0) {
                return false;
            }
        }
    }
    return true;
}

static void take_back_inherited(MapSpace *space)
{
    Object *inherited = space->s_inherited;
    if (pass_pages(curproc, inherited, M_INHERITED)) {
        mappings_unload(curproc);
        for (Mapping *mapping = space->s_mappings; mapping < list_end(space); mapping++) {
            mapping->m_flags &= ~M_INHERITED;
        }
        space->s_inherited = NULL;
        object_release(inherited, false);
    }
}

/* Gives an object the swap that the space's s_own must have. */
static bool reserve_like_own(MapSpace *space, Object *object)
{
    for (Mapping *mapping = space->s_mappings; mapping < list_end(space); mapping++) {
        if ((mapping->m_flags & M_RESERVED) && !mapping_reserve(space, mapping, object)) {
            return false;
        }
    }
    return true;
}

/* Without room for a fresh s_own it does nothing, and the child gets copies. */
static void set_own_aside(MapSpace *space)
{
    Object *fresh = object_create();
    if (fresh == NULL) {
        return;
    }
    if (!reserve_like_own(space, fresh)) {
        object_release(fresh, false);
        return;
    }
    mappings_unload(curproc);
    for (Mapping *mapping = space->s_mappings; mapping < list_end(space); mapping++) {
        mapping->m_flags |= mapping->m_flags & M_RESERVED ? M_INHERITED : 0;
    }
    space->s_inherited = space->s_own;
    space->s_own = fresh;
}

static bool has_private_pages(MapSpace *space)
{
    for (Mapping *mapping = space->s_mappings; mapping < list_end(space); mapping++) {
        if (mapping->m_flags & M_RESERVED) {
            return space->s_own->o_limit != 0;
        }
    }
    return false;
}

static void copy_list(MapSpace *to, const MapSpace *from)
{
    to->s_count = from->s_count;
    move_bytes(to->s_mappings, from->s_mappings, from->s_count * sizeof(Mapping));
    for (Mapping *mapping = to->s_mappings; mapping < list_end(to); mapping++) {
        if (mapping->m_object != NULL) {
            object_hold(mapping->m_object, mapping->m_flags & M_WRITER);
        }
    }
    to->s_inherited = from->s_inherited;
    if (to->s_inherited != NULL) {
        object_hold(to->s_inherited, false);
    }
}

int mappings_fork(Proc *child)
{
    MapSpace *space = curproc->p_maps;
    if (!mappings_create(child, space->s_top)) {
        return ENOMEM;
    }
    if (!reserve_like_own(space, child->p_maps->s_own)) {
        mappings_release(child);
        return ENOMEM;
    }
    if (copy_on_write && has_private_pages(space)) {
        if (space->s_inherited != NULL && space->s_inherited->o_count == 1) {
            take_back_inherited(space);
        }
        if (space->s_inherited == NULL) {
            set_own_aside(space);
        }
    }
    copy_list(child->p_maps, space);
    child->p_msize = curproc->p_msize;
    if (!pass_pages(child, space->s_own, M_RESERVED)) {
        mappings_release(child);
        return ENOMEM;
    }
    return 0;
}
