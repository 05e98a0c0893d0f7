#include "emu/lab/lab.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "emu/base/printable.h"
#include "emu/lab/allocate.h"
#include "emu/lab/experiments.h"
#include "emu/lab/folder.h"
#include "emu/regress/own_kernel.h"

enum { WORDS_QUOTED = 100 };

static ExitStatus complain(ExitStatus status, const Error *error)
{
    print_error("starvax lab", error->message);
    return status;
}

/* The command line, for the head of the report. For free(). */
static char *quote_call(int count, char *const *arguments)
{
    char *call = format_text("starvax lab");
    for (int i = 0; i < count && i <= WORDS_QUOTED; i++) {
        const char *word = i < WORDS_QUOTED ? arguments[i] : "...";
        const char *quote = strchr(word, '\'') != NULL                    ? "\""
                            : strpbrk(word, " \"$&()*;<>?[\\`{|") != NULL ? "'"
                                                                          : "";
        char *longer = format_text("%s %s%s%s", call, quote, word, quote);
        free(call);
        call = longer;
    }
    return make_printable(call);
}

static bool publish(Request *request, const LabReport *report, Error *error)
{
    const char *folder = request->output_folder;
    /* The files come first, since a reader that has seen enough ends this process. */
    const bool written = folder == NULL || folder_write(&request->door, folder, report, error);
    report_print(report, stdout);
    if (fflush(stdout) != 0 || ferror(stdout)) {
        return fail(error, "standard output: %s; the tables are incomplete", strerror(errno));
    }
    if (written && folder != NULL && !request->crew.quiet) {
        fprintf(stderr, "\nThe report is %s/report.html\n", folder);
    }
    return written;
}

/* Finds the faults that would otherwise show only after the runs. */
static bool prepare(Request *request, Error *error)
{
    char bundled[PATH_MAX];
    if (session_find_bundled("system.dsk", bundled)) {
        door_guard(&request->door, bundled, "the bundled guest's disk");
    }
    return (request->save_path == NULL ||
            door_allows(&request->door, request->save_path, NULL, error)) &&
           use_own_kernel(&request->machine, error) &&
           (request->output_folder == NULL || folder_prepare(request->output_folder, error));
}

static ExitStatus carry_out(Request *request, LabReport *report)
{
    static ExitStatus (*const experiments[])(Request *, LabReport *, Error *) = {
        [EXPERIMENT_SWEEP] = run_sweep,
        [EXPERIMENT_TRACE] = run_trace,
        [EXPERIMENT_PAGES] = run_pages,
    };
    Error error;
    if (!prepare(request, &error)) {
        return complain(STATUS_WRONG_CALL, &error);
    }
    ExitStatus status = experiments[request->experiment](request, report, &error);
    Error unpublished;
    const bool published = report->section_count == 0 || publish(request, report, &unpublished);
    if (status != STATUS_SUCCESS) {
        complain(status, &error);
    }
    return published ? status : complain(STATUS_WRONG_CALL, &unpublished);
}

int lab_main(int count, char **arguments)
{
    Request *request = allocate(1, sizeof *request);
    LabReport report = {.invocation = quote_call(count, arguments)};
    ExitStatus status = STATUS_SUCCESS;
    Error error;
    if (!request_parse(request, count, arguments, &error)) {
        status = complain(STATUS_WRONG_CALL, &error);
    } else if (request->help) {
        print_lab_help(stdout);
    } else {
        status = carry_out(request, &report);
    }
    report_release(&report);
    request_release(request);
    free(request);
    return (int)status;
}
