/* A session's life, and what can be seen of it. */
#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "emu/base/printable.h"
#include "emu/ffs/mount.h"
#include "emu/session/internal.h"

enum {
    BUNDLED_MEMORY = 4 * 1024 * 1024,
    OTHER_MEMORY = 8 * 1024 * 1024,
    TRANSCRIPT_LIMIT = 1024 * 1024,
};

static const StateField session_fields[] = {
    STATE_BOUNDED(SessionState, boot_unit, "boot_unit", NO_UNIT, ""),
    STATE_ARRAY(SessionState, boot_arguments, "boot_arguments", ""),
    STATE_FIELD(SessionState, host_clock, "host_clock", ""),
    STATE_BOUNDED(SessionState, printed, "printed", INT64_MAX, ""),
    STATE_END,
};

void notice(const Session *session, const char *format, ...)
{
    if (session->options.quiet || session->host == NULL) {
        return;
    }
    char text[2 * PATH_MAX];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    fprintf(stderr, "starvax: %s\n", make_printable(text));
}

void transcript_follow(Session *session)
{
    Transcript *transcript = &session->transcript;
    const uint64_t printed = session->state.printed;
    if (printed < transcript->start || printed > transcript->start + transcript->text.size) {
        buffer_release(&transcript->text);
        transcript->start = printed;
    }
}

static void transcribe(Session *session, uint8_t byte)
{
    Transcript *transcript = &session->transcript;
    Buffer *text = &transcript->text;
    const uint64_t index = session->state.printed++ - transcript->start;
    if (index < text->size) {
        text->bytes[index] = byte;
        return;
    }
    if (text->size >= TRANSCRIPT_LIMIT) {
        text->size -= TRANSCRIPT_LIMIT / 2;
        memmove(text->bytes, text->bytes + TRANSCRIPT_LIMIT / 2, text->size);
        transcript->start += TRANSCRIPT_LIMIT / 2;
    }
    buffer_add(text, &byte, 1);
    transcript_follow(session);
}

const uint8_t *session_console_text(const Session *session, size_t *size, uint64_t *total)
{
    const Transcript *transcript = &session->transcript;
    *total = session->state.printed;
    *size = session->state.printed - transcript->start;
    return *size != 0 ? transcript->text.bytes : (const uint8_t *)"";
}

static void console_output(void *context, uint8_t byte)
{
    Session *session = context;
    transcribe(session, byte);
    if (!session->history.visiting) {
        feeder_note_output(&session->feeder, session_cycle(session), byte);
    }
    if (session->history.seeking) {
        return;
    }
    if (session->host != NULL && !session->host->has_window) {
        host_put(session->host, byte);
    }
    for (SessionListener *listener = session->listeners; listener != NULL;
         listener = listener->next) {
        if (listener->output != NULL) {
            listener->output(listener->context, byte);
        }
    }
}

static void exception_taken(void *context, const Exception *exception)
{
    Session *session = context;
    if (!session->history.visiting) {
        feeder_note_exception(&session->feeder, session->machine, exception);
    }
}

void announce_jump(Session *session)
{
    for (SessionListener *listener = session->listeners; listener != NULL;
         listener = listener->next) {
        if (listener->jumped != NULL) {
            listener->jumped(listener->context);
        }
    }
}

void session_listen(Session *session, SessionListener *listener)
{
    SessionListener **link = &session->listeners;
    while (*link != NULL) {
        link = &(*link)->next;
    }
    listener->next = NULL;
    *link = listener;
}

void session_unlisten(Session *session, SessionListener *listener)
{
    for (SessionListener **link = &session->listeners; *link != NULL; link = &(*link)->next) {
        if (*link == listener) {
            *link = listener->next;
            return;
        }
    }
}

/* `saved` is the state that the machine is to take, or NULL. */
static MachineConfig choose_config(const Options *options, const SavedState *saved)
{
    const bool bundled = uses_bundled_guest(options);
    MachineConfig config = {
        .memory_size = bundled ? BUNDLED_MEMORY : OTHER_MEMORY,
        .engine = options->engine == CHOOSE_INTERP ? ENGINE_INTERP : ENGINE_JIT,
        /* Asking for the translator is asking for the timing that it has. */
        .timing = bundled && options->engine != CHOOSE_JIT ? TIMING_DETAILED : TIMING_FAST,
    };
    if (saved != NULL) {
        config.memory_size = saved->memory_size;
        config.timing = saved->timing;
    }
    if (options->memory_size != 0) {
        config.memory_size = options->memory_size;
    }
    if (options->timing != CHOOSE_DEFAULT_TIMING) {
        config.timing = options->timing == CHOOSE_DETAILED ? TIMING_DETAILED : TIMING_FAST;
    }
    return config;
}

static bool build_machine(Session *session, const SavedState *saved)
{
    const MachineConfig config = choose_config(&session->options, saved);
    session->machine = machine_create(&config, &session->error);
    if (session->machine == NULL) {
        return false;
    }
    session->state.boot_unit = NO_UNIT;
    history_init(
        session,
        &(Component){.name = "session", .object = &session->state, .fields = session_fields});
    session->terminal = (TerminalListener){.context = session, .console_output = console_output};
    hardware_listen(session->machine->hardware, &session->terminal);
    session->exception_hook =
        (Hook){.kind = HOOK_EXCEPTION, .context = session, .call = exception_taken};
    cpu_add_hook(session->machine->cpu, &session->exception_hook);
    if (session->options.engine == CHOOSE_JIT && session->machine->config.engine != ENGINE_JIT) {
        return fail(&session->error, "--engine jit: %s; use --engine interp",
                    config.timing == TIMING_DETAILED
                        ? "the translator has no detailed timing"
                        : "this build has no translator that the host allows");
    }
    return true;
}

/* Attaches what the command line gives for units that the snapshot left empty. */
static bool attach_additions(Session *session)
{
    for (size_t i = 0; i < session->options.attachment_count; i++) {
        const Attachment *attachment = &session->options.attachments[i];
        uint32_t unit = boot_disk(session);
        if (attachment->unit[0] != '\0' &&
            !hardware_find_unit(session->machine->hardware, attachment->unit, &unit,
                                &session->error)) {
            return false;
        }
        if (unit != NO_UNIT && unit_image(session, unit) != NULL) {
            continue;
        }
        if (session->options.replay_path != NULL) {
            return fail(&session->error,
                        "%s was not attached when the recording began; leave it out",
                        attachment->path);
        }
        if (!session_attach(session, attachment)) {
            return false;
        }
    }
    return true;
}

/* Starts from a snapshot, or from the start of a recording. */
static bool resume(Session *session)
{
    const Options *options = &session->options;
    const bool replays = options->replay_path != NULL;
    SavedState saved;
    Reader log;
    uint8_t *file = replays ? recording_read(options->replay_path, &saved, &log, &session->error)
                            : state_read(options->restore_path, ARCHIVE_SNAPSHOT, &saved, &log,
                                         &session->error);
    const bool ok = file != NULL && build_machine(session, &saved) &&
                    state_apply(session, &saved) && attach_additions(session) &&
                    (!replays || recording_load_log(session, log));
    session->history.changed_units = 0;
    if (replays) {
        session->recording.replayed = file;
    } else {
        free(file);
    }
    return ok;
}

static bool open_lines(Session *session)
{
    if (session->options.dz_port == 0) {
        return true;
    }
    session->telnet = telnet_create(session->machine, session->options.dz_port, &session->error);
    if (session->telnet != NULL) {
        notice(session, "the DZ11's lines answer at: telnet localhost %u",
               telnet_port(session->telnet));
    }
    return session->telnet != NULL;
}

/* Finds out now, rather than after a long run, that the statistics could not be written. */
static bool check_statistics_path(Session *session)
{
    const char *path = session->options.stats_path;
    if (path == NULL) {
        return true;
    }
    const int fd = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (fd >= 0) {
        close(fd);
        unlink(path);
    } else if (errno != EEXIST || access(path, W_OK) != 0) {
        return fail(&session->error, "--stats %s: %s; choose a file that can be written", path,
                    strerror(errno));
    }
    return check_output_path(session, path);
}

Session *session_create(const Options *options, Host *host, Error *error)
{
    Session *session = calloc(1, sizeof *session);
    if (session == NULL) {
        fail(error, "out of memory");
        return NULL;
    }
    session->options = *options;
    session->host = host;
    session->pace.speed = options->speed;
    pace_reset_credit(session);
    const bool resumes = options->restore_path != NULL || options->replay_path != NULL;
    const bool built =
        resumes ? resume(session) : build_machine(session, NULL) && set_up_machine(session);
    if (!built || !open_lines(session) || !check_statistics_path(session) ||
        !recording_open(session)) {
        /* It may quote names from a snapshot. */
        fail(error, "%s", make_printable(session->error.message));
        session_destroy(session);
        return NULL;
    }
    session->state.host_clock |= options->host_clock && options->replay_path == NULL;
    return session;
}

bool session_finish(Session *session)
{
    Error cause;
    bool ok = session->options.stats_path == NULL ||
              statistics_write(session, session->options.stats_path);
    ok &= recording_finish(session);
    if (session->recording.diverged) {
        ok = fail(&session->error, "%s", make_printable(session->recording.divergence.message));
    }
    history_forget_past(session);
    if (!hardware_flush(session->machine->hardware, &cause)) {
        ok = fail(&session->error, "%s", cause.message);
    }
    return ok;
}

void session_destroy(Session *session)
{
    if (session == NULL) {
        return;
    }
    if (session->recording.file != NULL) {
        fclose(session->recording.file);
    }
    if (session->telnet != NULL) {
        telnet_destroy(session->telnet);
    }
    if (session->machine != NULL) {
        history_release(session);
        machine_destroy(session->machine);
    }
    buffer_release(&session->feeder.queue);
    buffer_release(&session->transcript.text);
    buffer_release(&session->bootstrap);
    for (uint32_t unit = 0; unit < UNIT_COUNT; unit++) {
        buffer_release(&session->packed[unit].bytes);
    }
    free(session->recording.replayed);
    free(session->kernel);
    free(session);
}

Machine *session_machine(const Session *session)
{
    return session->machine;
}

const Options *session_options(const Session *session)
{
    return &session->options;
}

const char *session_error(const Session *session)
{
    return session->error.message;
}

uint64_t session_rate(const Session *session)
{
    return machine_rate(session->machine);
}

uint64_t session_limit(const Session *session)
{
    const double cycles = session->options.limit_seconds * (double)session_rate(session);
    if (cycles == 0) {
        return CYCLE_NEVER;
    }
    return cycles < 1 ? 1 : (uint64_t)(cycles + 0.5);
}

uint64_t session_cycle(const Session *session)
{
    return machine_now(session->machine);
}

void session_note_change(Session *session)
{
    if (history_repeats(session)) {
        feeder_clear(&session->feeder, session_cycle(session));
    }
    history_discard_future(session);
    session->history.changed = true;
}

uint8_t *session_read_file(const Session *session, const char *unit, char partition,
                           const char *path, uint32_t inode, size_t *size)
{
    uint32_t index;
    Error ignored;
    if (!hardware_find_unit(session->machine->hardware, unit, &index, &ignored)) {
        return NULL;
    }
    const UnitInfo info = hardware_unit(session->machine->hardware, index);
    return info.image != NULL && info.type != NULL
               ? ffs_extract(info.image, info.type, partition, path, inode, size)
               : NULL;
}

/* The file that the bootstrap loads, which the last kernel=PATH among the arguments may name. */
static void kernel_path(const Session *session, char path[MAX_BOOT_ARGUMENTS + 1])
{
    static const char prefix[] = "kernel=";
    char arguments[MAX_BOOT_ARGUMENTS + 1] = {0};
    memcpy(arguments, session->state.boot_arguments, MAX_BOOT_ARGUMENTS);
    const char *chosen = "vmunix";
    char *rest;
    for (const char *word = strtok_r(arguments, " \t", &rest); word != NULL;
         word = strtok_r(NULL, " \t", &rest)) {
        chosen = strncmp(word, prefix, strlen(prefix)) == 0 ? word + strlen(prefix) : chosen;
    }
    snprintf(path, MAX_BOOT_ARGUMENTS + 1, "%s", chosen);
}

static void read_kernel(Session *session)
{
    char path[MAX_BOOT_ARGUMENTS + 1];
    kernel_path(session, path);
    const uint32_t unit = boot_disk(session);
    size_t size = 0;
    uint8_t *kernel = NULL;
    if (unit != NO_UNIT) {
        const UnitInfo info = hardware_unit(session->machine->hardware, unit);
        kernel = session_read_file(session, info.name, 'a', path, 0, &size);
    }
    /* The same kernel keeps its address, so that its users can tell. */
    if (kernel != NULL && session->kernel != NULL && size == session->kernel_size &&
        memcmp(kernel, session->kernel, size) == 0) {
        free(kernel);
        return;
    }
    free(session->kernel);
    session->kernel = kernel;
    session->kernel_size = kernel != NULL ? size : 0;
}

const uint8_t *session_kernel(Session *session, size_t *size)
{
    if (!session->kernel_is_known) {
        read_kernel(session);
        session->kernel_is_known = true;
    }
    *size = session->kernel_size;
    return session->kernel;
}
