#include "emu/dev/unibus/uda.h"

#include <string.h>

#include "mmu/bytes.h"

enum { UDA_IP, UDA_SA, UDA_REGISTER_COUNT };

typedef enum UdaPhase {
    PHASE_SELF_TEST,
    PHASE_STEP_1,
    PHASE_WRAP,
    PHASE_STEP_2,
    PHASE_STEP_3,
    PHASE_PURGE_TEST,
    PHASE_POLL_TEST,
    PHASE_POLLED,
    PHASE_STEP_4,
    PHASE_RUNNING,
    PHASE_DEAD,
} UdaPhase;

enum {
    SA_DIAGNOSTICS = 0x0100,
    SA_STEP_1 = 0x0800,
    SA_STEP_2 = 0x1000,
    SA_STEP_3 = 0x2000,
    SA_STEP_4 = 0x4000,
    SA_ERROR = 0x8000,
    SA_MODEL_SHIFT = 4,

    STEP_1_VECTOR = 0x007F,
    STEP_1_INTERRUPTS = 0x0080,
    STEP_1_RESPONSES_SHIFT = 8, /* the logarithm of each ring's length */
    STEP_1_COMMANDS_SHIFT = 11,
    STEP_1_WRAP = 0x4000,
    STEP_1_VALID = 0x8000,
    STEP_2_PURGE_INTERRUPTS = 0x0001,
    STEP_3_PURGE_AND_POLL = 0x8000,
    STEP_4_GO = 0x0001,
};

enum {
    FATAL_PACKET_READ = 1,
    FATAL_PACKET_WRITE = 2,
    FATAL_RING_READ = 6,
    FATAL_RING_WRITE = 7,
    FATAL_CONNECTION = 14,
    FATAL_PURGE_TEST = 21,
};

/* Before each packet: its length, its credits and kind, and its connection. */
enum { ENVELOPE_CREDITS = 2, ENVELOPE_CONNECTION = 3, ENVELOPE_SIZE = 4, MOST_CREDITS = 15 };
enum { CONNECTION_DISK = 0, LONGEST_RING = 128, RING_INDICATORS_SIZE = 4 };
#define DESCRIPTOR_OWNED 0x80000000U
#define DESCRIPTOR_FLAG 0x40000000U
#define DESCRIPTOR_ADDRESS 0x3FFFEU

/* Drivers note that they have begun a step only after they have written to SA. */
enum {
    SELF_TEST_MICROSECONDS = 50,
    STEP_MICROSECONDS = 1000,
    PACKET_MICROSECONDS = 400,
    FULL_RING_MICROSECONDS = 5000,
};

static const StateField fields[] = {
    STATE_FIELD(Uda, port.present, "present", "the guest can see the controller"),
    UNIBUS_DEVICE_FIELDS(Uda),
    STATE_BOUNDED(Uda, phase, "phase", PHASE_DEAD, "how far initialisation has come"),
    STATE_FIELD(Uda, sa, "sa", "status, as the guest reads it"),
    STATE_FIELD(Uda, written, "written", "what the guest last wrote to SA"),
    STATE_FIELD(Uda, options, "options", "ring lengths and vector"),
    STATE_FIELD(Uda, rings, "rings", "Unibus address of the rings"),
    STATE_FIELD(Uda, next_response, "next_response", "place in the response ring"),
    STATE_FIELD(Uda, next_command, "next_command", "place in the command ring"),
    STATE_FIELD(Uda, polling, "polling", "the command ring may hold more"),
    STATE_BOUNDED(Uda, credits, "credits", UDA_SLOTS, "yet to be given to the guest"),
    STATE_FIELD(Uda, event.due, "due", "when the port next acts"),
    STATE_FIELD(Uda, controller_flags, "flags", "controller flags"),
    STATE_FIELD(Uda, serial, "serial", "counts the packets queued"),
    STATE_ARRAY(Uda, slot_serial, "slot_serial", "each slot's place in the queue"),
    STATE_BOUNDED_ARRAY(Uda, slot_state, "slot_state", SLOT_ANSWERED,
                        "free, waiting, active or answered"),
    STATE_BOUNDED_ARRAY(Uda, slot_length, "slot_length", PACKET_SIZE, "of each response"),
    STATE_ARRAY(Uda, packets, "packets", "48 bytes for each slot"),
    STATE_END,
};

typedef struct Ring {
    uint32_t base;
    uint32_t length;
    uint32_t indicator; /* the word that tells the guest which ring has interrupted */
    uint8_t *next;
} Ring;

static Ring response_ring(Uda *uda)
{
    const uint32_t length = 1U << (uda->options >> STEP_1_RESPONSES_SHIFT & 7);
    return (Ring){uda->rings, length, uda->rings - SIZE_WORD, &uda->next_response};
}

static Ring command_ring(Uda *uda)
{
    const uint32_t base = uda->rings + response_ring(uda).length * SIZE_LONG;
    const uint32_t length = 1U << (uda->options >> STEP_1_COMMANDS_SHIFT & 7);
    return (Ring){base, length, uda->rings - RING_INDICATORS_SIZE, &uda->next_command};
}

static void act_after(Uda *uda, uint64_t microseconds)
{
    const uint64_t cycles = machine_microseconds(uda->port.unibus->machine, microseconds);
    Scheduler *scheduler = &uda->port.unibus->machine->scheduler;
    if (scheduler_now(scheduler) + cycles < uda->event.due) {
        scheduler_after(scheduler, &uda->event, cycles);
    }
}

static void interrupt(Uda *uda)
{
    if (uda->port.vector != 0) {
        unibus_request(&uda->port, 0, true);
    }
}

static void drop_work(Uda *uda)
{
    scheduler_cancel(&uda->port.unibus->machine->scheduler, &uda->event);
    memset(uda->slot_state, SLOT_FREE, sizeof uda->slot_state);
    uda->polling = false;
    mscp_reset(uda);
}

/* Only a write to IP revives it. Returns false. */
static bool die(Uda *uda, uint16_t code)
{
    drop_work(uda);
    uda->phase = PHASE_DEAD;
    uda->sa = SA_ERROR | code;
    return false;
}

/* Initialisation */

static void begin_step(Uda *uda, UdaPhase phase, uint32_t sa)
{
    uda->phase = (uint8_t)phase;
    uda->sa = (uint16_t)sa;
    if (uda->options & STEP_1_INTERRUPTS) {
        interrupt(uda);
    }
}

static void begin_step_4(Uda *uda)
{
    static const uint8_t zeros[2 * RING_INDICATORS_SIZE + 2 * LONGEST_RING * SIZE_LONG];
    const uint32_t indicators =
        RING_INDICATORS_SIZE * (uda->rings & STEP_2_PURGE_INTERRUPTS ? 2 : 1);
    uda->rings &= DESCRIPTOR_ADDRESS;
    const uint32_t size =
        indicators + (response_ring(uda).length + command_ring(uda).length) * SIZE_LONG;
    if (unibus_store(&uda->port, uda->rings - indicators, zeros, size) == size) {
        begin_step(uda, PHASE_STEP_4,
                   SA_STEP_4 | UDA_MODEL << SA_MODEL_SHIFT | UDA_MICROCODE_VERSION);
    } else {
        die(uda, FATAL_RING_WRITE);
    }
}

static void end_step_1(Uda *uda)
{
    if (uda->written & STEP_1_WRAP) {
        uda->phase = PHASE_WRAP;
        uda->sa = uda->written;
        return;
    }
    uda->options = uda->written;
    uda->port.vector = (uint16_t)((uda->options & STEP_1_VECTOR) * SIZE_LONG);
    begin_step(uda, PHASE_STEP_2, SA_STEP_2 | uda->options >> 8);
}

static void end_step_3(Uda *uda)
{
    uda->rings |= (uint32_t)(uda->written & ~STEP_3_PURGE_AND_POLL) << 16;
    if (uda->written & STEP_3_PURGE_AND_POLL) {
        uda->phase = PHASE_PURGE_TEST;
        uda->sa = 0;
    } else {
        begin_step_4(uda);
    }
}

static void take_step(Uda *uda)
{
    if (uda->phase == PHASE_SELF_TEST) {
        begin_step(uda, PHASE_STEP_1, SA_STEP_1 | SA_DIAGNOSTICS);
    } else if (uda->phase == PHASE_STEP_1 && (uda->written & STEP_1_VALID)) {
        end_step_1(uda);
    } else if (uda->phase == PHASE_STEP_2) {
        uda->rings = uda->written;
        begin_step(uda, PHASE_STEP_3, SA_STEP_3 | (uda->options & 0xFF));
    } else if (uda->phase == PHASE_STEP_3) {
        end_step_3(uda);
    } else if (uda->phase == PHASE_POLLED) {
        begin_step_4(uda);
    }
}

/* The rings */

static uint32_t entry_address(const Ring *ring, uint32_t place)
{
    return ring->base + place % ring->length * SIZE_LONG;
}

/* Whether the controller owns the ring's entry at `place`. */
static bool owns(Uda *uda, const Ring *ring, uint32_t place, uint32_t *descriptor)
{
    uint8_t bytes[SIZE_LONG];
    if (unibus_fetch(&uda->port, entry_address(ring, place), bytes, SIZE_LONG) != SIZE_LONG) {
        return die(uda, FATAL_RING_READ);
    }
    *descriptor = load_little(bytes, SIZE_LONG);
    return *descriptor & DESCRIPTOR_OWNED;
}

/*
 * Gives the next entry back. If it asks, the guest hears when the command ring stops being full
 * or the response ring stops being empty: either way, the controller owned the entry before too.
 */
static bool release(Uda *uda, const Ring *ring, uint32_t descriptor)
{
    const uint32_t place = *ring->next;
    uint32_t previous = 0;
    const bool interrupts =
        (descriptor & DESCRIPTOR_FLAG) && owns(uda, ring, place + ring->length - 1, &previous);
    uint8_t bytes[SIZE_LONG];
    store_little(bytes, SIZE_LONG, (descriptor & ~DESCRIPTOR_OWNED) | DESCRIPTOR_FLAG);
    if (unibus_store(&uda->port, entry_address(ring, place), bytes, SIZE_LONG) != SIZE_LONG) {
        return die(uda, FATAL_RING_WRITE);
    }
    *ring->next = (uint8_t)((place + 1) % ring->length);
    if (interrupts) {
        unibus_store(&uda->port, ring->indicator, (const uint8_t[]){1, 0}, SIZE_WORD);
        interrupt(uda);
    }
    return uda->phase == PHASE_RUNNING;
}

uint32_t uda_claim_slot(Uda *uda)
{
    uint32_t slot = 0;
    while (slot < UDA_SLOTS && uda->slot_state[slot] != SLOT_FREE) {
        slot++;
    }
    if (slot < UDA_SLOTS) {
        memset(uda_packet(uda, slot), 0, PACKET_SIZE);
        uda->slot_state[slot] = SLOT_WAITING;
        uda->slot_serial[slot] = uda->serial++;
    }
    return slot;
}

void uda_send(Uda *uda, uint32_t slot, uint8_t length)
{
    uda->slot_state[slot] = SLOT_ANSWERED;
    uda->slot_serial[slot] = uda->serial++;
    uda->slot_length[slot] = length;
    act_after(uda, PACKET_MICROSECONDS);
}

/* False if there is no command, or no slot for it. */
static bool fetch_command(Uda *uda)
{
    const Ring ring = command_ring(uda);
    uint32_t descriptor = 0;
    uda->polling = uda->polling && owns(uda, &ring, *ring.next, &descriptor);
    const uint32_t slot = uda->polling ? uda_claim_slot(uda) : UDA_SLOTS;
    if (slot == UDA_SLOTS) {
        return false;
    }
    uint8_t message[ENVELOPE_SIZE + COMMAND_SIZE];
    const uint32_t address = (descriptor & DESCRIPTOR_ADDRESS) - ENVELOPE_SIZE;
    if (unibus_fetch(&uda->port, address, message, sizeof message) != sizeof message) {
        return die(uda, FATAL_PACKET_READ);
    }
    if (message[ENVELOPE_CONNECTION] != CONNECTION_DISK) {
        return die(uda, FATAL_CONNECTION);
    }
    memcpy(uda_packet(uda, slot), message + ENVELOPE_SIZE, COMMAND_SIZE);
    if (!release(uda, &ring, descriptor)) {
        return false;
    }
    mscp_receive(uda, slot);
    return true;
}

static uint32_t oldest_answer(const Uda *uda)
{
    uint32_t oldest = UDA_SLOTS;
    for (uint32_t slot = 0; slot < UDA_SLOTS; slot++) {
        if (uda->slot_state[slot] == SLOT_ANSWERED &&
            (oldest == UDA_SLOTS || uda->slot_serial[slot] < uda->slot_serial[oldest])) {
            oldest = slot;
        }
    }
    return oldest;
}

/* False if there is no response, or no room for it. */
static bool deliver_response(Uda *uda)
{
    const Ring ring = response_ring(uda);
    const uint32_t slot = oldest_answer(uda);
    uint32_t descriptor = 0;
    if (slot == UDA_SLOTS || !owns(uda, &ring, *ring.next, &descriptor)) {
        return false;
    }
    uint8_t message[ENVELOPE_SIZE + PACKET_SIZE] = {uda->slot_length[slot]};
    memcpy(message + ENVELOPE_SIZE, uda_packet(uda, slot), PACKET_SIZE);
    if (mscp_ends_command(uda_packet(uda, slot))) {
        const uint8_t extra = uda->credits < MOST_CREDITS ? uda->credits : MOST_CREDITS - 1;
        message[ENVELOPE_CREDITS] = (uint8_t)(1 + extra);
        uda->credits = (uint8_t)(uda->credits - extra);
    }
    const uint32_t address = (descriptor & DESCRIPTOR_ADDRESS) - ENVELOPE_SIZE;
    const uint32_t size = ENVELOPE_SIZE + (uint32_t)uda->slot_length[slot];
    if (unibus_store(&uda->port, address, message, size) != size) {
        return die(uda, FATAL_PACKET_WRITE);
    }
    uda->slot_state[slot] = SLOT_FREE;
    return release(uda, &ring, descriptor);
}

static void act(void *context, uint64_t due)
{
    (void)due;
    Uda *uda = context;
    if (uda->phase != PHASE_RUNNING) {
        take_step(uda);
    } else if (deliver_response(uda) || fetch_command(uda)) {
        act_after(uda, PACKET_MICROSECONDS);
    } else if (oldest_answer(uda) != UDA_SLOTS) {
        act_after(uda, FULL_RING_MICROSECONDS);
    }
}

/* Registers */

static uint16_t look(const void *context, uint32_t number)
{
    const Uda *uda = context;
    return number == UDA_SA ? uda->sa : 0;
}

static void was_read(void *context, uint32_t number)
{
    Uda *uda = context;
    if (number != UDA_IP) {
        return;
    }
    note_effect(uda->port.unibus->machine);
    if (uda->phase == PHASE_POLL_TEST) {
        uda->phase = PHASE_POLLED;
        act_after(uda, STEP_MICROSECONDS);
    } else if (uda->phase == PHASE_RUNNING) {
        uda->polling = true;
        act_after(uda, PACKET_MICROSECONDS);
    }
}

static void initialise(void *context)
{
    Uda *uda = context;
    drop_work(uda);
    unibus_request(&uda->port, 0, false);
    uda->phase = PHASE_STEP_1;
    uda->sa = SA_STEP_1 | SA_DIAGNOSTICS;
    uda->written = uda->options = uda->port.vector = 0;
    uda->next_response = uda->next_command = 0;
    uda->credits = UDA_SLOTS - 2; /* the guest starts with one, and one slot is kept for news */
}

static void write_sa(Uda *uda, uint16_t value)
{
    uda->written = value;
    if (uda->phase == PHASE_WRAP) {
        uda->sa = value;
    } else if (uda->phase == PHASE_PURGE_TEST && value != 0) {
        die(uda, FATAL_PURGE_TEST);
    } else if (uda->phase == PHASE_PURGE_TEST) {
        uda->phase = PHASE_POLL_TEST;
    } else if (uda->phase == PHASE_STEP_4 && (value & STEP_4_GO)) {
        uda->phase = PHASE_RUNNING;
        uda->sa = 0;
    } else if (uda->phase <= PHASE_STEP_3) {
        act_after(uda, STEP_MICROSECONDS);
    }
}

static void write_register(void *context, uint32_t number, uint16_t value, uint16_t mask)
{
    (void)mask;
    Uda *uda = context;
    if (number == UDA_SA) {
        write_sa(uda, value);
        return;
    }
    initialise(uda);
    uda->phase = PHASE_SELF_TEST;
    uda->sa = 0;
    act_after(uda, SELF_TEST_MICROSECONDS);
}

static void add(void *device, Hardware *hardware, uint32_t number)
{
    (void)number;
    Uda *uda = device;
    Machine *machine = hardware->machine;
    uda->port = (UnibusDevice){.context = uda,
                               .address = UDA_ADDRESS,
                               .register_count = UDA_REGISTER_COUNT,
                               .look = look,
                               .was_read = was_read,
                               .write = write_register,
                               .initialise = initialise};
    scheduler_add(&machine->scheduler, &uda->event, "uda0", act, uda);
    machine_add_component(machine, &(Component){.name = "uda0",
                                                .description = "UDA50 disk controller",
                                                .object = uda,
                                                .fields = fields});
    mscp_add_drives(uda, hardware);
    unibus_connect(hardware->unibus, &uda->port);
}

static void plug_in(void *device)
{
    Uda *uda = device;
    uda->port.present = true;
}

const DeviceType uda50_type = {.size = sizeof(Uda), .add = add, .plug_in = plug_in};
