#include "emu/observe/mappings.h"

#include <stdio.h>
#include <stdlib.h>

#include "mmu/bytes.h"

/* Reading */

static void name_object(Object *object)
{
    const DiskPlace disk = model_disk_place(object->device);
    if (object->inode == 0) {
        snprintf(object->name, sizeof object->name, "anonymous object %u", object->serial);
    } else {
        snprintf(object->name, sizeof object->name, "inode %u of %s%c", object->inode, disk.unit,
                 disk.partition);
    }
}

bool kernel_read_object(const Kernel *kernel, uint32_t slot, Object *object)
{
    const Tables *tables = &kernel->tables;
    const uint32_t address = slot < tables->object_slots
                                 ? system_long(kernel->machine, tables->objects + slot * SIZE_LONG)
                                 : 0;
    object->used = false;
    if (address == 0) {
        return false;
    }
    Record record;
    kernel_read_record(kernel, OBSERVER_STRUCT_OBJECT, address, 0, &record);
    *object = (Object){
        .used = true,
        .slot = slot,
        .address = address,
        .serial = kernel_field(kernel, &record, OBSERVER_O_SERIAL),
        .device = kernel_field(kernel, &record, OBSERVER_O_DEVICE),
        .inode = kernel_field(kernel, &record, OBSERVER_O_INODE),
        .users = kernel_field(kernel, &record, OBSERVER_O_COUNT),
        .writers = kernel_field(kernel, &record, OBSERVER_O_WRITERS),
        .clusters = kernel_field(kernel, &record, OBSERVER_O_CLUSTERS),
        .resident_pages = kernel_field(kernel, &record, OBSERVER_O_RSSIZE),
        .first_user = NO_INDEX,
    };
    const ObserverField bitmap = kernel->layout.fields[OBSERVER_O_WRITTEN];
    const ObserverField chunks = kernel->layout.fields[OBSERVER_O_SWAP];
    for (uint32_t i = 0; i < BITMAP_PARTS && (i + 1) * SIZE_LONG <= bitmap.size; i++) {
        object->bitmap[i] = load_little(record.bytes + bitmap.offset + i * SIZE_LONG, SIZE_LONG);
    }
    decode_chunks(object->chunks, record.bytes + chunks.offset, chunks.size);
    name_object(object);
    return true;
}

/* Returns the slot of the object at a guest's address, or NO_INDEX, and notes who uses it. */
static uint32_t claim_object(Model *model, Process *process, uint32_t address)
{
    for (uint32_t slot = 0; slot < model->object_slots && address != 0; slot++) {
        Object *object = &model->objects[slot];
        if (object->used && object->address == address) {
            object->first_user =
                object->first_user == NO_INDEX ? process->slot : object->first_user;
            return slot;
        }
    }
    process->maps.is_damaged |= address != 0;
    return NO_INDEX;
}

static bool fits_after(const Process *process, const Mapping *mapping, uint32_t previous_end)
{
    return (mapping->start | mapping->end) % CLUSTER_BYTES == 0 && mapping->start >= previous_end &&
           mapping->start < mapping->end && mapping->end <= process->maps.top &&
           process_segment(process, mapping->start) == USE_MAPPED &&
           process_segment(process, mapping->end - 1) == USE_MAPPED;
}

static void read_list(Model *model, const Kernel *kernel, Process *process, uint32_t count)
{
    MapSpace *space = &process->maps;
    const ObserverField list = kernel->layout.fields[OBSERVER_S_MAPPINGS];
    const uint32_t room = list.size / kernel->layout.sizes[OBSERVER_STRUCT_MAPPING];
    uint32_t end = 0;
    space->mappings = &model->mappings[model->mapping_count];
    while (space->count < count && space->count < room && model->mapping_count < MAPPING_LIMIT) {
        Record record;
        kernel_read_record(kernel, OBSERVER_STRUCT_MAPPING, space->address + list.offset,
                           space->count, &record);
        const Mapping mapping = {
            .start = kernel_field(kernel, &record, OBSERVER_MAPPING_START),
            .end = kernel_field(kernel, &record, OBSERVER_MAPPING_END),
            .object = claim_object(model, process,
                                   kernel_field(kernel, &record, OBSERVER_MAPPING_OBJECT)),
            .first_page = kernel_field(kernel, &record, OBSERVER_MAPPING_FIRST),
            .protection = (uint8_t)kernel_field(kernel, &record, OBSERVER_MAPPING_PROTECTION),
            .flags = (uint8_t)kernel_field(kernel, &record, OBSERVER_MAPPING_FLAGS),
        };
        if (!fits_after(process, &mapping, end)) {
            break;
        }
        end = mapping.end;
        model->mappings[model->mapping_count++] = mapping;
        space->count++;
    }
    space->is_damaged |= space->count != count;
}

static uint32_t claim_private(Model *model, Process *process, uint32_t address)
{
    const uint32_t slot = claim_object(model, process, address);
    if (slot != NO_INDEX) {
        model->objects[slot].is_private = true;
    }
    return slot;
}

static void read_space(Model *model, const Kernel *kernel, Process *process)
{
    MapSpace *space = &process->maps;
    Record record;
    kernel_read_record(kernel, OBSERVER_STRUCT_MAP_SPACE, space->address, 0, &record);
    space->top = kernel_field(kernel, &record, OBSERVER_S_TOP);
    space->loaded = kernel_field(kernel, &record, OBSERVER_S_LOADED);
    space->own = claim_private(model, process, kernel_field(kernel, &record, OBSERVER_S_OWN));
    space->inherited =
        claim_private(model, process, kernel_field(kernel, &record, OBSERVER_S_INHERITED));
    read_list(model, kernel, process, kernel_field(kernel, &record, OBSERVER_S_COUNT));
}

/* A mapped cluster is valid or modified if any PTE for it says so. */
static void consult_ptes(Model *model, const Process *process, const Mapping *mapping)
{
    for (uint32_t address = mapping->start; address < mapping->end; address += CLUSTER_BYTES) {
        const uint32_t place = process_pte_place(process, address);
        const uint32_t pte = system_long(model->machine, place);
        const uint32_t number = (pte & PTE_FRAME_MASK) / CLUSTER_PAGES;
        if (number >= model->cluster_count || model->clusters[number].use != USE_MAPPED) {
            continue;
        }
        Cluster *cluster = &model->clusters[number];
        cluster->mapped = true;
        cluster->valid |= (pte & PTE_VALID) != 0;
        cluster->dirty |=
            ((pte | system_long(model->machine, place + SIZE_LONG)) & PTE_MODIFIED) != 0;
        if (cluster->pte_count++ == 0) {
            cluster->user = process->slot;
            cluster->user_address = address;
        }
    }
}

static int compare_pages(const void *first, const void *second)
{
    const Cluster *a = *(const Cluster *const *)first;
    const Cluster *b = *(const Cluster *const *)second;
    if (a->owner != b->owner) {
        return a->owner < b->owner ? -1 : 1;
    }
    return (a->address > b->address) - (a->address < b->address);
}

static void index_pages(Model *model)
{
    for (uint32_t number = model->first_paged; number < model->end_paged; number++) {
        Cluster *cluster = &model->clusters[number];
        if (cluster->use != USE_MAPPED || cluster->owner == NO_INDEX) {
            continue;
        }
        if (model->objects[cluster->owner].used) {
            model->object_pages[model->object_page_count++] = cluster;
        } else {
            cluster->owner = NO_INDEX;
        }
    }
    qsort(model->object_pages, model->object_page_count, sizeof(const Cluster *), compare_pages);
}

static void add_chunks(Model *model, const Kernel *kernel, const Object *object)
{
    for (uint32_t i = 0, page = 0; i < DMAP_LIMIT; i++) {
        const Run run = {object->chunks[i], dmap_chunk_size(&kernel->tables, i)};
        model_add_chunk(model, (Chunk){run, USE_MAPPED, object->slot, i, page});
        page += run.size;
    }
}

void model_read_mappings(Model *model, const Kernel *kernel)
{
    model->object_slots = kernel->tables.object_slots;
    model->object_size = kernel->layout.sizes[OBSERVER_STRUCT_OBJECT];
    for (uint32_t slot = 0; slot < model->object_slots; slot++) {
        if (kernel_read_object(kernel, slot, &model->objects[slot])) {
            add_chunks(model, kernel, &model->objects[slot]);
        }
    }
    index_pages(model);
    for (uint32_t i = 0; i < model->process_count; i++) {
        Process *process = &model->processes[model->by_pid[i]->slot];
        if (process->maps.address != 0) {
            read_space(model, kernel, process);
        }
        for (uint32_t j = 0; j < process->maps.count && process->has_table; j++) {
            consult_ptes(model, process, &process->maps.mappings[j]);
        }
    }
}

/* Questions */

const Mapping *process_mapping_at(const Process *process, uint32_t address)
{
    for (uint32_t i = 0; i < process->maps.count; i++) {
        const Mapping *mapping = &process->maps.mappings[i];
        if (address >= mapping->start && address < mapping->end) {
            return mapping;
        }
    }
    return NULL;
}

uint32_t process_mapped_pages(const Process *process)
{
    uint32_t pages = 0;
    for (uint32_t i = 0; i < process->maps.count; i++) {
        pages += (process->maps.mappings[i].end - process->maps.mappings[i].start) / PAGE_SIZE;
    }
    return pages;
}

bool process_uses_object(const Process *process, uint32_t slot)
{
    bool uses = slot == process->maps.own || slot == process->maps.inherited;
    for (uint32_t i = 0; i < process->maps.count; i++) {
        uses |= process->maps.mappings[i].object == slot;
    }
    return uses && slot != NO_INDEX;
}

const Cluster *model_object_cluster(const Model *model, uint32_t slot, uint32_t offset)
{
    const Cluster *key = &(Cluster){.owner = slot, .address = offset};
    const Cluster *const *found = bsearch(&key, model->object_pages, model->object_page_count,
                                          sizeof(const Cluster *), compare_pages);
    return found != NULL ? *found : NULL;
}

bool object_is_on_swap(const Model *model, const Object *object, uint32_t offset)
{
    enum { BYTE_BITS = 8 };
    const uint32_t page = offset / CLUSTER_BYTES;
    const uint32_t index = model->object_size + page / BYTE_BITS;
    uint8_t byte = 0;
    if (object->inode == 0 && index / CLUSTER_BYTES < BITMAP_PARTS) {
        system_read(model->machine, object->bitmap[index / CLUSTER_BYTES] + index % CLUSTER_BYTES,
                    &byte, 1);
    }
    return byte >> page % BYTE_BITS & 1;
}

uint32_t object_swap_address(const Model *model, const Object *object, uint32_t offset)
{
    const Tables tables = {.dmmin = model->dmmin, .dmmax = model->dmmax};
    return dmap_locate(&tables, object->chunks, offset / PAGE_SIZE);
}

static bool has_page(const Model *model, uint32_t slot, uint32_t offset)
{
    return slot != NO_INDEX && (model_object_cluster(model, slot, offset) != NULL ||
                                object_is_on_swap(model, &model->objects[slot], offset));
}

/* Finds the object whose page the mapping shows, as the kernel's fault would. */
static void look_through(const Model *model, const MapSpace *space, uint32_t base, Page *page)
{
    const Mapping *mapping = page->mapping;
    const bool shared = mapping->flags & OBSERVER_MAPPING_SHARED;
    uint32_t slot = space->own;
    page->offset = space->top - CLUSTER_BYTES - base;
    if (shared || !has_page(model, slot, page->offset)) {
        if ((mapping->flags & OBSERVER_MAPPING_INHERITED) &&
            has_page(model, space->inherited, page->offset)) {
            slot = space->inherited;
        } else if (shared || mapping->object != NO_INDEX) {
            slot = mapping->object;
            page->offset = mapping->first_page * CLUSTER_BYTES + (base - mapping->start);
        }
    }
    page->object = slot != NO_INDEX ? &model->objects[slot] : NULL;
}

static PageState state_in_memory(const Cluster *cluster, uint32_t pte)
{
    if (pte & PTE_VALID) {
        return PAGE_RESIDENT;
    }
    if (cluster->flags & OBSERVER_CLUSTER_IN_TRANSIT) {
        return PAGE_IN_TRANSIT;
    }
    return cluster->flags & OBSERVER_CLUSTER_FREE ? PAGE_ON_FREE_LIST : PAGE_RECLAIMABLE;
}

/* An object's pages do not leave with a process, so they are known even while it is swapped out. */
Page model_mapped_page(const Model *model, const Process *process, uint32_t base)
{
    Page page = {.frame = NO_INDEX, .mapping = process_mapping_at(process, base)};
    if (page.mapping == NULL) {
        return page;
    }
    page.use = USE_MAPPED;
    page.pte = system_long(model->machine, process_pte_place(process, base));
    look_through(model, &process->maps, base, &page);
    if (page.object == NULL) {
        page.state = PAGE_INVALID;
        return page;
    }
    const Cluster *cluster = model_object_cluster(model, page.object->slot, page.offset);
    page.swap_address = object_swap_address(model, page.object, page.offset);
    if (cluster != NULL) {
        page.frame = (uint32_t)(cluster - model->clusters) * CLUSTER_PAGES;
        page.dirty = cluster->dirty;
        page.state = state_in_memory(cluster, page.pte);
    } else if (page.object->inode != 0) {
        page.state = PAGE_IN_FILE;
    } else {
        page.state =
            object_is_on_swap(model, page.object, page.offset) ? PAGE_ON_SWAP : PAGE_ZERO_FILL;
    }
    return page;
}
