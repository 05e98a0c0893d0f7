/* The DEUNA's link: frames between the rings of descriptors and a wire of 10 megabits a second. */
#include <string.h>

#include "emu/dev/unibus/deuna.h"

enum { HEADER_SIZE = 14, SHORTEST_FRAME = 60, CHECK_SIZE = 4, PREAMBLE_AND_GAP = 20 };
enum { BITS_PER_MICROSECOND = 10, POLL_MICROSECONDS = 100 };

/* The flags share a word with the top of the buffer's address. */
enum {
    FLAG_ADDRESS = 0x0003,
    FLAG_END = 0x0100,
    FLAG_START = 0x0200,
    FLAG_MATCH = 0x2000, /* the frame sent is one that this station would receive */
    FLAG_ERROR = 0x4000,
    FLAG_OWNED = 0x8000, /* by the controller */
};
enum { RESULT_NOT_CHAINED = 0x2000, RESULT_TIMEOUT = 0x4000, RESULT_BAD_LENGTH = 0x8000 };
enum {
    STATUS_TRANSMIT_RING = 0x0100,
    STATUS_RECEIVE_RING = 0x0200,
    STATUS_TIMEOUT = 0x0800,
    STATUS_ERROR = 0x8000,
};
enum { ENTRY_ADDRESS = 2, ENTRY_FLAGS = 4, ENTRY_RESULT = 6, ENTRY_SIZE = 8 };

#define CHECK_POLYNOMIAL 0xEDB88320U

typedef struct RingEntry {
    uint32_t size; /* of its buffer */
    uint32_t address;
    uint32_t flags;
} RingEntry;

/* The rings */

static uint32_t entry_address(const DescriptorRing *ring, uint32_t ahead)
{
    return ring->base + (ring->next + ahead) % ring->length * ring->entry_words * SIZE_WORD;
}

/* Returns false. */
static bool ring_failed(Deuna *deuna, const DescriptorRing *ring)
{
    const bool transmits = ring == &deuna->transmit_ring;
    deuna->status |= STATUS_ERROR | STATUS_TIMEOUT;
    deuna->status |= transmits ? STATUS_TRANSMIT_RING : STATUS_RECEIVE_RING;
    deuna_signal(deuna, PCSR0_SERI);
    return false;
}

/* Reads the entry so far `ahead` of the ring's next. False unless the controller owns it. */
static bool take_entry(Deuna *deuna, const DescriptorRing *ring, uint32_t ahead, RingEntry *entry)
{
    uint8_t bytes[ENTRY_SIZE];
    if (ahead >= ring->length) {
        return false;
    }
    if (unibus_fetch(&deuna->port, entry_address(ring, ahead), bytes, ENTRY_SIZE) != ENTRY_SIZE) {
        return ring_failed(deuna, ring);
    }
    entry->size = load_little(bytes, SIZE_WORD);
    entry->address = load_little(bytes + ENTRY_ADDRESS, SIZE_LONG) % UNIBUS_SIZE;
    entry->flags = load_little(bytes + ENTRY_FLAGS, SIZE_WORD);
    return entry->flags & FLAG_OWNED;
}

/* Hands the ring's next entry back to the driver. */
static void release_entry(Deuna *deuna, DescriptorRing *ring, uint32_t flags, uint32_t result)
{
    uint8_t bytes[SIZE_LONG];
    const bool has_error = result & (RESULT_TIMEOUT | RESULT_BAD_LENGTH);
    store_little(bytes, SIZE_LONG, result << 16 | flags | (has_error ? FLAG_ERROR : 0));
    if (unibus_store(&deuna->port, entry_address(ring, 0) + ENTRY_FLAGS, bytes, SIZE_LONG) !=
        SIZE_LONG) {
        ring_failed(deuna, ring);
    }
    ring->next = (uint16_t)((ring->next + 1U) % ring->length);
}

/* Frames */

static bool is_multicast(const uint8_t *frame)
{
    return frame[0] & 1;
}

static bool is_addressed_here(const Deuna *deuna, const uint8_t *frame)
{
    static const uint8_t everyone[STATION_SIZE] = {0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF};
    bool found = memcmp(frame, deuna->station, STATION_SIZE) == 0 ||
                 memcmp(frame, everyone, STATION_SIZE) == 0 ||
                 (is_multicast(frame) && (deuna->mode & MODE_ALL_MULTICASTS));
    for (uint32_t i = 0; !found && i < deuna->multicast_count; i++) {
        found = memcmp(frame, deuna->multicasts + i * STATION_SIZE, STATION_SIZE) == 0;
    }
    return found;
}

static void count_frame(FrameCounts *counts, const uint8_t *frame, uint32_t size)
{
    counts->frames++;
    counts->bytes += size - HEADER_SIZE;
    if (is_multicast(frame)) {
        counts->multicast_frames++;
        counts->multicast_bytes += size - HEADER_SIZE;
    }
}

/* Fires the event when a frame of `size` bytes has passed on the wire. */
static void wait_for_wire(Deuna *deuna, Event *event, uint32_t size)
{
    Machine *machine = deuna->hardware->machine;
    const uint32_t bits = 8 * (size + CHECK_SIZE + PREAMBLE_AND_GAP);
    scheduler_after(&machine->scheduler, event,
                    machine_microseconds(machine, bits / BITS_PER_MICROSECOND));
}

static uint32_t check_sequence(const uint8_t *frame, uint32_t size)
{
    uint32_t remainder = UINT32_MAX;
    for (uint32_t i = 0; i < size; i++) {
        remainder ^= frame[i];
        for (uint32_t bit = 0; bit < 8; bit++) {
            remainder = remainder >> 1 ^ (remainder & 1 ? CHECK_POLYNOMIAL : 0);
        }
    }
    return ~remainder;
}

/* Receiving */

static uint8_t *queue_slot(Deuna *deuna, uint32_t place)
{
    return deuna->queue + place * DEUNA_BUFFER_SIZE;
}

/* False if there is no room. A back end may leave out the padding that a real sender adds. */
static bool enqueue(Deuna *deuna, const uint8_t *frame, uint32_t size)
{
    if (deuna->queue_count == DEUNA_QUEUE_LENGTH) {
        return false;
    }
    const uint32_t place = (deuna->queue_first + deuna->queue_count++) % DEUNA_QUEUE_LENGTH;
    memset(queue_slot(deuna, place), 0, SHORTEST_FRAME);
    memcpy(queue_slot(deuna, place), frame, size);
    deuna->queue_sizes[place] = (uint16_t)(size < SHORTEST_FRAME ? SHORTEST_FRAME : size);
    if (!event_is_scheduled(&deuna->receiver)) {
        wait_for_wire(deuna, &deuna->receiver, deuna->queue_sizes[place]);
    }
    return true;
}

/* A frame that is not for this station, or is no frame, passes by. */
static bool hear(void *context, const Input *input)
{
    Deuna *deuna = context;
    if (input->kind != INPUT_FRAME || !deuna->port.present) {
        return false;
    }
    const uint32_t size = input->payload_size;
    const bool is_wanted =
        deuna->running && !(deuna->mode & MODE_LOOPBACK) && size >= HEADER_SIZE &&
        size <= LONGEST_FRAME &&
        ((deuna->mode & MODE_PROMISCUOUS) || is_addressed_here(deuna, input->payload));
    return !is_wanted || enqueue(deuna, input->payload, size);
}

/* Spreads the bytes over as many buffers as it takes. False if there is none at all. */
static bool store_frame(Deuna *deuna, const uint8_t *bytes, uint32_t size)
{
    DescriptorRing *ring = &deuna->receive_ring;
    RingEntry entry;
    if (!take_entry(deuna, ring, 0, &entry)) {
        return false;
    }
    const bool chains = !(deuna->mode & MODE_NO_CHAINING);
    uint32_t done = 0;
    for (uint32_t used = 1;; used++) {
        const uint32_t part = size - done < entry.size ? size - done : entry.size;
        const uint32_t flags = (entry.flags & FLAG_ADDRESS) | (used == 1 ? FLAG_START : 0);
        const bool stored = unibus_store(&deuna->port, entry.address, bytes + done, part) == part;
        done += part;
        if (!stored || done == size || !chains || used == ring->length ||
            !take_entry(deuna, ring, 1, &entry)) {
            const uint32_t cut = chains ? RESULT_BAD_LENGTH : RESULT_NOT_CHAINED;
            release_entry(deuna, ring, flags | FLAG_END,
                          size | (done < size ? cut : 0) | (stored ? 0 : RESULT_TIMEOUT));
            return true;
        }
        release_entry(deuna, ring, flags, 0);
    }
}

static void frame_arrived(void *context, uint64_t due)
{
    (void)due;
    Deuna *deuna = context;
    if (deuna->queue_count == 0) {
        return;
    }
    uint8_t *frame = queue_slot(deuna, deuna->queue_first);
    const uint32_t size = deuna->queue_sizes[deuna->queue_first];
    store_little(frame + size, CHECK_SIZE, check_sequence(frame, size));
    if (store_frame(deuna, frame, size + CHECK_SIZE)) {
        count_frame(&deuna->received, frame, size);
        deuna_signal(deuna, PCSR0_RXI);
    } else {
        deuna->lost = (uint16_t)(deuna->lost + (deuna->lost < UINT16_MAX));
        deuna_signal(deuna, PCSR0_RCBI);
    }
    deuna->queue_first = (uint8_t)((deuna->queue_first + 1) % DEUNA_QUEUE_LENGTH);
    if (--deuna->queue_count != 0) {
        wait_for_wire(deuna, &deuna->receiver, deuna->queue_sizes[deuna->queue_first]);
    }
}

/* Sending */

/* Pads the frame and sends it, and returns the result for its last entry. */
static uint32_t send_frame(Deuna *deuna, uint8_t frame[LONGEST_FRAME], uint32_t size)
{
    if (size < (deuna->mode & MODE_PAD ? HEADER_SIZE : SHORTEST_FRAME)) {
        return RESULT_BAD_LENGTH;
    }
    size = size < SHORTEST_FRAME ? SHORTEST_FRAME : size;
    memcpy(frame + STATION_SIZE, deuna->station, STATION_SIZE);
    count_frame(&deuna->sent, frame, size);
    if (deuna->mode & MODE_LOOPBACK) {
        enqueue(deuna, frame, size);
    } else {
        hardware_output(deuna->hardware, deuna, frame, size);
    }
    return 0;
}

/* Gathers one frame from the buffers up to one that is marked as its end. */
static void transmit(void *context, uint64_t due)
{
    (void)due;
    Deuna *deuna = context;
    DescriptorRing *ring = &deuna->transmit_ring;
    RingEntry entry;
    if (!deuna->running || !take_entry(deuna, ring, 0, &entry)) {
        return;
    }
    uint8_t frame[LONGEST_FRAME] = {0};
    uint32_t size = 0;
    uint32_t result = 0;
    for (uint32_t used = 1;; used++) {
        const uint32_t part = LONGEST_FRAME - size < entry.size ? LONGEST_FRAME - size : entry.size;
        uint32_t flags = entry.flags & (FLAG_ADDRESS | FLAG_START | FLAG_END);
        result |= part < entry.size ? RESULT_BAD_LENGTH : 0;
        if (unibus_fetch(&deuna->port, entry.address, frame + size, part) != part) {
            result |= RESULT_TIMEOUT;
        }
        size += part;
        if ((flags & FLAG_END) || used == ring->length || !take_entry(deuna, ring, 1, &entry)) {
            result |= flags & FLAG_END ? 0 : RESULT_BAD_LENGTH;
            result = result != 0 ? result : send_frame(deuna, frame, size);
            flags |= result == 0 && is_addressed_here(deuna, frame) ? FLAG_MATCH : 0;
            release_entry(deuna, ring, flags, result);
            break;
        }
        release_entry(deuna, ring, flags, 0);
    }
    deuna_signal(deuna, PCSR0_TXI);
    wait_for_wire(deuna, &deuna->transmitter, size < SHORTEST_FRAME ? SHORTEST_FRAME : size);
}

void deuna_poll(Deuna *deuna)
{
    Machine *machine = deuna->hardware->machine;
    if (deuna->running && !event_is_scheduled(&deuna->transmitter)) {
        scheduler_after(&machine->scheduler, &deuna->transmitter,
                        machine_microseconds(machine, POLL_MICROSECONDS));
    }
}

void deuna_stop(Deuna *deuna)
{
    Scheduler *scheduler = &deuna->hardware->machine->scheduler;
    deuna->running = false;
    deuna->queue_count = 0;
    scheduler_cancel(scheduler, &deuna->transmitter);
    scheduler_cancel(scheduler, &deuna->receiver);
}

void deuna_add_link(Deuna *deuna)
{
    Machine *machine = deuna->hardware->machine;
    scheduler_add(&machine->scheduler, &deuna->receiver, "xu0 input", frame_arrived, deuna);
    scheduler_add(&machine->scheduler, &deuna->transmitter, "xu0 output", transmit, deuna);
    deuna->wire = (InputReceiver){.receive = hear, .context = deuna};
    machine_add_receiver(machine, &deuna->wire);
}
