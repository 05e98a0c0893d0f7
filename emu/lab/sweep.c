/* `lab sweep`: a run for each combination of the factors' values. The first factor that varies
 * changes fastest from run to run, and is the x axis; each combination of the rest is a series. */
#include <stdlib.h>
#include <string.h>

#include "emu/lab/allocate.h"
#include "emu/lab/experiments.h"
#include "emu/lab/workload.h"

enum { MOST_RUNS = 4096 };

typedef struct Sweep {
    const Request *request;
    const Factor *axis;
    size_t run_count;
    RunOutcome *outcomes;
} Sweep;

typedef enum QuantityKind {
    QUANTITY_COUNTER,
    QUANTITY_FRAMES,
    QUANTITY_SECONDS,
    QUANTITY_BUSY,
    QUANTITY_THROUGHPUT
} QuantityKind;

typedef enum Plotting { PLOT_NEVER, PLOT_ALWAYS, PLOT_UNDER_LOAD } Plotting;

typedef struct Quantity {
    const char *heading; /* also the name of its plot's file */
    QuantityKind kind;
    const char *counter;
    int decimals;
    Plotting plotting;
    const char *title; /* NULL for the kernel's own words */
} Quantity;

static const Quantity usual_quantities[] = {
    {"frames", QUANTITY_FRAMES, NULL, 0, PLOT_NEVER, NULL},
    {"seconds", QUANTITY_SECONDS, NULL, 2, PLOT_ALWAYS, "Guest time until all have finished"},
    {"faults", QUANTITY_COUNTER, "faults", 0, PLOT_ALWAYS, "Page faults, with or without I/O"},
    {"page-ins", QUANTITY_COUNTER, "pgin", 0, PLOT_ALWAYS, "Faults that read the disk"},
    {"page-outs", QUANTITY_COUNTER, "pgout", 0, PLOT_NEVER, NULL},
    {"swap-outs", QUANTITY_COUNTER, "swpout", 0, PLOT_UNDER_LOAD, "Processes swapped out"},
    {"percent-busy", QUANTITY_BUSY, NULL, 1, PLOT_UNDER_LOAD, "Use of the processor"},
    {"jobs-a-minute", QUANTITY_THROUGHPUT, NULL, 2, PLOT_UNDER_LOAD, "Throughput"},
};

static const char *value_in(const Sweep *sweep, const Factor *factor, size_t run)
{
    for (const Factor *earlier = sweep->request->factors; earlier != factor; earlier++) {
        run /= earlier->values.count;
    }
    return factor->values.items[run % factor->values.count];
}

static uint32_t amount_in(const Sweep *sweep, FactorKind kind, size_t run, uint32_t otherwise)
{
    const Factor *factor = request_factor(sweep->request, kind);
    uint64_t amount;
    return factor != NULL && read_amount(value_in(sweep, factor, run), &amount) ? (uint32_t)amount
                                                                                : otherwise;
}

static void replace_text(char **text, char *replacement)
{
    free(*text);
    *text = replacement;
}

/* Puts the factor's value for each {NAME} in the command. False if no command has one. */
static bool substitute(const Sweep *sweep, const Factor *factor, size_t run, char **command)
{
    char *mark = format_text("{%s}", factor->name);
    const char *value = value_in(sweep, factor, run);
    size_t done = 0;
    for (const char *at; (at = strstr(*command + done, mark)) != NULL;) {
        const int before = (int)(at - *command);
        done = (size_t)before + strlen(value);
        replace_text(command, format_text("%.*s%s%s", before, *command, value, at + strlen(mark)));
    }
    bool is_used = false;
    for (size_t i = 0; i < sweep->request->operands.count; i++) {
        is_used |= strstr(sweep->request->operands.items[i], mark) != NULL;
    }
    free(mark);
    return is_used;
}

static void run_one(void *context, size_t run)
{
    const Sweep *sweep = context;
    const Request *request = sweep->request;
    const char *fixed = request->machine.boot_arguments;
    char *arguments = format_text("%s", fixed != NULL ? fixed : "");
    char *command =
        format_text("%s", value_in(sweep, request_factor(request, FACTOR_COMMAND), run));
    for (size_t i = 0; i < request->factor_count; i++) {
        const Factor *factor = &request->factors[i];
        if (factor->kind == FACTOR_NAMED && !substitute(sweep, factor, run, &command)) {
            replace_text(&arguments, format_text("%s %s=%s", arguments, factor->name,
                                                 value_in(sweep, factor, run)));
        }
    }
    const LabWorkload workload = {.machine = &request->machine,
                                  .memory_size = amount_in(sweep, FACTOR_MEMORY, run, 0),
                                  .boot_arguments = arguments,
                                  .command = command,
                                  .copies = amount_in(sweep, FACTOR_PROCESSES, run, 1)};
    workload_run(&workload, &sweep->outcomes[run]);
    free(arguments);
    free(command);
}

static bool is_shown(const Sweep *sweep, const Factor *factor)
{
    return factor->values.count > 1 || factor == sweep->axis;
}

/* "memory=1M klin=4", of the factors that vary, but for `omitted`. For free(). */
static char *describe_run(const Sweep *sweep, size_t run, const Factor *omitted)
{
    char *text = format_text("%s", "");
    for (size_t i = 0; i < sweep->request->factor_count; i++) {
        const Factor *factor = &sweep->request->factors[i];
        const bool is_named = factor->kind != FACTOR_COMMAND;
        if (is_shown(sweep, factor) && factor != omitted) {
            replace_text(&text, format_text("%s%s%s%s%s", text, *text != '\0' ? ", " : "",
                                            is_named ? factor->name : "", is_named ? "=" : "",
                                            value_in(sweep, factor, run)));
        }
    }
    return text;
}

static double counted(const RunOutcome *outcome, const char *name)
{
    const Figure *counter = outcome_counter(outcome, name);
    return counter != NULL ? counter->value : 0;
}

static double measure(const Sweep *sweep, const Quantity *quantity, size_t run)
{
    const RunOutcome *outcome = &sweep->outcomes[run];
    const double seconds = seconds_of(outcome->rate, outcome->cycles);
    const double busy = counted(outcome, "user") + counted(outcome, "system");
    switch (quantity->kind) {
    case QUANTITY_FRAMES:
        return outcome->kernel.frames;
    case QUANTITY_SECONDS:
        return seconds;
    case QUANTITY_BUSY:
        return busy != 0 ? 100 * busy / (busy + counted(outcome, "idle")) : 0;
    case QUANTITY_THROUGHPUT:
        return amount_in(sweep, FACTOR_PROCESSES, run, 1) * 60 / seconds;
    default:
        return counted(outcome, quantity->counter);
    }
}

static bool has_numeric_axis(const Sweep *sweep)
{
    uint64_t amount;
    for (size_t i = 0; i < sweep->axis->values.count; i++) {
        if (!read_amount(sweep->axis->values.items[i], &amount)) {
            return false;
        }
    }
    return true;
}

static void plot_quantity(const Sweep *sweep, const Quantity *quantity, Section *section)
{
    const Texts *values = &sweep->axis->values;
    const bool of_memory = sweep->axis->kind == FACTOR_MEMORY;
    const Texts *commands = &sweep->request->operands;
    char *title = commands->count == 1 ? format_text("%s: %s", quantity->title, commands->items[0])
                                       : format_text("%s", quantity->title);
    LabPlot *plot = add_plot(section, quantity->heading, title,
                             of_memory ? "frames of 1 KB in the paged pool" : sweep->axis->name,
                             quantity->heading);
    free(title);
    const bool is_numeric = has_numeric_axis(sweep);
    for (size_t i = 0; !is_numeric && i < values->count; i++) {
        add_text(&plot->categories, "%s", values->items[i]);
    }
    for (size_t first = 0; first < sweep->run_count; first += values->count) {
        char *label = describe_run(sweep, first, sweep->axis);
        LabSeries *series = add_series(plot, label, STROKE_MARKED);
        free(label);
        for (size_t i = 0; i < values->count; i++) {
            const RunOutcome *outcome = &sweep->outcomes[first + i];
            uint64_t x = i;
            if (is_numeric) {
                read_amount(values->items[i], &x);
            }
            if (outcome->status == STATUS_SUCCESS) {
                add_point(series, of_memory ? outcome->kernel.frames : (double)x,
                          measure(sweep, quantity, first + i));
            }
        }
    }
}

static void fill_table(const Sweep *sweep, const Quantity *quantities, size_t count,
                       Section *section)
{
    const Request *request = sweep->request;
    for (size_t run = 0; run < sweep->run_count; run++) {
        for (size_t i = 0; i < request->factor_count; i++) {
            const Factor *factor = &request->factors[i];
            if (is_shown(sweep, factor) && run == 0) {
                add_text(&section->columns, "%s", factor->name);
            }
            if (is_shown(sweep, factor)) {
                add_text(&section->cells, "%s", value_in(sweep, factor, run));
            }
        }
        for (size_t i = 0; i < count; i++) {
            if (run == 0) {
                add_text(&section->columns, "%s", quantities[i].heading);
            }
            if (sweep->outcomes[run].status == STATUS_SUCCESS) {
                add_text(&section->cells, "%.*f", quantities[i].decimals,
                         measure(sweep, &quantities[i], run));
            } else {
                add_text(&section->cells, "%s", "");
            }
        }
    }
}

static bool sizes_itself(const Sweep *sweep)
{
    const Factor *memory = request_factor(sweep->request, FACTOR_MEMORY);
    size_t stride = 1;
    for (const Factor *factor = sweep->request->factors; memory != NULL && factor != memory;
         factor++) {
        stride *= factor->values.count;
    }
    for (size_t i = 1; memory != NULL && i < memory->values.count; i++) {
        if (outcomes_differ_in_size(&sweep->outcomes[(i - 1) * stride],
                                    &sweep->outcomes[i * stride])) {
            return true;
        }
    }
    return false;
}

/* Each policy that ran, once. */
static void note_policies(const Sweep *sweep, Texts *notes)
{
    for (size_t run = 0; run < sweep->run_count; run++) {
        const RunOutcome *outcome = &sweep->outcomes[run];
        bool is_new = outcome->status == STATUS_SUCCESS;
        for (size_t i = 0; i < notes->count; i++) {
            is_new &= strcmp(notes->items[i], outcome->policy) != 0;
        }
        if (is_new) {
            add_text(notes, "%s", outcome->policy);
        }
    }
}

/* Adds those of --count that the kernel of the `example` has. False if it lacks one. */
static bool add_counters(const Request *request, const RunOutcome *example, Quantity *quantities,
                         size_t *count, Error *error)
{
    bool known = true;
    for (size_t i = 0; i < request->counters.count; i++) {
        const Figure *counter = outcome_counter(example, request->counters.items[i]);
        if (counter != NULL) {
            quantities[(*count)++] = (Quantity){counter->name, QUANTITY_COUNTER, counter->name, 0,
                                                PLOT_ALWAYS,   counter->meaning};
            continue;
        }
        char *names = format_text("%s", "");
        for (uint32_t j = 0; j < example->counter_count; j++) {
            replace_text(&names, format_text("%s %s", names, example->counters[j].name));
        }
        known = fail(error, "--count %s: the kernel's counters are%s", request->counters.items[i],
                     names);
        free(names);
    }
    return known;
}

static bool report_runs(const Sweep *sweep, const RunOutcome *example, Section *section,
                        Error *error)
{
    const Request *request = sweep->request;
    size_t count = COUNT_OF(usual_quantities);
    Quantity *quantities = allocate(count + request->counters.count, sizeof *quantities);
    memcpy(quantities, usual_quantities, sizeof usual_quantities);
    const bool known = add_counters(request, example, quantities, &count, error);
    fill_table(sweep, quantities, count, section);
    const bool has_load = request_factor(request, FACTOR_PROCESSES) != NULL;
    for (size_t i = 0; sweep->run_count > 1 && i < count; i++) {
        if (quantities[i].plotting == PLOT_ALWAYS ||
            (quantities[i].plotting == PLOT_UNDER_LOAD && has_load)) {
            plot_quantity(sweep, &quantities[i], section);
        }
    }
    free(quantities);
    return known;
}

/* Returns the status of the first run that failed, if one did. */
static ExitStatus report_endings(const Sweep *sweep, LabReport *report, Error *error)
{
    ExitStatus status = STATUS_SUCCESS;
    for (size_t run = 0; run < sweep->run_count; run++) {
        const RunOutcome *outcome = &sweep->outcomes[run];
        char *label = describe_run(sweep, run, NULL);
        if (outcome->status != STATUS_SUCCESS && report->section_count != 0) {
            add_text(&report->sections[0].notes, "No result for %s: %s", label,
                     outcome->problem.message);
        }
        if (outcome->status != STATUS_SUCCESS && status == STATUS_SUCCESS) {
            status = outcome->status;
            fail(error, "%s: %s", label, outcome->problem.message);
        }
        if (sweep->request->shows_console) {
            add_section(report, NULL, "Console: %s", label)->verbatim =
                format_text("%s", outcome->output);
        }
        free(label);
    }
    return status;
}

static ExitStatus report_sweep(const Sweep *sweep, LabReport *report, Error *error)
{
    const Texts *commands = &sweep->request->operands;
    const RunOutcome *example = sweep->outcomes;
    while (example < sweep->outcomes + sweep->run_count - 1 && example->status != STATUS_SUCCESS) {
        example++;
    }
    bool known = true;
    if (example->status == STATUS_SUCCESS) {
        Section *section = add_section(report, "runs", "Runs of %s",
                                       commands->count == 1 ? commands->items[0] : "the commands");
        add_text(&section->notes,
                 "Each row is a fresh boot, measured from the start of the command "
                 "to its end. A frame is a cluster of 1 KB in the paged pool.");
        note_policies(sweep, &section->notes);
        if (sizes_itself(sweep)) {
            add_text(&section->notes, "%s", self_sizing_warning);
        }
        known = report_runs(sweep, example, section, error);
    }
    const ExitStatus status = report_endings(sweep, report, error);
    return status != STATUS_SUCCESS || known ? status : STATUS_WRONG_CALL;
}

ExitStatus run_sweep(Request *request, LabReport *report, Error *error)
{
    Sweep sweep = {
        .request = request, .axis = request_factor(request, FACTOR_COMMAND), .run_count = 1};
    for (size_t i = request->factor_count; i-- > 0;) {
        const Factor *factor = &request->factors[i];
        sweep.axis = factor->values.count > 1 ? factor : sweep.axis;
        sweep.run_count *= factor->values.count;
        if (sweep.run_count > MOST_RUNS) {
            fail(error, "that is over %d runs; give fewer values", MOST_RUNS);
            return STATUS_WRONG_CALL;
        }
    }
    sweep.outcomes = allocate_shared(sweep.run_count, sizeof *sweep.outcomes);
    const ExitStatus status =
        run_jobs(&request->crew, "runs", sweep.run_count, run_one, &sweep, error)
            ? report_sweep(&sweep, report, error)
            : STATUS_FAILED;
    free_shared(sweep.outcomes, sweep.run_count, sizeof *sweep.outcomes);
    return status;
}
