/* The console: its terminal at 9600 baud, the requests that it takes, and an 11/780's floppy. */
#include "emu/dev/console_link.h"
#include "emu/dev/sbi/floppy.h"
#include "emu/dev/typist.h"

typedef struct Console {
    Machine *machine;
    TerminalListener *const *listeners;
    bool has_own_computer; /* as on the 11/780, with its floppy and its memory */
    RegisterBank bank;
    InputReceiver keyboard;
    ConsoleLink receiver;
    ConsoleLink transmitter;
    uint16_t rxdb;
    uint16_t answer; /* to a read of the console's memory, on its way to RXDB; or 0 */
    bool warm_start;
    bool cold_start;
    Typist typist; /* a byte stays here until the guest has read it */
    Floppy floppy;
} Console;

enum { VECTOR_RECEIVE = 0xF8, VECTOR_TRANSMIT = 0xFC };
enum { REQUEST_DONE = 1, REQUEST_BOOT, REQUEST_CLEAR_WARM_START, REQUEST_CLEAR_COLD_START };

/* Places in the part of its memory that the console shares, and the microcode's versions. */
enum {
    SHARED_SIZE = 0200,
    SHARED_WARM_START = 0145,
    SHARED_COLD_START = 0146,
    SHARED_PCS_VERSION = 0152,
    SHARED_WCS_PRIMARY = 0153,
    SHARED_WCS_SECONDARY = 0154,
    SHARED_FPLA_VERSION = 0155,
    PCS_VERSION = 0x01,
    FPLA_VERSION = 0x0C,
    WCS_SECONDARY_VERSION = 0x12,
};

enum { CHARACTERS_PER_SECOND = 960, MESSAGE_MICROSECONDS = 200 };

static const StateField fields[] = {
    STATE_FIELD(Console, receiver.status, "rxcs", "receiver's control and status"),
    STATE_FIELD(Console, rxdb, "rxdb", "receiver's data"),
    STATE_FIELD(Console, receiver.event.due, "rx_due", "when the next byte may arrive"),
    STATE_FIELD(Console, receiver.interrupt.requested, "rx_requesting", "receiver's interrupt"),
    STATE_FIELD(Console, transmitter.status, "txcs", "transmitter's control and status"),
    STATE_FIELD(Console, transmitter.event.due, "tx_due", "when the last byte has gone"),
    STATE_FIELD(Console, transmitter.interrupt.requested, "tx_requesting",
                "transmitter's interrupt"),
    STATE_FIELD(Console, answer, "answer", "from the console's memory, on its way"),
    STATE_FIELD(Console, warm_start, "warm_start", "a restart is in progress"),
    STATE_FIELD(Console, cold_start, "cold_start", "a boot is in progress"),
    TYPIST_FIELDS(Console),
    STATE_END,
};

static uint64_t character_time(const Console *console)
{
    return machine_rate(console->machine) / CHARACTERS_PER_SECOND;
}

static uint64_t message_time(const Console *console)
{
    return machine_microseconds(console->machine, MESSAGE_MICROSECONDS);
}

static bool has_reply(const Console *console)
{
    return console->answer != 0 || floppy_has_reply(&console->floppy);
}

static bool shows_typed_byte(const Console *console)
{
    return (console->receiver.status & LINK_READY) &&
           (console->rxdb & SELECT_MASK) == SELECT_TERMINAL;
}

/* A reply goes first. It displaces a typed byte that is unread, which then comes again. */
static void schedule_receiver(void *context)
{
    Console *console = context;
    const uint64_t now = machine_now(console->machine);
    if (has_reply(console) && shows_typed_byte(console)) {
        link_set_status(&console->receiver, LINK_READY, false);
    }
    uint64_t due = CYCLE_NEVER;
    if (!(console->receiver.status & LINK_READY)) {
        due = has_reply(console)
                  ? now + message_time(console)
                  : typist_due(&console->typist, console->machine, character_time(console));
    }
    scheduler_at(&console->machine->scheduler, &console->receiver.event, due > now ? due : now + 1);
}

static void receive(void *context, uint64_t due)
{
    (void)due;
    Console *console = context;
    if (console->answer != 0) {
        console->rxdb = console->answer;
        console->answer = 0;
    } else if (floppy_has_reply(&console->floppy)) {
        console->rxdb = floppy_take_reply(&console->floppy);
    } else if (console->typist.count > 0) {
        console->rxdb = typist_next(&console->typist);
    } else {
        return;
    }
    link_set_status(&console->receiver, LINK_READY, true);
}

static bool key_pressed(void *context, const Input *input)
{
    Console *console = context;
    if (input->kind != INPUT_CONSOLE ||
        !typist_add(&console->typist, console->machine, (uint8_t)input->value)) {
        return false;
    }
    if (!event_is_scheduled(&console->receiver.event)) {
        schedule_receiver(console);
    }
    return true;
}

static void transmitted(void *context, uint64_t due)
{
    (void)due;
    Console *console = context;
    link_set_status(&console->transmitter, LINK_READY, true);
}

static void print(Console *console, uint8_t byte)
{
    console->typist.printed_at = machine_now(console->machine) + character_time(console);
    if (!terminal_shows(&byte)) {
        return;
    }
    for (const TerminalListener *each = *console->listeners; each != NULL; each = each->next) {
        if (each->console_output != NULL) {
            each->console_output(each->context, byte);
        }
    }
}

static uint8_t shared_byte(const Console *console, uint32_t place)
{
    switch (place % SHARED_SIZE) {
    case SHARED_WARM_START:
        return console->warm_start;
    case SHARED_COLD_START:
        return console->cold_start;
    case SHARED_PCS_VERSION:
        return PCS_VERSION;
    case SHARED_WCS_PRIMARY:
    case SHARED_FPLA_VERSION:
        return FPLA_VERSION;
    case SHARED_WCS_SECONDARY:
        return WCS_SECONDARY_VERSION;
    default:
        return 0;
    }
}

static void serve_request(Console *console, uint8_t request)
{
    if (request == REQUEST_DONE) {
        machine_stop(console->machine, STOP_SOFTWARE_DONE);
    } else if (request == REQUEST_BOOT) {
        console->cold_start = true;
        machine_stop(console->machine, STOP_REBOOT);
    } else if (request == REQUEST_CLEAR_WARM_START) {
        console->warm_start = false;
    } else if (request == REQUEST_CLEAR_COLD_START) {
        console->cold_start = false;
    }
}

static void transmit(Console *console, uint32_t word)
{
    const uint32_t select = word & SELECT_MASK;
    link_set_status(&console->transmitter, LINK_READY, false);
    scheduler_after(&console->machine->scheduler, &console->transmitter.event,
                    select == SELECT_TERMINAL ? character_time(console) : message_time(console));
    if (select == SELECT_TERMINAL) {
        print(console, (uint8_t)word);
    } else if (select == SELECT_REQUEST) {
        serve_request(console, (uint8_t)word);
    } else if (console->has_own_computer && select == SELECT_CONSOLE_MEMORY) {
        console->answer = SELECT_CONSOLE_MEMORY | shared_byte(console, word);
    } else if (console->has_own_computer &&
               (select == SELECT_FLOPPY_COMMAND || select == SELECT_FLOPPY_DATA)) {
        floppy_receive(&console->floppy, word);
    }
    schedule_receiver(console);
}

static bool look(const void *context, uint32_t number, uint32_t *value)
{
    const Console *console = context;
    if (number == IPR_RXDB) {
        *value = console->rxdb;
    } else {
        *value = number == IPR_RXCS ? console->receiver.status : console->transmitter.status;
    }
    return number != IPR_TXDB;
}

static void was_read(void *context, uint32_t number)
{
    Console *console = context;
    if (number != IPR_RXDB || !(console->receiver.status & LINK_READY)) {
        return;
    }
    if (shows_typed_byte(console)) {
        typist_advance(&console->typist, machine_now(console->machine));
    }
    link_set_status(&console->receiver, LINK_READY, false);
    schedule_receiver(console);
}

static bool write_register(void *context, uint32_t number, uint32_t value)
{
    Console *console = context;
    if (number == IPR_RXCS) {
        link_set_status(&console->receiver, LINK_IE, value & LINK_IE);
    } else if (number == IPR_TXCS) {
        link_set_status(&console->transmitter, LINK_IE, value & LINK_IE);
    } else if (number == IPR_TXDB) {
        transmit(console, value);
    }
    return number != IPR_RXDB;
}

/* What was typed ahead is kept. */
static void reset(void *context)
{
    Console *console = context;
    console->answer = 0;
    link_set_status(&console->receiver, LINK_IE | LINK_READY, false);
    link_set_status(&console->transmitter, LINK_IE, false);
    link_set_status(&console->transmitter, LINK_READY, true);
    scheduler_cancel(&console->machine->scheduler, &console->transmitter.event);
    schedule_receiver(console);
}

static void add(void *device, Hardware *hardware, uint32_t number)
{
    (void)number;
    Console *console = device;
    Machine *machine = hardware->machine;
    console->machine = machine;
    console->listeners = &hardware->listeners;
    backplane_add_interrupt(&hardware->backplane, &console->receiver.interrupt, LEVEL_CONSOLE,
                            VECTOR_RECEIVE);
    backplane_add_interrupt(&hardware->backplane, &console->transmitter.interrupt, LEVEL_CONSOLE,
                            VECTOR_TRANSMIT);
    scheduler_add(&machine->scheduler, &console->receiver.event, "console input", receive, console);
    scheduler_add(&machine->scheduler, &console->transmitter.event, "console output", transmitted,
                  console);
    console->keyboard = (InputReceiver){.receive = key_pressed, .context = console};
    machine_add_receiver(machine, &console->keyboard);
    console->bank = (RegisterBank){.context = console,
                                   .first = IPR_RXCS,
                                   .last = IPR_TXDB,
                                   .look = look,
                                   .was_read = was_read,
                                   .write = write_register};
    hardware_add_bank(hardware, &console->bank);
    hardware->console_typist = &console->typist;
    console->has_own_computer = machine->config.model->bus == BUS_SBI;
    if (console->has_own_computer) {
        floppy_add(&console->floppy, hardware, schedule_receiver, console);
    }
    machine_add_component(machine, &(Component){.name = "console",
                                                .description = "console terminal",
                                                .object = console,
                                                .fields = fields,
                                                .reset = reset});
    reset(console);
}

const DeviceType console_type = {.size = sizeof(Console), .add = add};
