#include "emu/session/peripherals.h"

#include <stdlib.h>
#include <string.h>

#include "emu/session/object.h"

#define OUTPUT_ROLE "a device's output"

/* What the past printed is in the file already. */
static void write_to_file(void *context, const uint8_t *bytes, size_t size)
{
    DeviceFile *file = context;
    Error ignored;
    /* The monitor may have made it an input since it was opened. peripherals_finish() says so. */
    if (!file->session->history.visiting &&
        (file->needs_flush || output_is_allowed(file->output, &ignored))) {
        fwrite(bytes, 1, size, output_stream(file->output));
        file->needs_flush = true;
    }
}

static bool connect_file(Session *session, const char *device, const char *path)
{
    DeviceFile *file = calloc(1, sizeof *file);
    if (file == NULL) {
        return fail(&session->error, "out of memory");
    }
    const OutputOptions options = {.role = OUTPUT_ROLE, .appends = true};
    file->output = output_open(&session->door, path, &options, &session->error);
    if (file->output == NULL) {
        free(file);
        return false;
    }
    door_guard(&session->door, path, OUTPUT_ROLE);
    file->session = session;
    snprintf(file->device, sizeof file->device, "%s", device);
    file->next = session->device_files;
    session->device_files = file;
    hardware_connect_output(session->machine->hardware, device,
                            (DeviceOutput){.context = file, .write = write_to_file});
    return true;
}

static bool is_plugged_in(const Session *session, const char *device)
{
    const Component *component = machine_find_component(session->machine, device);
    return component != NULL && hardware_is_present(component);
}

/* A recording replays only on the machine that it was made on. */
static bool may_plug_in(Session *session, const char *device)
{
    return session->options.replay_path == NULL || is_plugged_in(session, device) ||
           fail(&session->error, "%s was not there when the recording began; leave it out", device);
}

static bool plug_in(Session *session, const char *device, const char *path)
{
    return hardware_plug_in(session->machine->hardware, device, &session->error) &&
           (path == NULL || connect_file(session, device, path));
}

static void describe_network(const Session *session, const NetworkSpec *spec)
{
    if (spec->kind == NETWORK_UDP) {
        session_notice(session, "the Ethernet is a wire from UDP port %u to port %u on 127.0.0.1",
                       spec->local_port, spec->peer_port);
        return;
    }
    session_notice(session, "on the Ethernet the guest is 10.0.2.15/24, behind 10.0.2.2; it can %s",
                   spec->outbound ? "reach this host and whatever this host can"
                                  : "open no connection");
    for (size_t i = 0; i < spec->forward_count; i++) {
        const PortForward *forward = &spec->forwards[i];
        session_notice(session, "%s port %u of localhost leads to the guest's port %u",
                       forward->is_udp ? "UDP" : "TCP", forward->host_port, forward->guest_port);
    }
}

static bool connect_network(Session *session, const char *text)
{
    NetworkSpec spec;
    if (!network_parse(text, &spec, &session->error)) {
        return false;
    }
    network_destroy(session->network);
    session->network = network_create(session->machine, &spec, &session->error);
    if (session->network != NULL) {
        describe_network(session, &spec);
    }
    return session->network != NULL;
}

bool session_plug_in(Session *session, const char *device, const char *path)
{
    session_note_change(session);
    return plug_in(session, device, path);
}

bool session_connect_network(Session *session, const char *text)
{
    session_note_change(session);
    return connect_network(session, text);
}

static bool blame_option(Session *session, const char *option)
{
    const Error cause = session->error;
    return fail(&session->error, "%s: %s", option, cause.message);
}

bool peripherals_open(Session *session)
{
    const Options *options = &session->options;
    for (size_t i = 0; i < options->device_count; i++) {
        const DeviceOption *device = &options->devices[i];
        if (!may_plug_in(session, device->name) || !plug_in(session, device->name, device->path)) {
            return blame_option(session, "--device");
        }
    }
    return options->network == NULL ||
           (may_plug_in(session, ETHERNET_DEVICE) && connect_network(session, options->network)) ||
           blame_option(session, "--net");
}

void peripherals_flush(Session *session)
{
    for (DeviceFile *file = session->device_files; file != NULL; file = file->next) {
        if (file->needs_flush) {
            Error ignored;
            output_flush(file->output, &ignored);
            file->needs_flush = false;
        }
    }
}

bool peripherals_finish(Session *session)
{
    bool ok = true;
    while (session->device_files != NULL) {
        DeviceFile *file = session->device_files;
        session->device_files = file->next;
        hardware_connect_output(session->machine->hardware, file->device, (DeviceOutput){0});
        ok &= output_is_allowed(file->output, &session->error);
        ok &= output_commit(file->output, &session->error);
        free(file);
    }
    return ok;
}

void peripherals_release(Session *session)
{
    peripherals_finish(session);
    network_destroy(session->network);
}
