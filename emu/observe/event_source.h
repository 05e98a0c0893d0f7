/* Turns what a probe sees into events. The kernel is open whenever a probe fires. */
#ifndef EMU_OBSERVE_EVENT_SOURCE_H
#define EMU_OBSERVE_EVENT_SOURCE_H

#include "emu/observe/events.h"
#include "emu/observe/kernel.h"

struct EventSource {
    Kernel *kernel;
    EventLog *log;
    void (*emit)(void *context, const KernelEvent *event);
    void *context;
    uint16_t position; /* in the kernel's source, of the probe that has fired: see log_text() */
};

/* An event of this moment that concerns nothing yet. */
KernelEvent new_event(const EventSource *source, ObserverEvent kind);

/* One that concerns the process in a slot as a whole. */
KernelEvent new_process_event(EventSource *source, ObserverEvent kind, uint32_t slot);

/* One that concerns the cluster at a virtual address of the process in a slot. */
KernelEvent new_page_event(EventSource *source, ObserverEvent kind, uint32_t slot,
                           uint32_t address);

/* One that concerns a frame and the page that cmap says it holds. */
KernelEvent new_frame_event(EventSource *source, ObserverEvent kind, uint32_t frame);

/* A fault of the current process, with the kind of its PTE. */
KernelEvent new_fault_event(EventSource *source, uint32_t address, uint32_t pc);

/* Gives an event the kernel's reason for it, which may be NULL. */
void give_reason(const EventSource *source, KernelEvent *event, const Reason *reason);

/* Notes what will leave memory with the process's u area. */
void remember_u_area(EventSource *source, uint32_t slot);

/* Passes a finished event on. */
static inline void emit_event(const EventSource *source, KernelEvent event)
{
    source->emit(source->context, &event);
}

#endif
