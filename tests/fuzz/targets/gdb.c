/*
 * What a caller sends to the GDB stub. Each line is framed as a packet, unless it starts with !,
 * when it goes as it is. All that the stub sends must be acknowledgements and sound packets.
 */
#include <string.h>

#include "emu/gdb/packet.h"
#include "emu/gdb/stub.h"
#include "tests/fuzz/small_machine.h"

enum { MOST_LINES = 64, MOST_SLICES = 4 };

static void check_output(GdbStub *stub)
{
    Buffer *output = stub_output(stub);
    PacketDecoder decoder = {0};
    for (size_t i = 0; i < output->size; i++) {
        const uint8_t byte = output->bytes[i];
        REQUIRE(decoder.part != PART_BETWEEN || byte == '+' || byte == '-' || byte == '$');
        REQUIRE(packet_decode(&decoder, byte) != PACKET_DAMAGED);
    }
    REQUIRE(decoder.part == PART_BETWEEN);
    output->size = 0;
}

static void send_line(GdbStub *stub, const uint8_t *line, size_t length)
{
    Buffer data = {0};
    Buffer packet = {0};
    const bool is_raw = length != 0 && line[0] == '!';
    buffer_add(&data, line + is_raw, length - is_raw);
    packet_encode(&packet, &data);
    const Buffer *sent = is_raw ? &data : &packet;
    if (!stub_receive(stub, sent->bytes, sent->size)) {
        stub_disconnect(stub);
        stub_connect(stub);
    }
    for (int i = 0; i < MOST_SLICES; i++) {
        stub_work(stub);
    }
    check_output(stub);
    buffer_release(&data);
    buffer_release(&packet);
}

static void run(const uint8_t *bytes, size_t size)
{
    Session *session = small_machine_create((const char *const[]){"--limit=0.002", NULL});
    GdbStub *stub = stub_create(session, &(MonitorConfig){.restricted = true});
    REQUIRE(stub != NULL);
    stub_connect(stub);
    for (int count = 0; size != 0 && count < MOST_LINES && stub_state(stub) != STUB_ENDED;
         count++) {
        const uint8_t *end = memchr(bytes, '\n', size);
        const size_t length = end != NULL ? (size_t)(end - bytes) : size;
        send_line(stub, bytes, length);
        bytes += length + (end != NULL);
        size -= length + (end != NULL);
    }
    stub_disconnect(stub);
    stub_destroy(stub);
    session_finish(session);
    session_destroy(session);
}

static void make_seeds(Seeds *seeds)
{
    seed_texts(
        seeds,
        (const char *const[]){
            "qSupported:swbreak+\n!-\nQStartNoAckMode\nHg0\n?",
            "qfThreadInfo\nqsThreadInfo\nqC\ng\nD",
            "m200,10\nM1000,2:abcd\nX1000,2:}#\npf\nP0=01000000\nqThreadExtraInfo,186a1\nT1\nk",
            "s\nvCont;s:186a1;c\nZ0,200,1\nZ2,1000,4\nbs\nbc\nz0,200,1\nvCont;C02\n!\003\nc",
            "qRcmd,73746570\nqRcmd,63\n!\003\nqRcmd,70726f6772616d2078\nqstarvax.Files:sh\n!$g#00",
            NULL});
}

const Target gdb_target = {
    .name = "gdb", .prepare = small_machine_prepare, .run = run, .make_seeds = make_seeds};
