#include "emu/net/connection.h"

#include <stdlib.h>
#include <string.h>

#include "emu/host/socket.h"
#include "emu/net/telnet_protocol.h"

enum { OUTPUT_LIMIT = 1024 * 1024, INPUT_SIZE = 512 };

struct Connection {
    int socket;
    TelnetProtocol *protocol; /* NULL for a raw one */
    bool has_ended;
    size_t input_start;
    size_t input_end;
    size_t output_size;
    uint8_t input[INPUT_SIZE];
    uint8_t output[OUTPUT_LIMIT];
};

static void to_peer(void *context, const void *bytes, size_t size)
{
    Connection *connection = context;
    connection->has_ended |= size > OUTPUT_LIMIT - connection->output_size;
    if (!connection->has_ended) {
        memcpy(connection->output + connection->output_size, bytes, size);
        connection->output_size += size;
    }
}

static void to_guest(void *context, uint8_t byte)
{
    Connection *connection = context;
    connection->input[connection->input_end++] = byte;
}

Connection *connection_create(int socket, ConnectionKind kind)
{
    Connection *connection = calloc(1, sizeof *connection);
    if (connection != NULL && kind != CONNECTION_RAW) {
        const TelnetSinks sinks = {.context = connection, .to_peer = to_peer, .to_guest = to_guest};
        connection->protocol = telnet_protocol_create(kind == CONNECTION_DIALLED, sinks);
    }
    if (connection == NULL || (kind != CONNECTION_RAW && connection->protocol == NULL)) {
        free(connection);
        host_file_close(socket);
        return NULL;
    }
    connection->socket = socket;
    return connection;
}

static void send_output(Connection *connection)
{
    if (connection->output_size == 0) {
        return;
    }
    size_t sent;
    connection->has_ended |= host_socket_send(connection->socket, connection->output,
                                              connection->output_size, &sent) == TRANSFER_FAILED;
    connection->output_size -= sent;
    memmove(connection->output, connection->output + sent, connection->output_size);
}

void connection_destroy(Connection *connection)
{
    if (connection != NULL) {
        send_output(connection);
        host_file_close(connection->socket);
        telnet_protocol_destroy(connection->protocol);
        free(connection);
    }
}

void connection_put(Connection *connection, uint8_t byte)
{
    if (connection->protocol != NULL) {
        telnet_protocol_send(connection->protocol, byte);
    } else {
        to_peer(connection, &byte, 1);
    }
}

static bool has_input(const Connection *connection)
{
    return connection->input_start < connection->input_end;
}

static void fill_input(Connection *connection)
{
    uint8_t bytes[INPUT_SIZE];
    size_t size;
    const TransferResult result =
        host_socket_receive(connection->socket, bytes, sizeof bytes, &size);
    connection->has_ended |= result == TRANSFER_ENDED || result == TRANSFER_FAILED;
    connection->input_start = 0;
    connection->input_end = 0;
    if (connection->protocol == NULL) {
        memcpy(connection->input, bytes, size);
        connection->input_end = size;
    } else if (size != 0) {
        /* A read stops at the urgent byte of a Synch. If that is still to come, these precede it.
         */
        telnet_protocol_receive(connection->protocol, bytes, size,
                                host_socket_has_urgent(connection->socket));
    }
}

void connection_transfer(Connection *connection)
{
    if (!has_input(connection) && !connection->has_ended) {
        fill_input(connection);
    }
    send_output(connection);
}

bool connection_peek(const Connection *connection, uint8_t *byte)
{
    if (!has_input(connection)) {
        return false;
    }
    *byte = connection->input[connection->input_start];
    return true;
}

void connection_advance(Connection *connection)
{
    connection->input_start++;
}

bool connection_has_ended(const Connection *connection)
{
    return connection->has_ended;
}

/* Input that the guest is slow to take keeps nobody awake. */
void connection_watch(const Connection *connection, Poller *poller)
{
    poller_add(poller, connection->socket,
               (has_input(connection) ? 0U : READY_TO_READ) |
                   (connection->output_size != 0 ? READY_TO_WRITE : 0U));
}
