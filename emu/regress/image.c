/* Runs one image. */
#include "emu/regress/image.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "emu/base/text_file.h"
#include "emu/monitor/monitor.h"
#include "emu/observe/observer.h"
#include "emu/session/loop.h"

enum {
    DEFAULT_LIMIT_SECONDS = 600,
    CHECKS_PER_SECOND = 4,
    CONSOLE_LIMIT = 16 * 1024 * 1024,
    FIXED_DATE = 517968000, /* 1 June 1986, so that every run of an image is the same */
};

static const char machine_line[] = "# machine:";

typedef struct Trial {
    const Image *image;
    char script_path[PATH_MAX + sizeof ".script"];
    char *script; /* its text, which the options point into; NULL if there is none */
    Options options;
    Session *session;
    Observer *observer;
    SessionListener listener;
    FILE *console;
    size_t console_size;
    char line[256];
    int line_length;
    Error panic;
} Trial;

/* The length of the image's path without its extension. */
static int stem_length(const char *path)
{
    const char *dot = strrchr(path, '.');
    return (int)(dot != NULL && strchr(dot, '/') == NULL ? (size_t)(dot - path) : strlen(path));
}

static int folder_length(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash != NULL ? (int)(slash - path + 1) : 0;
}

/* A script comes with its image, so it may shape the machine but not name the host's files. */
static bool add_disk_beside(Trial *trial, const char *text, Error *error)
{
    Attachment disk;
    if (!options_parse_attachment(text, &disk, error)) {
        return false;
    }
    if (strchr(disk.path, '/') != NULL) {
        return fail(error, "--disk %s: give the plain name of a file beside the image", text);
    }
    if (trial->options.attachment_count == MAX_ATTACHMENTS) {
        return fail(error, "--disk %s: there are too many disks", text);
    }
    Attachment *added = &trial->options.attachments[trial->options.attachment_count++];
    *added = disk;
    added->overlay = !added->read_only;
    const int length = snprintf(added->path, sizeof added->path, "%.*s%s",
                                folder_length(trial->image->path), trial->image->path, disk.path);
    return length < PATH_MAX || fail(error, "--disk %s: the path is too long", text);
}

static bool apply_machine_option(Trial *trial, char *name, char *value, Error *error)
{
    static const char *const allowed[] = {"--memory", "--boot-args", "--limit",
                                          "--timing", "--date",      "--history"};
    if (value == NULL) {
        return fail(error, "%s needs a value", name);
    }
    if (strcmp(name, "--disk") == 0) {
        return add_disk_beside(trial, value, error);
    }
    for (size_t i = 0; i < sizeof allowed / sizeof *allowed; i++) {
        if (strcmp(name, allowed[i]) == 0) {
            return options_parse(&trial->options, 2, (char *[]){name, value}, error);
        }
    }
    return fail(error,
                "a script may give --memory, --boot-args, --limit, --timing, --date, "
                "--history and --disk, but not %s",
                name);
}

static bool apply_machine_line(Trial *trial, char *cursor, Error *error)
{
    for (;;) {
        char *name, *value;
        size_t length;
        if (!next_word(&cursor, &name, &length, error)) {
            return false;
        }
        if (name == NULL) {
            return true;
        }
        if (!next_word(&cursor, &value, &length, error) ||
            !apply_machine_option(trial, name, value, error)) {
            return false;
        }
    }
}

static bool read_script_options(Trial *trial, Error *error)
{
    const char *path = trial->image->path;
    snprintf(trial->script_path, sizeof trial->script_path, "%.*s.script", stem_length(path), path);
    if (access(trial->script_path, F_OK) != 0) {
        return true;
    }
    trial->script = read_text_file(trial->script_path, error);
    char *rest = trial->script;
    for (int number = 1; rest != NULL; number++) {
        char *line = strsep(&rest, "\n");
        Error cause;
        if (strncmp(line, machine_line, strlen(machine_line)) == 0 &&
            !apply_machine_line(trial, line + strlen(machine_line), &cause)) {
            return fail(error, "%s:%d: %s", trial->script_path, number, cause.message);
        }
    }
    return trial->script != NULL;
}

/* The command line overrides the script, which overrides the defaults. */
static bool choose_options(Trial *trial, const RunSettings *settings, Error *error)
{
    Options *options = &trial->options;
    options_init(options);
    options->headless = true;
    options->quiet = true;
    options->speed = SPEED_MAX;
    options->has_date = true;
    options->date = FIXED_DATE;
    options->history_size = 0;
    options->limit_seconds = DEFAULT_LIMIT_SECONDS;
    options->attachments[0] = (Attachment){.overlay = true};
    memcpy(options->attachments[0].path, trial->image->path, PATH_MAX);
    options->attachment_count = 1;
    return read_script_options(trial, error) &&
           options_parse(options, settings->machine_argument_count, settings->machine_arguments,
                         error);
}

static bool has_panicked(const Trial *trial)
{
    return trial->panic.message[0] != '\0';
}

/* A kernel that panics may reboot or spin, so the run ends with the announcement. */
static void hear(void *context, uint8_t byte)
{
    Trial *trial = context;
    if (byte == '\r' || byte == '\0') {
        return;
    }
    if (++trial->console_size > CONSOLE_LIMIT) {
        session_request_stop(trial->session, SESSION_REQUESTED);
        return;
    }
    putc(byte, trial->console);
    if (byte != '\n') {
        if (trial->line_length < (int)sizeof trial->line) {
            trial->line[trial->line_length++] = (char)byte;
        }
        return;
    }
    if (!has_panicked(trial) && is_panic((Span){trial->line, trial->line_length})) {
        fail(&trial->panic, "it panicked: %.*s", trial->line_length, trial->line);
        session_request_stop(trial->session, SESSION_REQUESTED);
    }
    trial->line_length = 0;
}

/* Whether anything has gone wrong that makes running on pointless. */
static bool is_sound(const Trial *trial, Error *problem)
{
    const Audit *audit = observer_audit(trial->observer);
    if (has_panicked(trial)) {
        *problem = trial->panic;
        return false;
    }
    if (audit->count > 0) {
        return fail(problem, "the kernel broke an invariant at cycle %llu: %s",
                    (unsigned long long)audit->cycle, audit->findings[0]);
    }
    return trial->console_size <= CONSOLE_LIMIT ||
           fail(problem, "it printed more than %d MB", CONSOLE_LIMIT >> 20);
}

static bool is_final(SessionStop stop)
{
    return stop == SESSION_HALTED || stop == SESSION_DONE || stop == SESSION_LIMIT ||
           stop == SESSION_BLOCKED;
}

static void judge_stop(const Trial *trial, SessionStop stop, Error *problem)
{
    const Cpu *cpu = session_machine(trial->session)->cpu;
    if (stop == SESSION_LIMIT) {
        fail(problem, "it hung: no halt within %g s of guest time (see --limit)",
             trial->options.limit_seconds);
    } else if (stop == SESSION_BLOCKED ||
               (stop == SESSION_HALTED && cpu->halt != HALT_INSTRUCTION)) {
        fail(problem, "the machine stopped: %s", session_error(trial->session));
    }
}

/* Leaves how the machine last stopped in `stop`; after `quit` that is SESSION_DONE. */
static bool run_script(Trial *trial, const RunSettings *settings, FILE *output, SessionStop *stop,
                       Ending *ending)
{
    const char *path = trial->image->path;
    char folder[2 * PATH_MAX];
    snprintf(folder, sizeof folder, "%s/%.*s.output", settings->output_folder,
             stem_length(path) - folder_length(path), path + folder_length(path));
    const MonitorConfig config = {.out = output,
                                  .errors = output,
                                  .observer = trial->observer,
                                  .restricted = true,
                                  .output_folder = folder};
    Monitor *monitor = monitor_create(trial->session, &config);
    if (monitor == NULL) {
        ending->unusable = true;
        return fail(&ending->problem, "the host has no memory for a monitor");
    }
    const bool worked = monitor_run_script(monitor, trial->script_path);
    const ExitStatus status = monitor_status(monitor);
    *stop = monitor_last_stop(monitor);
    if (*stop == SESSION_LIMIT) {
        judge_stop(trial, *stop, &ending->problem);
    } else if (!worked) {
        fail(&ending->problem, "its script failed: %s", monitor_error(monitor));
        ending->unusable = status == STATUS_WRONG_CALL && !is_final(*stop);
    } else if (status != STATUS_SUCCESS) {
        fail(&ending->problem, "its script quit with status %d", status);
    } else if (monitor_has_quit(monitor) && !is_final(*stop)) {
        *stop = SESSION_DONE;
    }
    monitor_destroy(monitor);
    return ending->problem.message[0] == '\0';
}

static void run_machine(Trial *trial, const RunSettings *settings, FILE *script_output,
                        Ending *ending)
{
    trial->listener = (SessionListener){.context = trial, .output = hear};
    session_listen(trial->session, &trial->listener);
    observer_audit_every(trial->observer, session_rate(trial->session) / CHECKS_PER_SECOND, true);

    SessionStop stop = SESSION_REACHED;
    if (trial->script == NULL || run_script(trial, settings, script_output, &stop, ending)) {
        while (!is_final(stop) && is_sound(trial, &ending->problem)) {
            stop = session_run_unattended(trial->session, SESSION_FOREVER);
        }
        judge_stop(trial, stop, &ending->problem);
    }
    if (!is_sound(trial, &ending->problem)) {
        ending->unusable = false;
    }
    const Audit *audit = observer_audit(trial->observer);
    for (uint32_t i = 1; i < audit->count && i < FINDING_LIMIT; i++) {
        fprintf(script_output, "also: %s\n", audit->findings[i]);
    }
    ending->invariant_checks = audit->checks;
    ending->seconds = seconds_of(session_rate(trial->session), session_cycle(trial->session));
    if (has_panicked(trial) && !is_final(stop)) {
        /* What follows the announcement says where it happened. */
        session_run_unattended(trial->session,
                               session_cycle(trial->session) + session_rate(trial->session) / 2);
    }
    session_unlisten(trial->session, &trial->listener);
}

Ending image_run(const Image *image, const RunSettings *settings, FILE *console,
                 FILE *script_output)
{
    Ending ending = {.unusable = true};
    Trial *trial = calloc(1, sizeof *trial);
    if (trial == NULL) {
        fail(&ending.problem, "the host has no memory for a run");
        return ending;
    }
    trial->image = image;
    trial->console = console;
    if (choose_options(trial, settings, &ending.problem)) {
        trial->session = session_create(&trial->options, NULL, &ending.problem);
    }
    if (trial->session != NULL) {
        trial->observer = observer_create(trial->session);
        if (trial->observer == NULL) {
            fail(&ending.problem, "the host has no memory for an observer");
        } else {
            ending = (Ending){0};
            run_machine(trial, settings, script_output, &ending);
            observer_destroy(trial->observer);
        }
        session_destroy(trial->session);
    }
    free(trial->script);
    free(trial);
    return ending;
}
