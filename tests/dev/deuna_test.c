/* The DEUNA, and the host's end of its Ethernet. Nothing here is sent beyond the loopback address.
 */
#include <stdio.h>

#include "emu/host/socket.h"
#include "emu/net/network.h"
#include "tests/dev/rig.h"

enum { PCSR0 = 0774510, BLOCK = 0x100, FORMAT = 0x110, SENDING = 0x200, RECEIVING = 0x300 };
enum { BUFFERS = 0x1000, BUFFER_SIZE = 0x800, RING_LENGTH = 4, PATIENCE = 2000 };
enum { RCBI = 0x400, DNI = 0x800, TXI = 0x1000, RXI = 0x2000, PCEI = 0x4000, CAUSES = 0xFF00 };
enum { END = 0x100, START = 0x200, MATCH = 0x2000, ERROR = 0x4000, OWNED = 0x8000, PAD = 0x1000 };

#define OWN_ADDRESS "\x08\x00\x2b\x07\x80\x01"
#define EVERYONE "\xff\xff\xff\xff\xff\xff"

static uint8_t sent[1514];
static size_t sent_size;

static void note_frame(void *context, const uint8_t *bytes, size_t size)
{
    (void)context;
    memcpy(sent, bytes, size);
    sent_size = size;
}

static uint32_t take_causes(void)
{
    const uint32_t causes = io_read(UNIBUS(PCSR0)) & CAUSES;
    io_write(UNIBUS(PCSR0), causes);
    return causes;
}

static uint32_t command(uint32_t code)
{
    take_causes();
    io_write(UNIBUS(PCSR0), code);
    return take_causes();
}

static uint32_t function(uint32_t code, uint32_t parameter)
{
    set_memory(BLOCK, 2, code);
    set_memory(BLOCK + 2, 4, parameter);
    return command(2);
}

static void give_buffer(uint32_t entry, uint32_t address, uint32_t size, uint32_t flags)
{
    set_memory(entry, 2, size);
    set_memory(entry + 2, 2, address);
    set_memory(entry + 4, 4, OWNED | flags);
}

static void bring_up(void)
{
    map_unibus();
    io_write(UNIBUS(PCSR0 + 4), BLOCK);
    ck_assert_uint_eq(command(1), DNI);
    for (uint32_t ring = 0; ring < 2; ring++) {
        set_memory(FORMAT + 6 * ring, 4, (ring == 0 ? SENDING : RECEIVING) | 4 << 24);
        set_memory(FORMAT + 6 * ring + 4, 2, RING_LENGTH);
    }
    ck_assert_uint_eq(function(9, FORMAT), DNI);
    ck_assert_uint_eq(function(13, PAD), DNI);
    ck_assert_uint_eq(command(4), DNI);
}

static void start_alone(void)
{
    plug_in("xu0");
    hardware_connect_output(machine->hardware, "xu0", (DeviceOutput){.write = note_frame});
    bring_up();
}

/* Through entry `number` of the ring, which must be the next. */
static void send_frame(uint32_t number, const void *frame, uint32_t size)
{
    memcpy(memory_at(BUFFERS), frame, size);
    give_buffer(SENDING + 8 * number, BUFFERS, size, START | END);
    command(8);
    settle();
}

static void arrive(const char *destination, uint32_t size)
{
    uint8_t frame[INPUT_PAYLOAD_LIMIT] = {0};
    memcpy(frame, destination, 6);
    ck_assert(machine_deliver(
        machine, &(Input){.kind = INPUT_FRAME, .payload = frame, .payload_size = size}));
    settle();
}

START_TEST(a_frame_is_gathered_padded_and_given_its_source)
{
    start_alone();
    memcpy(memory_at(BUFFERS), EVERYONE "sourceTT", 14);
    memcpy(memory_at(BUFFERS + 0x100), "data", 4);
    give_buffer(SENDING, BUFFERS, 14, START);
    give_buffer(SENDING + 8, BUFFERS + 0x100, 4, END);
    command(8);
    settle();
    ck_assert_uint_eq(sent_size, 60);
    ck_assert_mem_eq(sent, EVERYONE OWN_ADDRESS "TTdata\0", 19);
    ck_assert_uint_eq(get_memory(SENDING + 4, 4), START);
    ck_assert_uint_eq(get_memory(SENDING + 12, 4), END | MATCH);
    ck_assert_uint_eq(take_causes(), TXI);
    ck_assert(!hardware_is_busy(machine->hardware));
}
END_TEST

START_TEST(a_frame_that_is_too_long_is_not_sent)
{
    static const uint8_t giant[1515];
    start_alone();
    send_frame(0, giant, sizeof giant);
    ck_assert_uint_eq(sent_size, 0);
    ck_assert_uint_eq(get_memory(SENDING + 4, 4), 0x80000000 | ERROR | START | END);
}
END_TEST

START_TEST(a_frame_arrives_across_buffers_with_its_check_sequence)
{
    start_alone();
    give_buffer(RECEIVING, BUFFERS, 40, 0);
    give_buffer(RECEIVING + 8, BUFFERS + 40, 100, 0);
    arrive(EVERYONE, 14);
    ck_assert_uint_eq(take_causes(), RXI);
    ck_assert_uint_eq(get_memory(RECEIVING + 4, 4), START);
    ck_assert_uint_eq(get_memory(RECEIVING + 12, 4), 64 << 16 | END);
    ck_assert_uint_eq(get_memory(BUFFERS + 60, 4), 0x42C0941F);
    arrive(OWN_ADDRESS, 100);
    ck_assert_uint_eq(take_causes(), RCBI);
}
END_TEST

START_TEST(only_frames_for_this_station_arrive)
{
    static const char group[] = "\xab\0\0\4\0\0";
    start_alone();
    give_buffer(RECEIVING, BUFFERS, BUFFER_SIZE, 0);
    arrive("\x08\x00\x2b\x07\x80\x02", 100);
    arrive(group, 100);
    arrive(OWN_ADDRESS, 1515);
    arrive(OWN_ADDRESS, 13);
    ck_assert_uint_eq(take_causes(), 0);
    memcpy(memory_at(FORMAT), group, 6);
    ck_assert_uint_eq(function(7, FORMAT | 11 << 24), PCEI);
    ck_assert_uint_eq(function(7, FORMAT | 1 << 24), DNI);
    arrive(group, 100);
    ck_assert_uint_eq(take_causes(), RXI);
}
END_TEST

START_TEST(a_cause_that_is_left_set_interrupts_again)
{
    start_alone();
    io_write(UNIBUS(PCSR0), 0100);
    ck_assert_uint_eq(take_unibus_interrupt(), 0120);
    arrive(EVERYONE, 60);
    ck_assert_uint_eq(take_unibus_interrupt(), 0120);
    io_write(UNIBUS(PCSR0), DNI | 0100);
    ck_assert_uint_eq(take_unibus_interrupt(), 0120);
    io_write(UNIBUS(PCSR0), RCBI | 0100);
    ck_assert_uint_eq(take_unibus_interrupt(), 0);
}
END_TEST

static const char *const wrong_specs[][2] = {
    {"", "choose user"},
    {"tap0", "no interface or tap"},
    {"users", "choose user"},
    {"user,", "is no setting"},
    {"user,outbounds", "\"outbounds\" is no setting"},
    {"user,forward=23", "HOSTPORT:GUESTPORT"},
    {"user,forward=0:23", "HOSTPORT:GUESTPORT"},
    {"user,forward=65559:23", "HOSTPORT:GUESTPORT"},
    {"user,forward=1:2x", "HOSTPORT:GUESTPORT"},
    {"user,mac=09:00:2b:01:02:03", "the first is even"},
    {"user,mac=08:00:2b:01:02", "six bytes"},
    {"udp=5:5", "two different ports"},
    {"udp=5:6,outbound", "use mac="},
};

START_TEST(a_wrong_network_is_explained)
{
    NetworkSpec spec;
    Error error;
    ck_assert(!network_parse(wrong_specs[_i][0], &spec, &error));
    ck_assert_contains(error.message, wrong_specs[_i][1]);
}
END_TEST

static Network *connect_to(const char *text, Error *error)
{
    NetworkSpec spec;
    ck_assert(network_parse(text, &spec, error));
    return network_create(machine, &spec, error);
}

/* Returns the next frame that reaches the guest, through entry `number` of the ring. */
static const uint8_t *wait_for_frame(Network *network, uint32_t number)
{
    const uint32_t entry = RECEIVING + 8 * number;
    give_buffer(entry, BUFFERS + BUFFER_SIZE, BUFFER_SIZE, 0);
    for (int turns = 0; get_memory(entry + 4, 2) & OWNED; turns++) {
        ck_assert_int_lt(turns, PATIENCE);
        Poller poller = {0};
        network_watch(network, &poller);
        poller_wait(&poller, 5000000);
        network_service(network);
        settle();
    }
    return memory_at(BUFFERS + BUFFER_SIZE);
}

/* The ports that are free for TCP are most likely free for UDP too. */
static uint16_t free_port(int *holder)
{
    Endpoint local = loopback_port(0);
    *holder = host_socket_listen(&local);
    ck_assert_int_ge(*holder, 0);
    return local.port;
}

START_TEST(the_wire_carries_a_frame_to_a_datagram_unless_muted)
{
    int holders[2];
    const uint16_t near = free_port(&holders[0]);
    const uint16_t far = free_port(&holders[1]);
    const int peer = host_socket_datagrams(loopback_port(far), loopback_port(near));
    char text[64];
    Error error;
    snprintf(text, sizeof text, "udp=%u:%u", near, far);
    Network *network = connect_to(text, &error);
    ck_assert_msg(network != NULL, "%s", error.message);
    bring_up();
    network_mute(network, true);
    send_frame(0, EVERYONE "sourceTTpast", 18);
    network_mute(network, false);
    send_frame(1, EVERYONE "sourceTTlive", 18);

    uint8_t frame[100];
    size_t size = 0;
    ck_assert(host_wait_for(peer, READY_TO_READ, UINT64_C(10000000000)));
    host_socket_receive(peer, frame, sizeof frame, &size);
    ck_assert_uint_eq(size, 60);
    ck_assert_mem_eq(frame + 14, "live", 4);
    ck_assert_int_eq(frame[10] << 8 | frame[11], near);
    host_socket_send(peer, frame, 20, &size);
    ck_assert_mem_eq(wait_for_frame(network, 0), frame, 60);
    network_destroy(network);
}
END_TEST

static void add_checksum(uint8_t *field, const uint8_t *bytes, size_t size, uint32_t sum)
{
    for (size_t i = 0; i < size; i++) {
        sum += (uint32_t)bytes[i] << (i % 2 == 0 ? 8 : 0);
    }
    sum = ~((sum - 1) % 0xFFFF + 1);
    field[0] = (uint8_t)(sum >> 8);
    field[1] = (uint8_t)sum;
}

/* Calls a port of the gateway, which stands for the host's loopback address. */
static void send_syn(uint32_t number, uint16_t port)
{
    uint8_t frame[54] = EVERYONE OWN_ADDRESS "\x08\x00"
                                             "\x45\0\0\x28\0\1\0\0\x40\6\0\0\x0a\0\2\x0f\x0a\0\2\2"
                                             "\4\0\0\0\0\0\0\1\0\0\0\0\x50\2\x10";
    frame[36] = (uint8_t)(port >> 8);
    frame[37] = (uint8_t)port;
    add_checksum(frame + 24, frame + 14, 20, 0);
    add_checksum(frame + 50, frame + 26, 28, 6 + 20);
    send_frame(number, frame, sizeof frame);
}

START_TEST(without_outbound_the_gateway_answers_but_refuses_calls)
{
    Error error;
    Network *network = connect_to("user", &error);
    if (network == NULL) {
        ck_assert_contains(error.message, "without libslirp");
        return;
    }
    bring_up();
    send_frame(0,
               EVERYONE OWN_ADDRESS "\x08\x06\0\1\x08\0\6\4\0\1" OWN_ADDRESS
                                    "\x0a\0\2\x0f\0\0\0\0\0\0\x0a\0\2\2",
               42);
    ck_assert_mem_eq(wait_for_frame(network, 0) + 28, "\x0a\0\2\2", 4);

    enum { TCP_FLAGS = 47, TCP_RESET = 4 };
    int listener;
    send_syn(1, free_port(&listener));
    ck_assert(wait_for_frame(network, 1)[TCP_FLAGS] & TCP_RESET);
    ck_assert_int_lt(host_socket_accept(listener), 0);
    network_destroy(network);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, rig_start, rig_stop);
    tcase_add_test(tests, a_frame_is_gathered_padded_and_given_its_source);
    tcase_add_test(tests, a_frame_that_is_too_long_is_not_sent);
    tcase_add_test(tests, a_frame_arrives_across_buffers_with_its_check_sequence);
    tcase_add_test(tests, only_frames_for_this_station_arrive);
    tcase_add_test(tests, a_cause_that_is_left_set_interrupts_again);
    tcase_add_loop_test(tests, a_wrong_network_is_explained, 0,
                        sizeof wrong_specs / sizeof wrong_specs[0]);
    tcase_add_test(tests, the_wire_carries_a_frame_to_a_datagram_unless_muted);
    tcase_add_test(tests, without_outbound_the_gateway_answers_but_refuses_calls);
}
