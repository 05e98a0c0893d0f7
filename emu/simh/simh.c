/*
 * A file is gone through twice. A machine's memory and model are fixed when it is built, but a
 * file sets them in any line before it first runs. So the survey follows the file's flow with no
 * machine, and then the real pass starts again from the top.
 */
#include "emu/simh/simh.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "emu/base/count.h"
#include "emu/base/printable.h"
#include "emu/host/path.h"
#include "emu/simh/state.h"

/* A file may loop for ever, waiting for a guest that the survey does not have. */
enum { SURVEY_STEP_LIMIT = 20000 };

enum { SIMH_ESCAPE_KEY = 0x05 }; /* Ctrl-E */

bool simh_fail(Simh *simh, SimhSeverity severity, const char *format, ...)
{
    Error formatted;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(formatted.message, sizeof formatted.message, format, arguments);
    va_end(arguments);
    simh->error = formatted;
    simh->severity = severity;
    return false;
}

bool simh_failed(Simh *simh, const char *cause)
{
    return simh_fail(simh, SIMH_FAILURE, "%s", cause);
}

bool simh_expect_end(Simh *simh, const char *rest)
{
    return *rest == '\0' || fail(&simh->error, "\"%s\" is not understood here", rest);
}

void simh_notice(const Simh *simh, const char *format, ...)
{
    if (simh->options->quiet || is_surveying(simh)) {
        return;
    }
    Error notice;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(notice.message, sizeof notice.message, format, arguments);
    va_end(arguments);
    script_report(&simh->script, notice.message);
}

bool simh_find_path(Simh *simh, const char *name, char path[PATH_MAX])
{
    const char *home = getenv("HOME");
    const char *start = name[0] == '/' ? "" : simh->folder;
    if (name[0] == '\0') {
        return fail(&simh->error, "the name of a file is missing");
    }
    if (name[0] == '~' && (name[1] == '/' || name[1] == '\0') && home != NULL) {
        start = home;
        name++;
    }
    if (snprintf(path, PATH_MAX, "%s%s", start, name) >= PATH_MAX) {
        return simh_failed(simh, "the file's name is too long");
    }
    /* A file written for Windows parts its folders with backslashes. */
    if (strchr(path, '\\') != NULL && !host_path_exists(path)) {
        for (char *mark = path; (mark = strchr(mark, '\\')) != NULL;) {
            *mark = '/';
        }
    }
    return true;
}

OutputDoor *simh_door(Simh *simh)
{
    return is_surveying(simh) ? &simh->survey.inputs : session_door(simh->session);
}

/* Leaves all but the options and the survey's findings as at the start. */
static void end_pass(Simh *simh)
{
    script_release(&simh->script);
    variables_release(&simh->variables);
    console_release(&simh->console);
    running_release(&simh->running);
    door_release(&simh->survey.inputs);
    const Options *options = simh->options;
    const SimhSurvey survey = simh->survey;
    memset(simh, 0, sizeof *simh);
    simh->options = options;
    simh->survey = survey;
}

/* Some of these outputs are opened before the real pass could tell the door of its inputs. */
static bool check_outputs(const Simh *simh, Error *error)
{
    const Options *options = simh->options;
    const char *const outputs[] = {options->record_path, options->stats_path, options->events_path,
                                   options->trace_path, options->counters_path};
    for (size_t i = 0; i < COUNT_OF(outputs); i++) {
        if (outputs[i] != NULL && !door_allows(&simh->survey.inputs, outputs[i], NULL, error)) {
            return false;
        }
    }
    return true;
}

static bool survey(Simh *simh, Error *error)
{
    if (!script_start(simh)) {
        return fail(error, "%s", simh->error.message);
    }
    for (int steps = 0; steps < SURVEY_STEP_LIMIT && !simh->has_ended; steps++) {
        script_step(simh);
    }
    return check_outputs(simh, error);
}

Simh *simh_create(Options *options, Error *error)
{
    Simh *simh = calloc(1, sizeof *simh);
    if (simh == NULL) {
        fail(error, "%s: the host has too little memory to run it", options->simh_path);
        return NULL;
    }
    simh->options = options;
    if (!survey(simh, error)) {
        simh_destroy(simh);
        return NULL;
    }
    end_pass(simh);
    if (options->memory_size == 0) {
        options->memory_size = simh->survey.memory_size;
    }
    if (options->model == NULL) {
        options->model = simh->survey.model;
    }
    return simh;
}

static void hear_output(void *context, uint8_t byte)
{
    console_hear(context, byte);
}

PreludeEnd simh_run(void *context, Monitor *monitor)
{
    Simh *simh = context;
    simh->debugger = monitor_debugger(monitor);
    simh->session = simh->debugger->session;
    simh->listener = (SessionListener){.context = simh, .output = hear_output};
    session_listen(simh->session, &simh->listener);
    console_set_escape_key(simh, SIMH_ESCAPE_KEY);
    if (!script_start(simh)) {
        fprintf(stderr, "starvax: %s\n", make_printable(simh->error.message));
        return (PreludeEnd){.quits = true, .status = STATUS_WRONG_CALL};
    }
    while (!simh->has_ended) {
        script_step(simh);
        running_attend(simh);
    }
    return simh->end;
}

bool simh_finish(Simh *simh, Error *error)
{
    if (simh->session != NULL) {
        session_unlisten(simh->session, &simh->listener);
    }
    return console_close_log(&simh->console, error);
}

void simh_destroy(Simh *simh)
{
    if (simh != NULL) {
        end_pass(simh);
        free(simh);
    }
}
