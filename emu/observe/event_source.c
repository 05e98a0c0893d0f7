#include "emu/observe/event_source.h"

#include "emu/observe/mappings.h"

KernelEvent new_event(const EventSource *source, ObserverEvent kind)
{
    return (KernelEvent){.cycle = machine_now(source->kernel->machine),
                         .kind = (uint8_t)kind,
                         .detail = NO_DETAIL,
                         .source = source->position,
                         .pid = NO_PID,
                         .owner = NO_OWNER,
                         .address = NO_ADDRESS,
                         .frame = NO_INDEX};
}

static void name_process(EventSource *source, KernelEvent *event, uint32_t slot, Process *process)
{
    if (kernel_read_process(source->kernel, slot, process)) {
        event->pid = process->pid;
        event->owner = (uint32_t)process->pid;
        event->name = log_intern(source->log, process->name);
    }
}

/* A page that a child of vfork touches is still part of its parent's story. */
static void name_holder(EventSource *source, KernelEvent *event, uint32_t slot, Process *process)
{
    name_process(source, event, slot, process);
    event->owner = event->pid != NO_PID ? (uint32_t)process->space_pid : NO_OWNER;
}

static void name_text(EventSource *source, KernelEvent *event, uint32_t slot)
{
    Text text;
    event->owner = NO_OWNER;
    if (kernel_read_text(source->kernel, slot, &text)) {
        event->owner = text_owner(&text);
        event->file = log_intern(source->log, text.name);
    }
}

static void name_object(EventSource *source, KernelEvent *event, uint32_t slot)
{
    Object object;
    if (kernel_read_object(source->kernel, slot, &object)) {
        event->owner = object_owner(&object);
        event->file = log_intern(source->log, object.inode != 0 ? object.name : "anonymous memory");
    }
}

KernelEvent new_process_event(EventSource *source, ObserverEvent kind, uint32_t slot)
{
    KernelEvent event = new_event(source, kind);
    Process process;
    name_process(source, &event, slot, &process);
    return event;
}

KernelEvent new_page_event(EventSource *source, ObserverEvent kind, uint32_t slot, uint32_t address)
{
    KernelEvent event = new_event(source, kind);
    Process process;
    name_holder(source, &event, slot, &process);
    event.address = address;
    event.use = (uint8_t)process_segment(&process, address);
    if (process.text != NO_INDEX && event.use != USE_MAPPED) {
        /* Data is filled from the same file as text, but stays the process's own. */
        const uint32_t pid = event.owner;
        name_text(source, &event, process.text);
        event.owner = event.use == USE_TEXT ? event.owner : pid;
    }
    return event;
}

/* Once its page is gone cmap no longer says whose a cluster was, but the log does. */
static void recall_page(const EventSource *source, KernelEvent *event)
{
    const KernelEvent *last = log_last_of_frame(source->log, event->frame);
    if (last == NULL || last->kind == OBSERVER_EVENT_EVICT) {
        return;
    }
    const bool is_private = last->use == USE_DATA || last->use == USE_STACK;
    if (is_private && event->use == USE_NONE) {
        event->pid = last->pid;
        event->name = last->name;
    }
    if (last->use == USE_TEXT || (is_private && event->use == USE_NONE)) {
        event->use = last->use;
        event->owner = last->owner;
        event->address = last->address;
        event->file = last->file;
    }
}

KernelEvent new_frame_event(EventSource *source, ObserverEvent kind, uint32_t frame)
{
    KernelEvent event = new_event(source, kind);
    Cluster cluster;
    Process process;
    kernel_read_cluster(source->kernel, frame / CLUSTER_PAGES, &cluster);
    event.frame = frame;
    event.use = cluster.use;
    if ((cluster.use == USE_TEXT && cluster.owner == NO_INDEX) ||
        (cluster.use == USE_NONE && kind == OBSERVER_EVENT_FREE)) {
        recall_page(source, &event);
    } else if (cluster.use == USE_TEXT) {
        name_text(source, &event, cluster.owner);
        event.address = cluster.address;
    } else if (cluster.use == USE_MAPPED) {
        name_object(source, &event, cluster.owner);
        event.address = cluster.address;
    } else if (cluster.use == USE_DATA || cluster.use == USE_STACK) {
        name_holder(source, &event, cluster.owner, &process);
        event.address = cluster.address;
    } else {
        name_process(source, &event, cluster.owner, &process);
        event.owner = NO_OWNER;
    }
    return event;
}

KernelEvent new_fault_event(EventSource *source, uint32_t address, uint32_t pc)
{
    const Machine *machine = source->kernel->machine;
    const Walk walk =
        walk_tables(&machine->memory, &machine->cpu->mmu.map, address, MODE_KERNEL, ACCESS_READ);
    KernelEvent event =
        new_page_event(source, OBSERVER_EVENT_FAULT, kernel_current_slot(source->kernel), address);
    event.detail =
        walk.has_pte
            ? (uint8_t)pte_kind(standard_pte(source->kernel->layout.has_file_ptes, walk.pte))
            : NO_DETAIL;
    event.value = pc;
    return event;
}

void give_reason(const EventSource *source, KernelEvent *event, const Reason *reason)
{
    if (reason != NULL) {
        const uint16_t position = log_intern_text(source->log, reason->source);
        event->reason = log_intern_text(source->log, reason->name);
        event->phrase = log_intern_text(source->log, reason->phrase);
        event->source = position != 0 ? position : event->source;
    }
}

void remember_u_area(EventSource *source, uint32_t slot)
{
    Process process;
    if (kernel_read_process(source->kernel, slot, &process)) {
        kernel_read_dmaps(source->kernel, &process);
    }
}
