#include "emu/debug/subject.h"

#include <string.h>

#include "emu/debug/debugger.h"

/* Longwords of the process control block, with which a u area starts. */
enum { PCB_R0 = 4, PCB_PC = 18, PCB_PSL = 19, PCB_LONGWORDS = 20 };

bool subject_is_running(Debugger *debugger, const Subject *subject)
{
    if (subject_is_any(subject)) {
        return true;
    }
    Running running;
    if (!observer_current(debugger->observer, &running)) {
        return false;
    }
    return subject->pid != NO_PID ? subject->pid == running.pid
                                  : strcmp(subject->program, running.name) == 0;
}

bool subject_has_event(const Subject *subject, const EventLog *log, const KernelEvent *event)
{
    if (subject->program[0] == '\0') {
        return subject->pid == NO_PID || subject->pid == event->pid;
    }
    const char *file = event->use == USE_TEXT ? log_name(log, event->file) : "";
    const char *slash = strrchr(file, '/');
    return strcmp(subject->program, log_name(log, event->name)) == 0 ||
           strcmp(subject->program, slash != NULL ? slash + 1 : file) == 0;
}

int64_t running_identity(Debugger *debugger)
{
    Running running;
    if (observer_current(debugger->observer, &running)) {
        return running.pid;
    }
    return -1 - (int64_t)debugger->cpu->pcbb;
}

const Model *known_model(Debugger *debugger)
{
    const Model *model = observer_model(debugger->observer);
    if (model->kind == KERNEL_UNKNOWN) {
        fail(debugger->error, "the kernel's structures cannot be read: %s", model->absence);
        return NULL;
    }
    return model;
}

static bool runs_program(const Process *process, const char *program)
{
    return process != NULL && process->state != PROCESS_ZOMBIE &&
           strcmp(process->name, program) == 0;
}

static const Process *find_by_program(const Model *model, const char *program)
{
    if (runs_program(model->current, program)) {
        return model->current;
    }
    for (uint32_t i = 0; i < model->process_count; i++) {
        if (runs_program(model->by_pid[i], program)) {
            return model->by_pid[i];
        }
    }
    return NULL;
}

const Process *subject_process(Debugger *debugger, const Model *model)
{
    const Subject *subject = &debugger->subject;
    const Process *process = model->current;
    if (subject->pid != NO_PID) {
        process = model_find_process(model, subject->pid);
        fail(debugger->error, "there is no process %d; `processes` lists them", subject->pid);
    } else if (subject->program[0] != '\0') {
        process = find_by_program(model, subject->program);
        fail(debugger->error, "no process runs %s; `processes` lists them", subject->program);
    } else {
        fail(debugger->error, "no process is running; name one with `in PID`");
    }
    return process;
}

bool subject_map(Debugger *debugger, MapRegisters *map)
{
    if (subject_is_running(debugger, &debugger->subject)) {
        *map = debugger->cpu->mmu.map;
        return true;
    }
    const Model *model = known_model(debugger);
    const Process *process = model == NULL ? NULL : subject_process(debugger, model);
    if (process == NULL) {
        return false;
    }
    if (!process->has_table) {
        return fail(debugger->error, "process %d has no page table in memory: it is %s",
                    process->pid, process_state_name(process->state));
    }
    *map = process->map;
    return true;
}

static bool read_saved_context(Debugger *debugger, Context *context)
{
    uint8_t block[PCB_LONGWORDS][SIZE_LONG];
    if (peek_virtual(debugger, &context->map, U_AREA_BASE, block, sizeof block) != sizeof block) {
        return fail(debugger->error, "the process's u area is not in memory");
    }
    for (uint32_t mode = 0; mode < MODE_COUNT; mode++) {
        context->stack[mode] = load_little(block[mode], SIZE_LONG);
    }
    for (uint32_t number = 0; number < SP; number++) {
        context->r[number] = load_little(block[PCB_R0 + number], SIZE_LONG);
    }
    context->psl = load_little(block[PCB_PSL], SIZE_LONG);
    context->r[SP] = context->stack[psl_mode(context->psl)];
    context->r[PC] = load_little(block[PCB_PC], SIZE_LONG);
    return true;
}

bool subject_context(Debugger *debugger, Context *context)
{
    Cpu *cpu = debugger->cpu;
    *context = (Context){0};
    memcpy(context->r, cpu->r, sizeof context->r);
    context->psl = cpu_psl(cpu);
    for (uint32_t stack = 0; stack < STACK_COUNT; stack++) {
        context->stack[stack] = *cpu_stack_pointer(cpu, stack);
    }
    return subject_map(debugger, &context->map) &&
           (subject_is_running(debugger, &debugger->subject) ||
            read_saved_context(debugger, context));
}
