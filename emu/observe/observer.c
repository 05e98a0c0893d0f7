/* The observer's life, and which kernel it takes the guest to run. */
#include "emu/observe/observer.h"

#include <stdlib.h>
#include <string.h>

#include "emu/observe/observer_hooks.h"
#include "emu/observe/observer_record.h"
#include "emu/observe/stored_record.h"

enum { CATCH_UP_SECONDS = 180 };

/* Enough of a kernel's file to hold its sizes and its observer's table or its vectors. */
enum { KERNEL_HEAD_SIZE = 4096 };

/* Takes up a kernel's file, which becomes the observer's. Once hooks are in, only between runs. */
static void adopt(Observer *observer, uint8_t *file, size_t size)
{
    observer_remove_probes(observer);
    free(observer->file);
    observer->file = file;
    observer->file_size = size;
    observer->identified = true;
    kernel_identify(&observer->kernel, file, size);
    if (observer->started) {
        observer_add_probes(observer);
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
    record_follow(observer);
}

static void on_jump(void *context)
{
    Observer *observer = context;
    identify(observer);
    record_follow_jump(observer);
    observer->next_audit = 0;
}

static void hook_up(Observer *observer)
{
    identify(observer);
    observer->started = true;
    observer->listener = (SessionListener){.context = observer,
                                           .refresh = on_refresh,
                                           .before_running = record_before_running,
                                           .jumped = on_jump};
    session_listen(observer->session, &observer->listener);
    observer_add_hooks(observer);
}

/* Snapshots */

static RecordParts parts_of(Observer *observer)
{
    return (RecordParts){observer->log, observer->timeline, observer->processes,
                         observer->kernel.memos};
}

static void on_save(void *context, Buffer *section)
{
    Observer *observer = context;
    if (observer->started) {
        record_follow(observer);
        store_record(parts_of(observer), machine_now(observer->machine), section);
    }
}

/* The machine is whole without the record, so one that cannot be read is dropped. */
static void on_restore(void *context, ByteReader section)
{
    Observer *observer = context;
    if (section.size == 0) {
        return;
    }
    if (!observer->started) {
        hook_up(observer);
    }
    record_forget_all(observer);
    if (!load_record(parts_of(observer), machine_now(observer->machine), section)) {
        record_forget_all(observer);
    }
    record_follow(observer);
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
    observer->timeline = timeline_create(machine_rate(observer->machine));
    observer->processes = process_log_create();
    observer->event_source = (EventSource){.kernel = &observer->kernel,
                                           .log = observer->log,
                                           .emit = record_event,
                                           .context = observer};
    if (observer->model == NULL || observer->log == NULL || observer->timeline == NULL ||
        observer->processes == NULL) {
        observer_destroy(observer);
        return NULL;
    }
    observer->extension = (SessionExtension){
        .name = "observer.record", .context = observer, .save = on_save, .restore = on_restore};
    session_add_extension(session, &observer->extension);
    return observer;
}

void observer_destroy(Observer *observer)
{
    Error ignored;
    if (observer == NULL) {
        return;
    }
    observer_finish(observer, &ignored);
    if (observer->extension.name != NULL) {
        session_remove_extension(observer->session, &observer->extension);
    }
    if (observer->started) {
        observer_remove_hooks(observer);
        session_unlisten(observer->session, &observer->listener);
    }
    symbols_destroy(observer->kernel.symbols);
    model_destroy(observer->model);
    log_destroy(observer->log);
    timeline_destroy(observer->timeline);
    process_log_destroy(observer->processes);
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

void observer_start(Observer *observer)
{
    const uint64_t now = machine_now(observer->machine);
    if (observer->started) {
        identify_if_safe(observer);
        return;
    }
    hook_up(observer);
    if (!session_is_running(observer->session) && session_oldest_cycle(observer->session) < now) {
        const uint64_t reach = CATCH_UP_SECONDS * machine_rate(observer->machine);
        session_review(observer->session, now > reach ? now - reach : 0);
    }
}
