/* A call on one terminal line: its socket, and the bytes that wait in each direction. */
#ifndef EMU_NET_CONNECTION_H
#define EMU_NET_CONNECTION_H

#include <stdbool.h>
#include <stdint.h>

#include "emu/host/poller.h"

typedef enum ConnectionKind {
    CONNECTION_ANSWERED, /* by telnet's rules, as its server */
    CONNECTION_DIALLED,  /* as its client */
    CONNECTION_RAW,      /* every byte as it is, and no protocol */
} ConnectionKind;

typedef struct Connection Connection;

/* Takes over a connected socket that does not block. NULL, with it closed, if there is no room. */
Connection *connection_create(int socket, ConnectionKind kind);

/* Sends what the socket will still take, and closes it. Accepts NULL. */
void connection_destroy(Connection *connection);

/* Queues a byte from the guest, who never waits: a peer that falls a megabyte behind is cut off. */
void connection_put(Connection *connection, uint8_t byte);

/* Sends what is queued, and reads more if the guest has taken all that came before. */
void connection_transfer(Connection *connection);

/* The next byte for the guest, if there is one. It stays next until connection_advance(). */
bool connection_peek(const Connection *connection, uint8_t *byte);
void connection_advance(Connection *connection);

/* Whether the peer has gone, or was cut off. */
bool connection_has_ended(const Connection *connection);

/* Asks to be woken when connection_transfer() could do something. */
void connection_watch(const Connection *connection, Poller *poller);

#endif
