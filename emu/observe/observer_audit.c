/* When the kernel's invariants are checked. */
#include "emu/observe/invariants.h"
#include "emu/observe/observer_state.h"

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
