#include "emu/observe/present.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "emu/observe/kernel.h"
#include "mmu/bytes.h"

void append_text(char *text, size_t size, const char *format, ...)
{
    const size_t length = strlen(text);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text + length, size - length, format, arguments);
    va_end(arguments);
}

static const char *program_of(const Model *model, const Process *process)
{
    return process != NULL && process->text != NO_INDEX ? model->texts[process->text].name
                                                        : "its program";
}

static void describe_reclaimable(const Model *model, const Page *page, char *text, size_t size)
{
    const char *state = page->dirty ? "modified" : "clean";
    if (model->clusters[page->frame / CLUSTER_PAGES].flags & OBSERVER_CLUSTER_LOCKED) {
        append_text(text, size,
                    "It is in frame %u, invalid, and locked while it is written or copied.",
                    page->frame);
    } else if ((page->pte & PTE_FRAME_MASK) == 0) {
        append_text(text, size,
                    "It is in frame %u, %s, but this process's PTE is blank: a touch loads it.",
                    page->frame, state);
    } else {
        append_text(text, size,
                    "It is in frame %u, %s, but marked invalid: a touch reclaims it cheaply.",
                    page->frame, state);
    }
}

static void describe_state(const Model *model, const Process *process, const Page *page, char *text,
                           size_t size)
{
    switch (page->state) {
    case PAGE_RESIDENT:
        append_text(text, size, "It is valid, in frame %u, and %s.", page->frame,
                    page->dirty ? "modified" : "clean");
        break;
    case PAGE_RECLAIMABLE:
        describe_reclaimable(model, page, text, size);
        break;
    case PAGE_ON_FREE_LIST:
        append_text(text, size,
                    "It is on the free list, in frame %u, with %u KB ahead of it: until that frame "
                    "is taken, "
                    "a touch reclaims it.",
                    page->frame, model->clusters[page->frame / CLUSTER_PAGES].free_rank);
        break;
    case PAGE_IN_TRANSIT:
        append_text(text, size, "It is on its way from the disk into frame %u.", page->frame);
        break;
    case PAGE_ZERO_FILL:
        append_text(text, size, "It has no frame yet: a fault on it fills one with zeros.");
        break;
    case PAGE_TEXT_FILL:
        append_text(text, size,
                    "It has no frame here yet: a fault on it fills one from %s block %u.",
                    program_of(model, process), page->sector);
        break;
    case PAGE_ON_SWAP:
        append_text(text, size, "It is on swap, at block %u: %s.", page->swap_address,
                    page->use == USE_TEXT
                        ? "a touch waits for the disk, unless a free frame still has a copy"
                        : "a touch must wait for the disk");
        break;
    case PAGE_IN_FILE:
        append_text(text, size, "It is only in its file: a touch copies it from the buffer cache.");
        break;
    case PAGE_SWAPPED_OUT:
        append_text(text, size, "Its process is swapped out, page table and all.");
        break;
    case PAGE_INVALID:
        append_text(text, size, "Its page table entry is not valid, so a touch faults.");
        break;
    default:
        append_text(text, size, "It is outside the address space, so a touch faults.");
        break;
    }
}

static void describe_sharing(const Model *model, const Page *page, char *text, size_t size)
{
    const uint32_t number = page->frame / CLUSTER_PAGES;
    const bool is_private = page->use == USE_DATA || page->use == USE_STACK;
    if (page->on_shared_swap) {
        append_text(text, size, " A fork has shared that block, and it is never written again.");
    } else if (is_private && number < model->cluster_count &&
               model->clusters[number].sharers != 0) {
        append_text(text, size, " %u processes hold the frame: a write will copy it.",
                    model->clusters[number].sharers + 1);
    } else if (is_private && page->frame != NO_INDEX &&
               pte_protection(page->pte) == PROTECTION_UR) {
        append_text(text, size, " It is read-only since a fork, but a write will need no copy.");
    }
}

static const char *access_of(const Mapping *mapping)
{
    if (mapping->protection == 0) {
        return "inaccessible";
    }
    return mapping->protection & MAY_WRITE_MAPPING ? "writable" : "read-only";
}

static void describe_mapping(const Model *model, const Process *process, const Page *page,
                             char *text, size_t size)
{
    const Mapping *mapping = page->mapping;
    const bool shared = mapping->flags & OBSERVER_MAPPING_SHARED;
    const bool writable = mapping->protection & MAY_WRITE_MAPPING;
    append_text(text, size, " The mapping is %s and %s", shared ? "shared" : "private",
                access_of(mapping));
    if (page->object->slot == process->maps.own) {
        append_text(text, size, ", and this page is the process's own.");
    } else if (page->object->slot == process->maps.inherited) {
        append_text(text, size, ", and has this page from a fork: a write will %s.",
                    page->object->users > 1 ? "copy it" : "take it without a copy");
    } else {
        append_text(text, size, ", and shows offset 0x%x of %s%s.", page->offset,
                    page->object->name, !shared && writable ? " until a write copies it" : "");
    }
    const uint32_t namers =
        page->frame != NO_INDEX ? model->clusters[page->frame / CLUSTER_PAGES].pte_count : 0;
    if (namers > 1) {
        append_text(text, size, " %u mappings have its frame.", namers);
    }
}

static void describe_swap(const Model *model, const Page *page, char *text, size_t size)
{
    const bool of_file = page->object != NULL && page->object->inode != 0;
    if (of_file && page->dirty) {
        append_text(text, size, " It will be written to its file, not to swap.");
    } else if (page->swap_address != 0 && page->state != PAGE_ON_SWAP) {
        append_text(text, size, " Swap block %u is kept for it.", page->swap_address);
    } else if (page->swap_address == 0 && model->lazy_swap && page->frame != NO_INDEX &&
               is_pageable(page->use) && !of_file) {
        append_text(text, size, " It gets swap when it is written out.");
    }
}

/* What the replacement policy keeps on a cluster that it may take. */
static void describe_page_values(const Model *model, uint32_t number, char *text, size_t size)
{
    const PolicyWords *policy = model->policy;
    if (model->page_notes == 0 || number < model->first_paged || number >= model->end_paged ||
        model->clusters[number].free_rank != NO_INDEX ||
        !is_pageable((Use)model->clusters[number].use)) {
        return;
    }
    const uint32_t note = model->page_notes + (number - model->first_paged + 1) * policy->note_size;
    for (uint32_t i = 0; i < policy->value_count; i++) {
        const PageValue *value = &policy->values[i];
        uint8_t bytes[SIZE_LONG] = {0};
        system_read(model->machine, note + value->field.offset, bytes,
                    value->field.size < SIZE_LONG ? value->field.size : SIZE_LONG);
        append_text(text, size, " Its %s is %s.", value->name,
                    quantity_in_unit(load_little(bytes, SIZE_LONG), value->unit).text);
    }
}

void describe_page(const Model *model, const Process *process, uint32_t address, char *text,
                   size_t size)
{
    const Page page = model_page(model, process, address);
    text[0] = '\0';
    if (process != NULL && address < SYSTEM_BASE && table_is_in_flux(process)) {
        append_text(text, size, "Its page table is being %s, so where it is cannot be told.",
                    process->state == PROCESS_NEW ? "made" : "swapped in or out");
        return;
    }
    describe_state(model, process, &page, text, size);
    describe_swap(model, &page, text, size);
    if (page.object != NULL) {
        describe_mapping(model, process, &page, text, size);
    }
    if (page.use == USE_TEXT && page.dirty) {
        append_text(text, size, " Text counts as modified until swap has a copy.");
    }
    describe_sharing(model, &page, text, size);
    if (page.shared) {
        append_text(text, size, " %u processes share it.", model->texts[process->text].users);
    }
    describe_page_values(model, page.frame / CLUSTER_PAGES, text, size);
}

static void describe_contents(const Model *model, const Cluster *cluster, char *text, size_t size)
{
    const Process *process = model_cluster_process(model, cluster);
    if (cluster->use == USE_KERNEL) {
        append_text(text, size,
                    "It holds the kernel, its tables or its buffers, and is never paged.");
    } else if (cluster->use == USE_MESSAGES) {
        append_text(text, size, "It holds the message buffer, which outlasts a reboot.");
    } else if (cluster->use == USE_NONE) {
        append_text(text, size, "It holds nothing of use.");
    } else if (cluster->use == USE_TEXT && cluster->owner == NO_INDEX) {
        append_text(text, size, "It holds text that no process maps, a copy of block %u.",
                    cluster->block);
    } else if (cluster->use == USE_TEXT) {
        append_text(text, size, "It holds text 0x%x of %s.", cluster->address,
                    model->texts[cluster->owner].name);
    } else if (cluster->use == USE_MAPPED && cluster->owner != NO_INDEX) {
        append_text(text, size, "It holds offset 0x%x of %s%s.", cluster->address,
                    model->objects[cluster->owner].name,
                    cluster->mapped ? "" : ", and no PTE names it");
    } else if (process == NULL || cluster->use == USE_MAPPED) {
        append_text(text, size, "It is lent to the kernel.");
    } else if (cluster->use == USE_DATA || cluster->use == USE_STACK) {
        append_text(text, size, "It holds %s 0x%x of %s (%d).", use_name((Use)cluster->use),
                    cluster->address, process->name, process->pid);
    } else {
        append_text(text, size, "It holds part of the %s of %s (%d).", use_name((Use)cluster->use),
                    process->name, process->pid);
    }
}

void describe_cluster(const Model *model, uint32_t number, char *text, size_t size)
{
    const Cluster *cluster = &model->clusters[number];
    text[0] = '\0';
    if (model->kind == KERNEL_UNKNOWN) {
        append_text(text, size, "%s", model->absence);
        return;
    }
    describe_contents(model, cluster, text, size);
    if (cluster->free_rank != NO_INDEX) {
        append_text(text, size, " It is on the free list, with %u KB ahead of it.",
                    cluster->free_rank);
    } else if (cluster->flags & OBSERVER_CLUSTER_IN_TRANSIT) {
        append_text(text, size, " It is being read in.");
    } else if (cluster->mapped) {
        append_text(text, size, " It is %s and %s.", cluster->valid ? "valid" : "reclaimable",
                    cluster->dirty ? "modified" : "clean");
    }
    describe_page_values(model, number, text, size);
    if (cluster->sharers != 0) {
        append_text(text, size, " %u processes hold it, until they write.", cluster->sharers + 1);
    }
    if (cluster->flags & OBSERVER_CLUSTER_LOCKED) {
        append_text(text, size, " It is locked%s.",
                    cluster->flags & OBSERVER_CLUSTER_WANTED ? ", and a process waits for it" : "");
    }
}
