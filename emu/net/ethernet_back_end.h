/* What is at the other end of the Ethernet. No call ever blocks. */
#ifndef EMU_NET_ETHERNET_BACK_END_H
#define EMU_NET_ETHERNET_BACK_END_H

#include "emu/host/poller.h"
#include "emu/net/network_spec.h"

enum { ETHERNET_HEADER_SIZE = 14, ETHERNET_FRAME_LIMIT = 1514 };

/* Takes a frame for the guest, from within `send` or `service`. */
typedef struct FrameSink {
    void *context;
    void (*take)(void *context, const uint8_t *frame, size_t size);
} FrameSink;

typedef struct EthernetBackEnd {
    void *context;
    void (*send)(void *context, const uint8_t *frame, size_t size);
    void (*watch)(void *context, Poller *poller); /* adds what would give `service` work */
    void (*service)(void *context);
    void (*close)(void *context);
} EthernetBackEnd;

/* A private network behind a gateway in this process. On failure nothing is left open. */
bool user_network_open(EthernetBackEnd *back_end, const NetworkSpec *spec, FrameSink sink,
                       Error *error);

/* Another emulator on the loopback address, with one frame in each datagram. */
bool udp_wire_open(EthernetBackEnd *back_end, const NetworkSpec *spec, FrameSink sink,
                   Error *error);

#endif
