/* Turns what a probe sees into events. The kernel is open whenever a probe fires. */
#ifndef EMU_OBSERVE_SCRIBE_H
#define EMU_OBSERVE_SCRIBE_H

#include "emu/observe/events.h"
#include "emu/observe/kernel.h"

struct Scribe {
    Kernel *kernel;
    EventLog *log;
    void (*emit)(void *context, const KernelEvent *event);
    void *context;
};

/* An event of this moment that concerns nothing yet. */
KernelEvent scribe_event(const Scribe *scribe, ObserverEvent kind);

/* One that concerns the process in a slot as a whole. */
KernelEvent scribe_process_event(Scribe *scribe, ObserverEvent kind, uint32_t slot);

/* One that concerns the cluster at a virtual address of the process in a slot. */
KernelEvent scribe_page_event(Scribe *scribe, ObserverEvent kind, uint32_t slot, uint32_t address);

/* One that concerns a frame and the page that cmap says it holds. */
KernelEvent scribe_frame_event(Scribe *scribe, ObserverEvent kind, uint32_t frame);

/* A fault of the current process, with the kind of its PTE. */
KernelEvent scribe_fault(Scribe *scribe, uint32_t address, uint32_t pc);

/* Notes what will leave memory with the process's u area. */
void scribe_remember(Scribe *scribe, uint32_t slot);

static inline void scribe_emit(const Scribe *scribe, KernelEvent event)
{
    scribe->emit(scribe->context, &event);
}

#endif
