#include "emu/dev/unibus/ts11_commands.h"

#include "mmu/bytes.h"

/* A command's second to fourth words. */
typedef struct Operands {
    uint32_t address; /* its low word is the count of a positioning command */
    uint32_t size;
    TapeDirection direction;
} Operands;

/* Keeps the worst ending so far. */
static void note(Ts11 *ts11, Termination termination, uint16_t xs0)
{
    if (termination > (ts11->status & SR_CLASS)) {
        ts11->status = (uint16_t)((ts11->status & ~SR_CLASS) | (int)termination);
    }
    ts11->extended[0] |= xs0;
}

void ts11_note_no_memory(Ts11 *ts11, Termination termination)
{
    ts11->status |= SR_NO_MEMORY;
    note(ts11, termination, 0);
}

/* True for a record; anything else ends the command. */
static bool note_object(Ts11 *ts11, TapeObject object)
{
    if (object.kind == TAPE_MARK) {
        note(ts11, ENDED_ALERT, XS0_TMK | XS0_RLS);
    } else if (object.kind == TAPE_BEGINNING) {
        note(ts11, ENDED_ALERT, XS0_RLS);
        ts11->extended[3] |= XS3_RIB;
    } else if (object.kind != TAPE_RECORD) {
        note(ts11, ENDED_LOST, XS0_RLS);
        ts11->extended[3] |= XS3_OPI;
    }
    return object.kind == TAPE_RECORD;
}

/* Moves a record's bytes, and returns how many it could. */
static uint32_t move(Ts11 *ts11, bool stores, uint32_t address, uint8_t *bytes, uint32_t size)
{
    const bool swaps = ts11->header & HEADER_SWAP;
    uint32_t done = 0;
    for (bool moving = true; moving && done < size;) {
        const uint32_t run = swaps ? 1 : size;
        const uint32_t place = (address + done) ^ swaps;
        const uint32_t moved = stores ? unibus_store(&ts11->port, place, bytes + done, run)
                                      : unibus_fetch(&ts11->port, place, bytes + done, run);
        done += moved;
        moving = moved == run;
    }
    ts11->address = address + done;
    return done;
}

/* Commands */

static TapeDirection opposite(TapeDirection direction)
{
    return direction == TAPE_FORWARD ? TAPE_REVERSE : TAPE_FORWARD;
}

/* Read in reverse, a record ends at the buffer's end. */
static void read_record(Ts11 *ts11, Operands operands)
{
    uint8_t bytes[TAPE_RECORD_LIMIT];
    uint32_t size = operands.size;
    ts11->residue = (uint16_t)operands.size;
    const TapeObject object = transport_read(&ts11->transport, operands.direction, bytes, &size);
    if (!note_object(ts11, object)) {
        return;
    }
    const uint32_t skipped = operands.direction == TAPE_REVERSE ? operands.size - size : 0;
    const uint32_t moved = move(ts11, true, operands.address + skipped, bytes, size);
    ts11->residue = (uint16_t)(operands.size - moved);
    if (moved < size) {
        ts11_note_no_memory(ts11, ENDED_MOVED);
    }
    if (object.is_bad) {
        note(ts11, ENDED_MOVED, 0);
        ts11->extended[1] |= XS1_UNC;
    }
    if (object.length != operands.size) {
        note(ts11, ENDED_ALERT, object.length < operands.size ? XS0_RLS : XS0_RLL);
    }
}

/* Goes over a record and back, reading on one of the two passes. */
static void reread_record(Ts11 *ts11, Operands operands)
{
    const bool reads_first = ts11->header & HEADER_OPPOSITE;
    for (int pass = 0; pass < 2; pass++) {
        if (reads_first == (pass == 0)) {
            read_record(ts11, operands);
        } else {
            note_object(ts11, transport_space(&ts11->transport, operands.direction));
        }
        operands.direction = opposite(operands.direction);
    }
}

static void back_up_for_retry(Ts11 *ts11, Operands operands)
{
    if (operands.direction == TAPE_REVERSE) {
        transport_space(&ts11->transport, TAPE_REVERSE);
    }
}

static void write_record(Ts11 *ts11, Operands operands)
{
    uint8_t bytes[TAPE_RECORD_LIMIT];
    if (move(ts11, false, operands.address, bytes, operands.size) < operands.size) {
        ts11->residue = (uint16_t)operands.size;
        ts11_note_no_memory(ts11, ENDED_UNMOVED);
        return;
    }
    back_up_for_retry(ts11, operands);
    transport_write(&ts11->transport, bytes, operands.size);
}

static void write_mark(Ts11 *ts11, Operands operands)
{
    back_up_for_retry(ts11, operands);
    transport_write_mark(&ts11->transport);
    note(ts11, ENDED_WELL, XS0_TMK);
}

static void erase(Ts11 *ts11, Operands operands)
{
    (void)operands;
    transport_erase(&ts11->transport);
}

static void space_records(Ts11 *ts11, Operands operands)
{
    ts11->residue = (uint16_t)operands.address;
    TapeObject object;
    do {
        object = transport_space(&ts11->transport, operands.direction);
        if (object.kind == TAPE_RECORD || object.kind == TAPE_MARK) {
            ts11->residue--;
        }
    } while (note_object(ts11, object) && ts11->residue != 0);
}

static void skip_marks(Ts11 *ts11, Operands operands)
{
    bool follows_mark =
        (ts11->characteristics & BEGINNING_IS_MARK) && transport_is_at_beginning(&ts11->transport);
    ts11->residue = (uint16_t)operands.address;
    for (;;) {
        const TapeObject object = transport_space(&ts11->transport, operands.direction);
        if (object.kind == TAPE_MARK) {
            ts11->residue--;
            if (follows_mark && (ts11->characteristics & STOP_AT_TWO_MARKS)) {
                note(ts11, ENDED_ALERT, XS0_TMK | XS0_LET | (ts11->residue != 0 ? XS0_RLS : 0));
                return;
            }
            if (ts11->residue == 0) {
                return;
            }
        } else if (!note_object(ts11, object)) {
            return;
        }
        follows_mark = object.kind == TAPE_MARK;
    }
}

static void rewind_tape(Ts11 *ts11, Operands operands)
{
    (void)operands;
    transport_rewind(&ts11->transport);
}

static void unload(Ts11 *ts11, Operands operands)
{
    rewind_tape(ts11, operands);
    ts11->transport.unloaded = true;
}

static void set_characteristics(Ts11 *ts11, Operands operands)
{
    uint8_t data[TS_PACKET_SIZE] = {0};
    const uint32_t size = operands.size < sizeof data ? operands.size : sizeof data;
    ts11->has_message_buffer = false;
    if (unibus_fetch(&ts11->port, operands.address, data, size) < size) {
        ts11_note_no_memory(ts11, ENDED_UNMOVED);
        return;
    }
    ts11->message_address = load_little(data, SIZE_LONG);
    ts11->characteristics = (uint16_t)load_little(data + SMALLEST_CHARACTERISTICS, SIZE_WORD);
    ts11->has_message_buffer = size >= SMALLEST_CHARACTERISTICS &&
                               (operands.address | ts11->message_address) % SIZE_WORD == 0 &&
                               ts11->message_address < UNIBUS_SIZE &&
                               load_little(data + SIZE_LONG, SIZE_WORD) >= MESSAGE_SIZE;
    if (!ts11->has_message_buffer) {
        note(ts11, ENDED_REJECTED, XS0_ILA);
    }
}

static void release_message_buffer(Ts11 *ts11, Operands operands)
{
    (void)operands;
    ts11->reports = false;
    if (!(ts11->characteristics & RELEASE_INTERRUPTS)) {
        ts11->header &= (uint16_t)~HEADER_INTERRUPT;
    }
}

enum { MOVES = 1, WRITES = 2, HAS_BUFFER = 4, REVERSES = 8 }; /* the last is its first motion */

typedef struct Ts11Command {
    uint16_t code;
    uint16_t traits;
    void (*run)(Ts11 *ts11, Operands operands); /* NULL if the status is all there is to it */
} Ts11Command;

static const Ts11Command commands[] = {
    {00001, MOVES | HAS_BUFFER, read_record},
    {00401, MOVES | HAS_BUFFER | REVERSES, read_record},
    {01001, MOVES | HAS_BUFFER | REVERSES, reread_record},
    {01401, MOVES | HAS_BUFFER, reread_record},
    {00004, HAS_BUFFER, set_characteristics},
    {00005, MOVES | WRITES | HAS_BUFFER, write_record},
    {01005, MOVES | WRITES | HAS_BUFFER | REVERSES, write_record},
    {00006, HAS_BUFFER, NULL}, /* write the subsystem's memory */
    {00010, MOVES, space_records},
    {00410, MOVES | REVERSES, space_records},
    {01010, MOVES, skip_marks},
    {01410, MOVES | REVERSES, skip_marks},
    {02010, MOVES, rewind_tape},
    {00011, MOVES | WRITES, write_mark},
    {00411, MOVES | WRITES, erase},
    {01011, MOVES | WRITES | REVERSES, write_mark},
    {00012, 0, release_message_buffer},
    {00412, MOVES, unload},
    {01012, MOVES, NULL}, /* clean */
    {00013, 0, NULL},     /* initialise the drive */
    {00017, 0, NULL},     /* get status */
};

static const Ts11Command *find_command(uint32_t header)
{
    for (size_t i = 0; i < sizeof commands / sizeof commands[0]; i++) {
        if (commands[i].code == (header & (HEADER_COMMAND | HEADER_MUST_BE_ZERO))) {
            return &commands[i];
        }
    }
    return NULL;
}

/* The bits of XSTAT0 that say why the command cannot run, or 0. */
static uint16_t objection(const Ts11 *ts11, const Ts11Command *command, Operands operands)
{
    if (command == NULL) {
        return XS0_ILC;
    }
    if ((command->traits & HAS_BUFFER) && operands.address >= UNIBUS_SIZE) {
        return XS0_ILA;
    }
    if ((!ts11->has_message_buffer && command->run != set_characteristics) ||
        ((command->traits & MOVES) &&
         (ts11->volume_check || !transport_is_online(&ts11->transport))) ||
        ((command->traits & REVERSES) && transport_is_at_beginning(&ts11->transport))) {
        return XS0_NEF;
    }
    return (command->traits & WRITES) && unit_is_write_locked(&ts11->unit) ? XS0_WLE | XS0_NEF : 0;
}

void ts11_run_command(Ts11 *ts11)
{
    uint8_t packet[TS_PACKET_SIZE] = {0};
    const uint32_t fetched = unibus_fetch(&ts11->port, ts11->address, packet, sizeof packet);
    ts11->header = (uint16_t)load_little(packet, SIZE_WORD);
    ts11->reports = ts11->header & HEADER_ACKNOWLEDGE;
    if (fetched < sizeof packet) {
        ts11_note_no_memory(ts11, ENDED_UNMOVED);
        return;
    }
    if (!ts11->reports) {
        return;
    }
    ts11->volume_check &= !(ts11->header & HEADER_CLEAR_VOLUME_CHECK);
    const Ts11Command *command = find_command(ts11->header);
    const uint32_t size = load_little(packet + SIZE_WORD + SIZE_LONG, SIZE_WORD);
    const bool reverses = command != NULL && (command->traits & REVERSES);
    const Operands operands = {.address = load_little(packet + SIZE_WORD, SIZE_LONG),
                               .size = size == 0 ? TAPE_RECORD_LIMIT : size,
                               .direction = reverses ? TAPE_REVERSE : TAPE_FORWARD};
    const uint16_t reasons = objection(ts11, command, operands);
    if (reasons != 0) {
        note(ts11, ENDED_REJECTED, reasons);
    } else if (command->run != NULL) {
        command->run(ts11, operands);
        note(ts11, ENDED_WELL, ts11->transport.cycles != 0 ? XS0_MOT : 0);
        ts11->extended[3] |= reverses ? XS3_REV : 0;
    }
}
