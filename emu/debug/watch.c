/* What sets off a watchpoint. It hears of a reference before the bytes move, and judges it after.
 */
#include <string.h>

#include "emu/debug/debugger.h"
#include "emu/debug/triggers.h"

/* Whether a range meets the watched one, and if so at what offset in that. */
static bool overlaps(uint32_t watched, uint32_t watched_length, uint32_t start, uint32_t length,
                     uint32_t *offset)
{
    *offset = start - watched < watched_length ? start - watched : 0;
    return start - watched < watched_length || watched - start < length;
}

static bool cares(void *context, uint32_t virtual_page, uint32_t physical_page)
{
    const Point *point = context;
    uint32_t offset = 0;
    return overlaps(point->address, point->length, point->physical ? physical_page : virtual_page,
                    PAGE_SIZE, &offset);
}

static uint32_t watched_on_page(const Point *point, uint32_t offset)
{
    return length_on_page(point->address + offset, point->length - offset);
}

/* A device may fill the pages of a process that is not running. */
static bool watched_map(const Point *point, MapRegisters *map)
{
    Debugger *debugger = point->debugger;
    const Subject outer = debugger->subject;
    debugger->subject = point->address >= SYSTEM_BASE ? ANY_SUBJECT : point->subject;
    const bool found = subject_map(debugger, map);
    debugger->subject = outer;
    return found;
}

/* Whether a reference that had no virtual address meets the pages that hold a virtual range. */
static bool meets_frames(const Point *point, const Reference *reference, uint32_t *offset)
{
    MapRegisters map;
    if (!watched_map(point, &map)) {
        return false;
    }
    for (uint32_t done = 0; done < point->length; done += watched_on_page(point, done)) {
        uint32_t physical = 0;
        if (locate_virtual(point->debugger, &map, point->address + done, &physical) &&
            overlaps(physical, watched_on_page(point, done), reference->physical_address,
                     reference->length, offset)) {
            *offset += done;
            return true;
        }
    }
    return false;
}

static bool meets(const Point *point, const Reference *reference, uint32_t *offset)
{
    const bool is_dma = reference->source == REFERENCE_DMA;
    if (!point->physical && reference->source != REFERENCE_VIRTUAL) {
        return (is_dma || subject_is_running(point->debugger, &point->subject)) &&
               meets_frames(point, reference, offset);
    }
    const uint32_t start =
        point->physical ? reference->physical_address : reference->virtual_address;
    return overlaps(point->address, point->length, start, reference->length, offset) &&
           (is_dma || subject_is_running(point->debugger, &point->subject));
}

/* Copies part of the watched range to the same offset of `copy`; what is absent reads as zeros. */
static void copy_watched(const Point *point, uint32_t offset, uint32_t end, uint8_t *copy)
{
    Debugger *debugger = point->debugger;
    MapRegisters map;
    memset(copy + offset, 0, end - offset);
    if (point->physical) {
        memory_read(&debugger->machine->memory, point->address + offset, copy + offset,
                    end - offset);
    } else if (watched_map(point, &map)) {
        for (; offset < end; offset += watched_on_page(point, offset)) {
            peek_virtual(debugger, &map, point->address + offset, copy + offset,
                         watched_on_page(point, offset));
        }
    }
}

/* The end of the longword, or of what the range has of it, that starts at `offset`. */
static uint32_t longword_end(const Point *point, uint32_t offset)
{
    return point->length - offset < SIZE_LONG ? point->length : offset + SIZE_LONG;
}

static void copy_for_judging(const Point *point, uint8_t *copy)
{
    const uint32_t offset = point->seen.offset;
    if (point->watch == WATCH_CHANGE) {
        copy_watched(point, 0, point->length, copy);
    } else {
        copy_watched(point, offset, longword_end(point, offset), copy);
    }
}

static void referenced(void *context, const Reference *reference)
{
    Point *point = context;
    const Cpu *cpu = point->debugger->cpu;
    const bool is_wanted = point->watch == WATCH_ACCESS ||
                           (point->watch == WATCH_READ) == (reference->access == ACCESS_READ);
    const bool has_seen = point->triggered && point->triggered_instruction == cpu->instructions;
    uint32_t offset = 0;
    /* Of an instruction that reads and then writes, the write is the one to tell of. */
    if (!is_wanted || (has_seen && point->seen.reference.access >= reference->access) ||
        !point_is_listening(point) || !meets(point, reference, &offset)) {
        return;
    }
    point->seen = (WatchedReference){.reference = *reference,
                                     .pc = cpu->instruction_pc,
                                     .offset = offset / SIZE_LONG * SIZE_LONG};
    copy_for_judging(point, point->earlier);
    point_trigger(point);
}

void watch_install(Point *point)
{
    Mmu *mmu = &point->debugger->cpu->mmu;
    point->watcher = (Watcher){.context = point, .cares = cares, .referenced = referenced};
    mmu_add_watcher(mmu, &point->watcher);
    mmu_forget_host_pages(mmu);
}

bool watch_judge(Point *point)
{
    uint8_t *later = point->earlier + point->length;
    uint32_t offset = point->seen.offset;
    copy_for_judging(point, later);
    if (point->watch == WATCH_CHANGE) {
        offset = 0;
        while (offset < point->length && later[offset] == point->earlier[offset]) {
            offset++;
        }
        if (offset == point->length) {
            return false;
        }
    }
    offset = offset / SIZE_LONG * SIZE_LONG;
    const uint32_t size = longword_end(point, offset) - offset;
    point->hit.watched = (WatchedValue){.reference = point->seen.reference,
                                        .pc = point->seen.pc,
                                        .address = point->address + offset,
                                        .size = size,
                                        .before = load_little(point->earlier + offset, size),
                                        .after = load_little(later + offset, size)};
    return true;
}
