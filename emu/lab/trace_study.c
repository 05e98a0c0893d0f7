#include "emu/lab/trace_study.h"

#include <inttypes.h>
#include <stdlib.h>

#include "emu/lab/allocate.h"
#include "emu/lab/paging_study.h"
#include "emu/lab/translation.h"

enum {
    FEWEST_ENTRIES = 8,
    SET_COUNTS = 11, /* 1, 2, 4 and so on */
    MOST_ENTRIES = 1 << (SET_COUNTS - 1),
    FULLY_ASSOCIATIVE = 0,
};

static const uint32_t way_counts[] = {1, 2, 4, 8, FULLY_ASSOCIATIVE};

typedef struct Findings {
    const PageTrace *trace;
    uint64_t misses[SET_COUNTS][MOST_ENTRIES + 1]; /* by the logarithm of the sets, then by ways */
    DesignCost costs[DESIGN_COUNT];
} Findings;

static void run_job(void *context, size_t index)
{
    Findings *findings = context;
    if (index < DESIGN_COUNT) {
        findings->costs[index] = measure_design(findings->trace, (Design)index);
    } else {
        index -= DESIGN_COUNT;
        count_tb_misses(findings->trace, 1U << index, MOST_ENTRIES >> index,
                        findings->misses[index]);
    }
}

static double per_thousand(const Findings *findings, uint64_t count)
{
    return 1000 * (double)count / (double)findings->trace->references.count;
}

static void report_buffers(const Findings *findings, LabReport *report)
{
    Section *section = add_section(report, "tb", "TB misses against size and ways");
    add_text(&section->notes,
             "Misses in 1000 references, with pages of 512 bytes, LRU within each set, and a flush "
             "at each change of address space. The process half of the 11/780's TB has 64 entries "
             "in 2 ways.");
    LabPlot *plot = add_plot(section, "tb", section->title, "entries", "misses in 1000 references");
    plot->x_doubles = plot->y_may_be_log = true;
    add_text(&section->columns, "entries");
    for (size_t i = 0; i < COUNT_OF(way_counts); i++) {
        add_text(&section->columns, way_counts[i] != FULLY_ASSOCIATIVE ? "%u-way" : "full",
                 way_counts[i]);
        add_series(plot, section->columns.items[i + 1], STROKE_MARKED);
    }
    for (uint32_t entries = FEWEST_ENTRIES; entries <= MOST_ENTRIES; entries *= 2) {
        add_text(&section->cells, "%u", entries);
        for (size_t i = 0; i < COUNT_OF(way_counts); i++) {
            const uint32_t ways = way_counts[i] != FULLY_ASSOCIATIVE ? way_counts[i] : entries;
            const double rate =
                per_thousand(findings, findings->misses[__builtin_ctz(entries / ways)][ways]);
            add_text(&section->cells, "%.3f", rate);
            add_point(&plot->series[i], entries, rate);
        }
    }
}

static void plot_designs(Section *section, const char *name, const char *title, const char *unit,
                         const double *values)
{
    LabPlot *plot = add_plot(section, name, title, "", unit);
    LabSeries *series = add_series(plot, "", STROKE_MARKED);
    for (Design design = 0; design < DESIGN_COUNT; design++) {
        add_text(&plot->categories, "%s", design_name(design));
        add_point(series, design, values[design]);
    }
}

static void report_designs(const Findings *findings, LabReport *report)
{
    static const char *const columns[] = {"design",    "page-bytes", "table-bytes", "program-KB",
                                          "TB-misses", "reads",      "reads-a-miss"};
    Section *section = add_section(report, "page-tables", "Four designs of page table");
    add_text(&section->notes,
             "Memory is the most that the address spaces need at one time: for their tables, and "
             "for the programs to run with nothing replaced or shared. Reads are those of the "
             "tables, after misses of a TB of 64 entries in 2 ways.");
    for (size_t i = 0; i < COUNT_OF(columns); i++) {
        add_text(&section->columns, "%s", columns[i]);
    }
    double tables[DESIGN_COUNT];
    double programs[DESIGN_COUNT];
    double reads[DESIGN_COUNT];
    for (Design design = 0; design < DESIGN_COUNT; design++) {
        const DesignCost *cost = &findings->costs[design];
        tables[design] = (double)cost->table_bytes / 1024;
        programs[design] = (double)cost->program_bytes / 1024;
        reads[design] = per_thousand(findings, cost->reads);
        add_text(&section->cells, "%s", design_name(design));
        add_text(&section->cells, "%.0u", cost->page_size);
        add_text(&section->cells, "%" PRIu64, cost->table_bytes);
        add_text(&section->cells, "%.1f", programs[design]);
        add_text(&section->cells, "%" PRIu64, cost->walks);
        add_text(&section->cells, "%" PRIu64, cost->reads);
        add_text(&section->cells, "%.2f",
                 cost->walks != 0 ? (double)cost->reads / (double)cost->walks : 0);
    }
    plot_designs(section, "table-memory", "Memory for the page tables, by design", "KB", tables);
    plot_designs(section, "program-memory", "Memory for the programs, by design of page table",
                 "KB", programs);
    plot_designs(section, "walks", "Reads of the page tables after TB misses, by design",
                 "reads in 1000 references", reads);
}

bool study_trace(Request *request, PageTrace *trace, LabReport *report, Error *error)
{
    Findings *findings = allocate_shared(1, sizeof *findings);
    findings->trace = trace;
    bool done = run_jobs(&request->crew, "translation", DESIGN_COUNT + SET_COUNTS, run_job,
                         findings, error);
    if (done) {
        trace_merge_clusters(trace);
        add_text(
            &add_section(report, NULL, "Trace of %s", trace->command)->notes,
            "%zu references in user mode, from %u address spaces, to %u clusters of 1 KB. The "
            "kernel pages in clusters, so they are the pages and frames of the next two tables.",
            trace->references.count, trace->space_count, trace->references.distinct);
        done =
            study_paging(request, &trace->references, trace->runs, trace->run_count, report, error);
    }
    if (done) {
        report_buffers(findings, report);
        report_designs(findings, report);
    }
    free_shared(findings, 1, sizeof *findings);
    return done;
}
