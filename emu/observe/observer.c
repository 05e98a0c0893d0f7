#include "emu/observe/observer.h"

#include <stdlib.h>
#include <string.h>

#include "emu/observe/export.h"
#include "emu/observe/invariants.h"
#include "emu/observe/scribe.h"
#include "emu/observe/story.h"

#define CATCH_UP_CYCLES (180 * CYCLES_PER_SECOND)

enum { HEAT_FADE_PER_SAMPLE = 24 };

/* Enough of a kernel's file to hold its sizes and its observer's table or its vectors. */
enum { KERNEL_HEAD_SIZE = 4096 };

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

/* The record */

static void forget_from(Observer *observer, uint64_t cycle)
{
    log_forget_from(observer->log, cycle);
    timeline_forget_from(observer->timeline, cycle);
    observer->frontier = cycle;
    observer->repeating = false;
}

/* Notes the present cycle, and returns whether it is beyond the record. */
static bool is_new_moment(Observer *observer)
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

/* A sample falls at the first exception or interrupt from this cycle on. */
static uint64_t sample_due(const Observer *observer)
{
    const Sample *last = timeline_get(observer->timeline, timeline_end(observer->timeline) - 1);
    return last == NULL ? 0 : (last->cycle / SAMPLE_CYCLES + 1) * SAMPLE_CYCLES;
}

/* Or at this one, if the guest has taken none by then. */
static uint64_t sample_overdue(const Observer *observer)
{
    return sample_due(observer) + SAMPLE_CYCLES;
}

static void sample_if_past(Observer *observer, uint64_t cycle)
{
    if (machine_now(observer->machine) < cycle) {
        return;
    }
    const Sample *sample =
        timeline_take_sample(observer->timeline, &observer->kernel, observer->log);
    if (!observer->viewer_takes_heat) {
        heat_take(&observer->heat, observer->machine, HEAT_FADE_PER_SAMPLE);
    }
    for (uint32_t format = 0; format < EXPORT_FORMAT_COUNT; format++) {
        if (observer->exports[format] != NULL) {
            export_sample(observer->exports[format], sample);
        }
    }
}

static void audit_if_due(Observer *observer)
{
    const uint64_t now = machine_now(observer->machine);
    Kernel *kernel = &observer->kernel;
    if (observer->audit_interval == 0 || now < observer->next_audit || observer->audit.count != 0 ||
        session_is_seeking(observer->session) || kernel_open(kernel) != NULL ||
        kernel_variable(kernel, OBSERVER_RESHAPING) != 0) {
        return;
    }
    model_read(observer->model, kernel);
    if (!kernel->layout.dialect->is_settled(kernel, observer->model)) {
        observer->next_audit = now + observer->audit_interval / 8;
        return;
    }
    observer->next_audit = now + observer->audit_interval;
    observer->audit.checks++;
    observer->audit.cycle = now;
    invariants_check(kernel, observer->model, &observer->audit);
    if (observer->audit.count != 0 && observer->audit_stops) {
        session_request_stop(observer->session, SESSION_BREAK);
    }
}

static void record(Observer *observer, const KernelEvent *event)
{
    log_add(observer->log, event);
    timeline_count_event(observer->timeline, event);
    for (uint32_t format = 0; format < EXPORT_FORMAT_COUNT; format++) {
        if (observer->exports[format] != NULL) {
            export_event(observer->exports[format], event);
        }
    }
}

static void emit(void *context, const KernelEvent *event)
{
    Observer *observer = context;
    if (is_new_moment(observer)) {
        record(observer, event);
    }
    for (const EventListener *listener = observer->listeners; listener != NULL;
         listener = listener->next) {
        listener->heard(listener->context, event);
    }
    if (event->kind == OBSERVER_EVENT_IDLE) {
        audit_if_due(observer);
    }
}

/* Hooks */

static void at_probe(void *context, const Exception *exception)
{
    (void)exception;
    const ProbeHook *hook = context;
    Observer *observer = hook->observer;
    if (kernel_open(&observer->kernel) != NULL) {
        return;
    }
    if (hook->probe->on_entry != NULL) {
        hook->probe->on_entry(&observer->scribe);
    } else {
        described_fire(&observer->scribe, hook->probe);
    }
}

/* Where no kernel tells of faults, the hardware does. */
static void report_hardware_fault(Observer *observer, const Exception *exception)
{
    const Machine *machine = observer->machine;
    const bool invalid = exception->vector == VECTOR_TRANSLATION_NOT_VALID;
    KernelEvent event =
        scribe_event(&observer->scribe, invalid ? OBSERVER_EVENT_FAULT : OBSERVER_EVENT_BAD_ACCESS);
    event.address = exception->parameters[1];
    event.owner = hardware_owner(machine->cpu, event.address);
    event.value = exception->pc;
    emit(observer, &event);
}

static void at_exception(void *context, const Exception *exception)
{
    Observer *observer = context;
    const bool from_user = psl_mode(exception->psl) == MODE_USER;
    if (is_new_moment(observer)) {
        if (exception->vector == VECTOR_INTERVAL_TIMER) {
            timeline_count(observer->timeline, from_user ? MEASURE_USER : MEASURE_SYSTEM, 1);
        }
        sample_if_past(observer, sample_due(observer));
    }
    if ((exception->vector == VECTOR_TRANSLATION_NOT_VALID ||
         exception->vector == VECTOR_ACCESS_VIOLATION) &&
        kernel_open(&observer->kernel) != NULL) {
        report_hardware_fault(observer, exception);
    }
    if (from_user) {
        audit_if_due(observer);
    }
}

static void remove_probes(Observer *observer)
{
    while (observer->probe_hook_count > 0) {
        cpu_remove_hook(observer->machine->cpu,
                        &observer->probe_hooks[--observer->probe_hook_count].hook);
    }
}

static void add_probes(Observer *observer)
{
    const Layout *layout = &observer->kernel.layout;
    for (uint32_t i = 0; i < layout->probe_count; i++) {
        ProbeHook *hook = &observer->probe_hooks[observer->probe_hook_count++];
        *hook = (ProbeHook){.observer = observer, .probe = &layout->probes[i]};
        hook->hook = (Hook){
            .kind = HOOK_ADDRESS, .address = hook->probe->pc, .context = hook, .call = at_probe};
        cpu_add_hook(observer->machine->cpu, &hook->hook);
    }
}

/* Takes up a kernel's file, which becomes the observer's. Once hooks are in, only between runs. */
static void adopt(Observer *observer, uint8_t *file, size_t size)
{
    remove_probes(observer);
    free(observer->file);
    observer->file = file;
    observer->file_size = size;
    observer->identified = true;
    kernel_identify(&observer->kernel, file, size);
    if (observer->started) {
        add_probes(observer);
    }
}

/* Follows the boot disk's kernel, which a boot or a restore may have changed. Files of one size are
 * told apart by their first `compared` bytes. */
static void identify_by(Observer *observer, size_t compared)
{
    if (observer->file_was_named) {
        return;
    }
    size_t size = 0;
    const uint8_t *file = session_kernel(observer->session, &size);
    size = file != NULL ? size : 0;
    if (observer->identified && size == observer->file_size &&
        (size == 0 || memcmp(file, observer->file, size < compared ? size : compared) == 0)) {
        return;
    }
    uint8_t *copy = size != 0 ? malloc(size) : NULL;
    if (copy != NULL) {
        memcpy(copy, file, size);
    }
    adopt(observer, copy, copy != NULL ? size : 0);
}

static void identify(Observer *observer)
{
    identify_by(observer, SIZE_MAX);
}

/* For what hooks may call too. In mid-run, `refresh` sees to a change of kernel. */
static void identify_if_safe(Observer *observer)
{
    const Session *session = observer->session;
    if (!observer->identified || !(session_is_running(session) || session_is_seeking(session))) {
        identify(observer);
    }
}

static void on_refresh(void *context)
{
    Observer *observer = context;
    identify_by(observer, KERNEL_HEAD_SIZE);
    is_new_moment(observer);
}

static uint64_t before_running(void *context)
{
    Observer *observer = context;
    if (is_new_moment(observer)) {
        sample_if_past(observer, sample_overdue(observer));
    }
    return sample_overdue(observer);
}

static void on_jump(void *context)
{
    Observer *observer = context;
    const uint64_t now = machine_now(observer->machine);
    identify(observer);
    observer->last_seen = now;
    observer->repeating = now <= observer->frontier;
    observer->next_audit = 0;
    if (session_oldest_cycle(observer->session) == session_newest_cycle(observer->session)) {
        /* A restore: what is on record may be of another machine. */
        forget_from(observer, 0);
    }
}

/* The interface */

Observer *observer_create(Session *session)
{
    Observer *observer = calloc(1, sizeof *observer);
    if (observer == NULL) {
        return NULL;
    }
    observer->session = session;
    observer->machine = session_machine(session);
    observer->kernel.machine = observer->machine;
    observer->model = model_create(observer->machine);
    observer->log = log_create();
    observer->timeline = timeline_create();
    observer->scribe = (Scribe){&observer->kernel, observer->log, emit, observer};
    if (observer->model == NULL || observer->log == NULL || observer->timeline == NULL) {
        observer_destroy(observer);
        return NULL;
    }
    return observer;
}

void observer_destroy(Observer *observer)
{
    Error ignored;
    if (observer == NULL) {
        return;
    }
    observer_finish(observer, &ignored);
    if (observer->started) {
        remove_probes(observer);
        cpu_remove_hook(observer->machine->cpu, &observer->exception_hook);
        session_unlisten(observer->session, &observer->listener);
    }
    symbols_destroy(observer->kernel.symbols);
    model_destroy(observer->model);
    log_destroy(observer->log);
    timeline_destroy(observer->timeline);
    free(observer->file);
    free(observer);
}

Session *observer_session(const Observer *observer)
{
    return observer->session;
}

const Model *observer_model(Observer *observer)
{
    identify_if_safe(observer);
    model_read(observer->model, &observer->kernel);
    return observer->model;
}

bool observer_current(Observer *observer, Running *running)
{
    Kernel *kernel = &observer->kernel;
    Process process;
    Text text;
    identify_if_safe(observer);
    if (kernel_open(kernel) != NULL ||
        !kernel_read_process(kernel, kernel_current_slot(kernel), &process)) {
        return false;
    }
    *running =
        (Running){.pid = process.pid, .has_text = kernel_read_text(kernel, process.text, &text)};
    running->device = text.device;
    running->inode = text.inode;
    memcpy(running->name, process.name, NAME_SIZE);
    return true;
}

const Symbols *observer_symbols(Observer *observer)
{
    identify_if_safe(observer);
    return observer->kernel.symbols;
}

bool observer_load_kernel(Observer *observer, const char *path, Error *error)
{
    size_t size = 0;
    Executable image;
    uint8_t *file = executable_load(path, &size, error);
    if (file == NULL) {
        return false;
    }
    if (!executable_parse(&image, file, size)) {
        free(file);
        return fail(error, "%s: not an a.out file; name the kernel that the guest runs", path);
    }
    observer->file_was_named = true;
    adopt(observer, file, size);
    return true;
}

static void hook_up(Observer *observer)
{
    identify(observer);
    observer->started = true;
    observer->listener = (SessionListener){.context = observer,
                                           .refresh = on_refresh,
                                           .before_running = before_running,
                                           .jumped = on_jump};
    observer->exception_hook =
        (Hook){.kind = HOOK_EXCEPTION, .context = observer, .call = at_exception};
    session_listen(observer->session, &observer->listener);
    cpu_add_hook(observer->machine->cpu, &observer->exception_hook);
    add_probes(observer);
}

void observer_start(Observer *observer)
{
    const uint64_t now = machine_now(observer->machine);
    if (observer->started) {
        identify_if_safe(observer);
        return;
    }
    hook_up(observer);
    if (!session_is_running(observer->session) && session_oldest_cycle(observer->session) < now) {
        session_review(observer->session, now > CATCH_UP_CYCLES ? now - CATCH_UP_CYCLES : 0);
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

bool observer_explain(Observer *observer, int32_t pid, uint32_t address, FILE *out, Error *error)
{
    observer_start(observer);
    const Model *model = observer_model(observer);
    const Process *process = pid == NO_PID ? model->current : model_find_process(model, pid);
    if (pid != NO_PID && process == NULL) {
        return fail(error, "there is no process %d. %s", pid,
                    model->absence != NULL ? model->absence : "See ps for those that exist.");
    }
    Story story;
    story_of_page(&story, model, observer->log, process, address);
    story_print(&story, observer->log, out);
    return true;
}

bool observer_explain_frame(Observer *observer, uint32_t frame, FILE *out, Error *error)
{
    const uint32_t frames = observer->machine->memory.size / PAGE_SIZE;
    if (frame >= frames) {
        return fail(error, "there is no frame %u: the last is %u", frame, frames - 1);
    }
    observer_start(observer);
    Story story;
    story_of_frame(&story, observer_model(observer), observer->log, frame);
    story_print(&story, observer->log, out);
    return true;
}

bool observer_check(Observer *observer, Audit *audit, Error *error)
{
    const Cpu *cpu = observer->machine->cpu;
    const Model *model = observer_model(observer);
    if (model->kind == KERNEL_UNKNOWN) {
        return fail(error, "%s", model->absence);
    }
    /* With the current process not running and no interrupt in progress, the kernel idles. */
    const bool idle = psl_ipl(cpu->psl) == 0 &&
                      (model->current == NULL || model->current->state != PROCESS_RUNNING);
    if (!(cpu_mode(cpu) == MODE_USER || idle) ||
        !observer->kernel.layout.dialect->is_settled(&observer->kernel, model)) {
        return fail(error, "the kernel is in the middle of its work: run on to user mode or until "
                           "it idles, and check again");
    }
    *audit = (Audit){.checks = 1, .cycle = model->cycle};
    invariants_check(&observer->kernel, model, audit);
    return true;
}

void observer_audit_every(Observer *observer, uint64_t interval, bool stop)
{
    if (interval != 0) {
        observer_start(observer);
        observer->audit = (Audit){0};
    }
    observer->audit_interval = interval;
    observer->audit_stops = stop;
    observer->next_audit = 0;
}

const Audit *observer_audit(const Observer *observer)
{
    return &observer->audit;
}

bool observer_export(Observer *observer, ExportFormat format, const char *path, Error *error)
{
    Export *previous = observer->exports[format];
    observer->exports[format] = NULL;
    if (!export_close(previous, error)) {
        return false;
    }
    observer_start(observer);
    Export *export = export_open(format, path, &observer->kernel.layout, observer->log, error);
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
