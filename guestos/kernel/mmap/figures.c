/* What policies and vminfo are told of mappings. Nothing here changes anything. */
#include "mmap/mapping.h"

#include "kern/vminfo.h"

#include <sys/mman.h>

int32_t mappings_size(const Proc *process)
{
    MapSpace *space = process->p_maps;
    int32_t pages = 0;
    for (int index = 0; space != NULL && index < space->s_count; index++) {
        pages += (space->s_mappings[index].m_end - space->s_mappings[index].m_start) >> PGSHIFT;
    }
    return pages;
}

int32_t mappings_resident(const Proc *process)
{
    return process->p_maps != NULL ? process->p_maps->s_loaded * CLSIZE : 0;
}

static int32_t share_of(const Object *object)
{
    return object == NULL || object->o_file != NULL
               ? 0
               : (object->o_rssize + object->o_swap.dm_alloc) / object->o_count;
}

int32_t mappings_anonymous(const Proc *process)
{
    MapSpace *space = process->p_maps;
    if (space == NULL) {
        return 0;
    }
    int32_t pages = share_of(space->s_own) + share_of(space->s_inherited);
    for (Mapping *mapping = space->s_mappings; mapping < list_end(space); mapping++) {
        pages += share_of(mapping->m_object);
    }
    return pages;
}

void objects_summarise(struct vm_summary *summary)
{
    for (int index = 0; index < nobject; index++) {
        if (objects[index] != NULL) {
            summary->objects++;
            summary->object_resident += objects[index]->o_rssize;
            summary->object_swap += objects[index]->o_swap.dm_alloc;
        }
    }
}

bool mappings_describe(const Proc *process, int index, struct vm_mapping *record)
{
    if (process->p_maps == NULL || index >= process->p_maps->s_count) {
        return false;
    }
    const Mapping *mapping = &process->p_maps->s_mappings[index];
    const Object *object = mapping->m_object;
    *record = (struct vm_mapping){.address = mapping->m_start,
                                  .bytes = mapping->m_end - mapping->m_start,
                                  .protection = mapping->m_protection,
                                  .flags = mapping->m_flags & M_SHARED ? MAP_SHARED : MAP_PRIVATE};
    if (object == NULL || object->o_file == NULL) {
        record->flags |= MAP_ANON;
    } else {
        record->device = object->o_device;
        record->inode = object->o_inode;
        record->offset = mapping->m_first << CLSHIFT;
    }
    return true;
}

static void describe_mapped_page(const Proc *process, const Wanted *shown, struct vm_page *record)
{
    Cmap *cluster = object_find(shown->object, shown->page);
    *record = (struct vm_page){.address = shown->address, .segment = VM_MAPPED};
    if (cluster != NULL) {
        describe_frame(record, cluster, *mapped_pte(process, shown->address) & PTE_VALID,
                       mapped_page_use(cluster).modified);
    } else if (shown->object->o_file != NULL) {
        record->state = VM_PAGE_IN_FILE;
        record->place = shown->page;
    } else if (object_is_on_swap(shown->object, shown->page)) {
        record->state = VM_PAGE_ON_SWAP;
        record->place = dmap_locate(&shown->object->o_swap, shown->page * CLSIZE);
    } else {
        record->state = VM_PAGE_ZERO_FILL;
    }
}

bool mappings_next_page(const Proc *process, struct vm_page *record)
{
    MapSpace *space = process->p_maps;
    uint32_t address = record->address + CLBYTES;
    for (int index = 0; space != NULL && index < space->s_count; index++) {
        const Mapping *mapping = &space->s_mappings[index];
        if (address < mapping->m_end) {
            Wanted shown = look_through(space, mapping, MAX(address, mapping->m_start));
            describe_mapped_page(process, &shown, record);
            return true;
        }
    }
    return false;
}
