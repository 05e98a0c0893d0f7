/* Events in words. */
#include <stdio.h>

#include "emu/base/count.h"
#include "emu/observe/events.h"

static void path_phrase(const EventLog *log, const KernelEvent *event, char *text, size_t size)
{
    const char *file = log_name(log, event->file);
    char ahead[2 * NAME_SIZE] = "";
    if (event->kind == OBSERVER_EVENT_OBJECT_FILL && event->value != 0) {
        snprintf(ahead, sizeof ahead, ", for process %u", event->value);
    } else if (event->kind != OBSERVER_EVENT_PATH) {
        snprintf(ahead, sizeof ahead, ", along with a neighbour");
    }
    const bool mapped = event->use == USE_MAPPED;
    switch (event->detail) {
    case OBSERVER_PATH_WAIT_IN_TRANSIT:
        snprintf(text, size, "%s, so the fault waits",
                 mapped ? "being read or written" : "already on its way in");
        break;
    case OBSERVER_PATH_WAIT_FOR_MEMORY:
        snprintf(text, size, "no frame is free, so the fault waits");
        break;
    case OBSERVER_PATH_FLUSH_BUFFER:
        snprintf(text, size, "a newer copy in the buffer cache is written out first");
        break;
    case OBSERVER_PATH_RECLAIM:
        snprintf(text, size, "%s frame %u",
                 mapped ? "found in its object, in" : "reclaimed: it was still in", event->frame);
        break;
    case OBSERVER_PATH_RECLAIM_FREE:
        snprintf(text, size, "reclaimed from the free list, in frame %u%s", event->frame, ahead);
        break;
    case OBSERVER_PATH_HASH_FILE:
    case OBSERVER_PATH_HASH_SWAP:
        snprintf(text, size, "found in free frame %u, left from an earlier use", event->frame);
        break;
    case OBSERVER_PATH_ZERO_FILL:
        snprintf(text, size, "filled with zeros, in frame %u%s", event->frame, ahead);
        break;
    case OBSERVER_PATH_FILE_FILL:
        snprintf(text, size, "filled from %s block %u into frame %u%s", file, event->block,
                 event->frame, ahead);
        break;
    case OBSERVER_PATH_MAPPED_FILE:
        if (event->block == 0) {
            snprintf(text, size, "a hole in its file, so frame %u is cleared%s", event->frame,
                     ahead);
        } else {
            snprintf(text, size, "copied from its file's block %u into frame %u%s", event->block,
                     event->frame, ahead);
        }
        break;
    default:
        snprintf(text, size, "read from swap block %u into frame %u%s", event->block, event->frame,
                 ahead);
        break;
    }
}

static const char *swap_out_phrase(uint8_t reason)
{
    static const char *const phrases[] = {
        [OBSERVER_SWAP_USERPTMAP] = "chosen to be swapped out, to free a run of Userptmap",
        [OBSERVER_SWAP_SHORTFALL] = "chosen to be swapped out, since paging could not keep up",
        [OBSERVER_SWAP_LONG_SLEEP] = "chosen to be swapped out, after a long sleep",
        [OBSERVER_SWAP_MAKE_ROOM] = "chosen to be swapped out, to give another process its turn",
        [OBSERVER_SWAP_GROWTH] = "chosen to be swapped out, to come back with a new page table",
    };
    return reason < COUNT_OF(phrases) ? phrases[reason] : "chosen to be swapped out";
}

static const char *fixed_phrase(const EventLog *log, const KernelEvent *event)
{
    const char *own = log_text(log, event->phrase);
    switch (event->kind) {
    case OBSERVER_EVENT_FAULT_DONE:
        return "made valid";
    case OBSERVER_EVENT_FREE:
        return event->detail ? "put at the tail of the free list"
                             : "discarded, to the head of the free list";
    case OBSERVER_EVENT_INVALIDATE:
        return own != NULL ? own : "made invalid";
    case OBSERVER_EVENT_STEAL:
        return own != NULL ? own : "taken, for a reason that is unknown";
    case OBSERVER_EVENT_CLEANED:
        return "clean: the write has ended";
    case OBSERVER_EVENT_SWAP_OUT:
        return swap_out_phrase(event->detail);
    case OBSERVER_EVENT_SWAP_IN:
        return "swapped in";
    case OBSERVER_EVENT_SWITCH:
        return "given the processor";
    case OBSERVER_EVENT_IDLE:
        return "the processor goes idle";
    default:
        return "the kernel panics";
    }
}

static void process_phrase(const EventLog *log, const KernelEvent *event, char *text, size_t size)
{
    static const char *const growths[] = {[OBSERVER_GROWTH_IN_PLACE] = " in place",
                                          [OBSERVER_GROWTH_MOVED] = " by moving in Userptmap",
                                          [OBSERVER_GROWTH_THROUGH_SWAP] = " through swap"};
    switch (event->kind) {
    case OBSERVER_EVENT_TABLE_GROWTH:
        snprintf(text, size, "grew its page table to %u KB%s", event->value / CLUSTER_PAGES,
                 event->detail <= OBSERVER_GROWTH_THROUGH_SWAP ? growths[event->detail] : "");
        break;
    case OBSERVER_EVENT_TEXT_ATTACH:
    case OBSERVER_EVENT_TEXT_DETACH:
        snprintf(text, size, "%s the text of %s",
                 event->kind == OBSERVER_EVENT_TEXT_ATTACH ? "attached" : "let go of",
                 log_name(log, event->file));
        break;
    case OBSERVER_EVENT_FORK:
        snprintf(text, size, "made by %s of process %u%s",
                 event->detail == OBSERVER_FORK_LEND ? "a vfork" : "a fork", event->value,
                 event->detail == OBSERVER_FORK_THROUGH_SWAP ? ", through swap"
                 : event->detail == OBSERVER_FORK_SHARE      ? ", sharing its pages"
                                                             : "");
        break;
    case OBSERVER_EVENT_EXEC:
        snprintf(text, size, "started %s, in a new address space", log_name(log, event->name));
        break;
    case OBSERVER_EVENT_MAP:
    case OBSERVER_EVENT_UNMAP:
        snprintf(text, size, "%s %u KB at 0x%x",
                 event->kind == OBSERVER_EVENT_MAP ? "mapped" : "unmapped",
                 event->value / CLUSTER_BYTES, event->start);
        break;
    case OBSERVER_EVENT_EXIT:
        snprintf(text, size, "%s %u",
                 event->value & 0x7F ? "ended by signal" : "exited with status",
                 event->value & 0x7F ? event->value & 0x7F : event->value >> 8 & 0xFF);
        break;
    default:
        snprintf(text, size, "%s", fixed_phrase(log, event));
        break;
    }
}

static void touch_phrase(const EventLog *log, const KernelEvent *event, char *text, size_t size)
{
    const char *outcome = event->kind == OBSERVER_EVENT_FAULT ? "a page fault" : "not allowed";
    if (event->pid == NO_PID) {
        snprintf(text, size, "touched at PC 0x%x: %s", event->value, outcome);
    } else {
        snprintf(text, size, "touched by %s (%d) at PC 0x%x: %s", log_name(log, event->name),
                 event->pid, event->value, outcome);
    }
}

static void unshare_phrase(const KernelEvent *event, char *text, size_t size)
{
    if (event->detail == OBSERVER_UNSHARE_COPY) {
        snprintf(text, size, "written %s, so copied into frame %u",
                 event->use == USE_MAPPED ? "through a private mapping" : "while shared",
                 event->frame);
    } else if (event->detail == OBSERVER_UNSHARE_KEEP) {
        snprintf(text, size, "written by its last holder, which keeps frame %u", event->frame);
    } else {
        snprintf(text, size, "left memory: frame %u stays with its other holders", event->frame);
    }
}

void event_phrase(const EventLog *log, const KernelEvent *event, char *text, size_t size)
{
    switch (event->kind) {
    case OBSERVER_EVENT_FAULT:
    case OBSERVER_EVENT_BAD_ACCESS:
        touch_phrase(log, event, text, size);
        break;
    case OBSERVER_EVENT_PATH:
    case OBSERVER_EVENT_PREPAGE:
    case OBSERVER_EVENT_OBJECT_FILL:
        path_phrase(log, event, text, size);
        break;
    case OBSERVER_EVENT_STACK_GROWTH:
        snprintf(text, size, "made the stack grow to %u KB", event->value / CLUSTER_PAGES);
        break;
    case OBSERVER_EVENT_ALLOCATE:
        snprintf(text, size, "given frame %u", event->frame);
        break;
    case OBSERVER_EVENT_EVICT:
        snprintf(text, size, "left memory: frame %u went to another page", event->frame);
        break;
    case OBSERVER_EVENT_PAGE_OUT:
        snprintf(text, size, "being written to %s block %u",
                 is_of_object(event) && (event->owner & OWNER_FILE) ? "its file's" : "swap",
                 event->block);
        break;
    case OBSERVER_EVENT_COPY:
        snprintf(text, size, "copied from process %u by fork%s", event->value,
                 event->frame == NO_INDEX ? ", straight to swap" : "");
        break;
    case OBSERVER_EVENT_UNSHARE:
        unshare_phrase(event, text, size);
        break;
    case OBSERVER_EVENT_SWAP_IO:
        snprintf(text, size, "%u sectors %s swap block %u", event->value,
                 event->detail ? "written at" : "read from", event->block);
        break;
    case OBSERVER_EVENT_SWAP_ALLOCATE:
    case OBSERVER_EVENT_SWAP_FREE:
        snprintf(text, size, "%u sectors %s at swap block %u", event->value,
                 event->kind == OBSERVER_EVENT_SWAP_FREE ? "released" : "reserved", event->block);
        break;
    case OBSERVER_EVENT_SWAP_ON:
        snprintf(text, size, "a device of %u sectors is added to swap", event->value);
        break;
    default:
        process_phrase(log, event, text, size);
        break;
    }
}

void event_subject(const EventLog *log, const KernelEvent *event, char *text, size_t size)
{
    char whose[2 * NAME_SIZE] = "";
    char what[2 * NAME_SIZE] = "";

    if (event->use == USE_TEXT || is_of_object(event)) {
        snprintf(whose, sizeof whose, "%s", log_name(log, event->file));
    } else if (event->pid != NO_PID) {
        snprintf(whose, sizeof whose, "%s (%d)", log_name(log, event->name), event->pid);
    }
    if (is_of_object(event)) {
        snprintf(what, sizeof what, "offset 0x%x", event->address);
    } else if (event->address != NO_ADDRESS) {
        snprintf(what, sizeof what, "%s 0x%x",
                 event->use == USE_NONE ? "address" : use_name((Use)event->use), event->address);
    } else if (event->frame != NO_INDEX) {
        snprintf(what, sizeof what, "%s frame %u", use_name((Use)event->use), event->frame);
    }
    snprintf(text, size, "%s%s%s", whose, whose[0] && what[0] ? ", " : "", what);
}

void event_sentence(const EventLog *log, const KernelEvent *event, char *text, size_t size)
{
    char subject[5 * NAME_SIZE];
    char phrase[PHRASE_SIZE];
    event_subject(log, event, subject, sizeof subject);
    event_phrase(log, event, phrase, sizeof phrase);
    snprintf(text, size, "%s%s%s", subject, subject[0] != '\0' ? ": " : "", phrase);
}
