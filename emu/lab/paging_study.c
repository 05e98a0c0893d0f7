#include "emu/lab/paging_study.h"

#include <inttypes.h>
#include <stdlib.h>

#include "emu/lab/allocate.h"
#include "emu/lab/distances.h"
#include "emu/lab/policies.h"
#include "emu/lab/working_set.h"

enum {
    EVERY_SIZE_UP_TO = 40, /* pages; with more, FIFO and the clock are simulated at some sizes */
    EVEN_STEPS = 16,
    EVERY_WINDOW_UP_TO = 40, /* references */
    MOST_ANOMALIES = 3,
    ONE_PASS_JOBS = 2,
};

typedef struct PagingStudy {
    const References *references;
    const KernelRun *runs;
    size_t run_count;
    uint32_t *sizes; /* rising */
    size_t size_count;
    size_t window_count;
    Policy policy_count;
    Policy simulated_count; /* FIFO and the clock; or all, if there are write-backs to count */
    /* Shared with the jobs. */
    uint64_t *lru; /* by frames, like the next */
    uint64_t *optimal;
    PagingCost *simulated; /* by index of `sizes`, then by policy */
    WorkingSet *windows;
} PagingStudy;

static void add_size(PagingStudy *study, uint32_t frames)
{
    for (size_t i = 0; i < study->size_count; i++) {
        if (study->sizes[i] == frames) {
            return;
        }
    }
    APPEND(study->sizes, study->size_count, frames);
    for (size_t i = study->size_count - 1; i > 0 && study->sizes[i - 1] > frames; i--) {
        study->sizes[i] = study->sizes[i - 1];
        study->sizes[i - 1] = frames;
    }
}

static void choose_sizes(PagingStudy *study, const Texts *wanted)
{
    const uint32_t distinct = study->references->distinct;
    for (size_t i = 0; i < study->run_count; i++) {
        add_size(study, study->runs[i].frames);
    }
    for (size_t i = 0; i < wanted->count; i++) {
        uint64_t frames;
        read_amount(wanted->items[i], &frames);
        add_size(study, (uint32_t)frames);
    }
    if (wanted->count != 0) {
        return;
    }
    const bool takes_all = distinct <= EVERY_SIZE_UP_TO;
    const uint32_t steps = takes_all ? distinct : EVEN_STEPS;
    for (uint32_t frames = 1; frames < distinct / steps; frames *= 2) {
        add_size(study, frames);
    }
    for (uint64_t step = 1; step <= steps; step++) {
        add_size(study, (uint32_t)(distinct * step / steps));
    }
}

/* 1, 2, 3, 4, 6, 8, 12 and so on; for a short string, every length. */
static uint64_t next_window(const References *references, uint64_t length)
{
    if (length == 1 || references->count <= EVERY_WINDOW_UP_TO) {
        return length + 1;
    }
    return length % 3 == 0 ? length / 3 * 4 : length / 2 * 3;
}

static void choose_windows(PagingStudy *study)
{
    const References *references = study->references;
    for (uint64_t length = 1; length <= references->count;
         length = next_window(references, length)) {
        study->window_count++;
    }
    study->windows = allocate_shared(study->window_count, sizeof *study->windows);
    for (size_t i = 0; i < study->window_count; i++) {
        study->windows[i].length =
            i == 0 ? 1 : next_window(references, study->windows[i - 1].length);
    }
}

static void run_job(void *context, size_t index)
{
    const PagingStudy *study = context;
    if (index == 0) {
        count_stack_faults(study->references, study->lru, study->optimal);
    } else if (index == 1) {
        measure_working_sets(study->references, study->windows, study->window_count);
    } else {
        index -= ONE_PASS_JOBS;
        study->simulated[index] =
            simulate_policy((Policy)(index % study->simulated_count), study->references,
                            study->sizes[index / study->simulated_count]);
    }
}

static uint64_t stack_faults(const PagingStudy *study, Policy policy, uint32_t frames)
{
    const uint32_t distinct = study->references->distinct;
    return (policy == POLICY_LRU ? study->lru
                                 : study->optimal)[frames < distinct ? frames : distinct];
}

static uint64_t faults_of(const PagingStudy *study, Policy policy, size_t size)
{
    return policy < study->simulated_count
               ? study->simulated[size * study->simulated_count + policy].faults
               : stack_faults(study, policy, study->sizes[size]);
}

static void note_anomalies(const PagingStudy *study, Policy policy, Section *section)
{
    size_t found = 0;
    for (size_t i = 1; i < study->size_count && found < MOST_ANOMALIES; i++) {
        const uint64_t before = faults_of(study, policy, i - 1);
        if (faults_of(study, policy, i) > before) {
            found++;
            add_text(&section->notes,
                     "Belady's anomaly: %s faults %" PRIu64 " times with %u frames, and %" PRIu64
                     " with %u.",
                     policy_name(policy), before, study->sizes[i - 1], faults_of(study, policy, i),
                     study->sizes[i]);
        }
    }
}

static void plot_faults(const PagingStudy *study, LabPlot *plot, uint32_t fewest_frames)
{
    const uint32_t most_frames = study->sizes[study->size_count - 1];
    const uint32_t distinct = study->references->distinct;
    plot->y_may_be_log = true;
    for (Policy policy = 0; policy < study->policy_count; policy++) {
        const bool is_whole =
            (policy == POLICY_LRU || policy == POLICY_OPTIMAL) && distinct > EVERY_SIZE_UP_TO;
        LabSeries *series =
            add_series(plot, policy_name(policy), is_whole ? STROKE_PLAIN : STROKE_MARKED);
        for (uint32_t frames = fewest_frames;
             is_whole && frames <= most_frames && frames <= distinct; frames++) {
            add_point(series, frames, (double)stack_faults(study, policy, frames));
        }
        for (size_t i = 0; i < study->size_count; i++) {
            if (study->sizes[i] >= (is_whole ? distinct + 1 : fewest_frames)) {
                add_point(series, study->sizes[i], (double)faults_of(study, policy, i));
            }
        }
    }
    for (int loads = 0; study->run_count != 0 && loads < 2; loads++) {
        LabSeries *series =
            add_series(plot, loads ? "kernel's loads" : "kernel's faults", STROKE_DASHED);
        for (const KernelRun *run = study->runs; run < study->runs + study->run_count; run++) {
            add_point(series, run->frames, loads ? run->loads : run->fills);
        }
    }
}

static void add_kernel_cells(const PagingStudy *study, uint32_t frames, Texts *cells)
{
    for (const KernelRun *run = study->runs; run < study->runs + study->run_count; run++) {
        if (run->frames == frames) {
            char *size = format_size(run->memory_size);
            add_text(cells, "%u", run->fills);
            add_text(cells, "%u", run->loads);
            add_text(cells, "%s", size);
            free(size);
            return;
        }
    }
    for (int i = 0; i < 3; i++) {
        add_text(cells, "%s", "");
    }
}

static void report_faults(const PagingStudy *study, LabReport *report)
{
    Section *section = add_section(report, "faults", "Faults against frames");
    add_text(&section->notes, "The frames start empty, so the first use of each page is a fault.");
    add_text(&section->columns, "frames");
    for (Policy policy = 0; policy < study->policy_count; policy++) {
        add_text(&section->columns, "%s", policy_name(policy));
        note_anomalies(study, policy, section);
    }
    if (study->run_count != 0) {
        add_text(&section->notes,
                 "The kernel's figures are from real runs. Its faults leave out reclaims, and "
                 "reading ahead can take them below the optimal policy's; its loads count every "
                 "cluster brought in. Its frames also hold page tables, u areas and a free list.");
        add_text(&section->columns, "kernel-faults");
        add_text(&section->columns, "kernel-loads");
        add_text(&section->columns, "memory");
    }
    for (size_t i = 0; i < study->size_count; i++) {
        add_text(&section->cells, "%u", study->sizes[i]);
        for (Policy policy = 0; policy < study->policy_count; policy++) {
            add_text(&section->cells, "%" PRIu64, faults_of(study, policy, i));
        }
        if (study->run_count != 0) {
            add_kernel_cells(study, study->sizes[i], &section->cells);
        }
    }
    plot_faults(study, add_plot(section, "faults", section->title, "frames", "faults"),
                study->sizes[0]);
    /* A program faults so often in a few frames that the rest of its curve looks flat. */
    const uint32_t many = study->references->distinct / EVEN_STEPS;
    if (study->run_count != 0 && many > study->sizes[0]) {
        section->plots[0].x_doubles = true;
        plot_faults(study,
                    add_plot(section, "faults-close",
                             "Faults against frames, without the smallest sizes", "frames",
                             "faults"),
                    many);
    }
}

static void report_write_backs(const PagingStudy *study, LabReport *report)
{
    Section *section = add_section(report, "write-backs", "Write-backs against frames");
    add_text(&section->notes,
             "Evictions of a page that was written since it was loaded. Clean-first is the "
             "enhanced second chance: a clock that takes a clean page if it can. The optimal "
             "policy has the fewest faults, not the fewest write-backs.");
    LabPlot *plot = add_plot(section, "write-backs", section->title, "frames", "write-backs");
    add_text(&section->columns, "frames");
    for (Policy policy = 0; policy < POLICY_COUNT; policy++) {
        add_text(&section->columns, "%s", policy_name(policy));
        add_series(plot, policy_name(policy), STROKE_MARKED);
    }
    for (size_t i = 0; i < study->size_count; i++) {
        add_text(&section->cells, "%u", study->sizes[i]);
        for (Policy policy = 0; policy < POLICY_COUNT; policy++) {
            const uint64_t count = study->simulated[i * POLICY_COUNT + policy].write_backs;
            add_text(&section->cells, "%" PRIu64, count);
            add_point(&plot->series[policy], study->sizes[i], (double)count);
        }
    }
}

static void report_every_size(const PagingStudy *study, LabReport *report)
{
    Section *section =
        add_section(report, "every-size", "LRU and the optimal policy with each number of frames");
    section->is_file_only = true;
    add_text(&section->columns, "frames");
    add_text(&section->columns, "%s", policy_name(POLICY_LRU));
    add_text(&section->columns, "%s", policy_name(POLICY_OPTIMAL));
    for (uint32_t frames = 1; frames <= study->references->distinct; frames++) {
        add_text(&section->cells, "%u", frames);
        add_text(&section->cells, "%" PRIu64, study->lru[frames]);
        add_text(&section->cells, "%" PRIu64, study->optimal[frames]);
    }
}

static void report_working_set(const PagingStudy *study, LabReport *report)
{
    Section *section = add_section(report, "working-set", "Working set against window");
    add_text(&section->notes, "The mean number of pages among the last so many references, and the "
                              "faults if just those were kept.");
    add_text(&section->columns, "window");
    add_text(&section->columns, "pages");
    add_text(&section->columns, "faults");
    const char *x_label = "window, in references";
    add_series(add_plot(section, "working-set", section->title, x_label, "pages"), "",
               STROKE_MARKED);
    if (study->references->count > EVERY_WINDOW_UP_TO) {
        LabPlot *plot = add_plot(section, "working-set-log",
                                 "Working set against window, on log scales", x_label, "pages");
        plot->x_doubles = plot->y_may_be_log = true;
        add_series(plot, "", STROKE_MARKED);
    }
    for (const WorkingSet *window = study->windows; window < study->windows + study->window_count;
         window++) {
        const double mean = (double)window->page_time / (double)study->references->count;
        add_text(&section->cells, "%" PRIu64, window->length);
        add_text(&section->cells, "%.2f", mean);
        add_text(&section->cells, "%" PRIu64, window->faults);
        for (size_t i = 0; i < section->plot_count; i++) {
            add_point(section->plots[i].series, (double)window->length, mean);
        }
    }
}

bool study_paging(Request *request, const References *references, const KernelRun *runs,
                  size_t run_count, LabReport *report, Error *error)
{
    PagingStudy study = {.references = references,
                         .runs = runs,
                         .run_count = run_count,
                         .policy_count = policies_for(references),
                         .simulated_count =
                             references->writes != NULL ? POLICY_COUNT : POLICY_CLOCK + 1};
    choose_sizes(&study, &request->frames);
    choose_windows(&study);
    const size_t curve_length = (size_t)references->distinct + 1;
    const size_t simulations = study.size_count * study.simulated_count;
    study.lru = allocate_shared(2 * curve_length, sizeof(uint64_t));
    study.optimal = study.lru + curve_length;
    study.simulated = allocate_shared(simulations, sizeof *study.simulated);
    const bool done =
        run_jobs(&request->crew, "policies", ONE_PASS_JOBS + simulations, run_job, &study, error);
    if (done) {
        report_faults(&study, report);
        if (references->writes != NULL) {
            report_write_backs(&study, report);
        }
        report_every_size(&study, report);
        report_working_set(&study, report);
    }
    free_shared(study.lru, 2 * curve_length, sizeof(uint64_t));
    free_shared(study.simulated, simulations, sizeof *study.simulated);
    free_shared(study.windows, study.window_count, sizeof *study.windows);
    free(study.sizes);
    return done;
}
