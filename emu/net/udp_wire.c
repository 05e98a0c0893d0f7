#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "emu/host/socket.h"
#include "emu/net/ethernet_back_end.h"

/* So that a flood cannot keep the machine from running. */
enum { FRAMES_AT_A_TIME = 16 };

typedef struct UdpWire {
    int socket;
    FrameSink sink;
} UdpWire;

/* A frame that the peer is not there to hear is lost, as on a cable. */
static void send_frame(void *context, const uint8_t *frame, size_t size)
{
    const UdpWire *wire = context;
    size_t sent;
    /* The failure may be the news of an earlier frame, which must not cost this one. */
    if (host_socket_send(wire->socket, frame, size, &sent) == TRANSFER_FAILED) {
        host_socket_send(wire->socket, frame, size, &sent);
    }
}

static void watch(void *context, Poller *poller)
{
    const UdpWire *wire = context;
    poller_add(poller, wire->socket, READY_TO_READ);
}

static void service(void *context)
{
    const UdpWire *wire = context;
    for (int i = 0; i < FRAMES_AT_A_TIME; i++) {
        /* One byte more shows a datagram that is too long to be a frame. */
        uint8_t frame[ETHERNET_FRAME_LIMIT + 1];
        size_t size = 0;
        host_socket_receive(wire->socket, frame, sizeof frame, &size);
        if (size == 0) {
            return;
        }
        wire->sink.take(wire->sink.context, frame, size);
    }
}

static void close_wire(void *context)
{
    UdpWire *wire = context;
    host_file_close(wire->socket);
    free(wire);
}

bool udp_wire_open(EthernetBackEnd *back_end, const NetworkSpec *spec, FrameSink sink, Error *error)
{
    UdpWire *wire = malloc(sizeof *wire);
    if (wire == NULL) {
        return fail(error, "out of memory");
    }
    wire->sink = sink;
    wire->socket =
        host_socket_datagrams(loopback_port(spec->local_port), loopback_port(spec->peer_port));
    if (wire->socket < 0) {
        fail(error, "cannot use UDP port %u of 127.0.0.1: %s; choose another", spec->local_port,
             strerror(errno));
        free(wire);
        return false;
    }
    *back_end = (EthernetBackEnd){.context = wire,
                                  .send = send_frame,
                                  .watch = watch,
                                  .service = service,
                                  .close = close_wire};
    return true;
}
