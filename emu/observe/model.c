/* Reads the whole of a kernel's memory system into a Model. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "emu/observe/kernel.h"
#include "mmu/bytes.h"

Model *model_create(const Machine *machine)
{
    Model *model = calloc(1, sizeof *model);
    if (model == NULL) {
        return NULL;
    }
    model->machine = machine;
    model->rate = machine_rate(machine);
    model->policy = vocabulary_policy(NULL, 0);
    /* A restore can change the machine's size. Pages that are never touched cost nothing. */
    model->clusters = calloc(MEMORY_MAXIMUM / CLUSTER_BYTES, sizeof *model->clusters);
    model->free_list = calloc(MEMORY_MAXIMUM / CLUSTER_BYTES, sizeof *model->free_list);
    model->object_pages = calloc(MEMORY_MAXIMUM / CLUSTER_BYTES, sizeof(const Cluster *));
    if (model->clusters == NULL || model->free_list == NULL || model->object_pages == NULL) {
        model_destroy(model);
        return NULL;
    }
    return model;
}

void model_destroy(Model *model)
{
    if (model != NULL) {
        free(model->clusters);
        free(model->free_list);
        free(model->object_pages);
        free(model);
    }
}

static void clear_map(ResourceMap *map)
{
    map->count = 0;
    map->free = 0;
    map->largest = 0;
}

/* The large arrays are left alone: their counts say that nothing is in them. */
static void clear(Model *model)
{
    model->rate = machine_rate(model->machine);
    model->cycle = machine_now(model->machine);
    model->kind = KERNEL_UNKNOWN;
    model->cluster_count = model->machine->memory.size / CLUSTER_BYTES;
    model->first_paged = model->end_paged = model->free_count = 0;
    model->front_hand = model->back_hand = NO_INDEX;
    model->policy = vocabulary_policy(NULL, 0);
    model->page_notes = 0;
    model->kernel_name = "unknown kernel";
    model->symbols = NULL;
    model->lazy_swap = model->has_file_ptes = false;
    model->freemem = model->avefree = model->avefree30 = model->deficit = 0;
    model->lotsfree = model->desfree = model->minfree = model->desscan = 0;
    model->process_slots = model->process_count = model->text_slots = 0;
    model->object_slots = model->mapping_count = model->object_page_count = 0;
    model->current = NULL;
    model->usrpt = model->usrpt_pages = 0;
    model->swap_device_count = model->chunk_count = model->shared_chunk_count = 0;
    model->dmmin = model->dmmax = model->dmtext = 0;
    model->counter_count = model->tunable_count = 0;
    clear_map(&model->kernel_map);
    clear_map(&model->swap_map);
}

static void read_figures(const Kernel *kernel, const FigureSource *sources, uint32_t count,
                         Figure *figures)
{
    for (uint32_t i = 0; i < count; i++) {
        memcpy(figures[i].name, sources[i].name, NAME_SIZE);
        memcpy(figures[i].meaning, sources[i].meaning, MEANING_SIZE);
        figures[i].value = kernel_figure(kernel, &sources[i]);
    }
}

static uint32_t tunable(const Model *model, const char *name)
{
    for (uint32_t i = 0; i < model->tunable_count; i++) {
        if (strcmp(model->tunables[i].name, name) == 0) {
            return model->tunables[i].value;
        }
    }
    return 0;
}

static void read_numbers(Model *model, const Kernel *kernel)
{
    const Layout *layout = &kernel->layout;
    const Tables *tables = &kernel->tables;
    model->kind = layout->dialect->kind;
    model->first_paged = tables->first_paged;
    model->end_paged = tables->end_paged;
    model->usrpt = tables->usrpt;
    model->usrpt_pages = tables->usrpt_pages;
    model->dmmin = tables->dmmin;
    model->dmmax = tables->dmmax;
    model->dmtext = tables->dmtext;
    model->freemem = kernel_variable(kernel, OBSERVER_FREEMEM);
    model->avefree = kernel_variable(kernel, OBSERVER_AVEFREE);
    model->avefree30 = kernel_variable(kernel, OBSERVER_AVEFREE30);
    model->deficit = kernel_variable(kernel, OBSERVER_DEFICIT);
    model->desscan = kernel_variable(kernel, OBSERVER_DESSCAN);
    model->counter_count = layout->counter_count;
    model->tunable_count = layout->tunable_count;
    read_figures(kernel, layout->counters, layout->counter_count, model->counters);
    read_figures(kernel, layout->tunables, layout->tunable_count, model->tunables);
    model->policy = vocabulary_policy(&layout->vocabulary, tunable(model, "replace"));
    model->page_notes = system_long(kernel->machine, layout->page_notes);
    model->kernel_name = layout->name;
    model->has_file_ptes = layout->has_file_ptes;
    model->symbols = kernel->symbols;
    model->lazy_swap = tunable(model, "swap") != 0;
    model->lotsfree = tunable(model, "lotsfree");
    model->desfree = tunable(model, "desfree");
    model->minfree = tunable(model, "minfree");
}

static int compare_pids(const void *first, const void *second)
{
    const Process *a = *(const Process *const *)first;
    const Process *b = *(const Process *const *)second;
    return a->pid != b->pid ? a->pid - b->pid : (int)a->slot - (int)b->slot;
}

static void read_processes(Model *model, Kernel *kernel)
{
    const uint32_t current = kernel_current_slot(kernel);
    /* Real tables do not overlap. This bounds the work of all who go through every page. */
    uint32_t room = 2 * model->usrpt_pages;
    model->process_slots = kernel->tables.process_slots;
    for (uint32_t slot = 0; slot < model->process_slots; slot++) {
        Process *process = &model->processes[slot];
        if (!kernel_read_process(kernel, slot, process)) {
            continue;
        }
        process->has_table = process->has_table && process->table_pages <= room;
        room -= process->has_table ? process->table_pages : 0;
        kernel_read_dmaps(kernel, process);
        model->by_pid[model->process_count++] = process;
        if (slot == current) {
            model->current = process;
            process->state = process->state == PROCESS_RUNNABLE ? PROCESS_RUNNING : process->state;
        }
    }
    qsort(model->by_pid, model->process_count, sizeof(const Process *), compare_pids);
    model->text_slots = kernel->tables.text_slots;
    for (uint32_t slot = 0; slot < model->text_slots; slot++) {
        kernel_read_text(kernel, slot, &model->texts[slot]);
    }
}

static void consult_pte(const Model *model, Cluster *cluster, uint32_t number)
{
    const Process *process = model_cluster_process(model, cluster);
    if (process == NULL || cluster->use > USE_STACK) {
        return;
    }
    const uint32_t place = process_pte_place(process, cluster->address);
    const uint32_t pte = system_long(model->machine, place);
    cluster->mapped =
        (pte & (PTE_FILL_ON_DEMAND | PTE_FRAME_MASK)) == number * CLUSTER_PAGES && pte != 0;
    cluster->valid = cluster->mapped && (pte & PTE_VALID);
    cluster->dirty =
        cluster->mapped &&
        ((pte & PTE_MODIFIED) || (system_long(model->machine, place + SIZE_LONG) & PTE_MODIFIED));
}

static void read_clusters(Model *model, const Kernel *kernel)
{
    for (uint32_t number = 0; number < model->cluster_count; number++) {
        kernel_read_cluster(kernel, number, &model->clusters[number]);
        consult_pte(model, &model->clusters[number], number);
    }
    Record head;
    kernel_read_record(kernel, OBSERVER_STRUCT_CMAP, kernel->tables.cmap, 0, &head);
    uint32_t number = kernel_cluster_number(kernel, kernel_field(kernel, &head, OBSERVER_C_NEXT));
    while (number != NO_INDEX && model->clusters[number].free_rank == NO_INDEX) {
        model->clusters[number].free_rank = model->free_count;
        model->free_list[model->free_count++] = number;
        number = kernel_cluster_number(kernel, model->clusters[number].next);
    }
}

/* `origin` is the map's address for what the model counts as 0. */
static void read_map(const Kernel *kernel, ObserverVariable variable, uint32_t origin,
                     ResourceMap *map)
{
    const uint32_t runs = kernel_variable(kernel, variable) + kernel->layout.map_header;
    while (map->count < RUN_LIMIT) {
        Record record;
        kernel_read_record(kernel, OBSERVER_STRUCT_MAPENT, runs, map->count, &record);
        const Run hole = {.start = kernel_field(kernel, &record, OBSERVER_M_ADDR) - origin,
                          .size = kernel_field(kernel, &record, OBSERVER_M_SIZE)};
        if (hole.size == 0) {
            return;
        }
        map->holes[map->count++] = hole;
        map->free += hole.size;
        map->largest = hole.size > map->largest ? hole.size : map->largest;
    }
}

static void read_swap_devices(Model *model, const Kernel *kernel)
{
    const uint32_t count = kernel_variable(kernel, OBSERVER_NSWDEV);
    model->swap_device_count = count < SWAP_DEVICE_LIMIT ? count : SWAP_DEVICE_LIMIT;
    for (uint32_t i = 0; i < model->swap_device_count; i++) {
        SwapDevice *device = &model->swap_devices[i];
        Record record;
        kernel_read_record(kernel, OBSERVER_STRUCT_SWDEVT, kernel_variable(kernel, OBSERVER_SWDEVT),
                           i, &record);
        const uint32_t number = kernel_field(kernel, &record, OBSERVER_SW_DEV);
        const DiskPlace place = model_disk_place(number);
        const int32_t sectors = kernel_signed_field(kernel, &record, OBSERVER_SW_NBLKS);
        device->sectors = sectors > 0 ? (uint32_t)sectors : 0;
        if (place.unit[0] != '\0') {
            snprintf(device->name, sizeof device->name, "%s%c", place.unit, place.partition);
        } else {
            snprintf(device->name, sizeof device->name, "device %u,%u", number >> 8, number & 0xFF);
        }
    }
}

void model_add_chunk(Model *model, Chunk chunk)
{
    if (chunk.run.start != 0 && chunk.run.size != 0 && model->chunk_count < CHUNK_LIMIT) {
        model->chunks[model->chunk_count++] = chunk;
    }
}

/* Returns the sectors that the dmap holds. */
static uint32_t add_dmap(Model *model, const Tables *tables, const Process *process, Use use)
{
    const uint32_t *chunks = use == USE_DATA ? process->data_chunks : process->stack_chunks;
    uint32_t page = 0;
    uint32_t held = 0;
    for (uint32_t i = 0; i < DMAP_LIMIT && (chunks[i] != 0 || model->lazy_swap); i++) {
        const Run run = {chunks[i], dmap_chunk_size(tables, i)};
        model_add_chunk(model, (Chunk){run, use, process->slot, i, page});
        page += run.size;
        held += run.start != 0 ? run.size : 0;
    }
    return held;
}

static void add_text_chunks(Model *model, const Text *text)
{
    for (uint32_t i = 0; i < DMAP_LIMIT && i * model->dmtext < text->pages; i++) {
        const uint32_t page = i * model->dmtext;
        const uint32_t rest = text->pages - page;
        const Run run = {text->chunks[i], rest < model->dmtext ? rest : model->dmtext};
        model_add_chunk(model, (Chunk){run, USE_TEXT, text->slot, i, page});
    }
    const uint32_t ptes_per_cluster = CLUSTER_PAGES * PTES_PER_PAGE;
    const uint32_t table = (text->pages + ptes_per_cluster - 1) / ptes_per_cluster * CLUSTER_PAGES;
    model_add_chunk(
        model,
        (Chunk){.run = {text->table_swap, table}, .use = USE_PAGE_TABLE, .owner = text->slot});
}

static void collect_chunks(Model *model, const Kernel *kernel)
{
    for (uint32_t i = 0; i < model->process_count; i++) {
        Process *process = &model->processes[model->by_pid[i]->slot];
        /* Its u area may not have been filled yet. */
        if (table_is_in_flux(process)) {
            continue;
        }
        const uint32_t held = add_dmap(model, &kernel->tables, process, USE_DATA) +
                              add_dmap(model, &kernel->tables, process, USE_STACK);
        if (kernel->layout.fields[OBSERVER_P_SWAP_SECTORS].size == 0) {
            process->swap_sectors = held;
        }
        model_add_chunk(model, (Chunk){.run = {process->u_area_swap, process->u_area_swap_sectors},
                                       .use = USE_U_AREA,
                                       .owner = process->slot});
    }
    for (uint32_t slot = 0; slot < model->text_slots; slot++) {
        if (model->texts[slot].used) {
            add_text_chunks(model, &model->texts[slot]);
        }
    }
}

static int compare_chunks(const void *first, const void *second)
{
    const Chunk *a = first;
    const Chunk *b = second;
    return (a->run.start > b->run.start) - (a->run.start < b->run.start);
}

void model_read(Model *model, Kernel *kernel)
{
    clear(model);
    model->absence = kernel_open(kernel);
    if (model->absence != NULL) {
        for (uint32_t number = 0; number < model->cluster_count; number++) {
            model->clusters[number] = (Cluster){.owner = NO_INDEX, .free_rank = NO_INDEX};
        }
        return;
    }
    read_numbers(model, kernel);
    read_processes(model, kernel);
    read_clusters(model, kernel);
    read_map(kernel, OBSERVER_KERNELMAP, kernel->layout.first_kernel_map_address,
             &model->kernel_map);
    read_map(kernel, OBSERVER_SWAPMAP, 0, &model->swap_map);
    read_swap_devices(model, kernel);
    collect_chunks(model, kernel);
    kernel->layout.dialect->finish_model(kernel, model);
    qsort(model->chunks, model->chunk_count, sizeof *model->chunks, compare_chunks);
}
