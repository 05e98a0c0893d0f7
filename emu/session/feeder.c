#include "emu/session/feeder.h"

#include <string.h>

#include "emu/dev/hardware.h"

enum {
    /* Half of what 4.3BSD's terminal driver holds. A longer line goes in pieces of this size. */
    SAFE_AMOUNT = 128,
    FIRST_DEVICE_VECTOR = 0xF8,
};

const StateField feeder_fields[] = {
    STATE_FIELD(FeederState, next_offer, "next_offer", ""),
    STATE_FIELD(FeederState, last_activity, "last_activity", ""),
    STATE_FIELD(FeederState, last_output, "last_output", ""),
    STATE_FIELD(FeederState, last_delivery, "last_delivery", ""),
    STATE_BOUNDED(FeederState, line_room, "line_room", SAFE_AMOUNT, ""),
    STATE_FIELD(FeederState, unread, "unread", ""),
    STATE_FIELD(FeederState, started, "started", ""),
    STATE_FIELD(FeederState, saw_user, "saw_user", ""),
    STATE_FIELD(FeederState, was_read, "was_read", ""),
    STATE_FIELD(FeederState, at_prompt, "at_prompt", ""),
    STATE_END,
};

static uint64_t milliseconds(const Machine *machine, uint64_t count)
{
    return cycles_of_milliseconds(machine_rate(machine), count);
}

static uint64_t seconds(const Machine *machine, uint64_t count)
{
    return count * machine_rate(machine);
}

/* Ctrl-C, Ctrl-\ and Ctrl-Z, by which a user gives up what was typed before. */
static bool is_interrupt_key(uint8_t byte)
{
    return byte == 0x03 || byte == 0x1C || byte == 0x1A;
}

void feeder_add(Feeder *feeder, const Machine *machine, const uint8_t *bytes, size_t size)
{
    const bool nothing_before =
        feeder_waiting(feeder) == 0 && hardware_console_backlog(machine->hardware) == 0;
    if (nothing_before ||
        (size == 1 && is_interrupt_key(bytes[0]) && feeder->state.line_room == 0)) {
        feeder->queue.size = 0;
        feeder->delivered = 0;
        feeder->state.line_room = SAFE_AMOUNT;
        feeder->state.next_offer = 0;
    }
    buffer_add(&feeder->queue, bytes, size);
}

void feeder_clear(Feeder *feeder, uint64_t now)
{
    buffer_release(&feeder->queue);
    *feeder = (Feeder){.state = {.last_activity = now,
                                 .last_output = now,
                                 .last_delivery = now,
                                 .started = true,
                                 .saw_user = feeder->state.saw_user}};
}

void feeder_note_boot(Feeder *feeder, uint64_t now)
{
    feeder->state = (FeederState){.last_activity = now, .last_output = now, .last_delivery = now};
}

void feeder_note_output(Feeder *feeder, uint64_t now, uint8_t byte)
{
    FeederState *state = &feeder->state;
    state->last_activity = now;
    state->last_output = now;
    if (byte != ' ') {
        state->at_prompt = byte != '\0' && strchr("#$%>:?", byte) != NULL;
    }
}

void feeder_note_exception(Feeder *feeder, const Machine *machine, const Exception *exception)
{
    const uint64_t now = machine_now(machine);
    FeederState *state = &feeder->state;
    const bool from_user = psl_mode(exception->psl) == MODE_USER;
    if (from_user || exception->vector >= FIRST_DEVICE_VECTOR) {
        state->last_activity = now;
    }
    state->saw_user |= from_user;
    state->was_read |=
        exception->vector == VECTOR_CHMK && now - state->last_delivery < milliseconds(machine, 200);
}

static bool has_disk(const Machine *machine)
{
    for (uint32_t i = 0; i < UNIT_COUNT; i++) {
        if (hardware_unit(machine->hardware, i).type != NULL &&
            hardware_unit(machine->hardware, i).image != NULL) {
            return true;
        }
    }
    return false;
}

/* A system that is coming up pauses often, so its first line waits for a prompt or a long silence.
 */
static bool is_ready_for_first_line(const FeederState *state, const Machine *machine, uint64_t now)
{
    uint64_t silence = milliseconds(machine, 20);
    if (has_disk(machine)) {
        silence = state->saw_user ? seconds(machine, 8) : seconds(machine, 30);
        silence = state->at_prompt ? milliseconds(machine, 1100) : silence;
    }
    return now - state->last_activity >= silence ||
           now - state->last_delivery >= seconds(machine, 300);
}

/* Whether the guest seems to have read all that it was given, and to want more. */
static bool has_caught_up(const FeederState *state, const Machine *machine, uint64_t now)
{
    const bool was_read = state->was_read || !state->saw_user;
    return (state->at_prompt && state->last_output > state->last_delivery &&
            now - state->last_output >= milliseconds(machine, 100)) ||
           ((was_read || state->at_prompt) &&
            now - state->last_activity >= milliseconds(machine, 10));
}

static bool may_start_line(FeederState *state, const Machine *machine)
{
    const uint64_t now = machine_now(machine);
    if (hardware_is_busy(machine->hardware)) {
        state->last_activity = now;
    }
    if (hardware_console_backlog(machine->hardware) != 0) {
        state->last_delivery = now;
        return false;
    }
    if (!state->started) {
        return is_ready_for_first_line(state, machine, now);
    }
    if (has_caught_up(state, machine, now)) {
        state->unread = 0;
        return true;
    }
    /* A busy guest may be reading too: it gets what is safe, and then a trickle. */
    return now - state->last_delivery >=
           (state->unread < SAFE_AMOUNT ? seconds(machine, 2) : seconds(machine, 60));
}

static bool refill(Feeder *feeder, FeederSource *source, void *context)
{
    const int next = source != NULL ? source(context) : -1;
    if (next < 0) {
        return false;
    }
    feeder->queue.size = 0;
    feeder->delivered = 0;
    buffer_add_number(&feeder->queue, (uint64_t)next, 1);
    return feeder->queue.size != 0;
}

static void deliver_line(Feeder *feeder, Machine *machine, FeederSource *source, void *context)
{
    FeederState *state = &feeder->state;
    while (state->line_room != 0) {
        if (feeder_waiting(feeder) == 0 && !refill(feeder, source, context)) {
            state->line_room = 0;
            return;
        }
        const uint8_t byte = feeder->queue.bytes[feeder->delivered];
        if (!machine_input(machine, INPUT_CONSOLE, 0, byte)) {
            return;
        }
        feeder->delivered++;
        state->line_room = byte == '\r' || byte == '\n' ? 0 : state->line_room - 1;
        state->unread++;
        state->last_delivery = machine_now(machine);
        state->last_activity = machine_now(machine);
        state->started = true;
        state->was_read = false;
        state->at_prompt = false;
    }
}

uint64_t feeder_offer(Feeder *feeder, Machine *machine, FeederSource *source, void *context)
{
    FeederState *state = &feeder->state;
    const uint64_t now = machine_now(machine);
    if (now < state->next_offer) {
        return state->next_offer;
    }
    if (feeder_waiting(feeder) != 0 || source != NULL) {
        if (state->line_room == 0 && may_start_line(state, machine)) {
            state->line_room = SAFE_AMOUNT;
        }
        deliver_line(feeder, machine, source, context);
    }
    const uint64_t interval =
        state->line_room != 0 ? milliseconds(machine, 1) : feeder_interval(machine);
    state->next_offer = (now / interval + 1) * interval;
    return state->next_offer;
}
