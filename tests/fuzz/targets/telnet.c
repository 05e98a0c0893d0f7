/*
 * A caller's bytes, through a socket pair, to the DZ11's first line. However they are cut into
 * pieces, the guest must get the same text, and the caller the same answers.
 */
#include <string.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <unistd.h>

#include "emu/dev/hardware.h"
#include "emu/net/telnet.h"
#include "tests/fuzz/target.h"

enum { LONGEST_INPUT = 4096, MOST_PIECES = 8 };

typedef struct Call {
    uint8_t typed[LONGEST_INPUT];
    size_t typed_size;
    uint8_t answers[16 * LONGEST_INPUT];
    size_t answers_size;
    uint32_t room; /* the line takes so many bytes, then refuses one */
    uint32_t taken;
    bool has_refused;
    InputReceiver *devices; /* which get all but the bytes */
} Call;

static Machine *machine; /* nothing in it outlasts a call */

static void prepare(void)
{
    machine = machine_create(&(MachineConfig){.memory_size = MEMORY_MINIMUM}, &(Error){{0}});
    REQUIRE(machine != NULL && hardware_add_lines(machine->hardware, 8, &(Error){{0}}));
}

static bool receive(void *context, const Input *input)
{
    Call *call = context;
    if (input->kind != INPUT_LINE_BYTE) {
        const InputReceiver *device = call->devices;
        while (device != NULL && !device->receive(device->context, input)) {
            device = device->next;
        }
        return device != NULL;
    }
    call->has_refused = call->taken++ == call->room;
    if (call->has_refused) {
        call->taken = 0;
        return false;
    }
    REQUIRE(input->unit == 0 && input->value <= UINT8_MAX && call->typed_size < LONGEST_INPUT);
    call->typed[call->typed_size++] = (uint8_t)input->value;
    return true;
}

static void exchange(Telnet *telnet, int socket, Call *call)
{
    for (int unread = 1; unread != 0 || call->has_refused;) {
        const size_t before = call->typed_size;
        telnet_service(telnet);
        const ssize_t size = read(socket, call->answers + call->answers_size,
                                  sizeof call->answers - call->answers_size);
        call->answers_size += size > 0 ? (size_t)size : 0;
        REQUIRE(ioctl(socket, TIOCOUTQ, &unread) == 0);
        unread |= call->typed_size != before;
    }
}

static void make_call(Bytes input, size_t piece_size, Call *call)
{
    int sockets[2];
    Error error;
    call->devices = machine->receivers;
    machine->receivers = &(InputReceiver){.receive = receive, .context = call};
    Telnet *telnet = telnet_create_unreachable(machine, &error);
    REQUIRE(telnet != NULL && socketpair(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK, 0, sockets) == 0);
    telnet_answer(telnet, sockets[0]);
    for (size_t pieces = 1; input.left != 0; pieces++) {
        uint8_t piece[LONGEST_INPUT];
        const size_t size =
            piece_size < input.left && pieces < MOST_PIECES ? piece_size : input.left;
        take_bytes(&input, piece, size);
        REQUIRE(write(sockets[1], piece, size) == (ssize_t)size);
        exchange(telnet, sockets[1], call);
        REQUIRE(hardware_line_has_carrier(machine->hardware, 0));
    }
    close(sockets[1]);
    telnet_service(telnet);
    REQUIRE(!hardware_line_has_carrier(machine->hardware, 0));
    telnet_destroy(telnet);
    machine->receivers = call->devices;
}

static void run(const uint8_t *bytes, size_t size)
{
    Bytes input = {bytes, size < LONGEST_INPUT ? size : LONGEST_INPUT};
    const size_t piece_size = take_number(&input, 1) + 1;
    Call whole = {.room = UINT32_MAX};
    Call cut = {.room = 16 + take_number(&input, 1)};
    make_call(input, LONGEST_INPUT, &whole);
    make_call(input, piece_size, &cut);
    REQUIRE(whole.typed_size == cut.typed_size && whole.answers_size == cut.answers_size);
    REQUIRE(memcmp(whole.typed, cut.typed, whole.typed_size) == 0);
    REQUIRE(memcmp(whole.answers, cut.answers, whole.answers_size) == 0);
    if (memchr(input.next, UINT8_MAX, input.left) == NULL &&
        memchr(input.next, '\r', input.left) == NULL) {
        REQUIRE(whole.typed_size == input.left && memcmp(whole.typed, input.next, input.left) == 0);
    }
}

static void make_seeds(Seeds *seeds)
{
    seed_texts(seeds,
               (const char *const[]){"\2\1\377\375\1\377\375\3\377\373\030root\r\n",
                                     "\1\1\377\372\030\1vt\377\377\377\360a\377\377\r",
                                     "\3\3\377\372V\377\360\377\364\377\366\377\376\1", NULL});
}

const Target telnet_target = {
    .name = "telnet", .prepare = prepare, .run = run, .make_seeds = make_seeds};
