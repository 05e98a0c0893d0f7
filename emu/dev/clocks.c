/*
 * The interval timer and the time-of-day clock. Both count the cycles of one oscillator, which
 * runs with the processor's. Once the host has sent an INPUT_CLOCK_CREDIT, the oscillator stands
 * still whenever its credit is used up, which ties the guest's time to the wall.
 */
#include "emu/dev/device.h"

typedef struct Clocks {
    Machine *machine;
    RegisterBank bank;
    InputReceiver receiver;
    uint64_t credit_end; /* the cycle from which the oscillator stands, or CYCLE_NEVER */
    uint64_t stood;      /* for how many cycles, before the latest credit */

    uint32_t iccs;
    uint32_t nicr;
    uint32_t icr;         /* while the timer is stopped */
    uint64_t overflow_at; /* while it runs: the oscillator's microsecond at which ICR wraps */
    Event overflow;
    Interrupt interrupt;

    uint32_t todr_at_zero; /* what TODR held, or would have, when the oscillator started */
} Clocks;

#define ICCS_ERR 0x80000000U
enum { ICCS_RUN = 0x01, ICCS_XFR = 0x10, ICCS_SGL = 0x20, ICCS_IE = 0x40, ICCS_INT = 0x80 };
enum { VECTOR_TIMER = 0xC0, TODR_TICKS_PER_SECOND = 100 };

static const StateField fields[] = {
    STATE_FIELD(Clocks, iccs, "iccs", "interval timer's control and status"),
    STATE_FIELD(Clocks, nicr, "nicr", "next interval"),
    STATE_FIELD(Clocks, icr, "icr", "interval count, while the timer is stopped"),
    STATE_FIELD(Clocks, overflow_at, "overflow_at", "the microsecond at which the count wraps"),
    STATE_FIELD(Clocks, overflow.due, "due", "the cycle at which the count wraps"),
    STATE_FIELD(Clocks, interrupt.requested, "requesting", "an interrupt is requested"),
    STATE_FIELD(Clocks, todr_at_zero, "todr_at_zero", "time of day at power-up"),
    STATE_FIELD(Clocks, credit_end, "credit_end",
                "the cycle from which the clocks wait for the wall"),
    STATE_FIELD(Clocks, stood, "stood", "cycles for which they have waited"),
    STATE_END,
};

static uint64_t oscillator(const Clocks *clocks)
{
    const uint64_t now = machine_now(clocks->machine);
    return (now < clocks->credit_end ? now : clocks->credit_end) - clocks->stood;
}

static uint64_t microseconds(const Clocks *clocks)
{
    return microseconds_of(machine_rate(clocks->machine), oscillator(clocks));
}

static uint32_t todr_ticks(const Clocks *clocks)
{
    return (uint32_t)(oscillator(clocks) / (machine_rate(clocks->machine) / TODR_TICKS_PER_SECOND));
}

/* The counts from `count` until it wraps to zero. */
static uint64_t counts_left(uint32_t count)
{
    return (UINT64_C(1) << 32) - count;
}

static bool wants_interrupt(const Clocks *clocks)
{
    return (clocks->iccs & ICCS_INT) && (clocks->iccs & ICCS_IE);
}

static uint32_t interval_count(const Clocks *clocks)
{
    if (!(clocks->iccs & ICCS_RUN)) {
        return clocks->icr;
    }
    const uint64_t now = microseconds(clocks);
    if (now < clocks->overflow_at) {
        return (uint32_t)(now - clocks->overflow_at);
    }
    return clocks->nicr + (uint32_t)((now - clocks->overflow_at) % counts_left(clocks->nicr));
}

static void note_overflows(Clocks *clocks, uint64_t count)
{
    if (count > 1 || (clocks->iccs & ICCS_INT)) {
        clocks->iccs |= ICCS_ERR;
    }
    clocks->iccs |= ICCS_INT;
    interrupt_set(&clocks->interrupt, wants_interrupt(clocks));
}

/* Each period starts where the last one ended, however late it is noticed, so no error builds. */
static void catch_up(Clocks *clocks)
{
    const uint64_t now = microseconds(clocks);
    if ((clocks->iccs & ICCS_RUN) && now >= clocks->overflow_at) {
        const uint64_t period = counts_left(clocks->nicr);
        const uint64_t count = (now - clocks->overflow_at) / period + 1;
        clocks->overflow_at += count * period;
        note_overflows(clocks, count);
    }
}

static void schedule_overflow(Clocks *clocks)
{
    const uint64_t due = machine_microseconds(clocks->machine, clocks->overflow_at) + clocks->stood;
    const bool comes = (clocks->iccs & ICCS_RUN) && due > machine_now(clocks->machine) &&
                       due <= clocks->credit_end;
    scheduler_at(&clocks->machine->scheduler, &clocks->overflow, comes ? due : CYCLE_NEVER);
}

static void overflow(void *context, uint64_t due)
{
    (void)due;
    catch_up(context);
    schedule_overflow(context);
}

static void write_iccs(Clocks *clocks, uint32_t value)
{
    const uint32_t cleared = value & (ICCS_INT | ICCS_ERR);
    const uint32_t controls = ICCS_RUN | ICCS_IE;
    const bool wanted = wants_interrupt(clocks);
    clocks->icr = value & ICCS_XFR ? clocks->nicr : interval_count(clocks);
    clocks->iccs = (clocks->iccs & ~cleared & ~controls) | (value & controls);
    interrupt_follow(&clocks->interrupt, wanted, wants_interrupt(clocks));
    if (value & ICCS_RUN) {
        clocks->overflow_at = microseconds(clocks) + counts_left(clocks->icr);
    } else if ((value & ICCS_SGL) && ++clocks->icr == 0) {
        clocks->icr = clocks->nicr;
        note_overflows(clocks, 1);
    }
}

static uint32_t register_value(const Clocks *clocks, uint32_t number)
{
    switch (number) {
    case IPR_ICCS:
        return clocks->iccs;
    case IPR_NICR:
        return clocks->nicr;
    case IPR_ICR:
        return interval_count(clocks);
    default:
        return clocks->todr_at_zero + todr_ticks(clocks);
    }
}

static bool look(const void *context, uint32_t number, uint32_t *value)
{
    *value = register_value(context, number);
    return true;
}

static bool write_register(void *context, uint32_t number, uint32_t value)
{
    Clocks *clocks = context;
    catch_up(clocks);
    if (number == IPR_ICCS) {
        write_iccs(clocks, value);
    } else if (number == IPR_NICR) {
        clocks->nicr = value;
    } else if (number == IPR_TODR) {
        clocks->todr_at_zero = value - todr_ticks(clocks);
    }
    schedule_overflow(clocks);
    return number != IPR_ICR;
}

static void take_credit(Clocks *clocks, const Input *input)
{
    if (clocks->credit_end == CYCLE_NEVER) {
        clocks->credit_end = input->cycle;
    } else if (clocks->credit_end < input->cycle) {
        clocks->stood += input->cycle - clocks->credit_end;
        clocks->credit_end = input->cycle;
    }
    clocks->credit_end =
        input->value == CLOCK_CREDIT_UNLIMITED ? CYCLE_NEVER : clocks->credit_end + input->value;
    catch_up(clocks);
    schedule_overflow(clocks);
}

static bool receive(void *context, const Input *input)
{
    if (input->kind == INPUT_CLOCK_CREDIT) {
        take_credit(context, input);
        return true;
    }
    return input->kind == INPUT_TIME_OF_DAY && write_register(context, IPR_TODR, input->value);
}

/* The time of day has a battery. */
static void reset(void *context)
{
    write_register(context, IPR_ICCS, ICCS_INT | ICCS_ERR);
}

static void add(void *device, Hardware *hardware, uint32_t number)
{
    (void)number;
    Clocks *clocks = device;
    Machine *machine = hardware->machine;
    *clocks = (Clocks){
        .machine = machine,
        .bank = {.context = clocks,
                 .first = IPR_ICCS,
                 .last = IPR_TODR,
                 .look = look,
                 .write = write_register},
        .receiver = {.receive = receive, .context = clocks},
        .credit_end = CYCLE_NEVER,
    };
    hardware_add_bank(hardware, &clocks->bank);
    machine_add_receiver(machine, &clocks->receiver);
    backplane_add_interrupt(&hardware->backplane, &clocks->interrupt, LEVEL_CLOCK, VECTOR_TIMER);
    scheduler_add(&machine->scheduler, &clocks->overflow, "interval timer", overflow, clocks);
    hardware->timer = &clocks->overflow;
    machine_add_component(machine, &(Component){.name = "clock",
                                                .description = "interval timer and time of day",
                                                .object = clocks,
                                                .fields = fields,
                                                .reset = reset});
}

const DeviceType clocks_type = {.size = sizeof(Clocks), .add = add};
