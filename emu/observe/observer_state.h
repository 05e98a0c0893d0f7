/* The inside of an observer, shared by the observer_*.c files. */
#ifndef EMU_OBSERVE_OBSERVER_STATE_H
#define EMU_OBSERVE_OBSERVER_STATE_H

#include "emu/observe/export.h"
#include "emu/observe/observer.h"
#include "emu/observe/scribe.h"

typedef struct ProbeHook {
    Hook hook;
    Observer *observer;
    const Probe *probe;
} ProbeHook;

struct Observer {
    Session *session;
    Machine *machine;
    Kernel kernel;
    Model *model;
    /* The file that the kernel was identified from. */
    bool identified;
    bool file_was_named; /* by the user */
    uint8_t *file;
    size_t file_size;

    bool started;
    SessionListener listener;
    Hook exception_hook;
    ProbeHook probe_hooks[PROBE_LIMIT];
    uint32_t probe_hook_count;
    Scribe scribe;
    EventListener *listeners;

    /*
     * The record reaches to `frontier`. When the machine goes back it repeats what is on record,
     * so nothing is added until it passes that cycle, or until its future is discarded.
     */
    EventLog *log;
    Timeline *timeline;
    uint64_t frontier;
    uint64_t last_seen;
    bool repeating;
    Heat heat;
    bool viewer_takes_heat;
    Export *exports[EXPORT_FORMAT_COUNT];

    Audit audit;
    uint64_t audit_interval;
    uint64_t next_audit;
    bool audit_stops;
};

/* observer_hooks.c: all of these only between runs. */

void observer_add_hooks(Observer *observer);
void observer_remove_hooks(Observer *observer);

/* Only the hooks that depend on the kernel. */
void observer_add_probes(Observer *observer);
void observer_remove_probes(Observer *observer);

/* observer_record.c */

/* Notes the present cycle, and returns whether it is beyond the record. */
bool record_follow(Observer *observer);

/* The same after the machine has jumped. */
void record_follow_jump(Observer *observer);

/* Counts a clock tick, and takes a sample if one is due. */
void record_exception(Observer *observer, const Exception *exception);

/* For the Scribe and the SessionListener; their context is the observer. */
void record_event(void *context, const KernelEvent *event);
uint64_t record_before_running(void *context);

/* observer_audit.c */

/* For a moment at which the guest is in user mode or idles. */
void audit_if_due(Observer *observer);

#endif
