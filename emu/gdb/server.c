#include "emu/gdb/server.h"

#include <errno.h>
#include <string.h>

#include "emu/gdb/packet.h"
#include "emu/gdb/stub.h"
#include "emu/host/poller.h"
#include "emu/host/socket.h"
#include "emu/session/loop.h"

#define SEND_PATIENCE UINT64_C(30000000000) /* nanoseconds for which GDB may read nothing */

typedef struct GdbServer {
    Session *session;
    GdbStub *stub;
    int listener;
    int connection; /* -1 while there is none */
} GdbServer;

static void hang_up(GdbServer *server)
{
    host_file_close(server->connection);
    server->connection = -1;
    stub_disconnect(server->stub);
}

static void send_output(GdbServer *server)
{
    Buffer *output = stub_output(server->stub);
    for (size_t done = 0; done < output->size && server->connection >= 0;) {
        size_t count = 0;
        const TransferResult result =
            host_socket_send(server->connection, output->bytes + done, output->size - done, &count);
        if (result == TRANSFER_DONE) {
            done += count;
        } else if (result != TRANSFER_NOT_NOW ||
                   !host_wait_for(server->connection, READY_TO_WRITE, SEND_PATIENCE)) {
            hang_up(server);
        }
    }
    output->size = 0;
}

static void take_input(GdbServer *server)
{
    if (server->connection < 0) {
        server->connection = host_socket_accept(server->listener);
        if (server->connection >= 0) {
            stub_connect(server->stub);
        }
        return;
    }
    uint8_t bytes[PACKET_LIMIT];
    size_t count = 0;
    const TransferResult result =
        host_socket_receive(server->connection, bytes, sizeof bytes, &count);
    if (result != TRANSFER_NOT_NOW &&
        (result != TRANSFER_DONE || !stub_receive(server->stub, bytes, count))) {
        hang_up(server);
    }
}

/* Returns false when the user has told the emulator to end. */
static bool wait_while_stopped(GdbServer *server, int descriptor)
{
    const SessionWakeup wakeup = session_wait(server->session, descriptor);
    if (wakeup == SESSION_WAIT_READABLE) {
        take_input(server);
    } else if (wakeup == SESSION_WAIT_RESUME && server->connection < 0) {
        stub_run_alone(server->stub);
    }
    return wakeup != SESSION_WAIT_QUIT && wakeup != SESSION_WAIT_INTERRUPTED;
}

static void serve(GdbServer *server)
{
    GdbStub *stub = server->stub;
    for (bool goes_on = true; goes_on && stub_state(stub) != STUB_ENDED; send_output(server)) {
        const int descriptor = server->connection >= 0 ? server->connection : server->listener;
        if (stub_state(stub) == STUB_STOPPED) {
            goes_on = wait_while_stopped(server, descriptor);
            continue;
        }
        const uint64_t due = stub_work(stub);
        if (session_is_running(server->session) &&
            session_serve_host(server->session, due, descriptor)) {
            take_input(server);
        }
    }
}

ExitStatus gdb_main(Session *session, const MonitorConfig *config)
{
    const Options *options = session_options(session);
    if (options->monitor) {
        fputs("starvax: --gdb takes no --monitor; GDB's `monitor` gives its commands\n", stderr);
        return STATUS_WRONG_CALL;
    }
    Endpoint local = loopback_port(options->gdb_port);
    GdbServer server = {
        .session = session, .listener = host_socket_listen(&local), .connection = -1};
    if (server.listener < 0) {
        fprintf(stderr, "starvax: --gdb %u: %s; choose another port, or 0 for any\n",
                options->gdb_port, strerror(errno));
        return STATUS_WRONG_CALL;
    }
    ExitStatus status = STATUS_WRONG_CALL;
    server.stub = stub_create(session, config);
    if (server.stub == NULL) {
        fputs("starvax: the host has too little memory for the monitor\n", stderr);
    } else {
        if (stub_run_startup_commands(server.stub)) {
            if (!options->quiet || options->gdb_port == 0) {
                fprintf(stderr, "starvax: waiting for GDB on 127.0.0.1:%u\n", local.port);
            }
            serve(&server);
        }
        status = stub_status(server.stub);
        stub_destroy(server.stub);
    }
    host_file_close(server.connection);
    host_file_close(server.listener);
    return status;
}
