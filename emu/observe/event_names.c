/* The names of events that scripts can rely on. */
#include <string.h>

#include "emu/base/count.h"
#include "emu/observe/events.h"

#define PICK(names, index) ((index) < COUNT_OF(names) ? (names)[index] : NULL)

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
        [OBSERVER_EVENT_MAP] = "map",
        [OBSERVER_EVENT_UNMAP] = "unmap",
        [OBSERVER_EVENT_OBJECT_FILL] = "object-fill",
    };
    return names[kind];
}

bool find_event_kind(const char *name, ObserverEvent *kind)
{
    for (*kind = 0; *kind < OBSERVER_EVENT_COUNT; ++*kind) {
        if (strcmp(name, event_kind_name(*kind)) == 0) {
            return true;
        }
    }
    return false;
}

static const char *const path_names[] = {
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
    [OBSERVER_PATH_MAPPED_FILE] = "mapped-file",
};

static const char *const reason_names[] = {
    [OBSERVER_SWAP_USERPTMAP] = "userptmap",   [OBSERVER_SWAP_SHORTFALL] = "shortfall",
    [OBSERVER_SWAP_LONG_SLEEP] = "long-sleep", [OBSERVER_SWAP_MAKE_ROOM] = "make-room",
    [OBSERVER_SWAP_GROWTH] = "growth",
};

static const char *const growth_names[] = {[OBSERVER_GROWTH_IN_PLACE] = "in-place",
                                           [OBSERVER_GROWTH_MOVED] = "moved",
                                           [OBSERVER_GROWTH_THROUGH_SWAP] = "through-swap"};

static const char *const fork_names[] = {[OBSERVER_FORK_COPY] = "copy",
                                         [OBSERVER_FORK_LEND] = "lend",
                                         [OBSERVER_FORK_THROUGH_SWAP] = "through-swap",
                                         [OBSERVER_FORK_SHARE] = "share"};

static const char *const unshare_names[] = {[OBSERVER_UNSHARE_COPY] = "copy",
                                            [OBSERVER_UNSHARE_KEEP] = "keep",
                                            [OBSERVER_UNSHARE_LEAVE] = "leave"};

const char *event_detail_name(const EventLog *log, const KernelEvent *event)
{
    switch (event->kind) {
    case OBSERVER_EVENT_STEAL:
        return log_text(log, event->reason);
    case OBSERVER_EVENT_FAULT:
        return event->detail < PTE_KIND_COUNT ? pte_kind_name((PteKind)event->detail) : NULL;
    case OBSERVER_EVENT_PATH:
    case OBSERVER_EVENT_PREPAGE:
    case OBSERVER_EVENT_OBJECT_FILL:
        return PICK(path_names, event->detail);
    case OBSERVER_EVENT_SWAP_OUT:
        return PICK(reason_names, event->detail);
    case OBSERVER_EVENT_TABLE_GROWTH:
        return PICK(growth_names, event->detail);
    case OBSERVER_EVENT_FORK:
        return PICK(fork_names, event->detail);
    case OBSERVER_EVENT_UNSHARE:
        return PICK(unshare_names, event->detail);
    case OBSERVER_EVENT_FREE:
        return event->detail ? "tail" : "head";
    case OBSERVER_EVENT_SWAP_IO:
        return event->detail ? "write" : "read";
    default:
        return NULL;
    }
}
