#include "emu/net/network.h"

#include <stdlib.h>
#include <string.h>

#include "emu/dev/hardware.h"
#include "emu/net/ethernet_back_end.h"

/* Frames beyond these are lost, as they are at a busy station. */
enum { WAITING_LIMIT = 64 };

typedef struct WaitingFrame {
    uint32_t size;
    uint8_t bytes[ETHERNET_FRAME_LIMIT];
} WaitingFrame;

struct Network {
    Machine *machine;
    EthernetBackEnd back_end;
    bool muted;
    size_t first;
    size_t count;
    WaitingFrame waiting[WAITING_LIMIT];
};

static void take_frame(void *context, const uint8_t *bytes, size_t size)
{
    Network *network = context;
    if (network->count < WAITING_LIMIT && size >= ETHERNET_HEADER_SIZE &&
        size <= ETHERNET_FRAME_LIMIT) {
        WaitingFrame *frame =
            &network->waiting[(network->first + network->count++) % WAITING_LIMIT];
        frame->size = (uint32_t)size;
        memcpy(frame->bytes, bytes, size);
    }
}

static void send_frame(void *context, const uint8_t *bytes, size_t size)
{
    const Network *network = context;
    if (!network->muted) {
        network->back_end.send(network->back_end.context, bytes, size);
    }
}

static bool has_controller(const Machine *machine)
{
    const Component *controller = machine_find_component(machine, ETHERNET_DEVICE);
    return controller != NULL && hardware_is_present(controller);
}

/* Two machines on one wire need different addresses, and their ports are different. */
static void set_address(Machine *machine, const NetworkSpec *spec)
{
    const Component *controller = machine_find_component(machine, ETHERNET_DEVICE);
    const StateField *in_rom = component_find_field(controller, "default_address");
    const StateField *in_use = component_find_field(controller, "address");
    for (size_t i = 0; i < MAC_SIZE; i++) {
        uint64_t byte = spec->has_mac ? spec->mac[i] : component_get(controller, in_rom, i);
        if (!spec->has_mac && spec->kind == NETWORK_UDP &&
            i >= MAC_SIZE - sizeof spec->local_port) {
            byte = (uint8_t)(spec->local_port >> 8 * (MAC_SIZE - 1 - i));
        }
        component_set(controller, in_rom, i, byte);
        component_set(controller, in_use, i, byte);
    }
}

Network *network_create(Machine *machine, const NetworkSpec *spec, Error *error)
{
    Network *network = calloc(1, sizeof *network);
    if (network == NULL) {
        fail(error, "out of memory");
        return NULL;
    }
    network->machine = machine;
    const FrameSink sink = {.context = network, .take = take_frame};
    if (!(spec->kind == NETWORK_UDP ? udp_wire_open : user_network_open)(&network->back_end, spec,
                                                                         sink, error)) {
        free(network);
        return NULL;
    }
    if (!has_controller(machine)) {
        if (!hardware_plug_in(machine->hardware, ETHERNET_DEVICE, error)) {
            network_destroy(network);
            return NULL;
        }
        set_address(machine, spec);
    }
    hardware_connect_output(machine->hardware, ETHERNET_DEVICE,
                            (DeviceOutput){.context = network, .write = send_frame});
    return network;
}

void network_destroy(Network *network)
{
    if (network == NULL) {
        return;
    }
    hardware_connect_output(network->machine->hardware, ETHERNET_DEVICE, (DeviceOutput){0});
    network->back_end.close(network->back_end.context);
    free(network);
}

void network_watch(const Network *network, Poller *poller)
{
    network->back_end.watch(network->back_end.context, poller);
}

void network_service(Network *network)
{
    network->back_end.service(network->back_end.context);
    network_deliver(network);
}

void network_deliver(Network *network)
{
    /* A restore can take the controller away. */
    if (network->count != 0 && !has_controller(network->machine)) {
        network->count = 0;
    }
    for (; network->count != 0; network->count--) {
        const WaitingFrame *frame = &network->waiting[network->first];
        const Input input = {
            .kind = INPUT_FRAME, .payload = frame->bytes, .payload_size = frame->size};
        if (!machine_deliver(network->machine, &input)) {
            return;
        }
        network->first = (network->first + 1) % WAITING_LIMIT;
    }
}

bool network_has_frames(const Network *network)
{
    return network->count != 0;
}

void network_mute(Network *network, bool muted)
{
    network->muted = muted;
}
