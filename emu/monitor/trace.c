/* A line in a file for each instruction, with the registers that it changed, and each exception. */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "emu/monitor/code.h"
#include "emu/monitor/paths.h"
#include "emu/monitor/state.h"
#include "vax/exception.h"

struct InstructionTrace {
    Monitor *monitor;
    Subject subject;
    uint64_t lines_left;
    Hook on_instruction;
    Hook on_exception;
    Output *file;
    Report report;

    /* An instruction's line waits until its effects can be seen. */
    bool has_instruction;
    uint64_t cycle;
    uint32_t psl;
    uint32_t r[REGISTER_COUNT];
    char place[WORD_SIZE];
    Disassembly instruction;
};

static bool spend_line(InstructionTrace *trace)
{
    if (trace->lines_left == 1) {
        report_line(&trace->report, NULL, "The trace ends here, at its limit of lines.");
    }
    trace->lines_left -= trace->lines_left > 0;
    return trace->lines_left > 0;
}

static void finish_instruction(InstructionTrace *trace, bool show_changes)
{
    const bool had_instruction = trace->has_instruction;
    trace->has_instruction = false;
    if (!had_instruction || !spend_line(trace)) {
        return;
    }
    const Cpu *cpu = trace->monitor->cpu;
    char changes[REGISTER_COUNT * sizeof " r10=0x00000000"] = "";
    size_t used = 0;
    for (uint32_t number = 0; number < PC && show_changes; number++) {
        if (cpu->r[number] != trace->r[number]) {
            used +=
                (size_t)sprintf(changes + used, " %s=0x%x", register_name(number), cpu->r[number]);
        }
    }
    report_line(&trace->report,
                CELLS(number_cell("cycle", trace->cycle), hex_cell("pc", trace->r[PC]),
                      hex_cell("psl", trace->psl),
                      text_cell("instruction", trace->instruction.text),
                      text_cell("changes", changes + (used != 0))),
                "%" PRIu64 " %c %s:  %s%s%s", trace->cycle, mode_name(psl_mode(trace->psl))[0],
                trace->place, trace->instruction.text, used == 0 ? "" : "  ;", changes);
}

static bool is_following(InstructionTrace *trace)
{
    return trace->lines_left > 0 && !session_is_seeking(trace->monitor->session) &&
           subject_is_running(trace->monitor->debugger, &trace->subject);
}

static void trace_instruction(void *context, const Exception *exception)
{
    (void)exception;
    InstructionTrace *trace = context;
    Monitor *monitor = trace->monitor;
    const Cpu *cpu = monitor->cpu;
    /* After a deposit the processor reports the instruction at the PC once more. */
    trace->has_instruction &= trace->cycle != cpu->cycles;
    finish_instruction(trace, !session_is_seeking(monitor->session));
    if (is_following(trace)) {
        trace->has_instruction = true;
        trace->cycle = cpu->cycles;
        trace->psl = cpu_psl(cpu);
        memcpy(trace->r, cpu->r, sizeof trace->r);
        describe_address(monitor->debugger, cpu->r[PC], trace->place);
        read_instruction(monitor, &cpu->mmu.map, cpu->r[PC], &trace->instruction);
    }
}

static void trace_exception(void *context, const Exception *exception)
{
    InstructionTrace *trace = context;
    const uint64_t cycle = trace->monitor->cpu->cycles;
    finish_instruction(trace, !session_is_seeking(trace->monitor->session));
    if (is_following(trace) && spend_line(trace)) {
        report_line(&trace->report,
                    CELLS(number_cell("cycle", cycle), hex_cell("pc", exception->pc),
                          hex_cell("psl", exception->psl), hex_cell("vector", exception->vector)),
                    "%" PRIu64 " * %s (vector 0x%x) at 0x%08x", cycle,
                    vector_name(exception->vector), exception->vector, exception->pc);
    }
}

bool trace_start(Monitor *monitor, const char *path, uint64_t lines)
{
    Output *file = trace_stop(monitor) ? open_text_output(monitor, path) : NULL;
    if (file == NULL) {
        return false;
    }
    InstructionTrace *trace = calloc(1, sizeof *trace);
    if (trace == NULL) {
        output_discard(file);
        return fail(&monitor->error, "the host has too little memory");
    }
    trace->monitor = monitor;
    trace->subject = monitor->debugger->subject;
    trace->lines_left = lines + 1;
    trace->file = file;
    trace->report.out = output_stream(file);
    trace->report.json = monitor->report.json;
    trace->on_instruction =
        (Hook){.kind = HOOK_INSTRUCTION, .context = trace, .call = trace_instruction};
    trace->on_exception = (Hook){.kind = HOOK_EXCEPTION, .context = trace, .call = trace_exception};
    cpu_add_hook(monitor->cpu, &trace->on_instruction);
    cpu_add_hook(monitor->cpu, &trace->on_exception);
    monitor->tracers.trace = trace;
    if (monitor->cpu->hooks.called_cycle == monitor->cpu->cycles) {
        /* The processor is stopped at a breakpoint, past the time for this hook. */
        trace_instruction(trace, NULL);
    }
    return true;
}

bool trace_stop(Monitor *monitor)
{
    InstructionTrace *trace = monitor->tracers.trace;
    if (trace == NULL) {
        return true;
    }
    trace->has_instruction &= trace->cycle != monitor->cpu->cycles;
    finish_instruction(trace, true);
    cpu_remove_hook(monitor->cpu, &trace->on_instruction);
    cpu_remove_hook(monitor->cpu, &trace->on_exception);
    const bool complete = close_text_output(monitor, trace->file, "trace");
    free(trace);
    monitor->tracers.trace = NULL;
    return complete;
}
