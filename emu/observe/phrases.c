/* Events in words. */
#include <stdio.h>

#include "emu/observe/events.h"
#include "emu/observe/policies.h"

#define PICK(names, index) ((index) < sizeof(names) / sizeof *(names) ? (names)[index] : NULL)

const char *event_kind_name(ObserverEvent kind)
{
    static const char *const names[OBSERVER_EVENT_COUNT] = {
        [OBSERVER_EVENT_FAULT] = "fault",
        [OBSERVER_EVENT_PATH] = "path",
        [OBSERVER_EVENT_FAULT_DONE] = "fault-done",
        [OBSERVER_EVENT_PREPAGE] = "prepage",
        [OBSERVER_EVENT_BAD_ACCESS] = "bad-access",
        [OBSERVER_EVENT_STACK_GROWTH] = "stack-growth",
        [OBSERVER_EVENT_ALLOCATE] = "allocate",
        [OBSERVER_EVENT_FREE] = "free",
        [OBSERVER_EVENT_EVICT] = "evict",
        [OBSERVER_EVENT_INVALIDATE] = "invalidate",
        [OBSERVER_EVENT_STEAL] = "steal",
        [OBSERVER_EVENT_PAGE_OUT] = "page-out",
        [OBSERVER_EVENT_CLEANED] = "cleaned",
        [OBSERVER_EVENT_COPY] = "copy",
        [OBSERVER_EVENT_SWAP_IO] = "swap-io",
        [OBSERVER_EVENT_SWAP_OUT] = "swap-out",
        [OBSERVER_EVENT_SWAP_IN] = "swap-in",
        [OBSERVER_EVENT_SWAP_ALLOCATE] = "swap-allocate",
        [OBSERVER_EVENT_SWAP_FREE] = "swap-free",
        [OBSERVER_EVENT_SWAP_ON] = "swap-on",
        [OBSERVER_EVENT_TABLE_GROWTH] = "table-growth",
        [OBSERVER_EVENT_TEXT_ATTACH] = "text-attach",
        [OBSERVER_EVENT_TEXT_DETACH] = "text-detach",
        [OBSERVER_EVENT_SWITCH] = "switch",
        [OBSERVER_EVENT_IDLE] = "idle",
        [OBSERVER_EVENT_FORK] = "fork",
        [OBSERVER_EVENT_EXEC] = "exec",
        [OBSERVER_EVENT_EXIT] = "exit",
        [OBSERVER_EVENT_PANIC] = "panic",
        [OBSERVER_EVENT_UNSHARE] = "unshare",
    };
    return names[kind];
}

const char *event_detail_name(const KernelEvent *event)
{
    static const char *const paths[] = {
        [OBSERVER_PATH_WAIT_IN_TRANSIT] = "wait-in-transit",
        [OBSERVER_PATH_WAIT_FOR_MEMORY] = "wait-for-memory",
        [OBSERVER_PATH_FLUSH_BUFFER] = "flush-buffer",
        [OBSERVER_PATH_RECLAIM] = "reclaim",
        [OBSERVER_PATH_RECLAIM_FREE] = "reclaim-free",
        [OBSERVER_PATH_HASH_FILE] = "hash-file",
        [OBSERVER_PATH_HASH_SWAP] = "hash-swap",
        [OBSERVER_PATH_ZERO_FILL] = "zero-fill",
        [OBSERVER_PATH_FILE_FILL] = "file-fill",
        [OBSERVER_PATH_SWAP_READ] = "swap-read",
    };
    static const char *const reasons[] = {
        [OBSERVER_SWAP_USERPTMAP] = "userptmap",   [OBSERVER_SWAP_SHORTFALL] = "shortfall",
        [OBSERVER_SWAP_LONG_SLEEP] = "long-sleep", [OBSERVER_SWAP_MAKE_ROOM] = "make-room",
        [OBSERVER_SWAP_GROWTH] = "growth",
    };
    static const char *const growths[] = {[OBSERVER_GROWTH_IN_PLACE] = "in-place",
                                          [OBSERVER_GROWTH_MOVED] = "moved",
                                          [OBSERVER_GROWTH_THROUGH_SWAP] = "through-swap"};
    static const char *const forks[] = {[OBSERVER_FORK_COPY] = "copy",
                                        [OBSERVER_FORK_LEND] = "lend",
                                        [OBSERVER_FORK_THROUGH_SWAP] = "through-swap",
                                        [OBSERVER_FORK_SHARE] = "share"};
    static const char *const unshares[] = {[OBSERVER_UNSHARE_COPY] = "copy",
                                           [OBSERVER_UNSHARE_KEEP] = "keep",
                                           [OBSERVER_UNSHARE_LEAVE] = "leave"};
    static const char *const steals[] = {
        [OBSERVER_STEAL_UNUSED] = "unused",
        [OBSERVER_STEAL_OVER_LIMIT] = "over-limit",
        [OBSERVER_STEAL_ADVISED] = "advised",
        [OBSERVER_STEAL_AGED] = "aged",
        [OBSERVER_STEAL_UNUSED_CLEAN] = "unused-clean",
        [OBSERVER_STEAL_UNUSED_DIRTY] = "unused-dirty",
        [OBSERVER_STEAL_USED_CLEAN] = "used-clean",
        [OBSERVER_STEAL_USED_DIRTY] = "used-dirty",
        [OBSERVER_STEAL_OLDEST] = "oldest",
        [OBSERVER_STEAL_RANDOM] = "random",
        [OBSERVER_STEAL_LEFT_WORKING_SET] = "left-working-set",
        [OBSERVER_STEAL_FROM_WORKING_SET] = "from-working-set",
    };
    switch (event->kind) {
    case OBSERVER_EVENT_STEAL:
        return PICK(steals, event->detail);
    case OBSERVER_EVENT_FAULT:
        return event->detail < PTE_KIND_COUNT ? pte_kind_name((PteKind)event->detail) : NULL;
    case OBSERVER_EVENT_PATH:
    case OBSERVER_EVENT_PREPAGE:
        return PICK(paths, event->detail);
    case OBSERVER_EVENT_SWAP_OUT:
        return PICK(reasons, event->detail);
    case OBSERVER_EVENT_TABLE_GROWTH:
        return PICK(growths, event->detail);
    case OBSERVER_EVENT_FORK:
        return PICK(forks, event->detail);
    case OBSERVER_EVENT_UNSHARE:
        return PICK(unshares, event->detail);
    case OBSERVER_EVENT_FREE:
        return event->detail ? "tail" : "head";
    case OBSERVER_EVENT_SWAP_IO:
        return event->detail ? "write" : "read";
    default:
        return NULL;
    }
}

static void path_phrase(const EventLog *log, const KernelEvent *event, char *text, size_t size)
{
    const char *file = log_name(log, event->file);
    const char *ahead = event->kind == OBSERVER_EVENT_PREPAGE ? ", along with a neighbour" : "";
    switch (event->detail) {
    case OBSERVER_PATH_WAIT_IN_TRANSIT:
        snprintf(text, size, "already on its way in, so the fault waits");
        break;
    case OBSERVER_PATH_WAIT_FOR_MEMORY:
        snprintf(text, size, "no frame is free, so the fault waits");
        break;
    case OBSERVER_PATH_FLUSH_BUFFER:
        snprintf(text, size, "a newer copy in the buffer cache is written out first");
        break;
    case OBSERVER_PATH_RECLAIM:
        snprintf(text, size, "reclaimed: it was still in frame %u", event->frame);
        break;
    case OBSERVER_PATH_RECLAIM_FREE:
        snprintf(text, size, "reclaimed from the free list, in frame %u", event->frame);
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
    default:
        snprintf(text, size, "read from swap block %u into frame %u%s", event->block, event->frame,
                 ahead);
        break;
    }
}

static const char *swap_out_phrase(uint8_t reason)
{
    static const char *const phrases[] = {
        [OBSERVER_SWAP_USERPTMAP] = "swapped out, to free a run of Userptmap",
        [OBSERVER_SWAP_SHORTFALL] = "swapped out, since paging could not keep up",
        [OBSERVER_SWAP_LONG_SLEEP] = "swapped out, after a long sleep",
        [OBSERVER_SWAP_MAKE_ROOM] = "swapped out, to give another process its turn",
        [OBSERVER_SWAP_GROWTH] = "swapped out, to come back with a new page table",
    };
    const char *phrase = PICK(phrases, reason);
    return phrase != NULL ? phrase : "swapped out, for lack of memory";
}

static const char *fixed_phrase(const KernelEvent *event)
{
    switch (event->kind) {
    case OBSERVER_EVENT_FAULT_DONE:
        return "made valid";
    case OBSERVER_EVENT_FREE:
        return event->detail ? "put at the tail of the free list"
                             : "discarded, to the head of the free list";
    case OBSERVER_EVENT_INVALIDATE:
        return policy_words(event->detail)->invalidated;
    case OBSERVER_EVENT_STEAL:
        return steal_phrase(event->detail);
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
        snprintf(text, size, "grew its page table to %u pages%s", event->value,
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
    case OBSERVER_EVENT_EXIT:
        snprintf(text, size, "%s %u",
                 event->value & 0x7F ? "ended by signal" : "exited with status",
                 event->value & 0x7F ? event->value & 0x7F : event->value >> 8 & 0xFF);
        break;
    default:
        snprintf(text, size, "%s", fixed_phrase(event));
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
        snprintf(text, size, "written while shared, so copied into frame %u", event->frame);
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
        path_phrase(log, event, text, size);
        break;
    case OBSERVER_EVENT_STACK_GROWTH:
        snprintf(text, size, "made the stack grow to %u pages", event->value);
        break;
    case OBSERVER_EVENT_ALLOCATE:
        snprintf(text, size, "given frame %u", event->frame);
        break;
    case OBSERVER_EVENT_EVICT:
        snprintf(text, size, "left memory: frame %u went to another page", event->frame);
        break;
    case OBSERVER_EVENT_PAGE_OUT:
        snprintf(text, size, "written to swap block %u", event->block);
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

void event_sentence(const EventLog *log, const KernelEvent *event, char *text, size_t size)
{
    char whose[2 * NAME_SIZE] = "";
    char what[2 * NAME_SIZE] = "";
    char phrase[160];
    if (event->use == USE_TEXT) {
        snprintf(whose, sizeof whose, "%s", log_name(log, event->file));
    } else if (event->pid != NO_PID) {
        snprintf(whose, sizeof whose, "%s (%d)", log_name(log, event->name), event->pid);
    }
    if (event->address != NO_ADDRESS) {
        snprintf(what, sizeof what, "%s 0x%x",
                 event->use == USE_NONE ? "address" : use_name((Use)event->use), event->address);
    } else if (event->frame != NO_INDEX) {
        snprintf(what, sizeof what, "%s frame %u", use_name((Use)event->use), event->frame);
    }
    event_phrase(log, event, phrase, sizeof phrase);
    snprintf(text, size, "%s%s%s%s%s", whose, whose[0] && what[0] ? ", " : "", what,
             whose[0] || what[0] ? ": " : "", phrase);
}
