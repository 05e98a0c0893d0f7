#include "emu/observe/swap_walk.h"

#include <stdarg.h>

#include "emu/observe/kernel.h"

__attribute__((format(printf, 3, 4))) static void add_step(SwapWalk *walk, const char *title,
                                                           const char *format, ...)
{
    SwapStep *step = &walk->steps[walk->count++];
    va_list arguments;
    va_start(arguments, format);
    step->title = title;
    vsnprintf(step->text, sizeof step->text, format, arguments);
    va_end(arguments);
}

/* Why the page has no place on swap, or NULL. */
static const char *lack_of_place(const Model *model, const Process *process, const Page *page)
{
    if (model->kind == KERNEL_UNKNOWN) {
        return model->absence;
    }
    if (process == NULL) {
        return "It is in no process's segments, and only those are paged.";
    }
    if (page->use == USE_NONE) {
        return "It is outside the address space.";
    }
    if (page->use == USE_U_AREA) {
        return "A u area is not paged. It goes to swap only with its whole process.";
    }
    if (page->object != NULL && page->object->inode != 0) {
        return "It is a page of a mapped file, and is written to that file, not to swap.";
    }
    if (page->swap_address != 0) {
        return NULL;
    }
    return !process->has_table && page->use != USE_MAPPED
               ? "Its dmap left memory with the u area, so its place is unknown."
               : "It has no place on swap until it, or a neighbour, is first written out.";
}

static void find_in_segment(SwapWalk *walk, const Process *process, const Page *page, uint32_t base)
{
    const char *title = "Find the page in its segment";
    const uint32_t number = base / PAGE_SIZE;
    if (page->use == USE_MAPPED) {
        add_step(walk, title, "The cluster at 0x%x starts with page %u of %s.", base,
                 page->offset / PAGE_SIZE, page->object->name);
    } else if (page->use == USE_STACK) {
        add_step(walk, title, "The cluster at 0x%x is %u pages below the top of the stack.", base,
                 process->u_area / PAGE_SIZE - CLUSTER_PAGES - number);
    } else {
        add_step(walk, title, "The cluster at 0x%x starts with page %u of the %s.", base,
                 number - (page->use == USE_DATA ? process->text_pages : 0), use_name(page->use));
    }
}

static void find_chunk(SwapWalk *walk, const Model *model, const Page *page)
{
    const Chunk *chunk = model_chunk_at(model, page->swap_address);
    if (chunk == NULL || page->on_shared_swap) {
        add_step(walk, "Find its swap block", "%s names block %u.",
                 page->on_shared_swap ? "A fork has shared its chunk, so the PTE itself"
                                      : "Its dmap",
                 page->swap_address);
        return;
    }
    add_step(walk, "Find its chunk",
             "Chunk %u of the %s has pages %u to %u, and starts at swap block %u.", chunk->index,
             page->use == USE_TEXT ? "text" : "dmap", chunk->first_page,
             chunk->first_page + chunk->run.size - 1, chunk->run.start);
    add_step(walk, "Find its swap block", "A page takes one block, so it is block %u + %u = %u.",
             chunk->run.start, page->swap_address - chunk->run.start, page->swap_address);
}

static const char *what_the_sector_holds(const Page *page)
{
    switch (page->state) {
    case PAGE_ON_SWAP:
        return "That is the only copy.";
    case PAGE_ZERO_FILL:
    case PAGE_TEXT_FILL:
        return "It is only kept for the page, which is not there.";
    case PAGE_SWAPPED_OUT:
        return "Whether the page is there, only its page table knows.";
    case PAGE_IN_TRANSIT:
        return "The page is on its way into memory.";
    default:
        return page->dirty ? "The page in memory is newer." : "The page is in memory too.";
    }
}

static void find_sector(SwapWalk *walk, const Model *model, const Page *page)
{
    const uint32_t block = page->swap_address;
    const uint32_t stripe = block / model->dmmax;
    const uint32_t devices = model->swap_device_count;
    const SwapPlace place = model_swap_place(model, block);
    const char *name = model->swap_devices[place.device].name;
    add_step(walk, "Find its stripe and device",
             "Stripes of %u blocks go round %u device%s. Block %u is in stripe %u, on %s.",
             model->dmmax, devices, devices == 1 ? "" : "s", block, stripe, name);
    add_step(walk, "Find its sector", "%u * %u + %u = sector %u of %s. %s", stripe / devices,
             model->dmmax, block % model->dmmax, place.sector, name, what_the_sector_holds(page));
}

void walk_to_swap(SwapWalk *walk, const Model *model, const Process *process, uint32_t address)
{
    process = address < SYSTEM_BASE ? process : NULL;
    const Page page = model_page(model, process, address);
    const char *lack = lack_of_place(model, process, &page);
    walk->count = 0;
    walk->has_sector = lack == NULL && model->swap_device_count != 0;
    if (!walk->has_sector) {
        add_step(walk, "It has no sector", "%s", lack != NULL ? lack : "There is no swap device.");
        return;
    }
    find_in_segment(walk, process, &page, address & ~(CLUSTER_BYTES - 1));
    find_chunk(walk, model, &page);
    find_sector(walk, model, &page);
}
