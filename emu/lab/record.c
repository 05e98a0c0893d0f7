/* `lab trace`: records one run, then repeats it unrecorded in several sizes of memory to see what
 * the kernel does there. */
#include <stdlib.h>

#include "emu/lab/allocate.h"
#include "emu/lab/experiments.h"
#include "emu/lab/trace_study.h"
#include "emu/lab/workload.h"

enum { MEMORY_STEP = 64 * 1024, DEFAULT_RUNS = 8 };

typedef struct Comparison {
    LabWorkload workload;
    uint32_t *sizes;
    size_t count;
    RunOutcome *outcomes;
} Comparison;

static void run_one(void *context, size_t index)
{
    const Comparison *comparison = context;
    LabWorkload workload = comparison->workload;
    workload.memory_size = comparison->sizes[index];
    workload_run(&workload, &comparison->outcomes[index]);
}

/* From the smallest machine to one that holds all that was loaded, beside the kernel itself. */
static void choose_sizes(Comparison *comparison, const PageTrace *trace, const KernelRun *recorded)
{
    const uint64_t touched = (uint64_t)trace->references.distinct * PAGE_SIZE;
    const uint64_t loaded = (uint64_t)recorded->loads * CLUSTER_BYTES;
    const uint64_t needed = loaded < 2 * touched ? loaded : 2 * touched;
    const uint64_t span = needed * 3 / 2 / MEMORY_STEP;
    const uint64_t step = (span / DEFAULT_RUNS + 1) * MEMORY_STEP;
    for (uint64_t size = MEMORY_MINIMUM;
         size <= MEMORY_MINIMUM + span * MEMORY_STEP && size <= MEMORY_MAXIMUM; size += step) {
        APPEND(comparison->sizes, comparison->count, (uint32_t)size);
    }
}

/* Returns the largest. */
static uint32_t take_sizes(Comparison *comparison, const Factor *memory)
{
    uint32_t largest = 0;
    for (size_t i = 0; memory != NULL && i < memory->values.count; i++) {
        uint64_t size;
        read_amount(memory->values.items[i], &size);
        APPEND(comparison->sizes, comparison->count, (uint32_t)size);
        largest = size > largest ? (uint32_t)size : largest;
    }
    return largest;
}

/* Adds to the trace the runs that did the same work as the recorded one, and notes the others. */
static bool compare(Comparison *comparison, Crew *crew, const RunOutcome *recorded,
                    PageTrace *trace, Texts *notes, Error *error)
{
    comparison->outcomes = allocate_shared(comparison->count, sizeof(RunOutcome));
    const bool done =
        run_jobs(crew, "kernel's runs", comparison->count, run_one, comparison, error);
    bool sizes_itself = false;
    for (size_t i = 0; done && i < comparison->count; i++) {
        const RunOutcome *outcome = &comparison->outcomes[i];
        if (outcome->status != STATUS_SUCCESS) {
            char *size = format_size(comparison->sizes[i]);
            add_text(notes, "No run of the kernel in %s: %s", size, outcome->problem.message);
            free(size);
        } else if (outcomes_differ_in_size(recorded, outcome)) {
            sizes_itself = true;
        } else {
            APPEND(trace->runs, trace->run_count, outcome->kernel);
        }
    }
    if (sizes_itself) {
        add_text(notes, "%s", self_sizing_warning);
    }
    if (trace->run_count == 0) {
        APPEND(trace->runs, trace->run_count, recorded->kernel);
    }
    free_shared(comparison->outcomes, comparison->count, sizeof(RunOutcome));
    return done;
}

static ExitStatus study(Request *request, Comparison *comparison, const RunOutcome *recorded,
                        PageTrace *trace, LabReport *report, Error *error)
{
    Texts notes = {0};
    if (comparison->count == 0) {
        choose_sizes(comparison, trace, &recorded->kernel);
    }
    ExitStatus status = STATUS_FAILED;
    if (compare(comparison, &request->crew, recorded, trace, &notes, error)) {
        const bool saved = request->save_path == NULL ||
                           trace_save(&request->door, trace, request->save_path, error);
        if (study_trace(request, trace, report, error)) {
            status = saved ? STATUS_SUCCESS : STATUS_WRONG_CALL;
        }
    }
    for (size_t i = 0; report->section_count != 0 && i < notes.count; i++) {
        add_text(&report->sections[0].notes, "%s", notes.items[i]);
    }
    texts_release(&notes);
    return status;
}

ExitStatus run_trace(Request *request, LabReport *report, Error *error)
{
    const Factor *processes = request_factor(request, FACTOR_PROCESSES);
    uint64_t copies = 1;
    if (processes != NULL) {
        read_amount(processes->values.items[0], &copies);
    }
    Comparison comparison = {.workload = {.machine = &request->machine,
                                          .boot_arguments = request->machine.boot_arguments,
                                          .command = request->operands.items[0],
                                          .copies = (uint32_t)copies}};
    comparison.workload.memory_size =
        take_sizes(&comparison, request_factor(request, FACTOR_MEMORY));
    PageTrace trace = {0};
    snprintf(trace.command, sizeof trace.command, "%s", comparison.workload.command);
    RunOutcome *recorded = allocate(1, sizeof *recorded);
    workload_record(&comparison.workload, recorded, &trace, &request->crew);
    clear_progress(&request->crew);
    ExitStatus status = recorded->status;
    if (status == STATUS_SUCCESS) {
        status = study(request, &comparison, recorded, &trace, report, error);
    } else {
        fail(error, "%.100s: %s", trace.command, recorded->problem.message);
    }
    if (request->shows_console) {
        add_section(report, NULL, "Console")->verbatim = format_text("%s", recorded->output);
    }
    free(recorded);
    free(comparison.sizes);
    trace_release(&trace);
    return status;
}
