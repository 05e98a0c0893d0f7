#include "emu/dev/hardware.h"

#include <stdio.h>
#include <stdlib.h>

#include "emu/dev/device.h"
#include "emu/dev/typist.h"
#include "emu/dev/unibus/unibus.h"

/* Longer than any command takes but a long tape's rewind, which moves no data. */
enum { LONGEST_SETTLING_SECONDS = 10 };

/* The processor's side */

/* Below UNIBUS_SIZE if the address is on the Unibus. */
static uint32_t unibus_address(const Hardware *hardware, uint32_t address)
{
    return address - hardware->machine->config.model->unibus_base;
}

bool hardware_peek(const Hardware *hardware, uint32_t address, uint32_t size, uint32_t *value)
{
    const uint32_t on_unibus = unibus_address(hardware, address);
    return on_unibus < UNIBUS_SIZE ? unibus_look(hardware->unibus, on_unibus, size, value)
                                   : backplane_look(&hardware->backplane, address, size, value);
}

static bool read_bus(void *context, uint32_t address, uint32_t size, uint32_t *value)
{
    Hardware *hardware = context;
    const uint32_t on_unibus = unibus_address(hardware, address);
    return on_unibus < UNIBUS_SIZE ? unibus_read(hardware->unibus, on_unibus, size, value)
                                   : backplane_read(&hardware->backplane, address, size, value);
}

static bool write_bus(void *context, uint32_t address, uint32_t size, uint32_t value)
{
    Hardware *hardware = context;
    note_effect(hardware->machine);
    const uint32_t on_unibus = unibus_address(hardware, address);
    return on_unibus < UNIBUS_SIZE ? unibus_write(hardware->unibus, on_unibus, size, value)
                                   : backplane_write(&hardware->backplane, address, size, value);
}

void hardware_add_bank(Hardware *hardware, RegisterBank *bank)
{
    bank->next = hardware->banks;
    hardware->banks = bank;
}

static const RegisterBank *bank_of(const Hardware *hardware, uint32_t number)
{
    const RegisterBank *bank = hardware->banks;
    while (bank != NULL && (number < bank->first || number > bank->last)) {
        bank = bank->next;
    }
    return bank;
}

bool hardware_peek_register(const Hardware *hardware, uint32_t number, uint32_t *value)
{
    const RegisterBank *bank = bank_of(hardware, number);
    return bank != NULL && bank->look(bank->context, number, value);
}

static bool read_register(void *context, uint32_t number, uint32_t *value)
{
    const RegisterBank *bank = bank_of(context, number);
    const bool answered = bank != NULL && bank->look(bank->context, number, value);
    if (answered && bank->was_read != NULL) {
        bank->was_read(bank->context, number);
    }
    return answered;
}

static bool write_register(void *context, uint32_t number, uint32_t value)
{
    const RegisterBank *bank = bank_of(context, number);
    return bank != NULL && bank->write(bank->context, number, value);
}

static uint32_t acknowledge(void *context, uint32_t level)
{
    Hardware *hardware = context;
    return backplane_grant(&hardware->backplane, level);
}

static bool for_each_device(Hardware *hardware, const char *const *names,
                            bool (*action)(Hardware *hardware, const char *name, Error *error))
{
    Error error;
    while (*names != NULL && action(hardware, *names, &error)) {
        names++;
    }
    return *names == NULL;
}

Hardware *hardware_create(Machine *machine)
{
    Hardware *hardware = calloc(1, sizeof *hardware);
    if (hardware == NULL) {
        return NULL;
    }
    hardware->machine = machine;
    hardware->backplane.machine = machine;
    const MachineModel *model = machine->config.model;
    if (!for_each_device(hardware, model->devices, hardware_add_device) ||
        !for_each_device(hardware, model->plugged_in, hardware_plug_in)) {
        hardware_destroy(hardware);
        return NULL;
    }
    machine->cpu->bus = (CpuBus){.context = hardware,
                                 .read = read_bus,
                                 .write = write_bus,
                                 .read_register = read_register,
                                 .write_register = write_register,
                                 .acknowledge = acknowledge};
    return hardware;
}

/* Terminals */

void hardware_listen(Hardware *hardware, TerminalListener *listener)
{
    listener->next = hardware->listeners;
    hardware->listeners = listener;
}

void hardware_unlisten(Hardware *hardware, TerminalListener *listener)
{
    for (TerminalListener **link = &hardware->listeners; *link != NULL; link = &(*link)->next) {
        if (*link == listener) {
            *link = listener->next;
            return;
        }
    }
}

uint32_t hardware_console_backlog(const Hardware *hardware)
{
    return hardware->console_typist->count;
}

bool hardware_add_lines(Hardware *hardware, uint32_t count, Error *error)
{
    if (count == 0 || count > LINE_COUNT || count % LINES_PER_MULTIPLEXER != 0) {
        return fail(error, "each DZ11 has 8 lines; give 8, 16, 24 or 32, not %u", count);
    }
    bool ok = true;
    for (uint32_t number = 0; ok && number < count / LINES_PER_MULTIPLEXER; number++) {
        char name[COMPONENT_NAME_SIZE];
        snprintf(name, sizeof name, "dz%u", number);
        ok = hardware_plug_in(hardware, name, error);
    }
    return ok;
}

static LineSignals signals_of(const Hardware *hardware, uint32_t line)
{
    const Multiplexer *owner = &hardware->multiplexers[line / LINES_PER_MULTIPLEXER];
    return owner->signals != NULL ? owner->signals(owner->context, line % LINES_PER_MULTIPLEXER)
                                  : (LineSignals){0};
}

uint32_t hardware_line_count(const Hardware *hardware)
{
    uint32_t count = 0;
    while (count < LINE_COUNT && signals_of(hardware, count).is_present) {
        count += LINES_PER_MULTIPLEXER;
    }
    return count;
}

bool hardware_line_has_carrier(const Hardware *hardware, uint32_t line)
{
    return signals_of(hardware, line).has_carrier;
}

bool hardware_line_is_ready(const Hardware *hardware, uint32_t line)
{
    return signals_of(hardware, line).is_ready;
}

/* Time */

/* The cycle at which a device other than the clocks next acts, or CYCLE_NEVER. */
static uint64_t next_work(const Hardware *hardware)
{
    const Event *event = hardware->machine->scheduler.queue;
    if (event == hardware->timer) {
        event = event->next_due;
    }
    return event != NULL ? event->due : CYCLE_NEVER;
}

bool hardware_is_busy(const Hardware *hardware)
{
    return next_work(hardware) != CYCLE_NEVER;
}

void hardware_settle(Hardware *hardware)
{
    Machine *machine = hardware->machine;
    const uint64_t end = machine_now(machine) + LONGEST_SETTLING_SECONDS * machine_rate(machine);
    for (uint64_t due = next_work(hardware); due < end; due = next_work(hardware)) {
        machine_wait(machine, due > machine_now(machine) ? due - machine_now(machine) : 0);
    }
}
