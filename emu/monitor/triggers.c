/* What sets off a breakpoint or a catchpoint. */
#include <string.h>

#include "emu/monitor/code.h"
#include "emu/monitor/state.h"
#include "emu/monitor/system_calls.h"
#include "vax/exception.h"

static Activation present_activation(Monitor *monitor)
{
    return (Activation){.identity = running_identity(monitor),
                        .stack = psl_stack(monitor->cpu->psl),
                        .least_sp = monitor->cpu->r[SP]};
}

static bool is_in_activation(Monitor *monitor, const Activation *wanted)
{
    const Activation present = present_activation(monitor);
    return present.stack == wanted->stack && present.least_sp >= wanted->least_sp &&
           (present.stack == STACK_INTERRUPT || present.identity == wanted->identity);
}

static bool has_been_passed(const Monitor *monitor)
{
    return !monitor->points.searching && monitor->points.passed_cycle == monitor->cpu->cycles;
}

static bool is_second_start(Point *point)
{
    const Cpu *cpu = point->monitor->cpu;
    if (point->restarting && point->restart_pc == cpu->r[PC] &&
        is_in_activation(point->monitor, &point->restart)) {
        point->restarting = false;
        return true;
    }
    return (cpu->psl & PSL_FPD) != 0;
}

static void reach_instruction(void *context, const Exception *exception)
{
    (void)exception;
    Point *point = context;
    Monitor *monitor = point->monitor;
    if (!point_is_listening(point) || !subject_is_running(monitor, &point->subject)) {
        return;
    }
    if (point->has_activation ? is_in_activation(monitor, &point->activation)
                              : !is_second_start(point) && !has_been_passed(monitor)) {
        point->detail[0] = '\0';
        point_consider(point);
    }
}

/* A procedure's address is that of its entry mask, which is never run: a call lands just past it.
 */
static void reach_procedure(void *context, const Exception *exception)
{
    const Point *point = context;
    Monitor *monitor = point->monitor;
    const Cpu *cpu = monitor->cpu;
    uint32_t entry = 0;
    uint32_t saved = 0;
    if (cpu->r[SP] != cpu->r[FP] || !peek_long(monitor, &cpu->mmu.map, cpu->r[FP] + 4, &saved) ||
        peek_virtual(monitor, &cpu->mmu.map, point->address, &entry, SIZE_WORD) != SIZE_WORD) {
        return;
    }
    entry = load_little((const uint8_t *)&entry, SIZE_WORD);
    if ((entry & ~ENTRY_TRAP_ENABLES) == frame_register_mask(saved)) {
        reach_instruction(context, exception);
    }
}

static void notice_restart(void *context, const Exception *exception)
{
    Point *point = context;
    Monitor *monitor = point->monitor;
    const uint32_t offset = exception->pc - point->address;
    const bool is_memory_fault = exception->vector == VECTOR_TRANSLATION_NOT_VALID ||
                                 exception->vector == VECTOR_ACCESS_VIOLATION;
    if (is_memory_fault && (offset == 0 || offset == ENTRY_MASK_SIZE) &&
        point_is_listening(point) && subject_is_running(monitor, &point->subject)) {
        point->restarting = true;
        point->restart_pc = exception->pc;
        point->restart =
            (Activation){.identity = running_identity(monitor), .stack = psl_stack(exception->psl)};
    }
}

static void describe_exception(Point *point, const Exception *exception)
{
    char place[WORD_SIZE];
    size_t used = (size_t)snprintf(point->detail, DETAIL_SIZE, "%s (vector 0x%x) at %s",
                                   vector_name(exception->vector), exception->vector,
                                   describe_address(point->monitor, exception->pc, place));
    for (uint32_t i = 0; i < exception->parameter_count; i++) {
        used += (size_t)snprintf(point->detail + used, DETAIL_SIZE - used, "%s0x%x",
                                 i == 0 ? ", with " : " ", exception->parameters[i]);
    }
}

static void describe_system_call(Point *point, uint32_t number)
{
    Monitor *monitor = point->monitor;
    const char *name = system_call_name(number);
    char arguments[ARGUMENTS_SIZE];
    describe_arguments(monitor, &monitor->cpu->mmu.map, monitor->cpu->r[AP], arguments);
    Running running = {.pid = NO_PID};
    observer_current(monitor->observer, &running);
    snprintf(point->detail, DETAIL_SIZE, "%s(%s), number %u", name != NULL ? name : "", arguments,
             number);
    if (running.pid != NO_PID) {
        const size_t used = strlen(point->detail);
        snprintf(point->detail + used, DETAIL_SIZE - used, ", by %s (%d)", running.name,
                 running.pid);
    }
}

static bool is_selected(const Point *point, uint32_t number)
{
    return point->selector == ANY_NUMBER || point->selector == number;
}

static bool catches(const Point *point, const Exception *exception)
{
    if (point->kind == POINT_SYSTEM_CALL) {
        return exception->vector == VECTOR_CHMK && is_selected(point, exception->parameters[0]);
    }
    if (point->kind == POINT_INTERRUPT) {
        return exception->level != 0 && is_selected(point, exception->level);
    }
    const bool changes_mode = exception->vector >= VECTOR_CHMK &&
                              exception->vector < VECTOR_CHMK + MODE_COUNT * SIZE_LONG;
    return point->selector == ANY_NUMBER ? exception->level == 0 && !changes_mode
                                         : point->selector == exception->vector;
}

static void enter_handler(void *context, const Exception *exception)
{
    Point *point = context;
    if (!catches(point, exception) || !point_is_listening(point) ||
        !subject_is_running(point->monitor, &point->subject)) {
        return;
    }
    if (point->kind == POINT_SYSTEM_CALL) {
        describe_system_call(point, exception->parameters[0]);
    } else {
        describe_exception(point, exception);
    }
    point_consider(point);
}

static bool concerns_page(const Point *point, const KernelEvent *event)
{
    if (point->physical) {
        return event->frame / CLUSTER_PAGES == point->address / CLUSTER_BYTES;
    }
    return event->address != NO_ADDRESS &&
           event->address / CLUSTER_BYTES == point->address / CLUSTER_BYTES;
}

static void hear_event(void *context, const KernelEvent *event)
{
    Point *point = context;
    Monitor *monitor = point->monitor;
    const EventLog *log = observer_log(monitor->observer);
    if (is_selected(point, event->kind) && point_is_listening(point) && !has_been_passed(monitor) &&
        subject_has_event(&point->subject, log, event) &&
        (!point->has_address || concerns_page(point, event))) {
        event_sentence(log, event, point->detail, DETAIL_SIZE);
        point_consider(point);
    }
}

static void add_hook(Point *point, HookKind kind, uint32_t address,
                     void (*call)(void *context, const Exception *exception))
{
    Hook *hook = &point->hooks[point->hook_count++];
    *hook = (Hook){.kind = kind, .address = address, .context = point, .call = call};
    cpu_add_hook(point->monitor->cpu, hook);
}

void triggers_install(Point *point)
{
    Monitor *monitor = point->monitor;
    if (point->kind == POINT_BREAK) {
        add_hook(point, HOOK_ADDRESS, point->address, reach_instruction);
        if (!point->has_activation) {
            add_hook(point, HOOK_ADDRESS, point->address + ENTRY_MASK_SIZE, reach_procedure);
            add_hook(point, HOOK_EXCEPTION, 0, notice_restart);
        }
    } else if (point->kind == POINT_EVENT) {
        start_observer(monitor);
        point->listener = (EventListener){.context = point, .heard = hear_event};
        observer_listen(monitor->observer, &point->listener);
    } else {
        add_hook(point, HOOK_EXCEPTION, 0, enter_handler);
    }
}
