#include "emu/observe/scribe.h"

#include "emu/observe/mappings.h"

KernelEvent scribe_event(const Scribe *scribe, ObserverEvent kind)
{
    return (KernelEvent){.cycle = machine_now(scribe->kernel->machine),
                         .kind = (uint8_t)kind,
                         .detail = NO_DETAIL,
                         .pid = NO_PID,
                         .owner = NO_OWNER,
                         .address = NO_ADDRESS,
                         .frame = NO_INDEX};
}

static void name_process(Scribe *scribe, KernelEvent *event, uint32_t slot, Process *process)
{
    if (kernel_read_process(scribe->kernel, slot, process)) {
        event->pid = process->pid;
        event->owner = (uint32_t)process->pid;
        event->name = log_intern(scribe->log, process->name);
    }
}

static void name_text(Scribe *scribe, KernelEvent *event, uint32_t slot)
{
    Text text;
    event->owner = NO_OWNER;
    if (kernel_read_text(scribe->kernel, slot, &text)) {
        event->owner = text_owner(&text);
        event->file = log_intern(scribe->log, text.name);
    }
}

static void name_object(Scribe *scribe, KernelEvent *event, uint32_t slot)
{
    Object object;
    if (kernel_read_object(scribe->kernel, slot, &object)) {
        event->owner = object_owner(&object);
        event->file = log_intern(scribe->log, object.inode != 0 ? object.name : "anonymous memory");
    }
}

KernelEvent scribe_process_event(Scribe *scribe, ObserverEvent kind, uint32_t slot)
{
    KernelEvent event = scribe_event(scribe, kind);
    Process process;
    name_process(scribe, &event, slot, &process);
    return event;
}

KernelEvent scribe_page_event(Scribe *scribe, ObserverEvent kind, uint32_t slot, uint32_t address)
{
    KernelEvent event = scribe_event(scribe, kind);
    Process process;
    name_process(scribe, &event, slot, &process);
    event.address = address;
    event.use = (uint8_t)process_segment(&process, address);
    if (process.text != NO_INDEX && event.use != USE_MAPPED) {
        /* Data is filled from the same file as text, but stays the process's own. */
        const uint32_t pid = event.owner;
        name_text(scribe, &event, process.text);
        event.owner = event.use == USE_TEXT ? event.owner : pid;
    }
    return event;
}

/* Once its page is gone cmap no longer says whose a cluster was, but the log does. */
static void recall_page(const Scribe *scribe, KernelEvent *event)
{
    const KernelEvent *last = log_last_of_frame(scribe->log, event->frame);
    if (last != NULL && last->use == USE_TEXT) {
        event->owner = last->owner;
        event->address = last->address;
        event->file = last->file;
    }
}

KernelEvent scribe_frame_event(Scribe *scribe, ObserverEvent kind, uint32_t frame)
{
    KernelEvent event = scribe_event(scribe, kind);
    Cluster cluster;
    Process process;
    kernel_read_cluster(scribe->kernel, frame / CLUSTER_PAGES, &cluster);
    event.frame = frame;
    event.use = cluster.use;
    if (cluster.use == USE_TEXT && cluster.owner == NO_INDEX) {
        recall_page(scribe, &event);
    } else if (cluster.use == USE_TEXT) {
        name_text(scribe, &event, cluster.owner);
        event.address = cluster.address;
    } else if (cluster.use == USE_MAPPED) {
        name_object(scribe, &event, cluster.owner);
        event.address = cluster.address;
    } else if (cluster.use == USE_DATA || cluster.use == USE_STACK) {
        name_process(scribe, &event, cluster.owner, &process);
        event.address = cluster.address;
    } else {
        name_process(scribe, &event, cluster.owner, &process);
        event.owner = NO_OWNER;
    }
    return event;
}

KernelEvent scribe_fault(Scribe *scribe, uint32_t address, uint32_t pc)
{
    const Machine *machine = scribe->kernel->machine;
    const Walk walk =
        walk_tables(&machine->memory, &machine->cpu->mmu.map, address, MODE_KERNEL, ACCESS_READ);
    KernelEvent event = scribe_page_event(scribe, OBSERVER_EVENT_FAULT,
                                          kernel_current_slot(scribe->kernel), address);
    event.detail = walk.has_pte ? (uint8_t)pte_kind(walk.pte) : NO_DETAIL;
    event.value = pc;
    return event;
}

void scribe_remember(Scribe *scribe, uint32_t slot)
{
    Process process;
    if (kernel_read_process(scribe->kernel, slot, &process)) {
        kernel_read_dmaps(scribe->kernel, &process);
    }
}
