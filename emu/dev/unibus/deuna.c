#include "emu/dev/unibus/deuna.h"

#include <string.h>

enum { PCSR0, PCSR1, PCSR2, PCSR3, PCSR_COUNT, DEUNA_ADDRESS = 0774510, DEUNA_VECTOR = 0120 };
enum {
    PCSR0_COMMAND = 0x000F,
    PCSR0_RSET = 0x0020,
    PCSR0_INTE = 0x0040,
    PCSR0_INTR = 0x0080,
    PCSR0_CAUSES = 0xFF00,
};
enum { STATE_READY = 2, STATE_RUNNING = 3, POINTER_MASK = 0x3FFFE };
enum {
    COMMAND_NONE = 0,
    COMMAND_GET_CONTROL_BLOCK = 1,
    COMMAND_RUN_FUNCTION = 2,
    COMMAND_SELF_TEST = 3,
    COMMAND_START = 4,
    COMMAND_BOOT = 5,
    COMMAND_POLL = 8,
    COMMAND_STOP = 15,
};

/* NOLINTBEGIN(bugprone-macro-parentheses): offsetof takes no member in parentheses. */
#define RING_FIELDS(ring, name)                                                                    \
    STATE_BOUNDED(Deuna, ring.base, name "_ring", POINTER_MASK, "Unibus address of the ring"),     \
        STATE_FIELD(Deuna, ring.entry_words, name "_entry", "words in each descriptor"),           \
        STATE_FIELD(Deuna, ring.length, name "_length", "descriptors in the ring"),                \
        STATE_FIELD(Deuna, ring.next, name "_next", "the next descriptor")

#define COUNT_FIELDS(counts, name)                                                                 \
    STATE_FIELD(Deuna, counts.frames, name "_frames", "in all"),                                   \
        STATE_FIELD(Deuna, counts.multicast_frames, name "_multicasts", "frames to a group"),      \
        STATE_FIELD(Deuna, counts.bytes, name "_bytes", "of data"),                                \
        STATE_FIELD(Deuna, counts.multicast_bytes, name "_multicast_bytes", "of data to a group")
/* NOLINTEND(bugprone-macro-parentheses) */

static const StateField fields[] = {
    STATE_FIELD(Deuna, port.present, "present", "the guest can see the controller"),
    UNIBUS_DEVICE_FIELDS(Deuna),
    STATE_FIELD(Deuna, pcsr0, "pcsr0", "causes of an interrupt, its enable, and the command"),
    STATE_BOUNDED(Deuna, pointer, "pointer", POINTER_MASK, "PCSR2 and PCSR3"),
    STATE_BOUNDED(Deuna, control_block, "pcbb", POINTER_MASK, "address of the control block"),
    STATE_FIELD(Deuna, running, "running", "it sends and receives"),
    STATE_FIELD(Deuna, mode, "mode", "padding, chaining, loopback and what it receives"),
    STATE_FIELD(Deuna, status, "status", "extended status"),
    STATE_ARRAY(Deuna, default_station, "default_address", "the Ethernet address in its ROM"),
    STATE_ARRAY(Deuna, station, "address", "the Ethernet address in use"),
    STATE_ARRAY(Deuna, load_server, "load_server", "the address that it would boot from"),
    STATE_ARRAY(Deuna, multicasts, "multicasts", "groups that it listens to"),
    STATE_BOUNDED(Deuna, multicast_count, "multicast_count", DEUNA_MULTICAST_LIMIT, "how many"),
    RING_FIELDS(transmit_ring, "tx"),
    RING_FIELDS(receive_ring, "rx"),
    COUNT_FIELDS(sent, "tx"),
    COUNT_FIELDS(received, "rx"),
    STATE_FIELD(Deuna, lost, "lost", "frames that found no buffer"),
    STATE_FIELD(Deuna, counted_since, "counted_since", "the cycle at which the counts were zero"),
    STATE_ARRAY(Deuna, queue, "queue", "a ring of frames on their way in"),
    STATE_BOUNDED_ARRAY(Deuna, queue_sizes, "queue_sizes", LONGEST_FRAME, "of each"),
    STATE_BOUNDED(Deuna, queue_first, "queue_first", DEUNA_QUEUE_LENGTH - 1,
                  "where the ring starts"),
    STATE_BOUNDED(Deuna, queue_count, "queue_count", DEUNA_QUEUE_LENGTH, "frames in it"),
    STATE_FIELD(Deuna, transmitter.due, "tx_due", "when it next looks for a frame to send"),
    STATE_FIELD(Deuna, receiver.due, "rx_due", "when the next frame has arrived"),
    STATE_END,
};

/* A cause that a driver leaves set, as one that came while it read the others, interrupts again. */
void deuna_signal(Deuna *deuna, uint16_t causes)
{
    deuna->pcsr0 |= causes;
    unibus_request(&deuna->port, 0, (deuna->pcsr0 & PCSR0_INTE) && (deuna->pcsr0 & PCSR0_CAUSES));
}

static void forget_parameters(Deuna *deuna)
{
    static const uint8_t any_load_server[STATION_SIZE] = {0xAB, 0x00, 0x00, 0x01, 0x00, 0x00};
    deuna_stop(deuna);
    deuna_clear_counts(deuna);
    deuna->mode = deuna->status = 0;
    deuna->multicast_count = 0;
    deuna->transmit_ring = deuna->receive_ring = (DescriptorRing){0};
    memcpy(deuna->station, deuna->default_station, STATION_SIZE);
    memcpy(deuna->load_server, any_load_server, STATION_SIZE);
}

static void initialise(void *context)
{
    Deuna *deuna = context;
    forget_parameters(deuna);
    deuna->pointer = deuna->control_block = 0;
    deuna->pcsr0 = 0;
    deuna_signal(deuna, PCSR0_DNI);
}

/* False if the command fails. Those that are reserved do nothing. */
static bool run_command(Deuna *deuna, uint32_t command)
{
    switch (command) {
    case COMMAND_GET_CONTROL_BLOCK:
        deuna->control_block = deuna->pointer;
        return true;
    case COMMAND_RUN_FUNCTION:
        return deuna_run_function(deuna);
    case COMMAND_SELF_TEST:
        forget_parameters(deuna);
        return true;
    case COMMAND_START:
        if (!deuna->running) {
            deuna->transmit_ring.next = deuna->receive_ring.next = 0;
        }
        deuna->running = true;
        deuna_poll(deuna);
        return true;
    case COMMAND_POLL:
        deuna_poll(deuna);
        return true;
    case COMMAND_STOP:
        deuna_stop(deuna);
        return true;
    default:
        return command != COMMAND_BOOT;
    }
}

/* A write that changes the interrupt enable gives no command. */
static void write_control(Deuna *deuna, uint16_t value)
{
    const uint16_t command = value & PCSR0_COMMAND;
    if (value & PCSR0_RSET) {
        initialise(deuna);
    } else if ((value ^ deuna->pcsr0) & PCSR0_INTE) {
        deuna->pcsr0 ^= PCSR0_INTE;
        deuna_signal(deuna, PCSR0_DNI);
    } else if (command != COMMAND_NONE) {
        deuna->pcsr0 = (uint16_t)((deuna->pcsr0 & ~PCSR0_COMMAND) | command);
        deuna_signal(deuna, run_command(deuna, command) ? PCSR0_DNI : PCSR0_PCEI);
    }
}

static void write_register(void *context, uint32_t number, uint16_t value, uint16_t mask)
{
    Deuna *deuna = context;
    if (number == PCSR0 && (mask & PCSR0_CAUSES)) {
        deuna->pcsr0 &= (uint16_t) ~(value & PCSR0_CAUSES);
        deuna_signal(deuna, 0);
    }
    if (number == PCSR0 && (mask & PCSR0_COMMAND)) {
        write_control(deuna, value);
    } else if (number >= PCSR2) {
        const uint32_t shift = number == PCSR3 ? 16 : 0;
        deuna->pointer &= ~((uint32_t)mask << shift);
        deuna->pointer = (deuna->pointer | (uint32_t)value << shift) & POINTER_MASK;
    }
}

static uint16_t look(const void *context, uint32_t number)
{
    const Deuna *deuna = context;
    switch (number) {
    case PCSR0:
        return deuna->pcsr0 | (deuna->pcsr0 & PCSR0_CAUSES ? PCSR0_INTR : 0);
    case PCSR1:
        return deuna->running ? STATE_RUNNING : STATE_READY;
    case PCSR2:
        return (uint16_t)deuna->pointer;
    default:
        return (uint16_t)(deuna->pointer >> 16);
    }
}

static void add(void *device, Hardware *hardware, uint32_t number)
{
    /* 08-00-2B is DEC's. */
    static const uint8_t station[STATION_SIZE] = {0x08, 0x00, 0x2B, 0x07, 0x80, 0x01};
    (void)number;
    Deuna *deuna = device;
    deuna->hardware = hardware;
    deuna->port = (UnibusDevice){.context = deuna,
                                 .address = DEUNA_ADDRESS,
                                 .register_count = PCSR_COUNT,
                                 .look = look,
                                 .write = write_register,
                                 .initialise = initialise,
                                 .vector = DEUNA_VECTOR};
    memcpy(deuna->default_station, station, STATION_SIZE);
    deuna_add_link(deuna);
    machine_add_component(hardware->machine,
                          &(Component){.name = "xu0",
                                       .description = "DEUNA Ethernet controller",
                                       .object = deuna,
                                       .fields = fields});
    unibus_connect(hardware->unibus, &deuna->port);
    /* The power-up values must not depend on when it is added. */
    deuna->counted_since = 0;
}

static void plug_in(void *device)
{
    Deuna *deuna = device;
    deuna->port.present = true;
}

const DeviceType deuna_type = {.size = sizeof(Deuna), .add = add, .plug_in = plug_in};
