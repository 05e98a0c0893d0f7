/* What is done with one image: a first run, and after a failure the runs that look into it. */
#include "emu/regress/image.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "emu/base/printable.h"
#include "emu/host/path.h"
#include "emu/monitor/monitor.h"
#include "emu/regress/diagnosis.h"
#include "emu/regress/own_kernel.h"
#include "emu/regress/trial.h"
#include "emu/session/host.h"

/* What a first run found. */
typedef struct FirstRun {
    Trial *trial; /* NULL if the options were wrong. Its machine is gone */
    Ending ending;
    TextSpan wrong_result; /* the first, or empty */
    bool ended_badly;      /* the run as a whole failed, or its report did */
} FirstRun;

static FirstRun run_first(const TestImage *image, const RunSettings *settings,
                          const TrialPlan *plan)
{
    FirstRun first = {.ending.kind = FAILURE_UNUSABLE};
    first.trial = trial_create(image, settings, &first.ending.problem);
    if (first.trial == NULL) {
        return first;
    }
    trial_run(first.trial, plan);
    trial_drop_machine(first.trial);
    first.ending = first.trial->ending;
    if (first.ending.kind == FAILURE_UNUSABLE || first.trial->console.failed) {
        return first;
    }
    Tap tap;
    tap_parse(&tap, (const char *)first.trial->console.bytes);
    for (size_t i = tap.count; i-- > 0;) {
        if (tap.tests[i].verdict == TAP_FAILED) {
            first.wrong_result = tap.tests[i].line;
        }
    }
    first.ended_badly = first.ending.kind != FAILURE_NONE || tap.problem.message[0] != '\0';
    tap_free(&tap);
    return first;
}

/* Prints a word so that a shell reads it back. */
static void print_word(const char *word, FILE *out)
{
    const bool is_plain = *word != '\0' && strpbrk(word, " \t\n!\"#$&'()*;<>?[\\]`{|}~") == NULL;
    fputs(is_plain ? " " : " '", out);
    for (; *word != '\0'; word++) {
        fprintf(out, *word == '\'' ? "%c\\''" : "%c", *word);
    }
    fputs(is_plain ? "" : "'", out);
}

static void print_starvax(const char *label, FILE *out)
{
    fprintf(out, "%s: starvax", label);
    if (own_kernel_tree() != NULL) {
        fputs(" guest run", out);
        print_word(own_kernel_tree(), out);
    }
}

static void print_debug_command(const TestImage *image, const RunSettings *settings, FILE *out)
{
    print_starvax("to debug", out);
    fputs(" test --debug", out);
    for (int i = 0; i < settings->machine_argument_count; i++) {
        print_word(settings->machine_arguments[i], out);
    }
    fputs(image->name[0] == '-' ? " --" : "", out);
    print_word(image->name, out);
    fputc('\n', out);
}

/* Runs the image again, as far as `plan` says, and explains the failure there. */
static bool look_into(const TestImage *image, const RunSettings *settings, const TrialPlan *plan,
                      FILE *out, Error *error)
{
    Trial *trial = trial_create(image, settings, error);
    if (trial == NULL) {
        return false;
    }
    trial_run(trial, plan);
    bool finished = false;
    if (trial->ending.kind == FAILURE_UNUSABLE) {
        *error = trial->ending.problem;
    } else {
        diagnose(trial, out);
        finished =
            session_finish(trial->session) || fail(error, "%s", session_error(trial->session));
    }
    trial_destroy(trial);
    return finished;
}

/* A recording that cannot be written must not cost the diagnosis. */
static void look_and_record(const TestImage *image, const RunSettings *settings, TrialPlan plan,
                            FILE *out)
{
    char folder[2 * PATH_MAX];
    char path[sizeof folder + sizeof "/failure.rec"];
    image_output_folder(image, settings, folder);
    snprintf(path, sizeof path, "%s/failure.rec", folder);
    OutputDoor door = {0};
    image_guard_files(image, settings, &door);
    Error error;
    const bool can_record =
        (host_make_folders(folder, 0777) || fail(&error, "%s: %s", folder, strerror(errno))) &&
        door_reserve(&door, path, "the recording", &error);
    door_release(&door);
    plan.record_path = can_record ? path : NULL;
    if (look_into(image, settings, &plan, out, &error) && can_record) {
        print_starvax("to replay", out);
        fputs(" --replay", out);
        print_word(path, out);
        fputc('\n', out);
    } else {
        fprintf(out, "no recording was left: %s\n", error.message);
    }
}

Ending image_run(const TestImage *image, const RunSettings *settings,
                 FILE *const streams[IMAGE_TEXT_COUNT])
{
    const FirstRun first = run_first(
        image, settings,
        &(TrialPlan){.console = streams[TEXT_CONSOLE], .script_output = streams[TEXT_SCRIPT]});
    FILE *out = streams[TEXT_DIAGNOSIS];
    TrialPlan plan = {.keeps_past = true, .wrong_result = first.wrong_result};
    if (first.ended_badly && first.wrong_result.length != 0) {
        look_into(image, settings, &plan, out, &(Error){{0}});
        plan.wrong_result = (TextSpan){0};
    }
    if (first.ended_badly || first.wrong_result.length != 0) {
        look_and_record(image, settings, plan, out);
        print_debug_command(image, settings, out);
    }
    trial_destroy(first.trial);
    return first.ending;
}

static ExitStatus open_monitor(Trial *trial, const TrialPlan *plan, Error *error)
{
    trial->options.monitor = trial->options.command_count == 0;
    trial_run(trial, plan);
    if (trial->ending.kind == FAILURE_UNUSABLE) {
        *error = trial->ending.problem;
        return STATUS_WRONG_CALL;
    }
    printf("\nstopped: %s\n", trial->ending.kind != FAILURE_NONE
                                  ? make_printable(trial->ending.problem.message)
                                  : "the image has halted, and its report is incomplete");
    diagnose(trial, stdout);
    observer_audit_every(trial->observer, 0, false);
    session_set_speed(trial->session, SPEED_DEFAULT);
    const ExitStatus status =
        monitor_main(trial->session, &(MonitorConfig){.observer = trial->observer});
    if (!observer_finish(trial->observer, error)) {
        return STATUS_WRONG_CALL;
    }
    if (!session_finish(trial->session)) {
        fail(error, "%s", session_error(trial->session));
        return STATUS_WRONG_CALL;
    }
    return status;
}

ExitStatus image_debug(const TestImage *image, const RunSettings *settings, Error *error)
{
    const FirstRun first = run_first(image, settings, &(TrialPlan){0});
    ExitStatus status = STATUS_WRONG_CALL;
    Host host;
    if (first.ending.kind == FAILURE_UNUSABLE) {
        *error = first.ending.problem;
    } else if (!first.ended_badly && first.wrong_result.length == 0) {
        puts("The image passes, so there is no failure to stop at.");
        status = STATUS_SUCCESS;
    } else if (host_open(&host, error)) {
        const TrialPlan plan = {
            .keeps_past = true, .wrong_result = first.wrong_result, .host = &host};
        Trial *trial = trial_create(image, settings, error);
        status = trial != NULL ? open_monitor(trial, &plan, error) : status;
        trial_destroy(trial);
        host_close(&host);
    }
    trial_destroy(first.trial);
    return status;
}

void image_guard_files(const TestImage *image, const RunSettings *settings, OutputDoor *door)
{
    char script[SCRIPT_PATH_SIZE];
    image_script_path(image, script);
    door_guard(door, image->path, "a disk image");
    door_guard(door, script, "an image's script");
    Trial *trial = trial_create(image, settings, &(Error){{0}});
    for (size_t i = 1; trial != NULL && i < trial->options.attachment_count; i++) {
        door_guard(door, trial->options.attachments[i].path, "a disk image");
    }
    trial_destroy(trial);
}
