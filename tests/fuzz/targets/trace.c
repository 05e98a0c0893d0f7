/*
 * What `starvax lab pages` reads: a trace, or a list of pages. The first byte chooses. What loads
 * is studied, and reported in every format.
 */
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

#include "emu/base/text_file.h"
#include "emu/lab/page_list.h"
#include "emu/lab/paging_study.h"
#include "emu/lab/svg.h"
#include "emu/lab/trace_study.h"
#include "tests/fuzz/scratch.h"

typedef enum Form {
    FORM_TRACE,      /* the rest is a trace before compression, less the tail of its command */
    FORM_COMPRESSED, /* the rest is the file */
    FORM_LIST,
    FORM_NAMED_COLUMN,
    FORM_SECOND_COLUMN,
    FORM_COUNT,
} Form;

enum { STUDY = 0x80, HEAD_SIZE = 20, COMMAND_KEPT = 12, GAP_SIZE = COMMAND_SIZE - COMMAND_KEPT };

/* Takes the place of the lab's own, whose worker processes would hide their coverage. */
/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): the linker's name. */
bool __wrap_run_jobs(Crew *crew, const char *label, size_t count, LabJob *job, void *context,
                     Error *error);
bool __wrap_run_jobs(Crew *crew, const char *label, size_t count, LabJob *job, void *context,
                     Error *error)
{
    (void)crew;
    (void)label;
    (void)error;
    for (size_t index = 0; index < count; index++) {
        job(context, index);
    }
    return true;
}
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */

static void study(PageTrace *trace_or_null, const References *references)
{
    static Request request; /* all zeros, and too large for the stack */
    LabReport report = {0};
    Error error;
    REQUIRE(trace_or_null != NULL ? study_trace(&request, trace_or_null, &report, &error)
                                  : study_paging(&request, references, NULL, 0, &report, &error));
    report_print(&report, stdout);
    for (const Section *section = report.sections; section < report.sections + report.section_count;
         section++) {
        section_write_csv(section, stdout);
        for (size_t i = 0; i < section->plot_count; i++) {
            plot_write_svg(&section->plots[i], stdout);
        }
    }
    report_release(&report);
}

/* zlib reads a file that is not compressed as it stands, which spares the time of packing it. */
static void write_trace(Bytes *input)
{
    const size_t size = input->left + GAP_SIZE;
    uint8_t *bytes = calloc(size + HEAD_SIZE + COMMAND_KEPT, 1);
    REQUIRE(bytes != NULL);
    take_bytes(input, bytes, HEAD_SIZE + COMMAND_KEPT);
    take_bytes(input, bytes + HEAD_SIZE + COMMAND_SIZE, input->left);
    scratch_write("input", bytes, size);
    free(bytes);
}

static void read_trace(bool studies)
{
    PageTrace trace;
    Error error = {{0}};
    if (explained(trace_load(&trace, "input", &error), &error) && studies) {
        study(&trace, NULL);
    }
    trace_release(&trace);
}

static void read_list(const char *column, bool studies)
{
    PageList list = {0};
    Error error = {{0}};
    char *text = read_text_file("input", &error);
    if (explained(text != NULL && page_list_parse(&list, text, "input",
                                                  &(ListFormat){.column = column}, &error),
                  &error)) {
        REQUIRE(list.references.count != 0);
        for (size_t i = 0; i < list.references.count; i++) {
            REQUIRE(list.references.pages[i] < list.references.distinct);
        }
        if (studies) {
            study(NULL, &list.references);
        }
    }
    page_list_release(&list);
    free(text);
}

static void run(const uint8_t *bytes, size_t size)
{
    static const char *const columns[FORM_COUNT] = {
        [FORM_NAMED_COLUMN] = "page", [FORM_SECOND_COLUMN] = "2"};
    Bytes input = {bytes, size};
    const uint32_t first = take_number(&input, 1);
    const Form form = (Form)(first % STUDY % FORM_COUNT);
    if (form == FORM_TRACE) {
        write_trace(&input);
    } else {
        scratch_write("input", input.next, input.left);
    }
    if (form == FORM_TRACE || is_trace_file("input")) {
        read_trace(first & STUDY);
    } else {
        read_list(columns[form], first & STUDY);
    }
}

static void seed_trace(Seeds *seeds)
{
    uint32_t references[] = {0, 1, 2, 0, 3, 1, 4, 2, 0, 4, 3, 1};
    const PageTrace trace = {
        .command = "memhog 1 1",
        .memory_size = MEMORY_MINIMUM,
        .references = {references, sizeof references / sizeof *references, 5, NULL},
        .pages = (TracePage[]){{0, 0}, {0, 9}, {0, 2 * REGION_PAGES - 1}, {1, 1}, {1, 300}},
        .spaces = (TraceSpace[]){{0, 4, 10, 2}, {0, 4, 400, 2}},
        .space_count = 2,
        .runs = (KernelRun[]){{MEMORY_MINIMUM, 3, 6, 8}, {2 * MEMORY_MINIMUM, 5, 4, 5}},
        .run_count = 2,
    };
    REQUIRE(trace_save(&(OutputDoor){0}, &trace, "seed", &(Error){{0}}));
    seed_file(seeds, FORM_COMPRESSED, "seed");

    uint8_t bytes[2 * COMMAND_SIZE] = {FORM_TRACE | STUDY};
    gzFile file = gzopen("seed", "rbe");
    const size_t size = 1 + gzfread(bytes + 1, 1, sizeof bytes - 1, file) - GAP_SIZE;
    REQUIRE(gzclose(file) == Z_OK);
    memmove(bytes + 1 + HEAD_SIZE + COMMAND_KEPT, bytes + 1 + HEAD_SIZE + COMMAND_SIZE,
            size - 1 - HEAD_SIZE - COMMAND_KEPT);
    seeds->take(seeds, bytes, size);
}

static void make_seeds(Seeds *seeds)
{
    seed_trace(seeds);
    seed_texts(seeds,
               (const char *const[]){
                   "\202Reference string: 1, 2, 3, 4, 1, 2, 5 # Belady\r\n", "\2021w 2 3w 1 4 2\n",
                   "\002A -> B -> C -> a.\n", "\002pages\n0x10\n1,024\n7.0\n",
                   "\003time;page;mode\n1;\"7\";r\n2;8;w\n", "\004a\tb\n1\t2\n3\t4\n", NULL});
}

const Target trace_target = {.name = "trace", .run = run, .make_seeds = make_seeds};
