/*
 * TCP and UDP sockets, none of which ever waits. A call that makes one returns its descriptor,
 * for the poller and host_file_close(), or -1 with the cause in errno.
 */
#ifndef EMU_HOST_SOCKET_H
#define EMU_HOST_SOCKET_H

#include <stdint.h>

#include "emu/base/error.h"
#include "emu/host/file.h"

enum { LOOPBACK_ADDRESS = 0x7F000001 };

/* An IPv4 address and a port, as plain numbers. */
typedef struct Endpoint {
    uint32_t address;
    uint16_t port;
} Endpoint;

static inline Endpoint loopback_port(uint16_t port)
{
    return (Endpoint){.address = LOOPBACK_ADDRESS, .port = port};
}

/* Dotted numbers and "localhost" need no look-up. Another name does, and that may wait. */
bool host_find_address(const char *name, uint32_t *address, Error *error);

/* Listens for calls. A port of 0 becomes any that is free, and is written back. */
int host_socket_listen(Endpoint *local);

/* Answers the next call, if there is one. Small writes to it are not held back. */
int host_socket_accept(int listener);

/* Starts a call. Its socket becomes ready to write when that has succeeded or failed, and
 * host_socket_error() then tells which: 0, or an errno. */
int host_socket_connect(Endpoint peer);
int host_socket_error(int descriptor);

/* A UDP socket that sends to `peer` and hears only it. Each transfer is one datagram. */
int host_socket_datagrams(Endpoint local, Endpoint peer);

/* Each moves `*count` bytes. A lost peer is TRANSFER_FAILED, never a signal. */
TransferResult host_socket_receive(int descriptor, void *bytes, size_t size, size_t *count);
TransferResult host_socket_send(int descriptor, const void *bytes, size_t size, size_t *count);

/* Whether TCP's urgent byte has come and is not yet read. It stays in line with the others. */
bool host_socket_has_urgent(int descriptor);

#endif
