#include "emu/lab/lab.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "emu/base/printable.h"
#include "emu/lab/allocate.h"
#include "emu/lab/experiments.h"
#include "emu/lab/folder.h"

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

static bool publish(const Request *request, const Report *report, Error *error)
{
    const char *folder = request->output_folder;
    /* The files come first, since a reader that has seen enough ends this process. */
    const bool written = folder == NULL || folder_write(folder, report, error);
    report_print(report, stdout);
    if (fflush(stdout) != 0 || ferror(stdout)) {
        return fail(error, "standard output: %s; the tables are incomplete", strerror(errno));
    }
    if (written && folder != NULL && !request->crew.quiet) {
        fprintf(stderr, "\nThe report is %s/report.html\n", folder);
    }
    return written;
}

static ExitStatus carry_out(Request *request, Report *report)
{
    static ExitStatus (*const experiments[])(Request *, Report *, Error *) = {
        [EXPERIMENT_SWEEP] = run_sweep,
        [EXPERIMENT_TRACE] = run_trace,
        [EXPERIMENT_PAGES] = run_pages,
    };
    Error error;
    if (request->output_folder != NULL && !folder_prepare(request->output_folder, &error)) {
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
    Report report = {.invocation = quote_call(count, arguments)};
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
