/* The record of events and samples, and those to whom it is passed: listeners and exports. */
#include "emu/observe/observer_record.h"
#include "emu/observe/observer_audit.h"
#include "emu/observe/swap_decision.h"

enum { HEAT_FADE_PER_SAMPLE = 24 };

static void forget_from(Observer *observer, uint64_t cycle)
{
    log_forget_from(observer->log, cycle);
    timeline_forget_from(observer->timeline, cycle);
    process_log_forget_from(observer->processes, cycle);
    observer->frontier = cycle;
    observer->repeating = false;
}

void record_forget_all(Observer *observer)
{
    forget_from(observer, 0);
}

bool record_follow(Observer *observer)
{
    const uint64_t now = machine_now(observer->machine);
    observer->repeating =
        now < observer->frontier || (observer->repeating && now == observer->frontier);
    if (observer->repeating && session_newest_cycle(observer->session) < observer->frontier) {
        forget_from(observer, (observer->last_seen < now ? observer->last_seen : now) + 1);
    }
    observer->last_seen = now;
    observer->frontier = observer->repeating ? observer->frontier : now;
    return !observer->repeating;
}

void record_follow_jump(Observer *observer)
{
    const uint64_t now = machine_now(observer->machine);
    observer->last_seen = now;
    observer->repeating = now <= observer->frontier;
    if (session_oldest_cycle(observer->session) == session_newest_cycle(observer->session)) {
        /* A restore: what is on record may be of another machine. */
        forget_from(observer, 0);
    }
}

/* A sample falls at the first exception or interrupt from this cycle on. */
static uint64_t sample_due(const Observer *observer)
{
    const Sample *last = timeline_get(observer->timeline, timeline_end(observer->timeline) - 1);
    const uint64_t interval = machine_rate(observer->machine) / SAMPLES_PER_SECOND;
    return last == NULL ? 0 : (last->cycle / interval + 1) * interval;
}

/* Or at this one, if the guest has taken none by then. */
static uint64_t sample_overdue(const Observer *observer)
{
    return sample_due(observer) + machine_rate(observer->machine) / SAMPLES_PER_SECOND;
}

static void sample_if_past(Observer *observer, uint64_t cycle)
{
    if (machine_now(observer->machine) < cycle) {
        return;
    }
    const Sample *sample =
        timeline_take_sample(observer->timeline, &observer->kernel, observer->log);
    audit_progress(observer);
    if (!observer->viewer_takes_heat) {
        heat_take(&observer->heat, observer->machine, HEAT_FADE_PER_SAMPLE);
    }
    for (uint32_t format = 0; format < EXPORT_FORMAT_COUNT; format++) {
        if (observer->exports[format] != NULL) {
            export_sample(observer->exports[format], sample);
        }
    }
}

void record_exception(Observer *observer, const Exception *exception)
{
    if (!record_follow(observer)) {
        return;
    }
    if (exception->vector == VECTOR_INTERVAL_TIMER) {
        const bool from_user = psl_mode(exception->psl) == MODE_USER;
        timeline_count(observer->timeline, from_user ? MEASURE_USER : MEASURE_SYSTEM, 1);
        if (kernel_open(&observer->kernel) == NULL) {
            process_log_look(observer->processes, &observer->kernel, NO_PID);
        }
    }
    sample_if_past(observer, sample_due(observer));
}

uint64_t record_before_running(void *context)
{
    Observer *observer = context;
    if (record_follow(observer)) {
        sample_if_past(observer, sample_overdue(observer));
    }
    return sample_overdue(observer);
}

static void follow_processes(Observer *observer, const KernelEvent *event)
{
    SwapDecision decision;
    switch (event->kind) {
    case OBSERVER_EVENT_FORK:
        process_log_birth(observer->processes, event->pid, event->cycle);
        break;
    case OBSERVER_EVENT_SWITCH:
    case OBSERVER_EVENT_IDLE:
        process_log_look(observer->processes, &observer->kernel, event->pid);
        break;
    case OBSERVER_EVENT_SWAP_OUT:
        read_swap_decision(&observer->kernel, event->pid, &decision);
        process_log_add_decision(observer->processes, &decision);
        break;
    default:
        break;
    }
}

static void keep_event(Observer *observer, const KernelEvent *event)
{
    log_add(observer->log, event);
    follow_processes(observer, event);
    timeline_count_event(observer->timeline, event);
    for (uint32_t format = 0; format < EXPORT_FORMAT_COUNT; format++) {
        if (observer->exports[format] != NULL) {
            export_event(observer->exports[format], event);
        }
    }
}

void record_event(void *context, const KernelEvent *event)
{
    Observer *observer = context;
    if (record_follow(observer)) {
        keep_event(observer, event);
    }
    for (const EventListener *listener = observer->listeners; listener != NULL;
         listener = listener->next) {
        listener->heard(listener->context, event);
    }
    if (event->kind == OBSERVER_EVENT_IDLE) {
        audit_if_due(observer);
    }
}

const EventLog *observer_log(const Observer *observer)
{
    return observer->log;
}

const Timeline *observer_timeline(const Observer *observer)
{
    return observer->timeline;
}

const ProcessLog *observer_processes(const Observer *observer)
{
    return observer->processes;
}

Heat *observer_heat(Observer *observer)
{
    return &observer->heat;
}

void observer_leave_heat(Observer *observer, bool to_viewer)
{
    observer->viewer_takes_heat = to_viewer;
}

void observer_listen(Observer *observer, EventListener *listener)
{
    observer_start(observer);
    listener->next = observer->listeners;
    observer->listeners = listener;
}

void observer_unlisten(Observer *observer, EventListener *listener)
{
    EventListener **link = &observer->listeners;
    while (*link != NULL && *link != listener) {
        link = &(*link)->next;
    }
    if (*link != NULL) {
        *link = listener->next;
    }
}

bool observer_export(Observer *observer, ExportFormat format, const char *path, Error *error)
{
    Export *previous = observer->exports[format];
    observer->exports[format] = NULL;
    if (!export_close(previous, error)) {
        return false;
    }
    observer_start(observer);
    Export *export =
        export_open(session_door(observer->session), format, path, &observer->kernel.layout,
                    observer->log, machine_rate(observer->machine), error);
    if (export == NULL) {
        return false;
    }
    for (uint64_t i = log_start(observer->log); i < log_end(observer->log); i++) {
        export_event(export, log_get(observer->log, i));
    }
    for (uint64_t i = timeline_start(observer->timeline); i < timeline_end(observer->timeline);
         i++) {
        export_sample(export, timeline_get(observer->timeline, i));
    }
    observer->exports[format] = export;
    return true;
}

bool observer_finish(Observer *observer, Error *error)
{
    bool complete = true;
    for (uint32_t format = 0; format < EXPORT_FORMAT_COUNT; format++) {
        complete &= export_close(observer->exports[format], error);
        observer->exports[format] = NULL;
    }
    return complete;
}
