/* The inside of an observer, shared by the observer_*.c files. */
#ifndef EMU_OBSERVE_OBSERVER_STATE_H
#define EMU_OBSERVE_OBSERVER_STATE_H

#include "emu/observe/event_source.h"
#include "emu/observe/export.h"
#include "emu/observe/observer.h"

typedef struct ProbeHook {
    Hook hook;
    Observer *observer;
    const Probe *probe;
    uint16_t position; /* its source, as the log has it */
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
    SessionExtension extension;
    Hook exception_hook;
    ProbeHook probe_hooks[PROBE_LIMIT];
    uint32_t probe_hook_count;
    EventSource event_source;
    EventListener *listeners;

    /*
     * The record reaches to `frontier`. When the machine goes back it repeats what is on record,
     * so nothing is added until it passes that cycle, or until its future is discarded.
     */
    EventLog *log;
    Timeline *timeline;
    ProcessLog *processes;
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

#endif
