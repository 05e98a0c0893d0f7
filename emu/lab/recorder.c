#include "emu/lab/recorder.h"

#include <stdlib.h>

#include "emu/lab/allocate.h"

enum { PID_SLOTS = 1 << 16 };

struct TraceRecorder {
    Observer *observer;
    Cpu *cpu;
    PageTrace *trace;
    Hook fetches;
    Watcher data;
    EventListener events;
    Numbering pages;
    uint32_t current;             /* a space plus one, or 0 if that has to be found out */
    uint32_t space_of[PID_SLOTS]; /* the same, by pid */
};

static uint32_t *space_slot(TraceRecorder *recorder, int32_t pid)
{
    return &recorder->space_of[(uint32_t)pid % PID_SLOTS];
}

static uint32_t find_space(TraceRecorder *recorder, int32_t pid)
{
    PageTrace *trace = recorder->trace;
    uint32_t *slot = space_slot(recorder, pid);
    if (*slot == 0) {
        const Model *model = observer_model(recorder->observer);
        const Process *process = model_find_process(model, pid);
        TraceSpace space = {0};
        if (process != NULL && process->text != NO_INDEX) {
            space.text = text_owner(&model->texts[process->text]);
            space.text_pages = process->text_pages;
        }
        APPEND(trace->spaces, trace->space_count, space);
        *slot = trace->space_count;
    }
    return *slot;
}

static void hear_event(void *context, const KernelEvent *event)
{
    TraceRecorder *recorder = context;
    if (event->kind == OBSERVER_EVENT_FORK) {
        const bool borrows = event->detail == OBSERVER_FORK_LEND;
        *space_slot(recorder, event->pid) =
            borrows ? find_space(recorder, (int32_t)event->value) : 0;
    } else if (event->kind == OBSERVER_EVENT_EXEC) {
        *space_slot(recorder, event->pid) = 0;
        recorder->current = 0;
    } else if (event->kind == OBSERVER_EVENT_SWITCH) {
        recorder->current = 0;
    }
}

/* P1LR counts the pages that are missing, and those that are there include the u area. */
static void note_size(TraceSpace *space, const MapRegisters *map)
{
    const uint32_t p1_end = REGION_PAGES - U_AREA_PAGES;
    if (map->p0lr > space->p0_pages && map->p0lr <= REGION_PAGES) {
        space->p0_pages = map->p0lr;
    }
    if (map->p1lr < p1_end - space->p1_pages) {
        space->p1_pages = p1_end - map->p1lr;
    }
}

static void record(TraceRecorder *recorder, uint32_t address)
{
    PageTrace *trace = recorder->trace;
    References *references = &trace->references;
    if (cpu_mode(recorder->cpu) != MODE_USER || address >= U_AREA_BASE ||
        references->count == TRACE_REFERENCE_LIMIT) {
        return;
    }
    if (recorder->current == 0) {
        Running running;
        const bool is_known = observer_current(recorder->observer, &running);
        recorder->current = find_space(recorder, is_known ? running.pid : NO_PID);
    }
    const TracePage page = {.space = recorder->current - 1, .number = address >> PAGE_SHIFT};
    const uint32_t index = number_of(&recorder->pages, (uint64_t)page.space << 32 | page.number);
    if (index == references->distinct) {
        APPEND(trace->pages, references->distinct, page);
    }
    APPEND(references->pages, references->count, index);
    note_size(&trace->spaces[page.space], &recorder->cpu->mmu.map);
}

static void hear_fetch(void *context, const Exception *exception)
{
    (void)exception;
    TraceRecorder *recorder = context;
    record(recorder, recorder->cpu->r[PC]);
}

static bool is_user_page(void *context, uint32_t virtual_address, uint32_t physical_address)
{
    (void)context;
    (void)physical_address;
    return virtual_address < U_AREA_BASE;
}

static void hear_data(void *context, const Reference *reference)
{
    if (reference->source == REFERENCE_VIRTUAL) {
        record(context, reference->virtual_address);
    }
}

TraceRecorder *recorder_attach(Observer *observer, PageTrace *trace)
{
    TraceRecorder *recorder = allocate(1, sizeof *recorder);
    const Machine *machine = session_machine(observer_session(observer));
    trace->memory_size = machine->memory.size;
    recorder->observer = observer;
    recorder->cpu = machine->cpu;
    recorder->trace = trace;
    recorder->fetches = (Hook){.kind = HOOK_INSTRUCTION, .context = recorder, .call = hear_fetch};
    recorder->data = (Watcher){.context = recorder, .cares = is_user_page, .referenced = hear_data};
    recorder->events = (EventListener){.context = recorder, .heard = hear_event};
    cpu_add_hook(recorder->cpu, &recorder->fetches);
    mmu_add_watcher(&recorder->cpu->mmu, &recorder->data);
    observer_listen(observer, &recorder->events);
    return recorder;
}

void recorder_detach(TraceRecorder *recorder)
{
    cpu_remove_hook(recorder->cpu, &recorder->fetches);
    mmu_remove_watcher(&recorder->cpu->mmu, &recorder->data);
    observer_unlisten(recorder->observer, &recorder->events);
    numbering_release(&recorder->pages);
    free(recorder);
}
