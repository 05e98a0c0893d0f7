/* The 11/750's console storage: four processor registers, and a line at 19200 baud to a TU58. */
#include "emu/dev/cmi/ka750.h"
#include "emu/dev/cmi/tu58_drive.h"
#include "emu/dev/console_link.h"

enum { LEVEL_STORAGE = 0x17, VECTOR_RECEIVE = 0xF0, VECTOR_TRANSMIT = 0xF4 };
enum { CSTS_BREAK = 0x01, BYTES_PER_SECOND = 1920 };

typedef struct Tu58 {
    Tu58Drive drive; /* first, so that its table of state serves here */
    RegisterBank bank;
    ConsoleLink receiver;
    ConsoleLink transmitter;
    uint8_t received;
    uint8_t transmitted;
    bool is_breaking;
} Tu58;

static const StateField fields[] = {
    UNIT_FIELDS(Tu58Drive),
    STATE_FIELD(Tu58, receiver.status, "csrs", "receiver's control and status"),
    STATE_FIELD(Tu58, received, "csrd", "receiver's data"),
    STATE_FIELD(Tu58, receiver.event.due, "rx_due", "when the next byte arrives"),
    STATE_FIELD(Tu58, receiver.interrupt.requested, "rx_requesting", "receiver's interrupt"),
    STATE_FIELD(Tu58, transmitter.status, "csts", "transmitter's control and status"),
    STATE_FIELD(Tu58, is_breaking, "break", "the transmitter holds the line down"),
    STATE_FIELD(Tu58, transmitted, "cstd", "transmitter's data"),
    STATE_FIELD(Tu58, transmitter.event.due, "tx_due", "when the last byte has gone"),
    STATE_FIELD(Tu58, transmitter.interrupt.requested, "tx_requesting", "transmitter's interrupt"),
    STATE_ARRAY(Tu58Drive, incoming, "incoming", "the packet that the drive is taking"),
    STATE_BOUNDED(Tu58Drive, incoming_size, "incoming_size", RSP_PACKET_LIMIT - 1, "bytes so far"),
    STATE_ARRAY(Tu58Drive, outgoing, "outgoing", "the packet that it is sending"),
    STATE_BOUNDED(Tu58Drive, outgoing_size, "outgoing_size", RSP_PACKET_LIMIT, "bytes in it"),
    STATE_FIELD(Tu58Drive, outgoing_next, "outgoing_next", "the next of them"),
    STATE_FIELD(Tu58Drive, saw_init, "saw_init", "the last flag was INIT"),
    STATE_BOUNDED(Tu58Drive, task, "task", TU58_BOOTING,
                  "idle, seeking, reading, writing or booting"),
    STATE_FIELD(Tu58Drive, opcode, "opcode", "of the command"),
    STATE_FIELD(Tu58Drive, unit_number, "unit", "that the command names"),
    STATE_FIELD(Tu58Drive, has_short_blocks, "short_blocks", "it counts blocks of 128 bytes"),
    STATE_FIELD(Tu58Drive, wanted, "wanted", "bytes to move"),
    STATE_FIELD(Tu58Drive, moved, "moved", "bytes so far"),
    STATE_END,
};

static void wait_for_byte(Tu58 *tu58, ConsoleLink *link)
{
    Machine *machine = tu58->drive.unit.machine;
    scheduler_after(&machine->scheduler, &link->event, machine_rate(machine) / BYTES_PER_SECOND);
}

static bool can_receive(const Tu58 *tu58)
{
    return tu58_has_reply(&tu58->drive) && !(tu58->receiver.status & LINK_READY);
}

static void schedule_receiver(Tu58 *tu58)
{
    if (can_receive(tu58) && !event_is_scheduled(&tu58->receiver.event)) {
        wait_for_byte(tu58, &tu58->receiver);
    }
}

static void byte_arrived(void *context, uint64_t due)
{
    (void)due;
    Tu58 *tu58 = context;
    if (can_receive(tu58)) {
        tu58->received = tu58_take_reply(&tu58->drive);
        link_set_status(&tu58->receiver, LINK_READY, true);
    }
}

static void byte_sent(void *context, uint64_t due)
{
    (void)due;
    Tu58 *tu58 = context;
    if (!tu58->is_breaking) {
        tu58_receive(&tu58->drive, tu58->transmitted);
    }
    link_set_status(&tu58->transmitter, LINK_READY, true);
    schedule_receiver(tu58);
}

static void seek_ended(void *context, uint64_t due)
{
    (void)due;
    Tu58 *tu58 = context;
    tu58_seek_ended(&tu58->drive);
    schedule_receiver(tu58);
}

static bool look(const void *context, uint32_t number, uint32_t *value)
{
    const Tu58 *tu58 = context;
    const uint32_t registers[] = {tu58->receiver.status, tu58->received,
                                  tu58->transmitter.status | (tu58->is_breaking ? CSTS_BREAK : 0U),
                                  0};
    *value = registers[number - IPR_CSRS];
    return number != IPR_CSTD;
}

static void was_read(void *context, uint32_t number)
{
    Tu58 *tu58 = context;
    if (number == IPR_CSRD) {
        note_effect(tu58->drive.unit.machine);
        link_set_status(&tu58->receiver, LINK_READY, false);
        schedule_receiver(tu58);
    }
}

static bool write_register(void *context, uint32_t number, uint32_t value)
{
    Tu58 *tu58 = context;
    if (number == IPR_CSRS) {
        link_set_status(&tu58->receiver, LINK_IE, value & LINK_IE);
    } else if (number == IPR_CSTS) {
        link_set_status(&tu58->transmitter, LINK_IE, value & LINK_IE);
        tu58->is_breaking = value & CSTS_BREAK;
        if (tu58->is_breaking) {
            tu58_abort(&tu58->drive);
        }
    } else if (number == IPR_CSTD) {
        tu58->transmitted = (uint8_t)value;
        link_set_status(&tu58->transmitter, LINK_READY, false);
        wait_for_byte(tu58, &tu58->transmitter);
    }
    return number != IPR_CSRD;
}

static void reset(void *context)
{
    Tu58 *tu58 = context;
    Scheduler *scheduler = &tu58->drive.unit.machine->scheduler;
    tu58_abort(&tu58->drive);
    tu58->is_breaking = false;
    link_set_status(&tu58->receiver, LINK_IE | LINK_READY, false);
    link_set_status(&tu58->transmitter, LINK_IE, false);
    link_set_status(&tu58->transmitter, LINK_READY, true);
    scheduler_cancel(scheduler, &tu58->receiver.event);
    scheduler_cancel(scheduler, &tu58->transmitter.event);
}

static void add(void *device, Hardware *hardware, uint32_t number)
{
    static const char *const drives[] = {"tu58", NULL};
    (void)number;
    Tu58 *tu58 = device;
    Unit *unit = &tu58->drive.unit;
    Scheduler *scheduler = &hardware->machine->scheduler;
    unit->info = (UnitInfo){.name = "cs0", .kind = UNIT_CARTRIDGE};
    unit->drives = drives;
    unit->present = true;
    const Component component = {
        .description = "TU58 console cartridge", .object = tu58, .fields = fields, .reset = reset};
    unit_add(unit, hardware, PLACE_CONSOLE, component, seek_ended, NULL);
    tu58->bank = (RegisterBank){.context = tu58,
                                .first = IPR_CSRS,
                                .last = IPR_CSTD,
                                .look = look,
                                .was_read = was_read,
                                .write = write_register};
    hardware_add_bank(hardware, &tu58->bank);
    backplane_add_interrupt(&hardware->backplane, &tu58->receiver.interrupt, LEVEL_STORAGE,
                            VECTOR_RECEIVE);
    backplane_add_interrupt(&hardware->backplane, &tu58->transmitter.interrupt, LEVEL_STORAGE,
                            VECTOR_TRANSMIT);
    scheduler_add(scheduler, &tu58->receiver.event, "cs0 input", byte_arrived, tu58);
    scheduler_add(scheduler, &tu58->transmitter.event, "cs0 output", byte_sent, tu58);
    reset(tu58);
}

const DeviceType tu58_type = {.size = sizeof(Tu58), .bus = BUS_CMI, .add = add};
