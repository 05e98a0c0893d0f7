/*
 * Follows the guest of one session without its knowing. One observer serves all of a session's
 * tools. Until something needs events it hooks nothing and costs nothing.
 *
 * Unless it says otherwise, a function here is for use between runs or in a `refresh`.
 */
#ifndef EMU_OBSERVE_OBSERVER_H
#define EMU_OBSERVE_OBSERVER_H

#include <stdio.h>

#include "emu/observe/events.h"
#include "emu/observe/heat.h"
#include "emu/observe/model.h"
#include "emu/observe/process_log.h"
#include "emu/observe/symbols.h"
#include "emu/observe/timeline.h"
#include "emu/session/session.h"

typedef struct Observer Observer;

/* NULL if the host has no room. Destroy it before its session. */
Observer *observer_create(Session *session);
void observer_destroy(Observer *observer);

Session *observer_session(const Observer *observer);

/* The present */

/* Reads the guest as it is now. Never NULL; good until the next call or until the machine runs.
 * A listener may call it too. */
const Model *observer_model(Observer *observer);

/* The process whose context is loaded. */
typedef struct Running {
    int32_t pid;
    char name[NAME_SIZE];
    bool has_text;
    uint32_t device; /* of its program's file: see model_disk_place() */
    uint32_t inode;
} Running;

/* Cheap, and allowed in any hook. False if the kernel is not known. */
bool observer_current(Observer *observer, Running *running);

/* The kernel's, or NULL. Good until the machine is booted or restored. */
const Symbols *observer_symbols(Observer *observer);

/* Takes the a.out file at `path` for the guest's kernel, in place of the boot disk's /vmunix. */
bool observer_load_kernel(Observer *observer, const char *path, Error *error);

/* Events */

/* Begins to record events, if it has not. Between runs it first replays the last minutes of the
 * session's past, so that they are on record too; the machine ends up as it was. */
void observer_start(Observer *observer);

/* The record. Each is the same object for the observer's whole life. */
const EventLog *observer_log(const Observer *observer);
const Timeline *observer_timeline(const Observer *observer);
const ProcessLog *observer_processes(const Observer *observer);

/* The observer takes the heat with each sample, unless a viewer that does so itself has taken over.
 */
Heat *observer_heat(Observer *observer);
void observer_leave_heat(Observer *observer, bool to_viewer);

/* Hears of each event from within a hook, also when the past is run again. The owner keeps the
 * struct alive while it listens. */
typedef struct EventListener {
    void *context;
    void (*heard)(void *context, const KernelEvent *event);
    struct EventListener *next; /* the observer's */
} EventListener;

/* Listening starts the observer. */
void observer_listen(Observer *observer, EventListener *listener);
void observer_unlisten(Observer *observer, EventListener *listener);

/* Prints where the page at a virtual address is and how it came there, in plain sentences.
 * NO_PID means the current process. Starts the observer. False if there is no such process. */
bool observer_explain(Observer *observer, int32_t pid, uint32_t address, FILE *out, Error *error);

/* The same for a page frame: what it holds, and what it held. False if there is no such frame. */
bool observer_explain_frame(Observer *observer, uint32_t frame, FILE *out, Error *error);

/* The same for a process: what it waits for, where its time went, and why it was swapped out. */
bool observer_explain_process(Observer *observer, int32_t pid, FILE *out, Error *error);

/* The same for the way from a page to its sector on a swap device. */
bool observer_explain_swap(Observer *observer, int32_t pid, uint32_t address, FILE *out,
                           Error *error);

/* Invariants */

enum { FINDING_LIMIT = 16, FINDING_SIZE = 200 };

typedef struct Audit {
    uint64_t checks; /* how many quiet points were checked */
    uint64_t cycle;  /* of the first check that failed */
    uint32_t count;  /* what that one found; the first FINDING_LIMIT are spelled out */
    char findings[FINDING_LIMIT][FINDING_SIZE];
} Audit;

/* Checks the kernel's structures now. False, with the reason, if the kernel is not known or is in
 * the middle of something; a quiet point is user mode or the idle loop. */
bool observer_check(Observer *observer, Audit *audit, Error *error);

/* From now on checks at the first quiet point after every `interval` cycles; 0 ends that. At the
 * first failure it checks no more, and stops the run with SESSION_BREAK if `stop` is set. */
void observer_audit_every(Observer *observer, uint64_t interval, bool stop);
const Audit *observer_audit(const Observer *observer);

/* Exports */

typedef enum ExportFormat {
    EXPORT_EVENTS,   /* JSON Lines */
    EXPORT_TRACE,    /* the Trace Event format, which Perfetto opens */
    EXPORT_COUNTERS, /* CSV */
    EXPORT_FORMAT_COUNT,
} ExportFormat;

/* Writes what is on record to `path`, and from then on all that happens. Ends any earlier export
 * in that format. */
bool observer_export(Observer *observer, ExportFormat format, const char *path, Error *error);

/* Completes and closes the exports. False if any could not be written in full. */
bool observer_finish(Observer *observer, Error *error);

#endif
