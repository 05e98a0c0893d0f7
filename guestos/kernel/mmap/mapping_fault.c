/*
 * Faults in a mapping. A touch loads the PTE, read-only unless the page can simply be written. Then
 * a write is a second fault, a protection fault: it copies a private page, or fills a file's hole.
 */
#include "mmap/mapping.h"

#include "kern/probe.h"
#include "kern/signal.h"
#include "vax/machine.h"
#include "vm/pagein.h"
#include "vm/vmmeter.h"

Wanted look_through(const MapSpace *space, const Mapping *mapping, uint32_t address)
{
    Wanted wanted = {
        .object = space->s_own, .page = private_page_at(space, address), .address = address};
    bool is_private = !(mapping->m_flags & M_SHARED);
    if (is_private && object_has(space->s_own, wanted.page)) {
        return wanted;
    }
    if ((mapping->m_flags & M_INHERITED) && object_has(space->s_inherited, wanted.page)) {
        wanted.object = space->s_inherited;
    } else if (mapping->m_object != NULL) {
        wanted.object = mapping->m_object;
        wanted.page = object_page_at(mapping, address);
    }
    return wanted;
}

/* A page of a file needs its sector first, since the pagedaemon cannot allocate one. */
static bool can_be_written(const Mapping *mapping, const Cmap *cluster)
{
    const Object *object = object_of(cluster);
    if (mapping->m_flags & M_SHARED) {
        return object->o_file == NULL || cluster->c_sector != 0;
    }
    return object == curproc->p_maps->s_own;
}

/* The kernel's own touch, in copyin or its kin, fails with the error instead. */
static int fail(uint32_t address, uint32_t pc, int error)
{
    if (pc < KERNBASE) {
        PROBE3(BAD_ACCESS, address, pc, SIGBUS);
        signal_trap(SIGBUS, 0);
    }
    return error;
}

int mapping_pagein(uint32_t address, uint32_t pc)
{
    const Mapping *mapping = mapping_at(curproc->p_maps, address);
    Wanted wanted;
    int error;
    do {
        wanted = look_through(curproc->p_maps, mapping, address);
        error = object_fetch(&wanted);
    } while (error == START_OVER);
    if (error != 0) {
        return fail(address, pc, error);
    }
    mapping_load(mapping, address, wanted.cluster, can_be_written(mapping, wanted.cluster));
    PROBE2(FAULT_DONE, address, cmtopg(wanted.cluster));
    return 0;
}

Cmap *mapping_make_private(MapSpace *to, uint32_t address, Cmap *source)
{
    const Object *from = object_of(source);
    if (from == to->s_inherited && from->o_count == 1) {
        mapped_page_unload(source);
        object_take_over(to->s_own, source);
        cnt.v_cowkeep += CLSIZE;
        return source;
    }
    if (!memory_available()) {
        return NULL;
    }
    Cmap *copy = object_allocate(to->s_own, private_page_at(to, address));
    move_bytes(frame_address(cmtopg(copy)), frame_address(cmtopg(source)), CLBYTES);
    copy->c_dirty = true;
    cnt.v_mapcopy += CLSIZE;
    return copy;
}

/* One step towards a writable page, from a valid one. Returns 0 or an errno. */
static int allow_write(const Mapping *mapping, uint32_t address, Cmap *cluster)
{
    if (can_be_written(mapping, cluster)) {
        mapping_load(mapping, address, cluster, true);
        return 0;
    }
    if (mapping->m_flags & M_SHARED) {
        return object_fill_hole(mapping->m_object, object_page_at(mapping, address));
    }
    Cmap *own = mapping_make_private(curproc->p_maps, address, cluster);
    if (own == NULL) {
        return memory_wait_or_die() ? 0 : EIO;
    }
    mapping_load(mapping, address, own, true);
    PROBE4(UNSHARE, address, cmtopg(own),
           own == cluster ? OBSERVER_UNSHARE_KEEP : OBSERVER_UNSHARE_COPY, curproc);
    return 0;
}

int mapping_make_writable(uint32_t address, uint32_t pc)
{
    const Mapping *mapping = mapping_at(curproc->p_maps, address);
    for (;;) {
        uint32_t entry = *mapped_pte(curproc, address);
        if (!(entry & PTE_VALID)) {
            int error = pagein(address, pc);
            if (error != 0) {
                return error;
            }
        } else if ((entry & PTE_PROTECTION_MASK) == DATA_PROTECTION) {
            return 0;
        } else {
            int error = allow_write(mapping, address & -CLBYTES, pgtocm(entry));
            if (error != 0) {
                return fail(address, pc, error);
            }
        }
    }
}
