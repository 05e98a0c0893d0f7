#include "emu/dev/unibus/ts11.h"

#include <string.h>

#include "emu/dev/unibus/ts11_commands.h"
#include "mmu/bytes.h"

enum { TS_DB, TS_SR, TS_REGISTER_COUNT, TS_VECTOR = 0224 };

typedef enum Ts11Phase { PHASE_READY, PHASE_STARTING, PHASE_MOVING } Ts11Phase;

enum { START_MICROSECONDS = 1000 };

static const StateField fields[] = {
    UNIT_FIELDS(Ts11),
    UNIBUS_DEVICE_FIELDS(Ts11),
    STATE_FIELD(Ts11, port.present, "connected", "the controller answers on the Unibus"),
    STATE_FIELD(Ts11, transport.unloaded, "unloaded", "the guest has unloaded the tape"),
    STATE_BOUNDED(Ts11, phase, "phase", PHASE_MOVING, "ready, starting or moving"),
    STATE_FIELD(Ts11, address, "tsba", "bus address"),
    STATE_FIELD(Ts11, status, "tssr", "errors and termination class"),
    STATE_FIELD(Ts11, header, "header", "of the command"),
    STATE_FIELD(Ts11, reports, "reports", "the command ends with a message"),
    STATE_FIELD(Ts11, residue, "rbpcr", "bytes, records or marks left"),
    STATE_ARRAY(Ts11, extended, "xstat", "extended status"),
    STATE_FIELD(Ts11, volume_check, "vck", "the tape has been changed"),
    STATE_FIELD(Ts11, has_message_buffer, "has_buffer", "characteristics have been set"),
    STATE_FIELD(Ts11, message_address, "buffer", "where messages go"),
    STATE_FIELD(Ts11, characteristics, "characteristics", "as last set"),
    STATE_END,
};

/* Reporting */

static uint32_t message_code(const Ts11 *ts11)
{
    const uint32_t termination = ts11->status & SR_CLASS;
    if (termination == ENDED_REJECTED) {
        return MESSAGE_FAIL | (ts11->extended[0] & XS0_NEF ? MESSAGE_CANNOT : MESSAGE_ILLEGAL);
    }
    return termination < ENDED_REJECTED ? MESSAGE_END : MESSAGE_ERROR;
}

static uint32_t drive_status(const Ts11 *ts11)
{
    return XS0_PED | (transport_is_online(&ts11->transport) ? XS0_ONL : 0) |
           (transport_is_at_beginning(&ts11->transport) ? XS0_BOT : 0) |
           (unit_is_write_locked(&ts11->unit) ? XS0_WLK : 0) | (ts11->volume_check ? XS0_VCK : 0) |
           (ts11->header & HEADER_INTERRUPT ? XS0_IE : 0);
}

static void send_message(Ts11 *ts11)
{
    const uint32_t words[MESSAGE_SIZE / SIZE_WORD] = {
        HEADER_ACKNOWLEDGE | message_code(ts11),
        MESSAGE_SIZE - 2 * SIZE_WORD,
        ts11->residue,
        ts11->extended[0] | drive_status(ts11),
        ts11->extended[1],
        ts11->extended[2],
        ts11->extended[3],
    };
    uint8_t message[MESSAGE_SIZE];
    for (size_t i = 0; i < MESSAGE_SIZE / SIZE_WORD; i++) {
        store_little(message + i * SIZE_WORD, SIZE_WORD, words[i]);
    }
    const uint32_t stored =
        unibus_store(&ts11->port, ts11->message_address, message, sizeof message);
    ts11->address = ts11->message_address + stored;
    if (stored < sizeof message) {
        ts11_note_no_memory(ts11, ENDED_MOVED);
    }
}

static void act(void *context, uint64_t due)
{
    (void)due;
    Ts11 *ts11 = context;
    if (ts11->phase == PHASE_STARTING) {
        ts11->phase = PHASE_MOVING;
        ts11_run_command(ts11);
        transport_wait(&ts11->transport);
        return;
    }
    if (ts11->reports && ts11->has_message_buffer) {
        send_message(ts11);
    }
    ts11->phase = PHASE_READY;
    unibus_request(&ts11->port, 0, ts11->header & HEADER_INTERRUPT);
}

/* Registers */

static uint16_t look(const void *context, uint32_t number)
{
    const Ts11 *ts11 = context;
    if (number == TS_DB) {
        return (uint16_t)ts11->address;
    }
    return (uint16_t)(ts11->status | (ts11->status != 0 ? SR_SPECIAL : 0) |
                      (ts11->address >> 16 & 3) << SR_ADDRESS_SHIFT |
                      (ts11->has_message_buffer ? 0 : SR_NEEDS_BUFFER) |
                      (ts11->phase == PHASE_READY ? SR_READY : 0) |
                      (transport_is_online(&ts11->transport) ? 0 : SR_OFFLINE));
}

static void clear_status(Ts11 *ts11)
{
    ts11->status = ts11->residue = 0;
    memset(ts11->extended, 0, sizeof ts11->extended);
    unibus_request(&ts11->port, 0, false);
}

/* The drive loads its tape afresh. */
static void initialise(void *context)
{
    Ts11 *ts11 = context;
    unit_stop(&ts11->unit);
    clear_status(ts11);
    ts11->phase = PHASE_READY;
    ts11->address = 0;
    ts11->has_message_buffer = false;
    ts11->volume_check = true;
    ts11->unit.activity.position = 0;
}

/* A packet starts on a multiple of 4, so bits 17-16 of its address travel in bits 1-0. */
static void write_register(void *context, uint32_t number, uint16_t value, uint16_t mask)
{
    Ts11 *ts11 = context;
    if (number == TS_SR) {
        initialise(ts11);
    } else if (ts11->phase != PHASE_READY) {
        ts11->status |= SR_REFUSED;
    } else if (mask == UINT16_MAX) {
        clear_status(ts11);
        ts11->address = (value & ~3U) | (value & 3U) << 16;
        ts11->phase = PHASE_STARTING;
        unit_wait(&ts11->unit, unit_microseconds(&ts11->unit, START_MICROSECONDS));
    }
}

static void medium_changed(void *context)
{
    Ts11 *ts11 = context;
    ts11->port.present = true;
    ts11->transport.unloaded = false;
    ts11->volume_check = true;
}

static void add(void *device, Hardware *hardware, uint32_t number)
{
    static const char *const drives[] = {"ts11", NULL};
    (void)number;
    Ts11 *ts11 = device;
    ts11->unit.drives = drives;
    ts11->unit.info = (UnitInfo){.name = "ts0",
                                 .kind = UNIT_TS11_TAPE,
                                 .nexus = hardware->machine->config.model->unibus_nexus,
                                 .csr = TS11_ADDRESS};
    ts11->transport =
        (Transport){.unit = &ts11->unit, .inches_per_second = 45, .rewind_inches_per_second = 150};
    ts11->port = (UnibusDevice){.context = ts11,
                                .address = TS11_ADDRESS,
                                .register_count = TS_REGISTER_COUNT,
                                .look = look,
                                .write = write_register,
                                .initialise = initialise,
                                .vector = TS_VECTOR};
    const Component component = {.description = "TS11 tape", .object = ts11, .fields = fields};
    unit_add(&ts11->unit, hardware, PLACE_TS, component, act, medium_changed);
    unibus_connect(hardware->unibus, &ts11->port);
}

const DeviceType ts11_type = {.size = sizeof(Ts11), .add = add};
