#include "emu/machine/scheduler.h"

static void tell_cpu(const Scheduler *scheduler)
{
    const Event *first = scheduler->queue;
    cpu_set_next_event(scheduler->cpu, first != NULL ? first->due : CYCLE_NEVER);
}

static void dequeue(Scheduler *scheduler, const Event *event)
{
    for (Event **link = &scheduler->queue; *link != NULL; link = &(*link)->next_due) {
        if (*link == event) {
            *link = event->next_due;
            return;
        }
    }
}

static bool comes_before(const Event *first, const Event *second)
{
    return first->due != second->due ? first->due < second->due : first->rank < second->rank;
}

static void enqueue(Scheduler *scheduler, Event *event)
{
    if (!event_is_scheduled(event)) {
        return;
    }
    Event **link = &scheduler->queue;
    while (*link != NULL && comes_before(*link, event)) {
        link = &(*link)->next_due;
    }
    event->next_due = *link;
    *link = event;
}

void scheduler_add(Scheduler *scheduler, Event *event, const char *name,
                   void (*fire)(void *context, uint64_t due), void *context)
{
    *event = (Event){
        .name = name,
        .fire = fire,
        .context = context,
        .due = CYCLE_NEVER,
        .rank = scheduler->next_rank++,
        .next_added = scheduler->added,
    };
    scheduler->added = event;
}

void scheduler_at(Scheduler *scheduler, Event *event, uint64_t due)
{
    dequeue(scheduler, event);
    event->due = due;
    enqueue(scheduler, event);
    tell_cpu(scheduler);
}

void scheduler_after(Scheduler *scheduler, Event *event, uint64_t cycles)
{
    scheduler_at(scheduler, event, scheduler_now(scheduler) + cycles);
}

void scheduler_cancel(Scheduler *scheduler, Event *event)
{
    scheduler_at(scheduler, event, CYCLE_NEVER);
}

void scheduler_dispatch(Scheduler *scheduler)
{
    while (scheduler->queue != NULL && scheduler->queue->due <= scheduler_now(scheduler)) {
        Event *event = scheduler->queue;
        const uint64_t due = event->due;
        scheduler_cancel(scheduler, event);
        event->fire(event->context, due);
    }
}

void scheduler_state_changed(Scheduler *scheduler)
{
    scheduler->queue = NULL;
    for (Event *event = scheduler->added; event != NULL; event = event->next_added) {
        enqueue(scheduler, event);
    }
    tell_cpu(scheduler);
}
