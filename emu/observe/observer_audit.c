/* When the kernel's invariants are checked. */
#include "emu/observe/observer_audit.h"
#include "emu/observe/invariants.h"

/* Seconds. Swapping the largest process out and another in can take minutes. */
enum { LONGEST_STALL = 600, LONGEST_STALL_WITHOUT_TRANSFERS = 30 };

/* Returns whether it found something. */
static bool check_progress(const Observer *observer, Audit *audit)
{
    const uint64_t now = machine_now(observer->machine);
    const Sample *sample =
        timeline_get(observer->timeline, timeline_after(observer->timeline, now) - 1);
    if (sample == NULL || (sample->stalled < LONGEST_STALL * SAMPLES_PER_SECOND &&
                           sample->stalled_without_transfers <
                               LONGEST_STALL_WITHOUT_TRANSFERS * SAMPLES_PER_SECOND)) {
        return false;
    }
    *audit = (Audit){.checks = audit->checks + 1, .cycle = now};
    audit_report(audit, "progress: no process has run for %u s, though one could",
                 sample->stalled / SAMPLES_PER_SECOND);
    return true;
}

void audit_progress(Observer *observer)
{
    if (observer->audit_interval != 0 && observer->audit.count == 0 &&
        !session_is_seeking(observer->session) && check_progress(observer, &observer->audit) &&
        observer->audit_stops) {
        session_request_stop(observer->session, SESSION_BREAK);
    }
}

void audit_if_due(Observer *observer)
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

bool observer_check(Observer *observer, Audit *audit, Error *error)
{
    const Cpu *cpu = observer->machine->cpu;
    const Model *model = observer_model(observer);
    if (model->kind == KERNEL_UNKNOWN) {
        return fail(error, "%s", model->absence);
    }
    *audit = (Audit){0};
    if (check_progress(observer, audit)) {
        return true;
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
