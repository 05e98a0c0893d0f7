/* Where the observer hooks the processor: at every exception, and at the kernel's probes. */
#include "emu/observe/observer_hooks.h"
#include "emu/observe/observer_audit.h"
#include "emu/observe/observer_record.h"
#include "emu/observe/story.h"

static void at_probe(void *context, const Exception *exception)
{
    (void)exception;
    const ProbeHook *hook = context;
    Observer *observer = hook->observer;
    if (kernel_open(&observer->kernel) != NULL) {
        return;
    }
    observer->event_source.position = hook->position;
    if (hook->probe->on_entry != NULL) {
        hook->probe->on_entry(&observer->event_source);
    } else {
        described_fire(&observer->event_source, hook->probe);
    }
}

/* Where no kernel tells of faults, the hardware does. */
static void report_hardware_fault(Observer *observer, const Exception *exception)
{
    const Machine *machine = observer->machine;
    const bool invalid = exception->vector == VECTOR_TRANSLATION_NOT_VALID;
    KernelEvent event = new_event(&observer->event_source,
                                  invalid ? OBSERVER_EVENT_FAULT : OBSERVER_EVENT_BAD_ACCESS);
    event.address = exception->parameters[1];
    event.owner = hardware_owner(machine->cpu, event.address);
    event.value = exception->pc;
    event.source = 0;
    record_event(observer, &event);
}

static void at_exception(void *context, const Exception *exception)
{
    Observer *observer = context;
    record_exception(observer, exception);
    if ((exception->vector == VECTOR_TRANSLATION_NOT_VALID ||
         exception->vector == VECTOR_ACCESS_VIOLATION) &&
        kernel_open(&observer->kernel) != NULL) {
        report_hardware_fault(observer, exception);
    }
    if (psl_mode(exception->psl) == MODE_USER) {
        audit_if_due(observer);
    }
}

void observer_remove_probes(Observer *observer)
{
    while (observer->probe_hook_count > 0) {
        cpu_remove_hook(observer->machine->cpu,
                        &observer->probe_hooks[--observer->probe_hook_count].hook);
    }
}

void observer_add_probes(Observer *observer)
{
    const Layout *layout = &observer->kernel.layout;
    for (uint32_t i = 0; i < layout->probe_count; i++) {
        ProbeHook *hook = &observer->probe_hooks[observer->probe_hook_count++];
        *hook = (ProbeHook){.observer = observer,
                            .probe = &layout->probes[i],
                            .position = log_intern_text(observer->log, layout->probes[i].source)};
        hook->hook = (Hook){
            .kind = HOOK_ADDRESS, .address = hook->probe->pc, .context = hook, .call = at_probe};
        cpu_add_hook(observer->machine->cpu, &hook->hook);
    }
}

void observer_add_hooks(Observer *observer)
{
    observer->exception_hook =
        (Hook){.kind = HOOK_EXCEPTION, .context = observer, .call = at_exception};
    cpu_add_hook(observer->machine->cpu, &observer->exception_hook);
    observer_add_probes(observer);
}

void observer_remove_hooks(Observer *observer)
{
    observer_remove_probes(observer);
    cpu_remove_hook(observer->machine->cpu, &observer->exception_hook);
}
