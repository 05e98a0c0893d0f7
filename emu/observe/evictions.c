#include "emu/observe/evictions.h"

/* More events than a kernel has between taking a frame and giving it out, or filling it. */
enum { NEARBY = 8 };

const KernelEvent *eviction_heir(const EventLog *log, const KernelEvent *eviction)
{
    const uint64_t number = log_number(log, eviction);
    for (uint64_t later = number + 1; later < log_end(log) && later <= number + NEARBY; later++) {
        const KernelEvent *event = log_get(log, later);
        if (event->kind == OBSERVER_EVENT_ALLOCATE && event->frame == eviction->frame) {
            return event;
        }
    }
    return NULL;
}

bool is_fill(const KernelEvent *event)
{
    switch (event->kind) {
    case OBSERVER_EVENT_PATH:
    case OBSERVER_EVENT_PREPAGE:
    case OBSERVER_EVENT_OBJECT_FILL:
        return event->detail >= OBSERVER_PATH_ZERO_FILL && event->detail < OBSERVER_PATH_COUNT &&
               event->frame != NO_INDEX;
    case OBSERVER_EVENT_UNSHARE:
        return event->detail == OBSERVER_UNSHARE_COPY && event->frame != NO_INDEX;
    default:
        return event->kind == OBSERVER_EVENT_COPY && event->frame != NO_INDEX;
    }
}

const KernelEvent *eviction_for(const EventLog *log, const KernelEvent *fill)
{
    const KernelEvent *event = is_fill(fill) ? fill : NULL;
    for (int step = 0; event != NULL && event->kind != OBSERVER_EVENT_ALLOCATE; step++) {
        event = step < NEARBY ? log_earlier_of_frame(log, event) : NULL;
    }
    event = event != NULL ? log_earlier_of_frame(log, event) : NULL;
    return event != NULL && event->kind == OBSERVER_EVENT_EVICT ? event : NULL;
}

const KernelEvent *eviction_cause(const EventLog *log, const KernelEvent *eviction)
{
    const KernelEvent *event = log_earlier_of_frame(log, eviction);
    while (event != NULL &&
           (event->kind == OBSERVER_EVENT_FREE || event->kind == OBSERVER_EVENT_CLEANED ||
            event->kind == OBSERVER_EVENT_PAGE_OUT)) {
        event = log_earlier_of_frame(log, event);
    }
    return event != NULL && event->kind == OBSERVER_EVENT_STEAL ? event : NULL;
}
