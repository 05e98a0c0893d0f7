/* Questions that a Model answers, and the names of its terms. */
#include <stdio.h>

#include "emu/observe/kernel.h"
#include "emu/observe/mappings.h"
#include "mmu/bytes.h"

const Process *model_find_process(const Model *model, int32_t pid)
{
    for (uint32_t i = 0; i < model->process_count; i++) {
        if (model->by_pid[i]->pid == pid) {
            return model->by_pid[i];
        }
    }
    return NULL;
}

const Figure *figure_named(const Figure figures[], uint32_t count, const char *name)
{
    for (uint32_t i = 0; i < count; i++) {
        if (strcmp(figures[i].name, name) == 0) {
            return &figures[i];
        }
    }
    return NULL;
}

const Figure *model_find_counter(const Model *model, const char *name)
{
    return figure_named(model->counters, model->counter_count, name);
}

const Chunk *model_chunk_at(const Model *model, uint32_t swap_address)
{
    for (uint32_t i = 0; i < model->chunk_count; i++) {
        if (swap_address - model->chunks[i].run.start < model->chunks[i].run.size) {
            return &model->chunks[i];
        }
    }
    return NULL;
}

static const Process *process_in_slot(const Model *model, uint32_t slot)
{
    const bool used = slot < model->process_slots && model->processes[slot].state != PROCESS_UNUSED;
    return used ? &model->processes[slot] : NULL;
}

static const Process *user_of_text(const Model *model, uint32_t slot)
{
    if (slot >= model->text_slots) {
        return NULL;
    }
    const Process *first = process_in_slot(model, model->texts[slot].first_user);
    return first != NULL && first->text == slot ? first : NULL;
}

static const Process *user_of_object(const Model *model, uint32_t slot)
{
    return slot < model->object_slots ? process_in_slot(model, model->objects[slot].first_user)
                                      : NULL;
}

const Process *model_cluster_process(const Model *model, const Cluster *cluster)
{
    if (cluster->use == USE_MAPPED) {
        return cluster->mapped ? process_in_slot(model, cluster->user)
                               : user_of_object(model, cluster->owner);
    }
    return cluster->use == USE_TEXT ? user_of_text(model, cluster->owner)
                                    : process_in_slot(model, cluster->owner);
}

const Process *model_chunk_process(const Model *model, const Chunk *chunk)
{
    if (chunk->use == USE_MAPPED) {
        return user_of_object(model, chunk->owner);
    }
    const bool of_text = chunk->use == USE_TEXT || chunk->use == USE_PAGE_TABLE;
    return of_text ? user_of_text(model, chunk->owner) : process_in_slot(model, chunk->owner);
}

/* All that the hardware's own formats say. */
static Page hardware_page(const Model *model, const MapRegisters *map, uint32_t address)
{
    const Walk walk = walk_tables(&model->machine->memory, map, address, MODE_KERNEL, ACCESS_READ);
    Page page = {.state = PAGE_UNMAPPED, .pte = walk.pte, .frame = NO_INDEX};
    if (walk.result == TRANSLATION_OK) {
        page.state = PAGE_RESIDENT;
        page.frame = walk.physical_address >> PAGE_SHIFT;
        page.dirty = walk.pte & PTE_MODIFIED;
    } else if (walk.result == TRANSLATION_NOT_VALID || walk.result == TRANSLATION_TABLE_NOT_VALID) {
        page.state = PAGE_INVALID;
    }
    if (page.frame / CLUSTER_PAGES < model->cluster_count) {
        page.use = (Use)model->clusters[page.frame / CLUSTER_PAGES].use;
    }
    return page;
}

static PageState state_of_invalid_frame(const Model *model, uint32_t frame)
{
    if (frame / CLUSTER_PAGES >= model->cluster_count) {
        return PAGE_INVALID;
    }
    const uint8_t flags = model->clusters[frame / CLUSTER_PAGES].flags;
    if (flags & OBSERVER_CLUSTER_IN_TRANSIT) {
        return PAGE_IN_TRANSIT;
    }
    return flags & OBSERVER_CLUSTER_FREE ? PAGE_ON_FREE_LIST : PAGE_RECLAIMABLE;
}

uint32_t standard_pte(bool has_file_ptes, uint32_t pte)
{
    enum { FILE_SHIFT = 20, FILE_MASK = 0x1F, FILE_OF_ZEROS = 20, FROM_TEXT = 1 << 24 };
    if (!has_file_ptes || (pte & PTE_VALID) || !(pte & PTE_FILL_ON_DEMAND)) {
        return pte;
    }
    const uint32_t bare = pte & ~((uint32_t)FILE_MASK << FILE_SHIFT);
    return (pte >> FILE_SHIFT & FILE_MASK) == FILE_OF_ZEROS ? bare & ~PTE_BLOCK_MASK
                                                            : bare | FROM_TEXT;
}

static void decode_ptes(const Model *model, Page *page, uint32_t place)
{
    uint8_t bytes[CLUSTER_PAGES * SIZE_LONG];
    if (!system_read(model->machine, place, bytes, sizeof bytes)) {
        page->state = PAGE_INVALID;
        return;
    }
    page->pte = load_little(bytes, SIZE_LONG);
    const uint32_t standard = standard_pte(model->has_file_ptes, page->pte);
    const PteKind kind = pte_kind(standard);
    if (kind == PTE_KIND_VALID || kind == PTE_KIND_RECLAIMABLE) {
        page->frame = page->pte & PTE_FRAME_MASK;
        page->dirty = (page->pte | load_little(bytes + SIZE_LONG, SIZE_LONG)) & PTE_MODIFIED;
        page->state =
            kind == PTE_KIND_VALID ? PAGE_RESIDENT : state_of_invalid_frame(model, page->frame);
    } else if (pte_swap_block(page->pte) != 0) {
        page->state = PAGE_ON_SWAP;
        page->on_shared_swap = true;
        page->swap_address = pte_swap_block(page->pte);
    } else if (kind == PTE_KIND_TEXT_FILL) {
        page->state = PAGE_TEXT_FILL;
        page->sector = standard & PTE_BLOCK_MASK;
    } else {
        page->state = kind == PTE_KIND_ZERO_FILL ? PAGE_ZERO_FILL : PAGE_ON_SWAP;
    }
}

Page model_page(const Model *model, const Process *process, uint32_t address)
{
    if (process == NULL || address >= SYSTEM_BASE) {
        return hardware_page(model, &model->machine->cpu->mmu.map, address);
    }
    const uint32_t base = address & ~(CLUSTER_BYTES - 1);
    const Tables tables = {.dmmin = model->dmmin,
                           .dmmax = model->dmmax,
                           .dmtext = model->dmtext,
                           .stacks_rise = stack_rises_on_swap(model->kind)};
    const Text *text = process->text != NO_INDEX ? &model->texts[process->text] : NULL;
    Page page = {.use = process_segment(process, base), .frame = NO_INDEX};
    if (page.use == USE_NONE || process->state == PROCESS_ZOMBIE) {
        return (Page){.frame = NO_INDEX};
    }
    if (page.use == USE_MAPPED) {
        return model_mapped_page(model, process, base);
    }
    page.swap_address = process_swap_address(&tables, process, text, base);
    page.shared = page.use == USE_TEXT && text != NULL && text->users > 1;
    if (process->has_table) {
        decode_ptes(model, &page, process_pte_place(process, base));
        /* A fork has yet to fill this entry. */
        page.state = process->state == PROCESS_NEW && page.pte == 0 ? PAGE_UNMAPPED : page.state;
    } else {
        page.state = PAGE_SWAPPED_OUT;
    }
    return page;
}

uint32_t model_chunk_address(const Model *model, const Chunk *chunk, const Process *process,
                             uint32_t swap_address)
{
    const uint32_t offset = (swap_address - chunk->run.start) & ~1U;
    if (chunk->use != USE_STACK) {
        const uint32_t origin = chunk->use == USE_DATA ? process->text_pages : 0;
        return (origin + chunk->first_page + offset) << PAGE_SHIFT;
    }
    const uint32_t depth =
        stack_rises_on_swap(model->kind) ? chunk->run.size - CLUSTER_PAGES - offset : offset;
    return process->u_area - CLUSTER_BYTES - ((chunk->first_page + depth) << PAGE_SHIFT);
}

SwapPlace model_swap_place(const Model *model, uint32_t swap_address)
{
    if (model->swap_device_count == 0) {
        return (SwapPlace){0, swap_address};
    }
    const uint32_t stripe = swap_address / model->dmmax;
    return (SwapPlace){.device = stripe % model->swap_device_count,
                       .sector = stripe / model->swap_device_count * model->dmmax +
                                 swap_address % model->dmmax};
}

uint32_t model_swap_address(const Model *model, SwapPlace place)
{
    if (model->swap_device_count == 0) {
        return place.sector;
    }
    const uint32_t stripe = place.sector / model->dmmax * model->swap_device_count + place.device;
    return stripe * model->dmmax + place.sector % model->dmmax;
}

DiskPlace model_disk_place(uint32_t device)
{
    enum { MAJOR_HP = 0, MAJOR_RA = 9, PARTITIONS = 8 };
    const uint32_t major = device >> 8;
    const uint8_t minor = (uint8_t)device;
    DiskPlace place = {.partition = (char)('a' + minor % PARTITIONS)};
    if (major == MAJOR_HP || major == MAJOR_RA) {
        snprintf(place.unit, sizeof place.unit, "%s%d", major == MAJOR_HP ? "hp" : "ra",
                 minor / PARTITIONS);
    }
    return place;
}

const char *use_name(Use use)
{
    static const char *const names[USE_COUNT] = {
        [USE_NONE] = "unused",    [USE_TEXT] = "text",
        [USE_DATA] = "data",      [USE_STACK] = "stack",
        [USE_MAPPED] = "mapping", [USE_PAGE_TABLE] = "page table",
        [USE_U_AREA] = "u area",  [USE_SYSTEM] = "system",
        [USE_KERNEL] = "kernel",  [USE_MESSAGES] = "message buffer",
    };
    return names[use];
}

const char *process_state_name(ProcessState state)
{
    static const char *const names[PROCESS_STATE_COUNT] = {
        [PROCESS_UNUSED] = "unused",     [PROCESS_RUNNING] = "running",
        [PROCESS_RUNNABLE] = "runnable", [PROCESS_PAGE_WAIT] = "page wait",
        [PROCESS_ASLEEP] = "asleep",     [PROCESS_SWAPPED] = "swapped",
        [PROCESS_STOPPED] = "stopped",   [PROCESS_NEW] = "new",
        [PROCESS_ZOMBIE] = "zombie",
    };
    return names[state];
}

const char *page_state_name(PageState state)
{
    static const char *const names[PAGE_STATE_COUNT] = {
        [PAGE_UNMAPPED] = "not mapped",      [PAGE_RESIDENT] = "resident",
        [PAGE_RECLAIMABLE] = "reclaimable",  [PAGE_ON_FREE_LIST] = "on the free list",
        [PAGE_IN_TRANSIT] = "in transit",    [PAGE_ZERO_FILL] = "zero-fill",
        [PAGE_TEXT_FILL] = "fill-from-text", [PAGE_ON_SWAP] = "on swap",
        [PAGE_SWAPPED_OUT] = "swapped out",  [PAGE_INVALID] = "not valid",
        [PAGE_IN_FILE] = "in its file",
    };
    return names[state];
}
