#include "emu/dev/cmi/tu58_drive.h"

#include <string.h>

enum { FLAG_DATA = 1, FLAG_CONTROL = 2, FLAG_INIT = 4, FLAG_BOOT = 010, FLAG_CONTINUE = 020 };

/* Offsets in a packet. From the opcode on, they are those of a command and of its end. */
enum {
    AT_FLAG,
    AT_COUNT,
    AT_DATA,
    AT_OPCODE = AT_DATA,
    AT_MODIFIER, /* in the end packet, the result */
    AT_UNIT,
    AT_BYTE_COUNT = 8,
    AT_BLOCK = 10, /* in the end packet, the summary status */
    CONTROL_COUNT = 10,
};
enum { OP_READ = 2, OP_WRITE = 3, OP_POSITION = 5, OP_LAST = 11, OP_END = 0100 };
enum { MODIFIER_SHORT_BLOCKS = 0200, SUMMARY_SPECIAL_CONDITION = 0x8000 };

typedef enum Tu58Result {
    RESULT_SUCCESS = 0,
    RESULT_END_OF_TAPE = -2,
    RESULT_BAD_UNIT = -8,
    RESULT_NO_CARTRIDGE = -9,
    RESULT_WRITE_PROTECTED = -11,
    RESULT_DATA_ERROR = -17,
    RESULT_BAD_OPCODE = -48,
    RESULT_BAD_BLOCK = -55,
} Tu58Result;

/* From one end of the tape to the other. */
enum { FULL_SEEK_MICROSECONDS = 28000000 };

/* Packets */

/* The sum of the words, with each carry added back in. */
static uint32_t checksum(const uint8_t *packet)
{
    uint32_t sum = 0;
    for (uint32_t i = 0; i < AT_DATA + (uint32_t)packet[AT_COUNT]; i++) {
        sum += (uint32_t)packet[i] << i % SIZE_WORD * 8;
        sum = (sum & UINT16_MAX) + (sum >> 16);
    }
    return sum;
}

static void send_bytes(Tu58Drive *drive, uint32_t size)
{
    drive->outgoing_next = 0;
    drive->outgoing_size = (uint8_t)size;
}

static void send_flag(Tu58Drive *drive, uint8_t flag)
{
    drive->outgoing[AT_FLAG] = flag;
    send_bytes(drive, 1);
}

/* Completes the packet whose data is in place. */
static void send_packet(Tu58Drive *drive, uint8_t flag, uint32_t count)
{
    drive->outgoing[AT_FLAG] = flag;
    drive->outgoing[AT_COUNT] = (uint8_t)count;
    store_little(drive->outgoing + AT_DATA + count, SIZE_WORD, checksum(drive->outgoing));
    send_bytes(drive, AT_DATA + count + SIZE_WORD);
}

static void end_command(Tu58Drive *drive, Tu58Result result)
{
    uint8_t *packet = drive->outgoing;
    memset(packet, 0, AT_DATA + CONTROL_COUNT);
    packet[AT_OPCODE] = OP_END;
    packet[AT_MODIFIER] = (uint8_t)result;
    packet[AT_UNIT] = drive->unit_number;
    store_little(packet + AT_BYTE_COUNT, SIZE_WORD, drive->moved);
    store_little(packet + AT_BLOCK, SIZE_WORD, result < 0 ? SUMMARY_SPECIAL_CONDITION : 0U);
    send_packet(drive, FLAG_CONTROL, CONTROL_COUNT);
    drive->task = TU58_IDLE;
}

void tu58_abort(Tu58Drive *drive)
{
    unit_stop(&drive->unit);
    send_bytes(drive, 0);
    drive->incoming_size = 0;
    drive->saw_init = false;
    drive->task = TU58_IDLE;
}

/* The drive asks to be restarted. */
static void protocol_error(Tu58Drive *drive)
{
    tu58_abort(drive);
    send_flag(drive, FLAG_INIT);
}

/* Transfers */

static uint32_t block_size(const Tu58Drive *drive)
{
    return drive->has_short_blocks ? RSP_DATA_LIMIT : SECTOR_SIZE;
}

static Tu58Result objection(const Tu58Drive *drive)
{
    if (drive->unit_number != 0) {
        return RESULT_BAD_UNIT;
    }
    if (!unit_is_loaded(&drive->unit)) {
        return RESULT_NO_CARTRIDGE;
    }
    const bool is_refused = drive->opcode == OP_WRITE && unit_is_write_locked(&drive->unit);
    return is_refused ? RESULT_WRITE_PROTECTED : RESULT_SUCCESS;
}

/* How much the next packet may move; or 0, with the reason in `result`. */
static uint32_t next_size(const Tu58Drive *drive, Tu58Result *result)
{
    const uint64_t position = drive->unit.activity.position;
    const uint32_t room = position < CARTRIDGE_SIZE ? CARTRIDGE_SIZE - (uint32_t)position : 0;
    uint32_t size = drive->moved < drive->wanted ? (uint32_t)(drive->wanted - drive->moved) : 0;
    size = size < RSP_DATA_LIMIT ? size : RSP_DATA_LIMIT;
    *result = size != 0 && room == 0 ? RESULT_END_OF_TAPE : objection(drive);
    return *result != RESULT_SUCCESS ? 0 : size < room ? size : room;
}

static void advance(Tu58Drive *drive, uint32_t size)
{
    drive->unit.activity.position += size;
    drive->moved = (uint16_t)(drive->moved + size);
}

/* A boot sends the first block as bare bytes. */
static void read_more(Tu58Drive *drive)
{
    const bool is_bare = drive->task == TU58_BOOTING;
    uint8_t *data = drive->outgoing + (is_bare ? 0 : AT_DATA);
    Tu58Result result;
    uint32_t size = next_size(drive, &result);
    if (size != 0 && !unit_read(&drive->unit, drive->unit.activity.position, data, size)) {
        size = 0;
        result = RESULT_DATA_ERROR;
    }
    advance(drive, size);
    if (is_bare) {
        send_bytes(drive, size);
        drive->task = size != 0 ? TU58_BOOTING : TU58_IDLE;
    } else if (size != 0) {
        send_packet(drive, FLAG_DATA, size);
    } else {
        end_command(drive, result);
    }
}

/* Zeros fill the last block of a write. */
static void ask_for_more(Tu58Drive *drive)
{
    static const uint8_t zeros[SECTOR_SIZE];
    Tu58Result result;
    if (next_size(drive, &result) != 0) {
        send_flag(drive, FLAG_CONTINUE);
        return;
    }
    const uint64_t position = drive->unit.activity.position;
    const uint32_t used = (uint32_t)(position % block_size(drive));
    if (result == RESULT_SUCCESS && used != 0 && position < CARTRIDGE_SIZE) {
        unit_write(&drive->unit, position, zeros, block_size(drive) - used);
    }
    end_command(drive, result);
}

static void write_data(Tu58Drive *drive, const uint8_t *packet)
{
    Tu58Result result;
    const uint32_t room = next_size(drive, &result);
    const uint32_t size = packet[AT_COUNT] < room ? packet[AT_COUNT] : room;
    if (size != 0) {
        unit_write(&drive->unit, drive->unit.activity.position, packet + AT_DATA, size);
        advance(drive, size);
    }
    ask_for_more(drive);
}

static void seek(Tu58Drive *drive, uint32_t position)
{
    const uint64_t from = drive->unit.activity.position % (CARTRIDGE_SIZE + 1);
    const uint64_t distance = from > position ? from - position : position - from;
    drive->unit.activity.position = position;
    drive->task = TU58_SEEKING;
    unit_wait(&drive->unit,
              unit_microseconds(&drive->unit, distance * FULL_SEEK_MICROSECONDS / CARTRIDGE_SIZE));
}

void tu58_seek_ended(Tu58Drive *drive)
{
    if (drive->opcode == OP_WRITE) {
        drive->task = TU58_WRITING;
        ask_for_more(drive);
    } else {
        drive->task = drive->opcode == FLAG_BOOT ? TU58_BOOTING : TU58_READING;
        read_more(drive);
    }
}

/* Commands */

/* Those that move no tape, such as the self test, just succeed. */
static void run_command(Tu58Drive *drive, const uint8_t *packet)
{
    drive->opcode = packet[AT_OPCODE];
    drive->unit_number = packet[AT_UNIT];
    drive->has_short_blocks = packet[AT_MODIFIER] & MODIFIER_SHORT_BLOCKS;
    drive->moved = 0;
    const bool transfers = drive->opcode == OP_READ || drive->opcode == OP_WRITE;
    drive->wanted = transfers ? (uint16_t)load_little(packet + AT_BYTE_COUNT, SIZE_WORD) : 0;
    const uint32_t position = load_little(packet + AT_BLOCK, SIZE_WORD) * block_size(drive);
    if (!transfers && drive->opcode != OP_POSITION) {
        end_command(drive, drive->opcode <= OP_LAST ? RESULT_SUCCESS : RESULT_BAD_OPCODE);
    } else if (objection(drive) != RESULT_SUCCESS) {
        end_command(drive, objection(drive));
    } else if (position >= CARTRIDGE_SIZE) {
        end_command(drive, RESULT_BAD_BLOCK);
    } else {
        seek(drive, position);
    }
}

static void boot(Tu58Drive *drive, uint8_t unit_number)
{
    drive->opcode = FLAG_BOOT;
    drive->unit_number = unit_number;
    drive->wanted = SECTOR_SIZE;
    drive->moved = 0;
    seek(drive, 0);
}

static void take_packet(Tu58Drive *drive, const uint8_t *packet)
{
    const uint32_t count = packet[AT_COUNT];
    const bool is_sound = load_little(packet + AT_DATA + count, SIZE_WORD) == checksum(packet);
    if (is_sound && packet[AT_FLAG] == FLAG_DATA && drive->task == TU58_WRITING) {
        write_data(drive, packet);
    } else if (is_sound && packet[AT_FLAG] == FLAG_CONTROL && count == CONTROL_COUNT &&
               drive->task == TU58_IDLE) {
        run_command(drive, packet);
    } else {
        protocol_error(drive);
    }
}

/* The drive sends a byte only once the last has been read, so it can ignore flow control. */
static void take_flag(Tu58Drive *drive, uint8_t flag)
{
    if (flag == FLAG_INIT && drive->saw_init) {
        tu58_abort(drive);
        send_flag(drive, FLAG_CONTINUE);
        return;
    }
    drive->saw_init = flag == FLAG_INIT;
    if (flag == FLAG_DATA || flag == FLAG_CONTROL || flag == FLAG_BOOT) {
        drive->incoming[drive->incoming_size++] = flag;
    }
}

void tu58_receive(Tu58Drive *drive, uint8_t byte)
{
    uint8_t *packet = drive->incoming;
    if (drive->incoming_size == 0) {
        take_flag(drive, byte);
        return;
    }
    packet[drive->incoming_size++] = byte;
    if (packet[AT_FLAG] == FLAG_BOOT) {
        tu58_abort(drive);
        boot(drive, byte);
    } else if (packet[AT_COUNT] > RSP_DATA_LIMIT) {
        protocol_error(drive);
    } else if (drive->incoming_size >= AT_DATA + packet[AT_COUNT] + SIZE_WORD) {
        drive->incoming_size = 0;
        take_packet(drive, packet);
    }
}

uint8_t tu58_take_reply(Tu58Drive *drive)
{
    const uint8_t byte = drive->outgoing[drive->outgoing_next++];
    if (!tu58_has_reply(drive) && (drive->task == TU58_READING || drive->task == TU58_BOOTING)) {
        read_more(drive);
    }
    return byte;
}
