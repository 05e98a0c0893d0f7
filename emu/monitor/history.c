/* The instructions that led here. Nothing is recorded as they run: they are run again. */
#include <stdlib.h>

#include "emu/monitor/code.h"
#include "emu/monitor/state.h"

enum { REACH_FACTOR = 32 };

typedef struct Step {
    uint64_t cycle;
    uint32_t pc;
    uint32_t psl;
    char symbol[PLACE_NAME_SIZE];
    char text[WORD_SIZE]; /* empty until the step has been seen */
} Step;

typedef struct History {
    Monitor *monitor;
    uint64_t first; /* the processor's count of instructions before steps[0] */
    uint64_t count;
    Step *steps;
} History;

static void note_step(void *context, const Exception *exception)
{
    (void)exception;
    const History *history = context;
    Monitor *monitor = history->monitor;
    const Cpu *cpu = monitor->cpu;
    if (cpu->instructions - history->first >= history->count) {
        return;
    }
    Step *step = &history->steps[cpu->instructions - history->first];
    *step = (Step){.cycle = cpu->cycles, .pc = cpu->r[PC], .psl = cpu_psl(cpu)};
    Disassembly instruction;
    read_instruction(monitor, &cpu->mmu.map, step->pc, &instruction);
    snprintf(step->text, sizeof step->text, "%.*s", (int)sizeof step->text - 1, instruction.text);
    name_address(monitor, step->pc, step->symbol);
}

/* The index of the earliest step from which all have been seen. */
static uint64_t first_seen(const History *history)
{
    uint64_t index = history->count;
    while (index > 0 && history->steps[index - 1].text[0] != '\0') {
        index--;
    }
    return index;
}

/* How long instructions took is not known beforehand, so this reaches back until it has them all.
 */
static void run_again(History *history)
{
    Monitor *monitor = history->monitor;
    const uint64_t now = monitor->cpu->cycles;
    const uint64_t remembered = now - session_oldest_cycle(monitor->session);
    Hook hook = {.kind = HOOK_INSTRUCTION, .context = history, .call = note_step};
    cpu_add_hook(monitor->cpu, &hook);
    uint64_t reach = history->count;
    do {
        reach = reach > remembered / REACH_FACTOR ? remembered : reach * REACH_FACTOR;
        session_review(monitor->session, now - reach);
    } while (first_seen(history) > 0 && reach < remembered);
    cpu_remove_hook(monitor->cpu, &hook);
}

static void report_steps(const History *history)
{
    for (uint64_t i = first_seen(history); i < history->count; i++) {
        const Step *step = &history->steps[i];
        report_row(&history->monitor->report,
                   CELLS(number_cell("cycle", step->cycle),
                         text_cell("mode", mode_name(psl_mode(step->psl))),
                         hex_cell("pc", step->pc),
                         text_cell("symbol", step->symbol[0] == '\0' ? NULL : step->symbol),
                         text_cell("instruction", step->text)));
    }
}

bool history_report(Monitor *monitor, uint64_t count)
{
    const Cpu *cpu = monitor->cpu;
    if (session_oldest_cycle(monitor->session) >= cpu->cycles) {
        return fail(&monitor->error, "nothing before this moment is remembered");
    }
    History history = {.monitor = monitor,
                       .count = count < cpu->instructions ? count : cpu->instructions,
                       .steps = calloc(count, sizeof(Step))};
    if (history.steps == NULL) {
        return fail(&monitor->error, "the host has too little memory");
    }
    history.first = cpu->instructions - history.count;
    const Subject outer = monitor->subject;
    monitor->subject = ANY_SUBJECT;
    monitor->recorders.looking_back = true;
    run_again(&history);
    monitor->recorders.looking_back = false;
    monitor->subject = outer;
    report_steps(&history);
    free(history.steps);
    return true;
}

void start_observer(Monitor *monitor)
{
    monitor->recorders.looking_back = true;
    observer_start(monitor->observer);
    monitor->recorders.looking_back = false;
}
