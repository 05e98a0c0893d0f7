/* The DZ11 multiplexer: eight terminal lines, each at the speed that the guest sets. */
#include <stdio.h>

#include "emu/dev/typist.h"
#include "emu/dev/unibus/unibus.h"

enum {
    DZ11_ADDRESS = 0760100,
    DZ11_SILO_SIZE = 64,
    DZ11_LINES = LINES_PER_MULTIPLEXER,
    EVENT_NAME_SIZE = 24
};

typedef struct DzLine {
    bool present;
    bool carrier;
    uint16_t parameters;
    Typist typist;
} DzLine;

typedef struct Dz11 {
    Machine *machine;
    TerminalListener *const *listeners;
    InputReceiver callers;
    uint32_t first_line; /* as the host numbers them */
    char receiver_name[EVENT_NAME_SIZE];
    char scanner_name[EVENT_NAME_SIZE];

    UnibusDevice port;
    uint16_t csr; /* without RDONE */
    uint16_t tcr;
    uint16_t silo[DZ11_SILO_SIZE];
    uint8_t silo_count;
    uint8_t arrivals; /* since the silo was last read */
    bool had_cause[UNIBUS_DEVICE_VECTORS];
    Event receiver;
    Event scanner;
    DzLine lines[DZ11_LINES];
} Dz11;

/* Registers 1 and 3 are RBUF and MSR when read, and LPR and TDR when written. */
enum { DZ_CSR, DZ_RBUF, DZ_TCR, DZ_MSR, DZ_REGISTER_COUNT, DZ_LPR = DZ_RBUF, DZ_TDR = DZ_MSR };
enum { DZ_VECTOR = 0300, RECEIVE_VECTOR = 0, TRANSMIT_VECTOR = 1 };
enum {
    CSR_MAINT = 010,
    CSR_CLR = 020,
    CSR_MSE = 040,
    CSR_RIE = 0100,
    CSR_RDONE = 0200,
    CSR_TLINE = 03400,
    CSR_SAE = 010000,
    CSR_SA = 020000,
    CSR_TIE = 040000,
    CSR_TRDY = 0100000,
    CSR_WRITABLE = CSR_MAINT | CSR_MSE | CSR_RIE | CSR_SAE | CSR_TIE,
};
enum { LINE_SHIFT = 8, LOW_BYTE = 0xFF, RBUF_OVERRUN = 040000, RBUF_VALID = 0100000 };
enum {
    LPR_LENGTH_SHIFT = 3,
    LPR_TWO_STOP_BITS = 040,
    LPR_PARITY = 0100,
    LPR_SPEED_SHIFT = 8,
    LPR_RECEIVER_ON = 010000,
};
enum { SILO_ALARM = 16, SHORTEST_CHARACTER = 5 };

enum { SCAN_MICROSECONDS = 8 };

static const StateField fields[] = {
    STATE_FIELD(Dz11, port.present, "present", "the guest can see the multiplexer"),
    UNIBUS_DEVICE_FIELDS(Dz11),
    STATE_FIELD(Dz11, csr, "csr", "control and status"),
    STATE_FIELD(Dz11, tcr, "tcr", "lines that want to transmit, and DTR"),
    STATE_ARRAY(Dz11, silo, "silo", "received characters, oldest first"),
    STATE_BOUNDED(Dz11, silo_count, "silo_count", DZ11_SILO_SIZE, "how many"),
    STATE_FIELD(Dz11, arrivals, "arrivals", "since the silo was last read"),
    STATE_ARRAY(Dz11, had_cause, "had_cause", "the status calls for each interrupt"),
    STATE_FIELD(Dz11, receiver.due, "rx_due", "when the next character arrives"),
    STATE_FIELD(Dz11, scanner.due, "tx_due", "when a line is next ready to transmit"),
    STATE_END,
};

static const StateField line_fields[] = {
    STATE_FIELD(DzLine, present, "present", "the guest can see the line"),
    STATE_FIELD(DzLine, carrier, "carrier", "somebody is connected"),
    STATE_FIELD(DzLine, parameters, "lpr", "speed and format"),
    TYPIST_FIELDS(DzLine),
    STATE_END,
};

static uint32_t data_bits(const DzLine *line)
{
    return SHORTEST_CHARACTER + (line->parameters >> LPR_LENGTH_SHIFT & 3U);
}

static uint8_t on_the_wire(const DzLine *line, uint32_t byte)
{
    return (uint8_t)(byte & ((1U << data_bits(line)) - 1));
}

static uint64_t character_time(const Dz11 *dz11, const DzLine *line)
{
    static const uint32_t bauds[] = {50,   75,   110,  134,  150,  300,  600,  1200,
                                     1800, 2000, 2400, 3600, 4800, 7200, 9600, 19200};
    const uint32_t bits = 1 + data_bits(line) + (line->parameters & LPR_PARITY ? 1 : 0) +
                          (line->parameters & LPR_TWO_STOP_BITS ? 2 : 1);
    return bits * machine_rate(dz11->machine) / bauds[line->parameters >> LPR_SPEED_SHIFT & 017];
}

static uint32_t transmit_line(const Dz11 *dz11)
{
    return (dz11->csr & CSR_TLINE) >> LINE_SHIFT;
}

/* When the line can give the silo a character. While it cannot, the character waits. */
static uint64_t arrival(const Dz11 *dz11, const DzLine *line)
{
    const bool listens = (dz11->csr & CSR_MSE) && (line->parameters & LPR_RECEIVER_ON) &&
                         dz11->silo_count < DZ11_SILO_SIZE;
    return listens ? typist_due(&line->typist, dz11->machine, character_time(dz11, line))
                   : CYCLE_NEVER;
}

/* When the scanner would stop at the line. It has room for a character while it sends another. */
static uint64_t readiness(const Dz11 *dz11, uint32_t number)
{
    const DzLine *line = &dz11->lines[number];
    if (!(dz11->csr & CSR_MSE) || (dz11->csr & CSR_TRDY) || !(dz11->tcr >> number & 1)) {
        return CYCLE_NEVER;
    }
    const uint64_t sent = line->typist.printed_at;
    return sent > character_time(dz11, line) ? sent - character_time(dz11, line) : 0;
}

/* Never puts off an event that is due at once, so that busy drivers cannot starve it. */
static void schedule(Dz11 *dz11, Event *event, uint64_t due)
{
    const uint64_t soon =
        machine_now(dz11->machine) + machine_microseconds(dz11->machine, SCAN_MICROSECONDS);
    if (due > soon || event->due > soon) {
        scheduler_at(&dz11->machine->scheduler, event, due > soon ? due : soon);
    }
}

static void follow_cause(Dz11 *dz11, uint32_t vector, bool has_cause)
{
    if (has_cause != dz11->had_cause[vector]) {
        dz11->had_cause[vector] = has_cause;
        unibus_request(&dz11->port, vector, has_cause);
    }
}

/* Brings interrupts and events into line with the registers. */
static void update(Dz11 *dz11)
{
    if (!(dz11->csr & CSR_MSE) || !(dz11->tcr >> transmit_line(dz11) & 1)) {
        dz11->csr &= (uint16_t)~CSR_TRDY;
    }
    const bool has_input = dz11->csr & CSR_SAE ? (dz11->csr & CSR_SA) != 0 : dz11->silo_count > 0;
    follow_cause(dz11, RECEIVE_VECTOR, (dz11->csr & CSR_RIE) && has_input);
    follow_cause(dz11, TRANSMIT_VECTOR, (dz11->csr & CSR_TIE) && (dz11->csr & CSR_TRDY));
    uint64_t first_arrival = CYCLE_NEVER;
    uint64_t first_ready = CYCLE_NEVER;
    for (uint32_t number = 0; number < DZ11_LINES; number++) {
        const uint64_t arrives = arrival(dz11, &dz11->lines[number]);
        const uint64_t ready = readiness(dz11, number);
        first_arrival = arrives < first_arrival ? arrives : first_arrival;
        first_ready = ready < first_ready ? ready : first_ready;
    }
    schedule(dz11, &dz11->receiver, first_arrival);
    schedule(dz11, &dz11->scanner, first_ready);
}

static void add_to_silo(Dz11 *dz11, uint32_t number, uint8_t byte)
{
    if (dz11->silo_count == DZ11_SILO_SIZE) {
        dz11->silo[DZ11_SILO_SIZE - 1] |= RBUF_OVERRUN;
        return;
    }
    dz11->silo[dz11->silo_count++] = (uint16_t)(RBUF_VALID | number << LINE_SHIFT | byte);
    if (++dz11->arrivals >= SILO_ALARM && (dz11->csr & CSR_SAE)) {
        dz11->csr |= CSR_SA;
    }
}

static void receive(void *context, uint64_t due)
{
    (void)due;
    Dz11 *dz11 = context;
    const uint64_t now = machine_now(dz11->machine);
    for (uint32_t number = 0; number < DZ11_LINES; number++) {
        DzLine *line = &dz11->lines[number];
        if (arrival(dz11, line) <= now) {
            add_to_silo(dz11, number, on_the_wire(line, typist_next(&line->typist)));
            typist_advance(&line->typist, now);
        }
    }
    update(dz11);
}

/* The highest line has priority. */
static void scan(void *context, uint64_t due)
{
    (void)due;
    Dz11 *dz11 = context;
    for (uint32_t number = DZ11_LINES; number-- > 0;) {
        if (readiness(dz11, number) <= machine_now(dz11->machine)) {
            dz11->csr =
                (uint16_t)((dz11->csr & ~(uint32_t)CSR_TLINE) | number << LINE_SHIFT | CSR_TRDY);
        }
    }
    update(dz11);
}

static void transmit(Dz11 *dz11, uint16_t value)
{
    const uint32_t number = transmit_line(dz11);
    DzLine *line = &dz11->lines[number];
    const uint64_t now = machine_now(dz11->machine);
    const uint8_t byte = on_the_wire(line, value);
    dz11->csr &= (uint16_t)~CSR_TRDY;
    line->typist.printed_at = (line->typist.printed_at > now ? line->typist.printed_at : now) +
                              character_time(dz11, line);
    if (dz11->csr & CSR_MAINT) {
        if (line->parameters & LPR_RECEIVER_ON) {
            add_to_silo(dz11, number, byte);
        }
    } else {
        for (const TerminalListener *each = *dz11->listeners; each != NULL; each = each->next) {
            if (each->line_output != NULL) {
                each->line_output(each->context, dz11->first_line + number, byte);
            }
        }
    }
}

static void write_tcr(Dz11 *dz11, uint16_t value)
{
    const uint32_t dropped = (uint32_t)(dz11->tcr & ~value) >> LINE_SHIFT;
    dz11->tcr = value;
    for (uint32_t number = 0; number < DZ11_LINES; number++) {
        for (const TerminalListener *each = *dz11->listeners; each != NULL; each = each->next) {
            if ((dropped >> number & 1) && each->line_hung_up != NULL) {
                each->line_hung_up(each->context, dz11->first_line + number);
            }
        }
    }
}

/* DTR stays as it is. */
static void clear(Dz11 *dz11)
{
    dz11->csr = dz11->silo_count = dz11->arrivals = 0;
    dz11->tcr &= (uint16_t)~LOW_BYTE;
    for (uint32_t number = 0; number < DZ11_LINES; number++) {
        dz11->lines[number].parameters = 0;
    }
}

static void write_register(void *context, uint32_t number, uint16_t value, uint16_t mask)
{
    Dz11 *dz11 = context;
    if (number == DZ_CSR && (value & CSR_CLR)) {
        clear(dz11);
    } else if (number == DZ_CSR) {
        dz11->csr = (uint16_t)((dz11->csr & ~(mask & CSR_WRITABLE)) | (value & CSR_WRITABLE));
    } else if (number == DZ_LPR) {
        dz11->lines[value % DZ11_LINES].parameters = value;
    } else if (number == DZ_TCR) {
        write_tcr(dz11, (uint16_t)((dz11->tcr & ~mask) | value));
    } else if ((mask & LOW_BYTE) && (dz11->csr & CSR_TRDY)) {
        transmit(dz11, value);
    }
    update(dz11);
}

/* A caller rings until the guest raises DTR. */
static uint16_t modem_status(const Dz11 *dz11)
{
    uint32_t carriers = 0;
    for (uint32_t number = 0; number < DZ11_LINES; number++) {
        carriers |= (uint32_t)dz11->lines[number].carrier << number;
    }
    return (uint16_t)(carriers << LINE_SHIFT | (carriers & ~((uint32_t)dz11->tcr >> LINE_SHIFT)));
}

static uint16_t look(const void *context, uint32_t number)
{
    const Dz11 *dz11 = context;
    switch (number) {
    case DZ_CSR:
        return dz11->csr | (dz11->silo_count > 0 ? CSR_RDONE : 0);
    case DZ_RBUF:
        return dz11->silo_count > 0 ? dz11->silo[0] : 0;
    case DZ_TCR:
        return dz11->tcr;
    default:
        return modem_status(dz11);
    }
}

/* Each character that reaches the silo's end is a new cause for an interrupt. */
static void was_read(void *context, uint32_t number)
{
    Dz11 *dz11 = context;
    if (number != DZ_RBUF || dz11->silo_count == 0) {
        return;
    }
    dz11->silo_count--;
    for (uint32_t i = 0; i < dz11->silo_count; i++) {
        dz11->silo[i] = dz11->silo[i + 1];
    }
    dz11->arrivals = 0;
    dz11->csr &= (uint16_t)~CSR_SA;
    note_effect(dz11->machine);
    follow_cause(dz11, RECEIVE_VECTOR, false);
    update(dz11);
}

static void initialise(void *context)
{
    Dz11 *dz11 = context;
    clear(dz11);
    dz11->tcr = 0;
    update(dz11);
}

/* What a caller left unread is not for the next one. */
static bool receive_input(void *context, const Input *input)
{
    Dz11 *dz11 = context;
    const bool is_for_line = input->kind == INPUT_LINE_BYTE || input->kind == INPUT_LINE_CARRIER;
    const uint32_t number = input->unit - dz11->first_line;
    if (!is_for_line || number >= DZ11_LINES || !dz11->port.present) {
        return false;
    }
    DzLine *line = &dz11->lines[number];
    if (input->kind == INPUT_LINE_CARRIER) {
        line->carrier = input->value != 0;
        line->typist.count = line->carrier ? 0 : line->typist.count;
    } else if (!typist_add(&line->typist, dz11->machine, (uint8_t)input->value)) {
        return false;
    }
    update(dz11);
    return true;
}

static LineSignals signals(const void *context, uint32_t number)
{
    const Dz11 *dz11 = context;
    return (LineSignals){.is_present = dz11->port.present,
                         .has_carrier = dz11->lines[number].carrier,
                         .is_ready = dz11->tcr >> LINE_SHIFT >> number & 1};
}

static void add_components(Dz11 *dz11, uint32_t board)
{
    Component component = {
        .description = "DZ11 terminal multiplexer", .object = dz11, .fields = fields};
    snprintf(component.name, sizeof component.name, "dz%u", board);
    machine_add_component(dz11->machine, &component);
    for (uint32_t number = 0; number < DZ11_LINES; number++) {
        component = (Component){
            .description = "DZ11 line", .object = &dz11->lines[number], .fields = line_fields};
        snprintf(component.name, sizeof component.name, "line%u", dz11->first_line + number);
        machine_add_component(dz11->machine, &component);
    }
}

/* Each board follows the last, in addresses and in vectors. */
static void add(void *device, Hardware *hardware, uint32_t board)
{
    Dz11 *dz11 = device;
    Machine *machine = hardware->machine;
    dz11->machine = machine;
    dz11->listeners = &hardware->listeners;
    dz11->first_line = board * DZ11_LINES;
    dz11->port = (UnibusDevice){
        .context = dz11,
        .address = DZ11_ADDRESS + board * DZ_REGISTER_COUNT * SIZE_WORD,
        .register_count = DZ_REGISTER_COUNT,
        .look = look,
        .was_read = was_read,
        .write = write_register,
        .initialise = initialise,
        .vector = (uint16_t)(DZ_VECTOR + board * UNIBUS_DEVICE_VECTORS * SIZE_LONG),
    };
    snprintf(dz11->receiver_name, sizeof dz11->receiver_name, "dz%u input", board);
    snprintf(dz11->scanner_name, sizeof dz11->scanner_name, "dz%u output", board);
    scheduler_add(&machine->scheduler, &dz11->receiver, dz11->receiver_name, receive, dz11);
    scheduler_add(&machine->scheduler, &dz11->scanner, dz11->scanner_name, scan, dz11);
    dz11->callers = (InputReceiver){.receive = receive_input, .context = dz11};
    machine_add_receiver(machine, &dz11->callers);
    hardware->multiplexers[board] = (Multiplexer){.context = dz11, .signals = signals};
    add_components(dz11, board);
    unibus_connect(hardware->unibus, &dz11->port);
}

static void plug_in(void *device)
{
    Dz11 *dz11 = device;
    dz11->port.present = true;
    for (uint32_t number = 0; number < DZ11_LINES; number++) {
        dz11->lines[number].present = true;
    }
}

const DeviceType dz11_type = {.size = sizeof(Dz11), .add = add, .plug_in = plug_in};
