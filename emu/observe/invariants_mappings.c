/* Mappings: PTEs are a true cache of the objects, and each count is what it counts. */
#include "emu/observe/invariants.h"

#include "emu/observe/mappings.h"
#include "mmu/bytes.h"

/* Objects */

static const char *fault_of_page(const Model *model, const Cluster *cluster)
{
    if (cluster->owner == NO_INDEX) {
        return "belongs to no object";
    }
    const Object *object = &model->objects[cluster->owner];
    if (model_object_cluster(model, cluster->owner, cluster->address) != cluster) {
        return "holds the same page as another frame";
    }
    if ((cluster->flags & (OBSERVER_CLUSTER_FREE | OBSERVER_CLUSTER_LOCKED)) &&
        (cluster->mapped || cluster->dirty)) {
        return "is free or locked, but is modified or named by a PTE";
    }
    if (!cluster->dirty) {
        return NULL;
    }
    if (object->inode != 0) {
        return object->writers == 0 ? "is modified, but nobody may write its file" : NULL;
    }
    const bool has_swap = object_swap_address(model, object, cluster->address) != 0;
    return has_swap || model->lazy_swap ? NULL : "is modified, but has no swap";
}

/* Returns how many mapped clusters there are. */
static uint32_t check_pages(const Model *model, Audit *audit)
{
    uint32_t count = 0;
    for (uint32_t number = model->first_paged; number < model->end_paged; number++) {
        const Cluster *cluster = &model->clusters[number];
        const char *fault = cluster->use == USE_MAPPED ? fault_of_page(model, cluster) : NULL;
        if (fault != NULL) {
            audit_report(audit, "cmap: frame %u (mapping) %s", number * CLUSTER_PAGES, fault);
        }
        count += cluster->use == USE_MAPPED;
    }
    return count;
}

static void check_hash(const Kernel *kernel, const Model *model, uint32_t expected, Audit *audit)
{
    const uint32_t heads = kernel_variable(kernel, OBSERVER_OBJECT_HASH);
    const uint32_t buckets = kernel_variable(kernel, OBSERVER_OBJECT_HASH_SIZE);
    uint32_t chained = 0;
    bool only_mapped = true;
    for (uint32_t bucket = 0; bucket < buckets && bucket <= UINT16_MAX; bucket++) {
        const uint32_t head = (uint16_t)system_long(model->machine, heads + bucket * SIZE_WORD);
        for (uint32_t number = kernel_cluster_number(kernel, head);
             number != NO_INDEX && chained <= expected; chained++) {
            only_mapped &= model->clusters[number].use == USE_MAPPED;
            number = kernel_cluster_number(kernel, model->clusters[number].hash_link);
        }
    }
    if (chained != expected || !only_mapped) {
        audit_report(audit, "object hash: its chains do not hold just the %u mapped clusters",
                     expected);
    }
}

typedef struct MappingCounts {
    uint32_t users;
    uint32_t writers;
    uint32_t clusters;
    uint32_t resident_pages;
} MappingCounts;

static void count_use(MappingCounts tallies[OBJECT_LIMIT], uint32_t slot, bool writer)
{
    if (slot != NO_INDEX) {
        tallies[slot].users++;
        tallies[slot].writers += writer;
    }
}

static void check_counts(const Model *model, Audit *audit)
{
    MappingCounts tallies[OBJECT_LIMIT];
    memset(tallies, 0, model->object_slots * sizeof *tallies);
    for (uint32_t i = 0; i < model->process_count; i++) {
        count_use(tallies, model->by_pid[i]->maps.own, false);
        count_use(tallies, model->by_pid[i]->maps.inherited, false);
    }
    for (const Mapping *mapping = model->mappings; mapping < model->mappings + model->mapping_count;
         mapping++) {
        count_use(tallies, mapping->object, mapping->flags & OBSERVER_MAPPING_WRITER);
    }
    for (uint32_t i = 0; i < model->object_page_count; i++) {
        const Cluster *cluster = model->object_pages[i];
        tallies[cluster->owner].clusters++;
        tallies[cluster->owner].resident_pages +=
            cluster->flags & OBSERVER_CLUSTER_FREE ? 0 : CLUSTER_PAGES;
    }
    for (uint32_t slot = 0; slot < model->object_slots; slot++) {
        const Object *object = &model->objects[slot];
        const MappingCounts *found = &tallies[slot];
        if (object->used && (found->users != object->users || found->writers != object->writers ||
                             found->users == 0)) {
            audit_report(audit, "%s: it has %u users, %u of them writers, but counts %u and %u",
                         object->name, found->users, found->writers, object->users,
                         object->writers);
        }
        if (object->used && (found->clusters != object->clusters ||
                             found->resident_pages != object->resident_pages)) {
            audit_report(audit,
                         "%s: it has %u clusters and %u resident pages, but counts %u and %u",
                         object->name, found->clusters, found->resident_pages, object->clusters,
                         object->resident_pages);
        }
    }
}

/* Page tables */

static Protection blank_protection(const Mapping *mapping)
{
    if (mapping == NULL || mapping->protection == 0) {
        return PROTECTION_NA;
    }
    return mapping->protection & MAY_WRITE_MAPPING ? PROTECTION_UW : PROTECTION_UR;
}

static const char *fault_of_pte(const Process *process, const Page *page, uint32_t pte)
{
    const Protection allowed = blank_protection(page->mapping);
    const Protection protection = pte_protection(pte);
    if ((pte & PTE_FRAME_MASK) == 0 || allowed == PROTECTION_NA) {
        return pte == PTE_PROTECTION(allowed) ? NULL : "is not the blank one that belongs there";
    }
    if ((pte & (PTE_FILL_ON_DEMAND | PTE_FRAME_MASK)) != page->frame) {
        return "names a frame that the mapping does not show";
    }
    if (protection != allowed && protection != PROTECTION_UR) {
        return "allows what the mapping does not";
    }
    const bool shared = page->mapping->flags & OBSERVER_MAPPING_SHARED;
    if (protection == PROTECTION_UW && !shared && page->object->slot != process->maps.own) {
        return "lets a private mapping write a page that is not its own";
    }
    return NULL;
}

/* Returns how many pairs name a frame. */
static uint32_t check_ptes(const Model *model, const Process *process, Audit *audit)
{
    uint32_t loaded = 0;
    for (uint32_t depth = process->stack_pages + CLUSTER_PAGES; depth <= process->map_pages;
         depth += CLUSTER_PAGES) {
        const uint32_t address = U_AREA_BASE - depth * PAGE_SIZE;
        const uint32_t place = process_pte_place(process, address);
        const uint32_t pte = system_long(model->machine, place);
        const uint32_t second = system_long(model->machine, place + SIZE_LONG);
        const bool has_frame = (pte & PTE_FRAME_MASK) != 0;
        const Page page = model_mapped_page(model, process, address);
        const char *fault = fault_of_pte(process, &page, pte);
        if (fault == NULL && ((pte + has_frame) ^ second) & ~PTE_MODIFIED) {
            fault = "disagrees with the next";
        }
        if (fault != NULL) {
            audit_report(audit, "process %d: its PTE at 0x%x, %08x, %s", process->pid, address, pte,
                         fault);
        }
        loaded += has_frame;
    }
    return loaded;
}

/* A private mapping that has been writable has swap at both ends, and so between them. */
static bool lacks_swap(const Model *model, const MapSpace *space, const Mapping *mapping)
{
    const bool writable = mapping->protection & MAY_WRITE_MAPPING;
    if (!(mapping->flags & OBSERVER_MAPPING_RESERVED)) {
        return writable && !(mapping->flags & OBSERVER_MAPPING_SHARED);
    }
    const Object *own = &model->objects[space->own];
    return !model->lazy_swap &&
           (object_swap_address(model, own, space->top - mapping->end) == 0 ||
            object_swap_address(model, own, space->top - CLUSTER_BYTES - mapping->start) == 0);
}

static void check_space(const Model *model, const Process *process, Audit *audit)
{
    const MapSpace *space = &process->maps;
    if (space->is_damaged || space->count == 0 || space->own == NO_INDEX ||
        space->mappings[0].start != U_AREA_BASE - process->map_pages * PAGE_SIZE) {
        audit_report(audit, "process %d: its list of mappings makes no sense", process->pid);
        return;
    }
    for (uint32_t i = 0; i < space->count; i++) {
        if (lacks_swap(model, space, &space->mappings[i])) {
            audit_report(audit, "process %d: its private mapping at 0x%x has no swap reserved",
                         process->pid, space->mappings[i].start);
        }
    }
    const uint32_t loaded = process->has_table ? check_ptes(model, process, audit) : 0;
    if (loaded != space->loaded) {
        audit_report(audit, "process %d: %u mapped pages are in its table, but it counts %u",
                     process->pid, loaded, space->loaded);
    }
}

void invariants_check_mappings(const Kernel *kernel, const Model *model, Audit *audit)
{
    check_hash(kernel, model, check_pages(model, audit), audit);
    check_counts(model, audit);
    for (uint32_t i = 0; i < model->process_count; i++) {
        const Process *process = model->by_pid[i];
        if (process->maps.address != 0 || process->map_pages != 0) {
            check_space(model, process, audit);
        }
    }
}
