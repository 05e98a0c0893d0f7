/* One end of a telnet connection (RFC 854), between a socket's bytes and a terminal line's. */
#ifndef EMU_NET_TELNET_PROTOCOL_H
#define EMU_NET_TELNET_PROTOCOL_H

#include <stddef.h>
#include <stdint.h>

#include "emu/base/error.h"

typedef struct TelnetProtocol TelnetProtocol;

typedef struct TelnetSinks {
    void *context;
    void (*to_peer)(void *context, const void *bytes, size_t size);
    void (*to_guest)(void *context, uint8_t byte); /* at most once for each byte received */
} TelnetSinks;

/* False if this build has no telnet. */
bool telnet_protocol_is_built(Error *error);

/*
 * Sends the opening offers. The end that answers a call offers to echo, since the guest does;
 * the end that made it asks for binary mode. NULL if the host has no room.
 */
TelnetProtocol *telnet_protocol_create(bool made_the_call, TelnetSinks sinks);

/* Accepts NULL. */
void telnet_protocol_destroy(TelnetProtocol *protocol);

/* Takes bytes from the peer. With `commands_only`, as before a Synch, their text is dropped. */
void telnet_protocol_receive(TelnetProtocol *protocol, const uint8_t *bytes, size_t size,
                             bool commands_only);

/* Sends a byte from the guest: as it is in binary mode, and else without parity or fill. */
void telnet_protocol_send(TelnetProtocol *protocol, uint8_t byte);

#endif
