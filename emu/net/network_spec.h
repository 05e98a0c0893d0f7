/* What --net asks for. */
#ifndef EMU_NET_NETWORK_SPEC_H
#define EMU_NET_NETWORK_SPEC_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "emu/base/error.h"

enum { FORWARD_LIMIT = 32, MAC_SIZE = 6 };

typedef enum NetworkKind { NETWORK_USER, NETWORK_UDP } NetworkKind;

/* A port on the host's loopback address that leads to one of the guest's. */
typedef struct PortForward {
    uint16_t host_port;
    uint16_t guest_port;
    bool is_udp;
} PortForward;

typedef struct NetworkSpec {
    NetworkKind kind;
    bool has_mac;
    uint8_t mac[MAC_SIZE];

    /* NETWORK_USER */
    PortForward forwards[FORWARD_LIMIT];
    size_t forward_count;
    bool outbound;

    /* NETWORK_UDP */
    uint16_t local_port;
    uint16_t peer_port;
} NetworkSpec;

/*
 * Parses user[,forward=HOSTPORT:GUESTPORT[/udp]]...[,outbound] or udp=LOCALPORT:PEERPORT, either
 * with [,mac=ADDRESS]. On failure `error` has the cause and the cure.
 */
bool network_parse(const char *text, NetworkSpec *spec, Error *error);

#endif
