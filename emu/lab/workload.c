/*
 * The shell is made to fork a leader, which starts the copies of the command and waits for them.
 * The observer tells when the leader is born and when it exits, and what lies between is measured,
 * so booting and typing count for nothing.
 */
#include "emu/lab/workload.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "emu/lab/allocate.h"
#include "emu/lab/recorder.h"
#include "emu/regress/tap.h"
#include "emu/session/loop.h"

enum {
    DEFAULT_LIMIT_SECONDS = 3600,
    FIXED_DATE = 517968000, /* 1 June 1986 */
    DEFAULT_MEMORY = 4 * 1024 * 1024,
    PROMPT_SECONDS = 300, /* within which a boot must end */
    LINE_LIMIT = 1000,    /* what the guest's terminal takes */
    SIGNAL_MASK = 0x7F,   /* of a wait status */
};

typedef enum Stage { STAGE_BOOTING, STAGE_TYPED, STAGE_RUNNING, STAGE_ENDED } Stage;

typedef struct Measurement {
    const LabWorkload *workload;
    RunOutcome *outcome;
    PageTrace *trace; /* NULL unless it is recorded, like the next */
    Crew *crew;
    Session *session;
    Observer *observer;
    Stage stage;
    size_t output_length;
    size_t line_start;
    bool skips_echo;
    int32_t leader;
    int32_t *copies; /* their pids */
    uint32_t copy_count;
    uint32_t bad_status; /* the wait status of a copy that failed */
} Measurement;

const char self_sizing_warning[] = "Beware: the command sizes itself to the machine, so the runs "
                                   "did different work. Give it a size.";

void workload_default_options(Options *options)
{
    options_init(options);
    options->headless = options->quiet = options->has_date = true;
    options->date = FIXED_DATE;
    options->speed = SPEED_MAX;
    options->timing = CHOOSE_FAST;
    options->history_size = 0;
    options->limit_seconds = DEFAULT_LIMIT_SECONDS;
}

const Figure *outcome_counter(const RunOutcome *outcome, const char *name)
{
    return figure_named(outcome->counters, outcome->counter_count, name);
}

bool outcomes_differ_in_size(const RunOutcome *one, const RunOutcome *other)
{
    const Figure *first = outcome_counter(one, "nzfod");
    const Figure *second = outcome_counter(other, "nzfod");
    return one->status == STATUS_SUCCESS && other->status == STATUS_SUCCESS && first != NULL &&
           second != NULL && llabs((long long)first->value - second->value) > first->value / 20;
}

/* For free(). */
static char *outcome_last_line(const RunOutcome *outcome)
{
    const char *end = outcome->output + strlen(outcome->output);
    while (end > outcome->output && end[-1] == '\n') {
        end--;
    }
    const char *start = end;
    while (start > outcome->output && start[-1] != '\n') {
        start--;
    }
    return format_text("%.*s", (int)(end - start), start);
}

/* Keeps the first problem. Returns false. */
static bool give_up(Measurement *measurement, ExitStatus status, const char *cause,
                    const char *detail)
{
    if (measurement->outcome->status == STATUS_SUCCESS) {
        measurement->outcome->status = status;
        fail(&measurement->outcome->problem, "%s%s%s", cause, *detail != '\0' ? ": " : "", detail);
    }
    return false;
}

static void cut_output(Measurement *measurement, size_t length)
{
    measurement->output_length = measurement->line_start = length;
    measurement->outcome->output[length] = '\0';
}

static bool is_at_prompt(const Measurement *measurement)
{
    return !measurement->skips_echo && measurement->output_length >= 2 &&
           strcmp(measurement->outcome->output + measurement->output_length - 2, "# ") == 0;
}

static void end_line(Measurement *measurement)
{
    const char *line = measurement->outcome->output + measurement->line_start;
    if (measurement->skips_echo) {
        measurement->skips_echo = false;
        cut_output(measurement, 0);
        return;
    }
    if (is_panic((TextSpan){line, (int)strlen(line)})) {
        give_up(measurement, STATUS_FAILED, "the kernel stopped", line);
    } else if (measurement->stage == STAGE_BOOTING &&
               is_ignored_boot_argument((TextSpan){line, (int)strlen(line)})) {
        give_up(measurement, STATUS_WRONG_CALL, "the guest says", line);
    }
    measurement->outcome->output[measurement->output_length] = '\n';
    cut_output(measurement, measurement->output_length + 1);
}

static void hear_console(void *context, uint8_t byte)
{
    Measurement *measurement = context;
    char *output = measurement->outcome->output;
    if (measurement->output_length == OUTPUT_SIZE - 1) {
        const size_t dropped = OUTPUT_SIZE / 2;
        memmove(output, output + dropped, OUTPUT_SIZE - dropped);
        measurement->output_length -= dropped;
        measurement->line_start =
            measurement->line_start > dropped ? measurement->line_start - dropped : 0;
    }
    if (byte == '\n') {
        end_line(measurement);
    } else if (byte != '\r' && byte != '\0') {
        output[measurement->output_length++] = isprint(byte) || byte == '\t' ? (char)byte : '?';
        output[measurement->output_length] = '\0';
    }
}

/* The first call leaves the figures in the outcome, and the second how much they have grown. */
static void read_meters(Measurement *measurement, Stage next)
{
    RunOutcome *outcome = measurement->outcome;
    const Model *model = observer_model(measurement->observer);
    for (uint32_t i = 0; i < model->counter_count; i++) {
        const uint32_t before = outcome->counters[i].value;
        outcome->counters[i] = model->counters[i];
        outcome->counters[i].value -= before;
    }
    outcome->counter_count = model->counter_count;
    outcome->cycles = model->cycle - outcome->cycles;
    outcome->rate = model->rate;
    snprintf(outcome->policy, sizeof outcome->policy, "The kernel's policy `%s`: %s",
             model->policy->name, model->policy->summary);
    outcome->kernel.memory_size = model->machine->memory.size;
    outcome->kernel.frames = model->end_paged - model->first_paged;
    measurement->stage = next;
    session_request_stop(measurement->session, SESSION_REQUESTED);
}

static void note_exit(Measurement *measurement, const KernelEvent *event)
{
    for (uint32_t i = 0; i < measurement->copy_count; i++) {
        if (measurement->copies[i] == event->pid && event->value != 0) {
            measurement->bad_status = event->value;
        }
    }
    if (event->pid == measurement->leader) {
        read_meters(measurement, STAGE_ENDED);
    }
}

/* A fault that gives a page a frame. */
static bool is_fill(const KernelEvent *event)
{
    return event->kind == OBSERVER_EVENT_PATH && event->detail >= OBSERVER_PATH_HASH_FILE &&
           event->detail <= OBSERVER_PATH_MAPPED_FILE;
}

/* A page that is read ahead, or copied by a fork or by a write. */
static bool is_other_load(const KernelEvent *event)
{
    return event->kind == OBSERVER_EVENT_PREPAGE || event->kind == OBSERVER_EVENT_COPY ||
           (event->kind == OBSERVER_EVENT_OBJECT_FILL && event->value == 0) ||
           (event->kind == OBSERVER_EVENT_UNSHARE && event->detail == OBSERVER_UNSHARE_COPY);
}

static void hear_kernel(void *context, const KernelEvent *event)
{
    Measurement *measurement = context;
    KernelRun *kernel = &measurement->outcome->kernel;
    if (measurement->stage == STAGE_TYPED && event->kind == OBSERVER_EVENT_FORK) {
        measurement->leader = event->pid;
        read_meters(measurement, STAGE_RUNNING);
    } else if (measurement->stage != STAGE_RUNNING) {
        return;
    } else if (event->kind == OBSERVER_EVENT_FORK && (int32_t)event->value == measurement->leader) {
        APPEND(measurement->copies, measurement->copy_count, event->pid);
    } else if (event->kind == OBSERVER_EVENT_EXIT) {
        note_exit(measurement, event);
    } else if (is_fill(event)) {
        kernel->fills++;
        kernel->loads++;
    } else if (is_other_load(event)) {
        kernel->loads++;
    }
}

/* Runs for at most a second of guest time. False if the run cannot go on. */
static bool run_a_little(Measurement *measurement)
{
    const uint64_t until = session_cycle(measurement->session) + session_rate(measurement->session);
    const SessionStop stop = session_run_unattended(measurement->session, until);
    if (stop == SESSION_LIMIT) {
        return give_up(measurement, STATUS_LIMIT, "it did not end in time", "raise --limit");
    }
    if (stop != SESSION_REACHED && stop != SESSION_REQUESTED) {
        return give_up(measurement, STATUS_FAILED, "the machine stopped",
                       stop == SESSION_DONE ? "the guest halted it"
                                            : session_error(measurement->session));
    }
    if (measurement->trace != NULL) {
        const size_t count = measurement->trace->references.count;
        show_progress(measurement->crew, "recording: %.1f million references", (double)count / 1e6);
        if (count == TRACE_REFERENCE_LIMIT) {
            give_up(measurement, STATUS_LIMIT, "the trace is full", "record a shorter workload");
        }
    }
    return measurement->outcome->status == STATUS_SUCCESS;
}

static bool await_prompt(Measurement *measurement)
{
    while (!is_at_prompt(measurement)) {
        if (!run_a_little(measurement)) {
            return false;
        }
    }
    cut_output(measurement, measurement->output_length - strlen("# "));
    return measurement->outcome->status == STATUS_SUCCESS;
}

/* A disk of the user's may hold another system, or start something else than the shell. */
static bool await_boot(Measurement *measurement)
{
    Session *session = measurement->session;
    while (!is_at_prompt(measurement)) {
        if (session_cycle(session) > PROMPT_SECONDS * session_rate(session)) {
            return give_up(measurement, STATUS_WRONG_CALL, "the disk does not boot to a prompt",
                           "make it with `starvax guest disk` or `starvax guest cc`");
        }
        if (!run_a_little(measurement)) {
            return false;
        }
    }
    if (observer_model(measurement->observer)->kind != KERNEL_DESCRIBED) {
        return give_up(measurement, STATUS_WRONG_CALL, "the disk does not hold the guest's kernel",
                       "make it with `starvax guest disk` or `starvax guest cc`");
    }
    return await_prompt(measurement);
}

static bool await_stage(Measurement *measurement, Stage stage)
{
    while (measurement->stage < stage) {
        if (!run_a_little(measurement)) {
            return false;
        }
    }
    return true;
}

static void type_line(Measurement *measurement, const char *line)
{
    cut_output(measurement, 0);
    measurement->skips_echo = true;
    session_send(measurement->session, line, strlen(line));
    session_send(measurement->session, "\n", 1);
}

/* Puts the command in a variable, so that no mistake in it can leave the shell waiting for more. */
static bool type_command(Measurement *measurement)
{
    char line[LINE_LIMIT + sizeof "'\\'''"] = "W='";
    char *end = line + strlen(line);
    for (const char *letter = measurement->workload->command; *letter != '\0'; letter++) {
        if (!isprint((unsigned char)*letter) || end - line >= LINE_LIMIT - 4) {
            return give_up(measurement, STATUS_WRONG_CALL, "the command cannot be typed",
                           "give one line of under 990 printable ASCII characters");
        }
        end = stpcpy(end, *letter == '\'' ? "'\\''" : (char[]){*letter, '\0'});
    }
    *end = '\'';
    type_line(measurement, line);
    return await_prompt(measurement);
}

static bool run_copies(Measurement *measurement)
{
    char *line = format_text("(n=0; while [ $n -lt %u ]; do sh -c \"$W\" & n=$((n+1)); done; wait)"
                             " </dev/null",
                             measurement->workload->copies);
    type_line(measurement, line);
    free(line);
    measurement->stage = STAGE_TYPED;
    if (!await_stage(measurement, STAGE_RUNNING)) {
        return false;
    }
    TraceRecorder *recorder = measurement->trace != NULL
                                  ? recorder_attach(measurement->observer, measurement->trace)
                                  : NULL;
    const bool ended = await_stage(measurement, STAGE_ENDED);
    if (recorder != NULL) {
        recorder_detach(recorder);
    }
    return ended && await_prompt(measurement);
}

static void judge_copies(Measurement *measurement)
{
    const uint32_t signal = measurement->bad_status & SIGNAL_MASK;
    char *cause = signal != 0
                      ? format_text("it was killed by signal %u", signal)
                      : format_text("it exited with status %u", measurement->bad_status >> 8);
    char *last_line = outcome_last_line(measurement->outcome);
    if (measurement->bad_status != 0) {
        give_up(measurement, STATUS_FAILED, cause, last_line);
    } else if (measurement->copy_count != measurement->workload->copies) {
        give_up(measurement, STATUS_FAILED, "the guest could not start so many processes",
                last_line);
    }
    free(cause);
    free(last_line);
}

static void conduct(Measurement *measurement)
{
    SessionListener console = {.context = measurement, .output = hear_console};
    EventListener kernel = {.context = measurement, .heard = hear_kernel};
    session_listen(measurement->session, &console);
    if (await_boot(measurement) && type_command(measurement)) {
        observer_listen(measurement->observer, &kernel);
        if (run_copies(measurement)) {
            judge_copies(measurement);
        }
        observer_unlisten(measurement->observer, &kernel);
    }
    session_unlisten(measurement->session, &console);
}

void workload_record(const LabWorkload *workload, RunOutcome *outcome, PageTrace *trace, Crew *crew)
{
    *outcome = (RunOutcome){0};
    Measurement measurement = {
        .workload = workload, .outcome = outcome, .trace = trace, .crew = crew};
    Options *options = allocate(1, sizeof *options);
    *options = *workload->machine;
    options->memory_size = workload->memory_size != 0 ? workload->memory_size : DEFAULT_MEMORY;
    options->boot_arguments = workload->boot_arguments;
    Error error;
    measurement.session = session_create(options, NULL, &error);
    if (measurement.session == NULL) {
        give_up(&measurement, STATUS_WRONG_CALL, error.message, "");
    } else {
        measurement.observer = observer_create(measurement.session);
        if (measurement.observer == NULL) {
            give_up(&measurement, STATUS_WRONG_CALL, "the host has no memory for an observer", "");
        } else {
            conduct(&measurement);
        }
        observer_destroy(measurement.observer);
        session_destroy(measurement.session);
    }
    free(measurement.copies);
    free(options);
}

void workload_run(const LabWorkload *workload, RunOutcome *outcome)
{
    workload_record(workload, outcome, NULL, NULL);
}
