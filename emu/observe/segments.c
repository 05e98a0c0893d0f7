/* Where an address of a process lies: its segment, its PTE, and its place on swap. */
#include "emu/observe/kernel.h"

Use process_segment(const Process *process, uint32_t address)
{
    const uint32_t page = address >> PAGE_SHIFT;
    if (page < process->text_pages) {
        return USE_TEXT;
    }
    if (page < process->text_pages + process->data_pages) {
        return USE_DATA;
    }
    if (address >= SYSTEM_BASE) {
        return USE_NONE;
    }
    if (address >= process->u_area) {
        return USE_U_AREA;
    }
    const uint32_t depth = (process->u_area >> PAGE_SHIFT) - page;
    if (depth <= process->stack_pages) {
        return USE_STACK;
    }
    return depth <= process->map_pages ? USE_MAPPED : USE_NONE;
}

uint32_t process_pte_place(const Process *process, uint32_t address)
{
    if (!process->has_table || process_segment(process, address) == USE_NONE) {
        return 0;
    }
    return process_pte_address(&process->map, address);
}

uint32_t dmap_chunk_size(const Tables *tables, uint32_t index)
{
    const uint64_t doubled = (uint64_t)tables->dmmin << index;
    return doubled < tables->dmmax ? (uint32_t)doubled : tables->dmmax;
}

static uint32_t locate_in_dmap(const Tables *tables, const uint32_t chunks[DMAP_LIMIT],
                               uint32_t page, bool reversed)
{
    for (uint32_t i = 0; i < DMAP_LIMIT; i++) {
        const uint32_t size = dmap_chunk_size(tables, i);
        if (page < size) {
            return chunks[i] == 0 ? 0 : chunks[i] + (reversed ? size - CLUSTER_PAGES - page : page);
        }
        page -= size;
    }
    return 0;
}

uint32_t dmap_locate(const Tables *tables, const uint32_t chunks[DMAP_LIMIT], uint32_t page)
{
    return locate_in_dmap(tables, chunks, page, false);
}

uint32_t process_swap_address(const Tables *tables, const Process *process, const Text *text,
                              uint32_t address)
{
    const uint32_t page = address / CLUSTER_BYTES * CLUSTER_PAGES;
    switch (process_segment(process, address)) {
    case USE_TEXT: {
        const uint32_t index = page / tables->dmtext;
        const bool known = text != NULL && index < DMAP_LIMIT && text->chunks[index] != 0;
        return known ? text->chunks[index] + page % tables->dmtext : 0;
    }
    case USE_DATA:
        return dmap_locate(tables, process->data_chunks, page - process->text_pages);
    case USE_STACK:
        return locate_in_dmap(tables, process->stack_chunks,
                              (process->u_area >> PAGE_SHIFT) - CLUSTER_PAGES - page,
                              tables->stacks_rise);
    default:
        return 0;
    }
}
