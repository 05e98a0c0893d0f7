/* A session's life, and what can be seen of it. */
#include "emu/session/session.h"

#include <stdarg.h>
#include <stdlib.h>

#include "emu/base/printable.h"
#include "emu/session/going_back.h"
#include "emu/session/object.h"
#include "emu/session/saving.h"
#include "emu/session/setup.h"
#include "emu/session/statistics.h"

enum { BUNDLED_MEMORY = 4 * 1024 * 1024, OTHER_MEMORY = 8 * 1024 * 1024 };

void session_notice(const Session *session, const char *format, ...)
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

void session_announce_jump(Session *session)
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
    const bool bundled = setup_uses_bundled_guest(options);
    MachineConfig config = {
        .memory_size = bundled ? BUNDLED_MEMORY : OTHER_MEMORY,
        .engine = options->engine == CHOOSE_INTERP ? ENGINE_INTERP : ENGINE_JIT,
        /* Whoever asks for the translator by name wants speed. */
        .timing = bundled && options->engine != CHOOSE_JIT ? TIMING_DETAILED : TIMING_FAST,
    };
    if (saved != NULL) {
        const Engine engine = config.engine;
        config = saved->config;
        config.engine = engine;
    }
    if (options->model != NULL) {
        config.model = options->model;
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
    saving_connect(session);
    going_back_connect(session);
    console_connect(session);
    if (session->options.engine == CHOOSE_JIT && session->machine->config.engine != ENGINE_JIT) {
        return fail(
            &session->error,
            "--engine jit: this build has no translator that the host allows; use --engine interp");
    }
    return true;
}

static bool start_machine(Session *session)
{
    if (session->options.restore_path == NULL && session->options.replay_path == NULL) {
        return build_machine(session, NULL) && setup_machine(session);
    }
    const SavedState *saved = saving_read_origin(session);
    return saved != NULL && build_machine(session, saved) && saving_start_from_origin(session);
}

Telnet *session_telnet(Session *session)
{
    if (session->telnet == NULL) {
        session->telnet = telnet_create_unreachable(session->machine, &session->error);
    }
    return session->telnet;
}

static bool open_lines(Session *session)
{
    if (session->options.dz_port == 0) {
        return true;
    }
    const uint32_t lines = session->options.dz_lines;
    Error cause;
    if (lines != 0 && !hardware_add_lines(session->machine->hardware, lines, &cause)) {
        return fail(&session->error, "--dz: %s", cause.message);
    }
    session->telnet = telnet_create(session->machine, session->options.dz_port, &session->error);
    if (session->telnet != NULL) {
        session_notice(session, "the DZ11's lines answer at: telnet localhost %u",
                       telnet_port(session->telnet));
    }
    return session->telnet != NULL;
}

/* The store guards images, snapshots and recordings as it opens them. */
static void guard_inputs(Session *session)
{
    const Options *options = &session->options;
    OutputDoor *door = &session->door;
    for (size_t i = 0; i < options->attachment_count; i++) {
        door_guard(door, options->attachments[i].path, "an image that this run was given");
    }
    for (size_t i = 0; i < options->load_count; i++) {
        door_guard(door, options->loads[i].path, "the file of --load");
    }
    for (size_t i = 0; i < options->command_count; i++) {
        if (options->commands[i].is_script) {
            door_guard(door, options->commands[i].text, "the file of --script");
        }
    }
    if (options->vmb_path != NULL) {
        door_guard(door, options->vmb_path, "the file of --vmb");
    }
    if (options->kernel_path != NULL) {
        door_guard(door, options->kernel_path, "the file of --kernel");
    }
}

static bool open_outputs(Session *session)
{
    const Options *options = &session->options;
    Error cause;
    if (options->stats_path != NULL &&
        !statistics_reserve(&session->door, options->stats_path, &session->error)) {
        return false;
    }
    return options->record_path == NULL ||
           recorder_open(&session->recorder, &session->store, options->record_path, &cause) ||
           fail(&session->error, "--record %s", cause.message);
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
    guard_inputs(session);
    if (!start_machine(session) || !open_lines(session) || !peripherals_open(session) ||
        !open_outputs(session)) {
        /* It may quote names from a snapshot. */
        fail(error, "%s", make_printable(session->error.message));
        session_destroy(session);
        return NULL;
    }
    session->state.host_clock |= options->host_clock && options->replay_path == NULL;
    return session;
}

static bool finish_recording(Session *session)
{
    Error cause;
    return session->options.record_path == NULL ||
           history_finish_recording(&session->history,
                                    recording_end_hash(session->machine, session->state.printed),
                                    &cause) ||
           fail(&session->error, "--record %s", cause.message);
}

bool session_finish(Session *session)
{
    const char *statistics = session->options.stats_path;
    bool ok = statistics == NULL ||
              statistics_write(session->machine, &session->door, statistics, &session->error);
    ok &= finish_recording(session);
    ok &= peripherals_finish(session);
    if (session->diverged) {
        ok = fail(&session->error, "%s", make_printable(session->divergence.message));
    }
    history_forget_past(&session->history);
    ok &= hardware_flush(session->machine->hardware, &session->error);
    return ok;
}

void session_destroy(Session *session)
{
    if (session == NULL) {
        return;
    }
    recorder_release(&session->recorder);
    peripherals_release(session);
    if (session->telnet != NULL) {
        telnet_destroy(session->telnet);
    }
    if (session->machine != NULL) {
        history_release(&session->history);
        machine_destroy(session->machine);
    }
    drives_release(&session->store.drives);
    archive_release(&session->origin);
    door_release(&session->door);
    buffer_release(&session->feeder.queue);
    buffer_release(&session->console_text.bytes);
    buffer_release(&session->bootstrap);
    free(session->kernel);
    free(session);
}

OutputDoor *session_door(Session *session)
{
    return &session->door;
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
