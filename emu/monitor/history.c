/* The instructions that led here. Nothing is recorded as they run: they are run again. */
#include <stdlib.h>

#include "emu/monitor/code.h"
#include "emu/monitor/state.h"

enum { REACH_FACTOR = 32 };

typedef struct RecentStep {
    uint64_t cycle;
    uint32_t pc;
    uint32_t psl;
    char symbol[SYMBOLIC_NAME_SIZE];
    char text[WORD_SIZE]; /* empty until the step has been seen */
} RecentStep;

typedef struct RecentSteps {
    Monitor *monitor;
    uint64_t first; /* the processor's count of instructions before steps[0] */
    uint64_t count;
    RecentStep *steps;
} RecentSteps;

static void note_step(void *context, const Exception *exception)
{
    (void)exception;
    const RecentSteps *recent = context;
    Monitor *monitor = recent->monitor;
    const Cpu *cpu = monitor->cpu;
    if (cpu->instructions - recent->first >= recent->count) {
        return;
    }
    RecentStep *step = &recent->steps[cpu->instructions - recent->first];
    *step = (RecentStep){.cycle = cpu->cycles, .pc = cpu->r[PC], .psl = cpu_psl(cpu)};
    Disassembly instruction;
    read_instruction(monitor, &cpu->mmu.map, step->pc, &instruction);
    snprintf(step->text, sizeof step->text, "%.*s", (int)sizeof step->text - 1, instruction.text);
    name_address(monitor->debugger, step->pc, step->symbol);
}

/* The index of the earliest step from which all have been seen. */
static uint64_t first_seen(const RecentSteps *recent)
{
    uint64_t index = recent->count;
    while (index > 0 && recent->steps[index - 1].text[0] != '\0') {
        index--;
    }
    return index;
}

/* How long instructions took is not known beforehand, so this reaches back until it has them all.
 */
static void run_again(RecentSteps *recent)
{
    Monitor *monitor = recent->monitor;
    const uint64_t now = monitor->cpu->cycles;
    const uint64_t remembered = now - session_oldest_cycle(monitor->session);
    Hook hook = {.kind = HOOK_INSTRUCTION, .context = recent, .call = note_step};
    cpu_add_hook(monitor->cpu, &hook);
    uint64_t reach = recent->count;
    do {
        reach = reach > remembered / REACH_FACTOR ? remembered : reach * REACH_FACTOR;
        session_review(monitor->session, now - reach);
    } while (first_seen(recent) > 0 && reach < remembered);
    cpu_remove_hook(monitor->cpu, &hook);
}

static void report_steps(const RecentSteps *recent)
{
    for (uint64_t i = first_seen(recent); i < recent->count; i++) {
        const RecentStep *step = &recent->steps[i];
        report_row(&recent->monitor->report,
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
    RecentSteps recent = {.monitor = monitor,
                          .count = count < cpu->instructions ? count : cpu->instructions,
                          .steps = calloc(count, sizeof(RecentStep))};
    if (recent.steps == NULL) {
        return fail(&monitor->error, "the host has too little memory");
    }
    recent.first = cpu->instructions - recent.count;
    const Subject outer = monitor->debugger->subject;
    monitor->debugger->subject = ANY_SUBJECT;
    monitor->debugger->reviewing = true;
    run_again(&recent);
    monitor->debugger->reviewing = false;
    monitor->debugger->subject = outer;
    report_steps(&recent);
    free(recent.steps);
    return true;
}
