/* Swap and Userptmap: every unit is in one hole or has one owner. */
#include "emu/observe/invariants.h"

static uint64_t end_of(Run run)
{
    return (uint64_t)run.start + run.size;
}

static bool overlap(Run first, Run second)
{
    return first.start < end_of(second) && second.start < end_of(first);
}

static bool check_order(const ResourceMap *map, const char *name, Audit *audit)
{
    for (uint32_t i = 1; i < map->count; i++) {
        if (map->holes[i].start < end_of(map->holes[i - 1])) {
            audit_report(audit, "%s: the hole at %u overlaps or precedes that at %u", name,
                         map->holes[i].start, map->holes[i - 1].start);
            return false;
        }
    }
    return true;
}

/* The holes are in order. */
static bool is_partly_free(const ResourceMap *map, Run run)
{
    uint32_t low = 0;
    uint32_t high = map->count;
    while (low < high) {
        const uint32_t middle = (low + high) / 2;
        if (overlap(map->holes[middle], run)) {
            return true;
        }
        if (map->holes[middle].start < run.start) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return false;
}

static Run table_run(const Process *process)
{
    return (Run){process->table_index, process->has_table ? process->table_pages : 0};
}

/* Berkeley's kernel maps its own odds and ends through Userptmap too. */
static uint32_t entries_lent_to_kernel(const Model *model)
{
    uint32_t lent = 0;
    for (uint32_t index = 0; index < model->usrpt_pages && model->kind == KERNEL_BERKELEY;
         index++) {
        lent += !is_partly_free(&model->kernel_map, (Run){index, 1}) &&
                model_page(model, NULL, model->usrpt + index * PAGE_SIZE).use == USE_SYSTEM;
    }
    return lent;
}

static void check_userptmap(const Model *model, Audit *audit)
{
    const ResourceMap *map = &model->kernel_map;
    uint64_t used = entries_lent_to_kernel(model);
    for (uint32_t i = 0; i < model->process_count; i++) {
        const Process *process = model->by_pid[i];
        const Run run = table_run(process);
        used += run.size;
        if (run.size != 0 && is_partly_free(map, run)) {
            audit_report(audit, "Userptmap: the run of process %d, at %u, is partly free",
                         process->pid, run.start);
        }
        for (uint32_t j = 0; j < i && run.size != 0; j++) {
            const Run other = table_run(model->by_pid[j]);
            if (other.size != 0 && overlap(run, other)) {
                audit_report(audit, "Userptmap: the runs of processes %d and %d overlap",
                             model->by_pid[j]->pid, process->pid);
            }
        }
    }
    const uint64_t size = model->usrpt_pages;
    if (used + map->free != size) {
        audit_report(audit, "Userptmap: %llu entries are used and %llu free, of %llu",
                     (unsigned long long)used, (unsigned long long)map->free,
                     (unsigned long long)size);
    }
}

/* The dmaps of a process that is out are only remembered, so they prove nothing. */
static bool is_certain(const Model *model, const Chunk *chunk)
{
    return (chunk->use != USE_DATA && chunk->use != USE_STACK) ||
           model->processes[chunk->owner].has_table;
}

static bool is_on_a_device(const Model *model, Run run)
{
    const SwapPlace place = model_swap_place(model, run.start);
    return place.device < model->swap_device_count &&
           (uint64_t)place.sector + run.size <= model->swap_devices[place.device].sectors;
}

/* Returns the sectors in chunks that are certain. */
static uint64_t check_chunks(const Model *model, Audit *audit)
{
    const Chunk *previous = NULL;
    uint64_t used = 0;
    for (uint32_t i = 0; i < model->chunk_count; i++) {
        const Chunk *chunk = &model->chunks[i];
        const char *use = use_name(chunk->use);
        if (!is_certain(model, chunk)) {
            continue;
        }
        if (previous != NULL && overlap(previous->run, chunk->run)) {
            audit_report(audit, "swap: the %s chunk at %u overlaps the %s chunk at %u", use,
                         chunk->run.start, use_name(previous->use), previous->run.start);
        }
        if (is_partly_free(&model->swap_map, chunk->run)) {
            audit_report(audit, "swap: the %s chunk at %u is partly free", use, chunk->run.start);
        }
        if (!is_on_a_device(model, chunk->run)) {
            audit_report(audit, "swap: the %s chunk at %u is on no device", use, chunk->run.start);
        }
        used += chunk->run.size;
        previous = chunk;
    }
    return used;
}

static uint32_t sectors_of(const Model *model, const uint32_t chunks[DMAP_LIMIT])
{
    const Tables tables = {.dmmin = model->dmmin, .dmmax = model->dmmax};
    uint32_t sectors = 0;
    for (uint32_t i = 0; i < DMAP_LIMIT && (chunks[i] != 0 || model->lazy_swap); i++) {
        sectors += chunks[i] != 0 ? dmap_chunk_size(&tables, i) : 0;
    }
    return sectors;
}

static void check_dmaps(const Model *model, const Process *process, Audit *audit)
{
    const uint32_t data = sectors_of(model, process->data_chunks);
    const uint32_t stack = sectors_of(model, process->stack_chunks);
    const bool hand_made =
        model->kind == KERNEL_BERKELEY && (process->flags & OBSERVER_PROCESS_SYSTEM);
    if (!hand_made && !model->lazy_swap &&
        (data < process->data_pages || stack < process->stack_pages)) {
        audit_report(audit, "swap: the dmaps of process %d do not cover its segments",
                     process->pid);
    }
    if (data + stack != process->swap_sectors) {
        audit_report(audit, "swap: the dmaps of process %d hold %u sectors, but it counts %u",
                     process->pid, data + stack, process->swap_sectors);
    }
}

static void check_swap(const Model *model, Audit *audit)
{
    uint64_t used = check_chunks(model, audit) + CLUSTER_PAGES;
    uint64_t size = 0;
    bool countable = true;
    for (uint32_t i = 0; i < model->process_count; i++) {
        const Process *process = model->by_pid[i];
        if (process->has_table) {
            check_dmaps(model, process, audit);
        } else {
            used += process->swap_sectors;
            countable &= model->kind != KERNEL_BERKELEY || process->state == PROCESS_ZOMBIE;
        }
    }
    for (uint32_t i = 0; i < model->swap_device_count; i++) {
        size += model->swap_devices[i].sectors;
    }
    if (countable && size != 0 && used + model->swap_map.free != size) {
        audit_report(audit, "swap: %llu sectors are used and %llu free, of %llu",
                     (unsigned long long)used, (unsigned long long)model->swap_map.free,
                     (unsigned long long)size);
    }
}

void invariants_check_maps(const Model *model, Audit *audit)
{
    if (check_order(&model->kernel_map, "Userptmap", audit)) {
        check_userptmap(model, audit);
    }
    if (check_order(&model->swap_map, "swap", audit)) {
        check_swap(model, audit);
    }
}
