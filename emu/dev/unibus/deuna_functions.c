/* The DEUNA's ancillary functions, by which a driver reads and sets its parameters. */
#include <string.h>

#include "emu/dev/unibus/deuna.h"

typedef enum DeunaFunction {
    FUNCTION_NONE = 0,
    READ_DEFAULT_STATION = 2,
    FUNCTION_RESERVED,
    READ_STATION,
    WRITE_STATION,
    READ_MULTICASTS,
    WRITE_MULTICASTS,
    READ_RINGS,
    WRITE_RINGS,
    READ_COUNTS,
    READ_AND_CLEAR_COUNTS,
    READ_MODE,
    WRITE_MODE,
    READ_STATUS,
    READ_AND_CLEAR_STATUS,
    READ_LOAD_SERVER = 20,
    WRITE_LOAD_SERVER,
} DeunaFunction;

/* Offsets in the control block: the function, then an address, a value, or a pointer and count. */
enum { BLOCK_PARAMETER = 2, BLOCK_MULTICAST_COUNT = 5, BLOCK_WORD_COUNT = 6, BLOCK_SIZE = 8 };

/* Offsets in one ring's format. The transmit ring's comes first. */
enum { FORMAT_ENTRY_WORDS = 3, FORMAT_LENGTH = 4, FORMAT_SIZE = 6 };
enum { POINTER_MASK = 0x3FFFF, DESCRIPTOR_WORDS = 4, SHORTEST_RECEIVE_RING = 2 };

/* Offsets in the table of counts. Those of errors that cannot happen here stay zero. */
enum {
    COUNTS_SECONDS = 2,
    COUNTS_RECEIVED_FRAMES = 4,
    COUNTS_RECEIVED_BYTES = 16,
    COUNTS_LOST = 26,
    COUNTS_SENT_FRAMES = 28,
    COUNTS_SENT_BYTES = 48,
    COUNTS_SIZE = 64,
};

static bool store(Deuna *deuna, uint32_t address, const uint8_t *bytes, uint32_t size)
{
    return unibus_store(&deuna->port, address, bytes, size) == size;
}

static bool fetch(Deuna *deuna, uint32_t address, uint8_t *bytes, uint32_t size)
{
    return unibus_fetch(&deuna->port, address, bytes, size) == size;
}

/* Puts a result in the control block itself. */
static bool answer(Deuna *deuna, const uint8_t *bytes, uint32_t size)
{
    return store(deuna, deuna->control_block + BLOCK_PARAMETER, bytes, size);
}

static uint32_t pointer_at(const uint8_t *bytes)
{
    return load_little(bytes, SIZE_LONG) & POINTER_MASK;
}

static bool write_multicasts(Deuna *deuna, uint32_t address, uint8_t count)
{
    if (count > DEUNA_MULTICAST_LIMIT ||
        !fetch(deuna, address, deuna->multicasts, count * (uint32_t)STATION_SIZE)) {
        return false;
    }
    deuna->multicast_count = count;
    return true;
}

static bool read_multicasts(Deuna *deuna, uint32_t address, uint8_t room)
{
    const uint32_t count = room < deuna->multicast_count ? room : deuna->multicast_count;
    return store(deuna, address, deuna->multicasts, count * STATION_SIZE);
}

static DescriptorRing ring_in(const uint8_t *format)
{
    return (DescriptorRing){.base = pointer_at(format),
                            .entry_words = format[FORMAT_ENTRY_WORDS],
                            .length = (uint16_t)load_little(format + FORMAT_LENGTH, SIZE_WORD)};
}

static bool is_sound(const DescriptorRing *ring)
{
    return ring->base % SIZE_WORD == 0 && ring->entry_words >= DESCRIPTOR_WORDS;
}

static bool write_rings(Deuna *deuna, uint32_t address)
{
    uint8_t formats[2 * FORMAT_SIZE];
    if (deuna->running || !fetch(deuna, address, formats, sizeof formats)) {
        return false;
    }
    const DescriptorRing transmit = ring_in(formats);
    const DescriptorRing receive = ring_in(formats + FORMAT_SIZE);
    if (!is_sound(&transmit) || !is_sound(&receive) || receive.length < SHORTEST_RECEIVE_RING) {
        return false;
    }
    deuna->transmit_ring = transmit;
    deuna->receive_ring = receive;
    return true;
}

static void describe_ring(const DescriptorRing *ring, uint8_t *format)
{
    store_little(format, SIZE_LONG, ring->base);
    format[FORMAT_ENTRY_WORDS] = ring->entry_words;
    store_little(format + FORMAT_LENGTH, SIZE_WORD, ring->length);
}

static bool read_rings(Deuna *deuna, uint32_t address)
{
    uint8_t formats[2 * FORMAT_SIZE];
    describe_ring(&deuna->transmit_ring, formats);
    describe_ring(&deuna->receive_ring, formats + FORMAT_SIZE);
    return store(deuna, address, formats, sizeof formats);
}

void deuna_clear_counts(Deuna *deuna)
{
    deuna->sent = deuna->received = (FrameCounts){0};
    deuna->lost = 0;
    deuna->counted_since = machine_now(deuna->hardware->machine);
}

static void list_counts(const FrameCounts *counts, uint8_t *frames, uint8_t *bytes)
{
    store_little(frames, SIZE_LONG, counts->frames);
    store_little(frames + SIZE_LONG, SIZE_LONG, counts->multicast_frames);
    store_little(bytes, SIZE_LONG, counts->bytes);
    store_little(bytes + SIZE_LONG, SIZE_LONG, counts->multicast_bytes);
}

static bool read_counts(Deuna *deuna, const uint8_t *block)
{
    const Machine *machine = deuna->hardware->machine;
    const uint64_t seconds = (machine_now(machine) - deuna->counted_since) / machine_rate(machine);
    const uint32_t room = load_little(block + BLOCK_WORD_COUNT, SIZE_WORD) * SIZE_WORD;
    const uint32_t size = room < COUNTS_SIZE ? room : COUNTS_SIZE;
    uint8_t table[COUNTS_SIZE] = {(uint8_t)(size / SIZE_WORD)};
    store_little(table + COUNTS_SECONDS, SIZE_WORD,
                 seconds < UINT16_MAX ? (uint32_t)seconds : UINT16_MAX);
    list_counts(&deuna->received, table + COUNTS_RECEIVED_FRAMES, table + COUNTS_RECEIVED_BYTES);
    list_counts(&deuna->sent, table + COUNTS_SENT_FRAMES, table + COUNTS_SENT_BYTES);
    store_little(table + COUNTS_LOST, SIZE_WORD, deuna->lost);
    if (block[0] == READ_AND_CLEAR_COUNTS) {
        deuna_clear_counts(deuna);
    }
    return store(deuna, pointer_at(block + BLOCK_PARAMETER), table, size);
}

static bool read_status(Deuna *deuna, bool clears)
{
    const uint8_t status[] = {(uint8_t)deuna->status,  (uint8_t)(deuna->status >> 8),
                              DEUNA_MULTICAST_LIMIT,   deuna->multicast_count,
                              COUNTS_SIZE / SIZE_WORD, 0};
    deuna->status = clears ? 0 : deuna->status;
    return answer(deuna, status, sizeof status);
}

/* A station's own address is never that of a group. */
static bool write_station(Deuna *deuna, const uint8_t *station)
{
    if (station[0] & 1) {
        return false;
    }
    memcpy(deuna->station, station, STATION_SIZE);
    return true;
}

bool deuna_run_function(Deuna *deuna)
{
    uint8_t block[BLOCK_SIZE];
    if (!fetch(deuna, deuna->control_block, block, sizeof block)) {
        return false;
    }
    const uint8_t *parameter = block + BLOCK_PARAMETER;
    const uint32_t function = load_little(block, SIZE_WORD);
    switch (function) {
    case READ_DEFAULT_STATION:
        return answer(deuna, deuna->default_station, STATION_SIZE);
    case READ_STATION:
        return answer(deuna, deuna->station, STATION_SIZE);
    case WRITE_STATION:
        return write_station(deuna, parameter);
    case READ_MULTICASTS:
        return read_multicasts(deuna, pointer_at(parameter), block[BLOCK_MULTICAST_COUNT]);
    case WRITE_MULTICASTS:
        return write_multicasts(deuna, pointer_at(parameter), block[BLOCK_MULTICAST_COUNT]);
    case READ_RINGS:
        return read_rings(deuna, pointer_at(parameter));
    case WRITE_RINGS:
        return write_rings(deuna, pointer_at(parameter));
    case READ_COUNTS:
    case READ_AND_CLEAR_COUNTS:
        return read_counts(deuna, block);
    case READ_MODE:
        return answer(deuna, (const uint8_t[]){(uint8_t)deuna->mode, (uint8_t)(deuna->mode >> 8)},
                      SIZE_WORD);
    case WRITE_MODE:
        deuna->mode = (uint16_t)load_little(parameter, SIZE_WORD);
        return true;
    case READ_STATUS:
    case READ_AND_CLEAR_STATUS:
        return read_status(deuna, function == READ_AND_CLEAR_STATUS);
    case READ_LOAD_SERVER:
        return answer(deuna, deuna->load_server, STATION_SIZE);
    case WRITE_LOAD_SERVER:
        memcpy(deuna->load_server, parameter, STATION_SIZE);
        return true;
    default:
        return function == FUNCTION_NONE || function == FUNCTION_RESERVED;
    }
}
