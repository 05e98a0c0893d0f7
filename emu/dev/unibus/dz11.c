#include "emu/dev/unibus/dz11.h"

#include <stdio.h>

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
    STATE_FIELD(Line, present, "present", "the guest can see the line"),
    STATE_FIELD(Line, carrier, "carrier", "somebody is connected"),
    STATE_FIELD(Line, parameters, "lpr", "speed and format"),
    TYPIST_FIELDS(Line),
    STATE_END,
};

static uint32_t data_bits(const Line *line)
{
    return SHORTEST_CHARACTER + (line->parameters >> LPR_LENGTH_SHIFT & 3U);
}

static uint8_t on_the_wire(const Line *line, uint32_t byte)
{
    return (uint8_t)(byte & ((1U << data_bits(line)) - 1));
}

static uint64_t character_time(const Dz11 *dz11, const Line *line)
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
static uint64_t arrival(const Dz11 *dz11, const Line *line)
{
    const bool listens = (dz11->csr & CSR_MSE) && (line->parameters & LPR_RECEIVER_ON) &&
                         dz11->silo_count < DZ11_SILO_SIZE;
    return listens ? typist_due(&line->typist, dz11->machine, character_time(dz11, line))
                   : CYCLE_NEVER;
}

/* When the scanner would stop at the line. It has room for a character while it sends another. */
static uint64_t readiness(const Dz11 *dz11, uint32_t number)
{
    const Line *line = &dz11->lines[number];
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
    for (uint32_t number = 0; number < LINE_COUNT; number++) {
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
    for (uint32_t number = 0; number < LINE_COUNT; number++) {
        Line *line = &dz11->lines[number];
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
    for (uint32_t number = LINE_COUNT; number-- > 0;) {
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
    Line *line = &dz11->lines[number];
    const uint64_t now = machine_now(dz11->machine);
    uint8_t byte = on_the_wire(line, value);
    dz11->csr &= (uint16_t)~CSR_TRDY;
    line->typist.printed_at = (line->typist.printed_at > now ? line->typist.printed_at : now) +
                              character_time(dz11, line);
    if (dz11->csr & CSR_MAINT) {
        if (line->parameters & LPR_RECEIVER_ON) {
            add_to_silo(dz11, number, byte);
        }
    } else if (terminal_shows(&byte)) {
        for (const TerminalListener *each = *dz11->listeners; each != NULL; each = each->next) {
            if (each->line_output != NULL) {
                each->line_output(each->context, number, byte);
            }
        }
    }
}

static void write_tcr(Dz11 *dz11, uint16_t value)
{
    const uint32_t dropped = (uint32_t)(dz11->tcr & ~value) >> LINE_SHIFT;
    dz11->tcr = value;
    for (uint32_t number = 0; number < LINE_COUNT; number++) {
        for (const TerminalListener *each = *dz11->listeners; each != NULL; each = each->next) {
            if ((dropped >> number & 1) && each->line_hung_up != NULL) {
                each->line_hung_up(each->context, number);
            }
        }
    }
}

/* DTR stays as it is. */
static void clear(Dz11 *dz11)
{
    dz11->csr = dz11->silo_count = dz11->arrivals = 0;
    dz11->tcr &= (uint16_t)~LOW_BYTE;
    for (uint32_t number = 0; number < LINE_COUNT; number++) {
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
        dz11->lines[value % LINE_COUNT].parameters = value;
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
    for (uint32_t number = 0; number < LINE_COUNT; number++) {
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
    if (input->unit >= LINE_COUNT || !dz11->port.present) {
        return false;
    }
    Line *line = &dz11->lines[input->unit];
    if (input->kind == INPUT_LINE_CARRIER) {
        line->carrier = input->value != 0;
        line->typist.count = line->carrier ? 0 : line->typist.count;
    } else if (!typist_add(&line->typist, dz11->machine, (uint8_t)input->value)) {
        return false;
    }
    update(dz11);
    return true;
}

void dz11_make_present(Dz11 *dz11)
{
    dz11->port.present = true;
    for (uint32_t number = 0; number < LINE_COUNT; number++) {
        dz11->lines[number].present = true;
    }
}

void dz11_add(Dz11 *dz11, Unibus *unibus, TerminalListener *const *listeners)
{
    Machine *machine = unibus->machine;
    dz11->machine = machine;
    dz11->listeners = listeners;
    dz11->port = (UnibusDevice){.context = dz11,
                                .address = DZ11_ADDRESS,
                                .register_count = DZ_REGISTER_COUNT,
                                .look = look,
                                .was_read = was_read,
                                .write = write_register,
                                .initialise = initialise,
                                .vector = DZ_VECTOR};
    scheduler_add(&machine->scheduler, &dz11->receiver, "dz0 input", receive, dz11);
    scheduler_add(&machine->scheduler, &dz11->scanner, "dz0 output", scan, dz11);
    machine->receivers[INPUT_LINE_BYTE] = (InputReceiver){receive_input, dz11};
    machine->receivers[INPUT_LINE_CARRIER] = (InputReceiver){receive_input, dz11};
    Component component = {.name = "dz0",
                           .description = "DZ11 terminal multiplexer",
                           .object = dz11,
                           .fields = fields};
    machine_add_component(machine, &component);
    for (uint32_t number = 0; number < LINE_COUNT; number++) {
        component = (Component){
            .description = "DZ11 line", .object = &dz11->lines[number], .fields = line_fields};
        snprintf(component.name, sizeof component.name, "line%u", number);
        machine_add_component(machine, &component);
    }
    unibus_connect(unibus, &dz11->port);
}
