#include "emu/dev/hardware.h"

#include <stdlib.h>

#include "emu/dev/backplane.h"

/* Longer than any command takes but a long tape's rewind, which moves no data. */
enum { LONGEST_SETTLING_SECONDS = 10 };

/* The processor's side */

static bool is_on_unibus(uint32_t address)
{
    return address - UNIBUS_SPACE_BASE < UNIBUS_SIZE;
}

bool hardware_peek(const Hardware *hardware, uint32_t address, uint32_t size, uint32_t *value)
{
    return is_on_unibus(address)
               ? unibus_look(&hardware->unibus, address - UNIBUS_SPACE_BASE, size, value)
               : sbi_look(&hardware->sbi, address, size, value);
}

static bool read_bus(void *context, uint32_t address, uint32_t size, uint32_t *value)
{
    Hardware *hardware = context;
    return is_on_unibus(address)
               ? unibus_read(&hardware->unibus, address - UNIBUS_SPACE_BASE, size, value)
               : sbi_read(&hardware->sbi, address, size, value);
}

static bool write_bus(void *context, uint32_t address, uint32_t size, uint32_t value)
{
    Hardware *hardware = context;
    note_effect(hardware->machine);
    return is_on_unibus(address)
               ? unibus_write(&hardware->unibus, address - UNIBUS_SPACE_BASE, size, value)
               : sbi_write(&hardware->sbi, address, size, value);
}

static bool is_clock_register(uint32_t number)
{
    return number >= IPR_ICCS && number <= IPR_TODR;
}

static bool is_console_register(uint32_t number)
{
    return number >= IPR_RXCS && number <= IPR_TXDB;
}

bool hardware_peek_register(const Hardware *hardware, uint32_t number, uint32_t *value)
{
    if (is_clock_register(number)) {
        *value = clocks_read(&hardware->clocks, number);
        return true;
    }
    return is_console_register(number) && console_look(&hardware->console, number, value);
}

static bool read_register(void *context, uint32_t number, uint32_t *value)
{
    Hardware *hardware = context;
    const bool answered = hardware_peek_register(hardware, number, value);
    console_was_read(&hardware->console, number);
    return answered;
}

static bool write_register(void *context, uint32_t number, uint32_t value)
{
    Hardware *hardware = context;
    if (is_clock_register(number)) {
        return clocks_write(&hardware->clocks, number, value);
    }
    return is_console_register(number) && console_write(&hardware->console, number, value);
}

static uint32_t acknowledge(void *context, uint32_t level)
{
    Hardware *hardware = context;
    return sbi_grant(&hardware->sbi, level);
}

/* Making and ending */

/* The order sets the priority of interrupts at one level, and of events at one cycle. */
static void add_devices(Hardware *hardware)
{
    Sbi *sbi = &hardware->sbi;
    clocks_add(&hardware->clocks, sbi);
    console_add(&hardware->console, sbi, &hardware->listeners);
    for (uint32_t i = 0; i < MEMORY_CONTROLLER_COUNT; i++) {
        memory_controller_add(&hardware->memory_controllers[i], sbi, i);
    }
    unibus_add(&hardware->unibus, sbi);
    uda_add(&hardware->uda, &hardware->unibus);
    ts11_add(&hardware->ts11, &hardware->unibus);
    dz11_add(&hardware->dz11, &hardware->unibus, &hardware->listeners);
    massbus_add(&hardware->disk_bus, sbi, 0);
    for (uint32_t i = 0; i < MASSBUS_DRIVES; i++) {
        massbus_disk_add(&hardware->disks[i], &hardware->disk_bus, i);
    }
    massbus_add(&hardware->tape_bus, sbi, 1);
    tm03_add(&hardware->tm03, &hardware->tape_bus);
}

static void list_units(Hardware *hardware)
{
    Unit **next = hardware->units;
    for (uint32_t i = 0; i < MASSBUS_DRIVES; i++) {
        *next++ = &hardware->disks[i].unit;
    }
    for (uint32_t i = 0; i < UDA_DRIVES; i++) {
        *next++ = &hardware->uda.drives[i].unit;
    }
    *next++ = &hardware->ts11.unit;
    *next++ = &hardware->tm03.unit;
    *next = &hardware->console.floppy.unit;
}

Hardware *hardware_create(Machine *machine)
{
    Hardware *hardware = calloc(1, sizeof *hardware);
    if (hardware == NULL) {
        return NULL;
    }
    hardware->machine = machine;
    hardware->sbi.machine = machine;
    add_devices(hardware);
    list_units(hardware);
    machine->cpu->bus = (CpuBus){.context = hardware,
                                 .read = read_bus,
                                 .write = write_bus,
                                 .read_register = read_register,
                                 .write_register = write_register,
                                 .acknowledge = acknowledge};
    return hardware;
}

void hardware_destroy(Hardware *hardware)
{
    for (uint32_t i = 0; i < UNIT_COUNT; i++) {
        image_close(hardware->units[i]->info.image);
    }
    free(hardware);
}

bool hardware_is_present(const Component *component)
{
    const StateField *present = component_find_field(component, "present");
    return present == NULL || component_get(component, present, 0) != 0;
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
    return hardware->console.typist.count;
}

void hardware_add_lines(Hardware *hardware)
{
    dz11_make_present(&hardware->dz11);
}

bool hardware_line_has_carrier(const Hardware *hardware, uint32_t line)
{
    return hardware->dz11.lines[line].carrier;
}

/* Time */

/* The cycle at which a device other than the clocks next acts, or CYCLE_NEVER. */
static uint64_t next_work(const Hardware *hardware)
{
    const Event *event = hardware->machine->scheduler.queue;
    if (event == &hardware->clocks.overflow) {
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
