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
    LINE_LIMIT = 1000,      /* what the guest's terminal takes */
    SIGNAL_MASK = 0x7F,     /* of a wait status */
};

typedef enum Stage { STAGE_BOOTING, STAGE_TYPED, STAGE_RUNNING, STAGE_ENDED } Stage;

typedef struct Trial {
    const Workload *workload;
    Outcome *outcome;
    Trace *trace; /* NULL unless it is recorded, like the next */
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
} Trial;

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

const Figure *outcome_counter(const Outcome *outcome, const char *name)
{
    return figure_named(outcome->counters, outcome->counter_count, name);
}

bool outcomes_differ_in_size(const Outcome *one, const Outcome *other)
{
    const Figure *first = outcome_counter(one, "nzfod");
    const Figure *second = outcome_counter(other, "nzfod");
    return one->status == STATUS_SUCCESS && other->status == STATUS_SUCCESS && first != NULL &&
           second != NULL && llabs((long long)first->value - second->value) > first->value / 20;
}

/* For free(). */
static char *outcome_last_line(const Outcome *outcome)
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
static bool give_up(Trial *trial, ExitStatus status, const char *cause, const char *detail)
{
    if (trial->outcome->status == STATUS_SUCCESS) {
        trial->outcome->status = status;
        fail(&trial->outcome->problem, "%s%s%s", cause, *detail != '\0' ? ": " : "", detail);
    }
    return false;
}

static void cut_output(Trial *trial, size_t length)
{
    trial->output_length = trial->line_start = length;
    trial->outcome->output[length] = '\0';
}

static bool is_at_prompt(const Trial *trial)
{
    return !trial->skips_echo && trial->output_length >= 2 &&
           strcmp(trial->outcome->output + trial->output_length - 2, "# ") == 0;
}

static void end_line(Trial *trial)
{
    const char *line = trial->outcome->output + trial->line_start;
    if (trial->skips_echo) {
        trial->skips_echo = false;
        cut_output(trial, 0);
        return;
    }
    if (is_panic((Span){line, (int)strlen(line)})) {
        give_up(trial, STATUS_FAILED, "the kernel stopped", line);
    } else if (trial->stage == STAGE_BOOTING && strstr(line, "boot argument ") == line) {
        give_up(trial, STATUS_WRONG_CALL, "the guest says", line);
    }
    trial->outcome->output[trial->output_length] = '\n';
    cut_output(trial, trial->output_length + 1);
}

static void hear_console(void *context, uint8_t byte)
{
    Trial *trial = context;
    char *output = trial->outcome->output;
    if (trial->output_length == OUTPUT_SIZE - 1) {
        const size_t dropped = OUTPUT_SIZE / 2;
        memmove(output, output + dropped, OUTPUT_SIZE - dropped);
        trial->output_length -= dropped;
        trial->line_start = trial->line_start > dropped ? trial->line_start - dropped : 0;
    }
    if (byte == '\n') {
        end_line(trial);
    } else if (byte != '\r' && byte != '\0') {
        output[trial->output_length++] = isprint(byte) || byte == '\t' ? (char)byte : '?';
        output[trial->output_length] = '\0';
    }
}

/* The first call leaves the figures in the outcome, and the second how much they have grown. */
static void read_meters(Trial *trial, Stage next)
{
    Outcome *outcome = trial->outcome;
    const Model *model = observer_model(trial->observer);
    for (uint32_t i = 0; i < model->counter_count; i++) {
        const uint32_t before = outcome->counters[i].value;
        outcome->counters[i] = model->counters[i];
        outcome->counters[i].value -= before;
    }
    outcome->counter_count = model->counter_count;
    outcome->cycles = model->cycle - outcome->cycles;
    outcome->rate = model->rate;
    outcome->kernel.memory_size = model->machine->memory.size;
    outcome->kernel.frames = model->end_paged - model->first_paged;
    trial->stage = next;
    session_request_stop(trial->session, SESSION_REQUESTED);
}

static void note_exit(Trial *trial, const KernelEvent *event)
{
    for (uint32_t i = 0; i < trial->copy_count; i++) {
        if (trial->copies[i] == event->pid && event->value != 0) {
            trial->bad_status = event->value;
        }
    }
    if (event->pid == trial->leader) {
        read_meters(trial, STAGE_ENDED);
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
    Trial *trial = context;
    KernelRun *kernel = &trial->outcome->kernel;
    if (trial->stage == STAGE_TYPED && event->kind == OBSERVER_EVENT_FORK) {
        trial->leader = event->pid;
        read_meters(trial, STAGE_RUNNING);
    } else if (trial->stage != STAGE_RUNNING) {
        return;
    } else if (event->kind == OBSERVER_EVENT_FORK && (int32_t)event->value == trial->leader) {
        APPEND(trial->copies, trial->copy_count, event->pid);
    } else if (event->kind == OBSERVER_EVENT_EXIT) {
        note_exit(trial, event);
    } else if (is_fill(event)) {
        kernel->fills++;
        kernel->loads++;
    } else if (is_other_load(event)) {
        kernel->loads++;
    }
}

/* Runs for at most a second of guest time. False if the run cannot go on. */
static bool run_a_little(Trial *trial)
{
    const uint64_t until = session_cycle(trial->session) + session_rate(trial->session);
    const SessionStop stop = session_run_unattended(trial->session, until);
    if (stop == SESSION_LIMIT) {
        return give_up(trial, STATUS_LIMIT, "it did not end in time", "raise --limit");
    }
    if (stop != SESSION_REACHED && stop != SESSION_REQUESTED) {
        return give_up(trial, STATUS_FAILED, "the machine stopped",
                       stop == SESSION_DONE ? "the guest halted it"
                                            : session_error(trial->session));
    }
    if (trial->trace != NULL) {
        const size_t count = trial->trace->references.count;
        show_progress(trial->crew, "recording: %.1f million references", (double)count / 1e6);
        if (count == TRACE_REFERENCE_LIMIT) {
            give_up(trial, STATUS_LIMIT, "the trace is full", "record a shorter workload");
        }
    }
    return trial->outcome->status == STATUS_SUCCESS;
}

static bool await_prompt(Trial *trial)
{
    while (!is_at_prompt(trial)) {
        if (!run_a_little(trial)) {
            return false;
        }
    }
    cut_output(trial, trial->output_length - strlen("# "));
    return trial->outcome->status == STATUS_SUCCESS;
}

static bool await_stage(Trial *trial, Stage stage)
{
    while (trial->stage < stage) {
        if (!run_a_little(trial)) {
            return false;
        }
    }
    return true;
}

static void type_line(Trial *trial, const char *line)
{
    cut_output(trial, 0);
    trial->skips_echo = true;
    session_send(trial->session, line, strlen(line));
    session_send(trial->session, "\n", 1);
}

/* Puts the command in a variable, so that no mistake in it can leave the shell waiting for more. */
static bool type_command(Trial *trial)
{
    char line[LINE_LIMIT + sizeof "'\\'''"] = "W='";
    char *end = line + strlen(line);
    for (const char *letter = trial->workload->command; *letter != '\0'; letter++) {
        if (!isprint((unsigned char)*letter) || end - line >= LINE_LIMIT - 4) {
            return give_up(trial, STATUS_WRONG_CALL, "the command cannot be typed",
                           "give one line of under 990 printable ASCII characters");
        }
        end = stpcpy(end, *letter == '\'' ? "'\\''" : (char[]){*letter, '\0'});
    }
    *end = '\'';
    type_line(trial, line);
    return await_prompt(trial);
}

static bool run_copies(Trial *trial)
{
    char *line = format_text("(n=0; while [ $n -lt %u ]; do sh -c \"$W\" & n=$((n+1)); done; wait)"
                             " </dev/null",
                             trial->workload->copies);
    type_line(trial, line);
    free(line);
    trial->stage = STAGE_TYPED;
    if (!await_stage(trial, STAGE_RUNNING)) {
        return false;
    }
    Recorder *recorder =
        trial->trace != NULL ? recorder_attach(trial->observer, trial->trace) : NULL;
    const bool ended = await_stage(trial, STAGE_ENDED);
    if (recorder != NULL) {
        recorder_detach(recorder);
    }
    return ended && await_prompt(trial);
}

static void judge_copies(Trial *trial)
{
    const uint32_t signal = trial->bad_status & SIGNAL_MASK;
    char *cause = signal != 0 ? format_text("it was killed by signal %u", signal)
                              : format_text("it exited with status %u", trial->bad_status >> 8);
    char *last_line = outcome_last_line(trial->outcome);
    if (trial->bad_status != 0) {
        give_up(trial, STATUS_FAILED, cause, last_line);
    } else if (trial->copy_count != trial->workload->copies) {
        give_up(trial, STATUS_FAILED, "the guest could not start so many processes", last_line);
    }
    free(cause);
    free(last_line);
}

static void conduct(Trial *trial)
{
    SessionListener console = {.context = trial, .output = hear_console};
    EventListener kernel = {.context = trial, .heard = hear_kernel};
    session_listen(trial->session, &console);
    if (await_prompt(trial) && type_command(trial)) {
        observer_listen(trial->observer, &kernel);
        if (run_copies(trial)) {
            judge_copies(trial);
        }
        observer_unlisten(trial->observer, &kernel);
    }
    session_unlisten(trial->session, &console);
}

void workload_record(const Workload *workload, Outcome *outcome, Trace *trace, Crew *crew)
{
    *outcome = (Outcome){0};
    Trial trial = {.workload = workload, .outcome = outcome, .trace = trace, .crew = crew};
    Options *options = allocate(1, sizeof *options);
    *options = *workload->machine;
    options->memory_size = workload->memory_size;
    options->boot_arguments = workload->boot_arguments;
    Error error;
    trial.session = session_create(options, NULL, &error);
    if (trial.session == NULL) {
        give_up(&trial, STATUS_WRONG_CALL, error.message, "");
    } else {
        trial.observer = observer_create(trial.session);
        if (trial.observer == NULL) {
            give_up(&trial, STATUS_WRONG_CALL, "the host has no memory for an observer", "");
        } else {
            conduct(&trial);
        }
        observer_destroy(trial.observer);
        session_destroy(trial.session);
    }
    free(trial.copies);
    free(options);
}

void workload_run(const Workload *workload, Outcome *outcome)
{
    workload_record(workload, outcome, NULL, NULL);
}
