#include "emu/regress/trial.h"

#include <stdlib.h>
#include <string.h>

#include "emu/host/file.h"
#include "emu/host/path.h"
#include "emu/monitor/monitor.h"
#include "emu/regress/own_kernel.h"
#include "emu/regress/suspects.h"
#include "emu/session/loop.h"
#include "vax/exception.h"

enum {
    DEFAULT_LIMIT_SECONDS = 600,
    CHECKS_PER_SECOND = 4,
    CONSOLE_LIMIT = 16 * 1024 * 1024,
    FIXED_DATE = 517968000, /* 1 June 1986, so that every run of an image is the same */
    CALL_WRITE = 4,         /* 4.3BSD's number for it */
    LONGEST_WRITE = 4096,
};

/* The length of the image's path without its extension. */
static int stem_length(const char *path)
{
    const char *dot = strrchr(path_last_name(path), '.');
    return (int)(dot != NULL ? (size_t)(dot - path) : strlen(path));
}

void image_script_path(const TestImage *image, char path[SCRIPT_PATH_SIZE])
{
    snprintf(path, SCRIPT_PATH_SIZE, "%.*s.script", stem_length(image->path), image->path);
}

void image_output_folder(const TestImage *image, const RunSettings *settings,
                         char folder[2 * PATH_MAX])
{
    const char *name = path_last_name(image->path);
    snprintf(folder, 2 * PATH_MAX, "%s/%.*s.output", settings->output_folder, stem_length(name),
             name);
}

/* The command line overrides the script, which overrides the defaults. */
static bool choose_options(Trial *trial, Error *error)
{
    const char *path = trial->image->path;
    Options *options = &trial->options;
    options_init(options);
    options->headless = true;
    options->quiet = true;
    options->speed = SPEED_MAX;
    options->has_date = true;
    options->date = FIXED_DATE;
    trial->usual_history_size = options->history_size;
    options->history_size = 0;
    options->limit_seconds = DEFAULT_LIMIT_SECONDS;
    options->attachments[0] = (Attachment){.overlay = true};
    memcpy(options->attachments[0].path, path, PATH_MAX);
    options->attachment_count = 1;
    image_script_path(trial->image, trial->script_path);
    trial->has_script = host_path_exists(trial->script_path);
    return (!trial->has_script ||
            machine_lines_apply(&trial->machine_lines, trial->script_path, options, error)) &&
           machine_lines_override(&trial->machine_lines, options,
                                  trial->settings->machine_argument_count,
                                  trial->settings->machine_arguments, error);
}

Trial *trial_create(const TestImage *image, const RunSettings *settings, Error *error)
{
    Trial *trial = calloc(1, sizeof *trial);
    if (trial == NULL) {
        fail(error, "the host has no memory for a run");
        return NULL;
    }
    trial->image = image;
    trial->settings = settings;
    if (!choose_options(trial, error)) {
        trial_destroy(trial);
        return NULL;
    }
    return trial;
}

void trial_drop_machine(Trial *trial)
{
    if (trial->observer != NULL) {
        observer_destroy(trial->observer);
    }
    session_destroy(trial->session);
    trial->observer = NULL;
    trial->session = NULL;
}

void trial_destroy(Trial *trial)
{
    if (trial == NULL) {
        return;
    }
    trial_drop_machine(trial);
    machine_lines_release(&trial->machine_lines);
    buffer_release(&trial->console);
    free(trial);
}

static bool is_set(const Error *error)
{
    return error->message[0] != '\0';
}

/* Unlike a request, an interruption also ends the image's script. */
static void stop_at_wrong_result(Trial *trial)
{
    trial->met_wrong_result = true;
    session_request_stop(trial->session, SESSION_INTERRUPTED);
}

/* A kernel that panics may reboot or spin, so the run ends with the announcement. */
static void hear_line(Trial *trial, TextSpan line)
{
    const TextSpan wanted = trial->plan.wrong_result;
    if (!is_set(&trial->panic) && is_panic(line)) {
        fail(&trial->panic, "it panicked: %.*s", line.length, line.start);
        session_request_stop(trial->session, SESSION_REQUESTED);
    } else if (!is_set(&trial->ignored_argument) && is_ignored_boot_argument(line)) {
        fail(&trial->ignored_argument, "the kernel says: %.*s", line.length, line.start);
        session_request_stop(trial->session, SESSION_INTERRUPTED);
    } else if (wanted.length != 0 && line.length == wanted.length &&
               memcmp(line.start, wanted.start, (size_t)line.length) == 0) {
        stop_at_wrong_result(trial);
    }
}

static void hear(void *context, uint8_t byte)
{
    Trial *trial = context;
    Buffer *console = &trial->console;
    if (byte == '\r' || byte == '\0') {
        return;
    }
    if (console->size > CONSOLE_LIMIT || console->failed) {
        session_request_stop(trial->session, SESSION_REQUESTED);
        return;
    }
    buffer_add(console, &byte, 1);
    if (trial->plan.console != NULL) {
        putc(byte, trial->plan.console);
    }
    if (byte == '\n' && !console->failed) {
        hear_line(trial, (TextSpan){(const char *)console->bytes + trial->line_start,
                                    (int)(console->size - 1 - trial->line_start)});
        trial->line_start = console->size;
    }
}

/* Whether the system call that has just been entered writes the wrong result. The console is slow,
 * and by the time that it prints the line the program has moved on, or exited. */
static bool writes_wrong_result(const Trial *trial)
{
    const Machine *machine = session_machine(trial->session);
    const MapRegisters *map = &machine->cpu->mmu.map;
    const TextSpan wanted = trial->plan.wrong_result;
    uint8_t list[4 * SIZE_LONG]; /* the count; the descriptor, the address and the length */
    uint8_t text[LONGEST_WRITE];
    if (walk_read(&machine->memory, map, machine->cpu->r[AP], list, sizeof list) != sizeof list) {
        return false;
    }
    const uint32_t length = load_little(list + 3 * SIZE_LONG, SIZE_LONG);
    const uint32_t got =
        walk_read(&machine->memory, map, load_little(list + 2 * SIZE_LONG, SIZE_LONG), text,
                  length < sizeof text ? length : sizeof text);
    const uint8_t *found = memmem(text, got, wanted.start, (size_t)wanted.length);
    return load_little(list + SIZE_LONG, SIZE_LONG) == HOST_STDOUT && found != NULL &&
           (found == text || found[-1] == '\n');
}

/* A switch of process empties the TB, so the invariants' checks seldom meet a stale entry. A
 * program leaves user mode before any switch, so this looks then. */
static void look_at_tb(Trial *trial)
{
    const Machine *machine = session_machine(trial->session);
    if (find_stale_entries(machine, STALE_AND_TOO_GENEROUS, &(StaleEntry){0}, 1) != 0 &&
        observer_current(trial->observer, &(Running){0})) {
        trial->stale_cycle = machine_now(machine);
    }
}

static void see_exception(void *context, const Exception *exception)
{
    Trial *trial = context;
    if (trial->stale_cycle == 0 && psl_mode(exception->psl) == MODE_USER &&
        exception->vector != VECTOR_TRANSLATION_NOT_VALID) {
        look_at_tb(trial);
    }
    if (exception->vector != VECTOR_CHMK) {
        if (exception->level == 0 && psl_mode(exception->psl) == MODE_KERNEL) {
            trial->kernel_trap = *exception;
        }
    } else if (exception->parameters[0] == CALL_WRITE && trial->plan.wrong_result.length != 0 &&
               writes_wrong_result(trial)) {
        stop_at_wrong_result(trial);
    }
}

/* Sets the ending, in place of any earlier one. Returns false. */
#define END_IN(trial, failure, ...)                                                                \
    ((trial)->ending.kind = (failure), fail(&(trial)->ending.problem, __VA_ARGS__))

/* Whether nothing has gone wrong that makes running on pointless. */
static bool is_sound(Trial *trial)
{
    const Audit *audit = observer_audit(trial->observer);
    if (trial->met_wrong_result) {
        return END_IN(trial, FAILURE_WRONG_RESULT, "%.*s", trial->plan.wrong_result.length,
                      trial->plan.wrong_result.start);
    }
    if (is_set(&trial->ignored_argument)) {
        return END_IN(trial, FAILURE_UNUSABLE, "%s", trial->ignored_argument.message);
    }
    if (is_set(&trial->panic)) {
        return END_IN(trial, FAILURE_PANIC, "%s", trial->panic.message);
    }
    if (audit->count > 0) {
        return END_IN(trial, FAILURE_INVARIANT, "the kernel broke an invariant at cycle %llu: %s",
                      (unsigned long long)audit->cycle, audit->findings[0]);
    }
    if (trial->console.failed) {
        return END_IN(trial, FAILURE_UNUSABLE, "the host has no memory for what it printed");
    }
    return trial->console.size <= CONSOLE_LIMIT ||
           END_IN(trial, FAILURE_HANG, "it printed more than %d MB", CONSOLE_LIMIT >> 20);
}

static bool is_final(SessionStop stop)
{
    return stop == SESSION_HALTED || stop == SESSION_DONE || stop == SESSION_LIMIT ||
           stop == SESSION_BLOCKED || stop == SESSION_INTERRUPTED || stop == SESSION_QUIT;
}

static bool judge_stop(Trial *trial, SessionStop stop)
{
    const Cpu *cpu = session_machine(trial->session)->cpu;
    if (stop == SESSION_LIMIT) {
        return END_IN(trial, FAILURE_HANG,
                      "it hung: no halt within %g s of guest time (see --limit)",
                      trial->options.limit_seconds);
    }
    if (stop == SESSION_INTERRUPTED || stop == SESSION_QUIT) {
        return END_IN(trial, FAILURE_STOPPED, "the run was interrupted");
    }
    if (stop == SESSION_BLOCKED || (stop == SESSION_HALTED && cpu->halt != HALT_INSTRUCTION)) {
        return END_IN(trial, FAILURE_STOPPED, "the machine stopped: %s",
                      session_error(trial->session));
    }
    return true;
}

/* Leaves how the machine last stopped in `stop`; after `quit` that is SESSION_DONE. */
static bool run_script(Trial *trial, FILE *output, SessionStop *stop)
{
    char folder[2 * PATH_MAX];
    image_output_folder(trial->image, trial->settings, folder);
    const MonitorConfig config = {.out = output,
                                  .errors = output,
                                  .observer = trial->observer,
                                  .restricted = true,
                                  .output_folder = folder};
    Monitor *monitor = output != NULL ? monitor_create(trial->session, &config) : NULL;
    if (monitor == NULL) {
        return END_IN(trial, FAILURE_UNUSABLE, "the host has no room for a monitor");
    }
    const bool worked = monitor_run_script(monitor, trial->script_path);
    const ExitStatus status = monitor_status(monitor);
    *stop = monitor_last_stop(monitor);
    if (*stop == SESSION_LIMIT) {
        judge_stop(trial, *stop);
    } else if (!worked) {
        const bool is_wrong = status == STATUS_WRONG_CALL && !is_final(*stop);
        END_IN(trial, is_wrong ? FAILURE_UNUSABLE : FAILURE_SCRIPT, "its script failed: %s",
               monitor_error(monitor));
    } else if (status != STATUS_SUCCESS) {
        END_IN(trial, FAILURE_SCRIPT, "its script quit with status %d", status);
    } else if (monitor_has_quit(monitor) && !is_final(*stop)) {
        *stop = SESSION_DONE;
    }
    monitor_destroy(monitor);
    return trial->ending.kind == FAILURE_NONE;
}

static void run_machine(Trial *trial, FILE *script_output)
{
    Session *session = trial->session;
    observer_audit_every(trial->observer, session_rate(session) / CHECKS_PER_SECOND, true);
    SessionStop stop = SESSION_REACHED;
    if (!trial->has_script || run_script(trial, script_output, &stop)) {
        while (!is_final(stop) && is_sound(trial)) {
            stop = session_run_unattended(session, SESSION_FOREVER);
        }
        judge_stop(trial, stop);
    }
    is_sound(trial);
    const Audit *audit = observer_audit(trial->observer);
    for (uint32_t i = 1; script_output != NULL && i < audit->count && i < FINDING_LIMIT; i++) {
        fprintf(script_output, "also: %s\n", audit->findings[i]);
    }
    trial->ending.invariant_checks = audit->checks;
    trial->ending.seconds = seconds_of(session_rate(session), session_cycle(session));
    /* What follows the announcement says where it happened, and the guest's kernel halts there. */
    if (trial->ending.kind == FAILURE_PANIC && !is_final(stop) &&
        (!trial->plan.keeps_past || observer_model(trial->observer)->kind == KERNEL_DESCRIBED)) {
        session_run_unattended(session, session_cycle(session) + session_rate(session) / 2);
    }
}

static bool build_machine(Trial *trial)
{
    Error *problem = &trial->ending.problem;
    if (!use_own_kernel(&trial->options, problem)) {
        return false;
    }
    if (trial->plan.keeps_past && trial->options.history_size == 0) {
        trial->options.history_size = trial->usual_history_size;
    }
    trial->options.record_path = trial->plan.record_path;
    trial->session = session_create(&trial->options, trial->plan.host, problem);
    if (trial->session == NULL) {
        return false;
    }
    trial->observer = observer_create(trial->session);
    return trial->observer != NULL || fail(problem, "the host has no memory for an observer");
}

void trial_run(Trial *trial, const TrialPlan *plan)
{
    trial->plan = *plan;
    if (build_machine(trial)) {
        Cpu *cpu = session_machine(trial->session)->cpu;
        SessionListener listener = {.context = trial, .output = hear};
        Hook hook = {.kind = HOOK_EXCEPTION, .context = trial, .call = see_exception};
        FILE *unread = plan->script_output == NULL ? host_temporary_stream() : NULL;
        session_listen(trial->session, &listener);
        if (plan->keeps_past) {
            cpu_add_hook(cpu, &hook);
        }
        run_machine(trial, plan->script_output != NULL ? plan->script_output : unread);
        if (plan->keeps_past) {
            cpu_remove_hook(cpu, &hook);
        }
        session_unlisten(trial->session, &listener);
        if (unread != NULL) {
            fclose(unread);
        }
    } else {
        trial->ending.kind = FAILURE_UNUSABLE;
    }
    buffer_add(&trial->console, "", 1);
}
