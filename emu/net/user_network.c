/* The private network 10.0.2.0/24, whose gateway is libslirp. */
#include <errno.h>
#include <libslirp.h>
#include <stdlib.h>
#include <string.h>

#include "emu/host/clock.h"
#include "emu/host/socket.h"
#include "emu/net/ethernet_back_end.h"

#define NETWORK_ADDRESS 0x0A000200U
#define NETWORK_MASK 0xFFFFFF00U

enum { GATEWAY = 2, NAME_SERVER = 3, GUEST = 15 };
enum { TYPE_OFFSET = 12, TYPE_IP = 0x0800, TYPE_ARP = 0x0806 };
enum { CONFIG_VERSION = 1 };

typedef struct UserNetwork {
    Slirp *slirp;
    FrameSink sink;
} UserNetwork;

static struct in_addr address_of(uint32_t address)
{
    return (struct in_addr){.s_addr = htonl(address)};
}

/* What libslirp calls */

static ssize_t pass_to_guest(const void *frame, size_t size, void *context)
{
    const UserNetwork *network = context;
    network->sink.take(network->sink.context, frame, size);
    return (ssize_t)size;
}

static void ignore_complaint(const char *message, void *context)
{
    (void)message;
    (void)context;
}

static int64_t read_clock(void *context)
{
    (void)context;
    return (int64_t)host_now();
}

/* Every wait asks afresh for the descriptors, so news of them is not needed. */
static void ignore_descriptor(int descriptor, void *context)
{
    (void)descriptor;
    (void)context;
}

static void ignore_notice(void *context)
{
    (void)context;
}

/* The descriptor serves as its own index. */
static int add_descriptor(int descriptor, int events, void *poller)
{
    const unsigned wanted = (events & SLIRP_POLL_IN ? READY_TO_READ : 0U) |
                            (events & SLIRP_POLL_OUT ? READY_TO_WRITE : 0U);
    if (wanted != 0) {
        poller_add(poller, descriptor, wanted);
    }
    return descriptor;
}

static int events_found(int descriptor, void *poller)
{
    const unsigned found = poller_found(poller, descriptor);
    return (found & READY_TO_READ ? SLIRP_POLL_IN : 0) |
           (found & READY_TO_WRITE ? SLIRP_POLL_OUT : 0);
}

/* The back end */

/* The library knows other protocols too, which no guest here needs. */
static void send_frame(void *context, const uint8_t *frame, size_t size)
{
    const UserNetwork *network = context;
    const int type = frame[TYPE_OFFSET] << 8 | frame[TYPE_OFFSET + 1];
    if (type == TYPE_IP || type == TYPE_ARP) {
        slirp_input(network->slirp, frame, (int)size);
    }
}

/* The machine is served many times a second, which is often enough for the library's timers. */
static void watch(void *context, Poller *poller)
{
    const UserNetwork *network = context;
    uint32_t timeout = UINT32_MAX;
    slirp_pollfds_fill(network->slirp, &timeout, add_descriptor, poller);
}

static void service(void *context)
{
    const UserNetwork *network = context;
    Poller poller;
    poller.count = 0;
    watch(context, &poller);
    poller_wait(&poller, 0);
    slirp_pollfds_poll(network->slirp, 0, events_found, &poller);
}

static void close_network(void *context)
{
    UserNetwork *network = context;
    slirp_cleanup(network->slirp);
    free(network);
}

static bool add_forwards(Slirp *slirp, const NetworkSpec *spec, Error *error)
{
    for (size_t i = 0; i < spec->forward_count; i++) {
        const PortForward *forward = &spec->forwards[i];
        if (slirp_add_hostfwd(slirp, forward->is_udp, address_of(LOOPBACK_ADDRESS),
                              forward->host_port, address_of(NETWORK_ADDRESS | GUEST),
                              forward->guest_port) != 0) {
            return fail(error, "cannot listen on 127.0.0.1 port %u: %s; choose another port",
                        forward->host_port, strerror(errno));
        }
    }
    return true;
}

bool user_network_open(EthernetBackEnd *back_end, const NetworkSpec *spec, FrameSink sink,
                       Error *error)
{
    /* Its only timer is IPv6's, which is off. */
    static const SlirpCb callbacks = {
        .send_packet = pass_to_guest,
        .guest_error = ignore_complaint,
        .clock_get_ns = read_clock,
        .register_poll_fd = ignore_descriptor,
        .unregister_poll_fd = ignore_descriptor,
        .notify = ignore_notice,
    };
    const SlirpConfig config = {
        .version = CONFIG_VERSION,
        .restricted = !spec->outbound,
        .disable_host_loopback = !spec->outbound,
        .in_enabled = true,
        .vnetwork = address_of(NETWORK_ADDRESS),
        .vnetmask = address_of(NETWORK_MASK),
        .vhost = address_of(NETWORK_ADDRESS | GATEWAY),
        .vnameserver = address_of(NETWORK_ADDRESS | NAME_SERVER),
        .vdhcp_start = address_of(NETWORK_ADDRESS | GUEST),
    };
    UserNetwork *network = calloc(1, sizeof *network);
    if (network != NULL) {
        network->sink = sink;
        network->slirp = slirp_new(&config, &callbacks, network);
    }
    if (network == NULL || network->slirp == NULL) {
        free(network);
        return fail(error, "libslirp could not start");
    }
    if (!add_forwards(network->slirp, spec, error)) {
        close_network(network);
        return false;
    }
    *back_end = (EthernetBackEnd){.context = network,
                                  .send = send_frame,
                                  .watch = watch,
                                  .service = service,
                                  .close = close_network};
    return true;
}
