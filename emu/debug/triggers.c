/* What sets off a breakpoint or a catchpoint. */
#include "emu/debug/triggers.h"
#include "emu/debug/debugger.h"
#include "vax/exception.h"

Activation present_activation(Debugger *debugger)
{
    return (Activation){.identity = running_identity(debugger),
                        .stack = psl_stack(debugger->cpu->psl),
                        .least_sp = debugger->cpu->r[SP]};
}

bool is_in_activation(Debugger *debugger, const Activation *wanted)
{
    const Activation present = present_activation(debugger);
    return present.stack == wanted->stack && present.least_sp >= wanted->least_sp &&
           (present.stack == STACK_INTERRUPT || present.identity == wanted->identity);
}

static bool has_been_passed(const Debugger *debugger)
{
    return !debugger->points.searching && debugger->points.passed_cycle == debugger->cpu->cycles;
}

static bool is_second_start(Point *point)
{
    const Cpu *cpu = point->debugger->cpu;
    if (point->restarting && point->restart_pc == cpu->r[PC] &&
        is_in_activation(point->debugger, &point->restart)) {
        point->restarting = false;
        return true;
    }
    return (cpu->psl & PSL_FPD) != 0;
}

static void note_site(const Point *point)
{
    Debugger *debugger = point->debugger;
    for (uint32_t i = 0; i < point->site_count; i++) {
        if (point->sites[i].address == debugger->cpu->r[PC]) {
            debugger->points.site_cycle = debugger->cpu->cycles;
            debugger->points.site = point->sites[i];
        }
    }
}

static void reach_instruction(void *context, const Exception *exception)
{
    (void)exception;
    Point *point = context;
    Debugger *debugger = point->debugger;
    if (!point_is_listening(point) || !subject_is_running(debugger, &point->subject)) {
        return;
    }
    if (point->has_activation ? is_in_activation(debugger, &point->activation)
                              : !is_second_start(point) && !has_been_passed(debugger)) {
        note_site(point);
        point_consider(point);
    }
}

/* A procedure's address is that of its entry mask, which is never run: a call lands just past it.
 */
static void reach_procedure(void *context, const Exception *exception)
{
    const Point *point = context;
    Debugger *debugger = point->debugger;
    const Cpu *cpu = debugger->cpu;
    uint32_t entry = 0;
    uint32_t saved = 0;
    if (cpu->r[SP] != cpu->r[FP] || !peek_long(debugger, &cpu->mmu.map, cpu->r[FP] + 4, &saved) ||
        peek_virtual(debugger, &cpu->mmu.map, point->address, &entry, SIZE_WORD) != SIZE_WORD) {
        return;
    }
    entry = load_little((const uint8_t *)&entry, SIZE_WORD);
    if ((entry & ~ENTRY_TRAP_ENABLES) == frame_register_mask(saved)) {
        reach_instruction(context, exception);
    }
}

static bool is_hooked(const Point *point, uint32_t address)
{
    for (uint32_t i = 0; i < point->hook_count; i++) {
        if (point->hooks[i].kind == HOOK_ADDRESS && point->hooks[i].address == address) {
            return true;
        }
    }
    return false;
}

static void notice_restart(void *context, const Exception *exception)
{
    Point *point = context;
    Debugger *debugger = point->debugger;
    const bool is_memory_fault = exception->vector == VECTOR_TRANSLATION_NOT_VALID ||
                                 exception->vector == VECTOR_ACCESS_VIOLATION;
    if (is_memory_fault && is_hooked(point, exception->pc) && point_is_listening(point) &&
        subject_is_running(debugger, &point->subject)) {
        point->restarting = true;
        point->restart_pc = exception->pc;
        point->restart = (Activation){.identity = running_identity(debugger),
                                      .stack = psl_stack(exception->psl)};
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
        !subject_is_running(point->debugger, &point->subject)) {
        return;
    }
    point->hit.exception = *exception;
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
    Debugger *debugger = point->debugger;
    const EventLog *log = observer_log(debugger->observer);
    if (is_selected(point, event->kind) && point_is_listening(point) &&
        !has_been_passed(debugger) && subject_has_event(&point->subject, log, event) &&
        (!point->has_address || concerns_page(point, event))) {
        event_sentence(log, event, point->hit.event, sizeof point->hit.event);
        point_consider(point);
    }
}

static void add_hook(Point *point, HookKind kind, uint32_t address,
                     void (*call)(void *context, const Exception *exception))
{
    Hook *hook = &point->hooks[point->hook_count++];
    *hook = (Hook){.kind = kind, .address = address, .context = point, .call = call};
    cpu_add_hook(point->debugger->cpu, hook);
}

void triggers_install(Point *point)
{
    Debugger *debugger = point->debugger;
    if (point->kind == POINT_BREAK) {
        for (uint32_t i = 0; i < point->site_count; i++) {
            add_hook(point, HOOK_ADDRESS, point->sites[i].address, reach_instruction);
        }
        if (point->site_count == 0) {
            add_hook(point, HOOK_ADDRESS, point->address, reach_instruction);
        }
        if (point->site_count == 0 && !point->has_activation) {
            add_hook(point, HOOK_ADDRESS, point->address + ENTRY_MASK_SIZE, reach_procedure);
        }
        if (!point->has_activation) {
            add_hook(point, HOOK_EXCEPTION, 0, notice_restart);
        }
    } else if (point->kind == POINT_EVENT) {
        debugger_start_observer(debugger);
        point->listener = (EventListener){.context = point, .heard = hear_event};
        observer_listen(debugger->observer, &point->listener);
    } else {
        add_hook(point, HOOK_EXCEPTION, 0, enter_handler);
    }
}
