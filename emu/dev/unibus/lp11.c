/* The LP11 controller, with a printer of 600 lines a minute. Its output is the text. */
#include "emu/dev/unibus/unibus.h"

enum { LP_CSR, LP_BUFFER, LP_REGISTER_COUNT, LP11_ADDRESS = 0777514, LP11_VECTOR = 0200 };
enum { CSR_IE = 0100, CSR_DONE = 0200, CHARACTER_MASK = 0177 };
enum { LINE_MICROSECONDS = 100000 };

typedef struct Lp11 {
    Hardware *hardware;
    UnibusDevice port;
    uint16_t csr;
    Event printed;
} Lp11;

static const StateField fields[] = {
    STATE_FIELD(Lp11, port.present, "present", "the guest can see the printer"),
    UNIBUS_DEVICE_FIELDS(Lp11),
    STATE_FIELD(Lp11, csr, "csr", "control and status"),
    STATE_FIELD(Lp11, printed.due, "due", "when the line has been printed"),
    STATE_END,
};

/* It interrupts as DONE and IE come to be set together. */
static void set_status(Lp11 *lp11, uint16_t bit, bool set)
{
    const uint16_t both = CSR_IE | CSR_DONE;
    const bool had_cause = lp11->csr == both;
    lp11->csr = (uint16_t)((set ? lp11->csr | bit : lp11->csr & ~bit) & both);
    if (had_cause != (lp11->csr == both)) {
        unibus_request(&lp11->port, 0, !had_cause);
    }
}

static void line_printed(void *context, uint64_t due)
{
    (void)due;
    set_status(context, CSR_DONE, true);
}

/* The printer buffers a line, and is busy only once a character ends it. */
static void print(Lp11 *lp11, uint8_t character)
{
    Machine *machine = lp11->hardware->machine;
    if (character != '\0') {
        hardware_output(lp11->hardware, lp11, &character, 1);
    }
    if (character == '\n' || character == '\f' || character == '\r') {
        set_status(lp11, CSR_DONE, false);
        scheduler_after(&machine->scheduler, &lp11->printed,
                        machine_microseconds(machine, LINE_MICROSECONDS));
    }
}

static uint16_t look(const void *context, uint32_t number)
{
    const Lp11 *lp11 = context;
    return number == LP_CSR ? lp11->csr : 0;
}

static void write_register(void *context, uint32_t number, uint16_t value, uint16_t mask)
{
    if (!(mask & CHARACTER_MASK)) {
        return;
    }
    if (number == LP_CSR) {
        set_status(context, CSR_IE, value & CSR_IE);
    } else {
        print(context, value & CHARACTER_MASK);
    }
}

static void initialise(void *context)
{
    Lp11 *lp11 = context;
    lp11->csr = CSR_DONE;
    scheduler_cancel(&lp11->hardware->machine->scheduler, &lp11->printed);
}

static void add(void *device, Hardware *hardware, uint32_t number)
{
    (void)number;
    Lp11 *lp11 = device;
    lp11->hardware = hardware;
    lp11->port = (UnibusDevice){.context = lp11,
                                .address = LP11_ADDRESS,
                                .register_count = LP_REGISTER_COUNT,
                                .is_at_br4 = true,
                                .look = look,
                                .write = write_register,
                                .initialise = initialise,
                                .vector = LP11_VECTOR};
    scheduler_add(&hardware->machine->scheduler, &lp11->printed, "lp0", line_printed, lp11);
    machine_add_component(hardware->machine, &(Component){.name = "lp0",
                                                          .description = "LP11 line printer",
                                                          .object = lp11,
                                                          .fields = fields});
    unibus_connect(hardware->unibus, &lp11->port);
}

static void plug_in(void *device)
{
    Lp11 *lp11 = device;
    lp11->port.present = true;
}

const DeviceType lp11_type = {.size = sizeof(Lp11), .add = add, .plug_in = plug_in};
