#include "emu/dev/massbus/massbus.h"

#include <stdio.h>

/* The adapter's registers, then 32 for each drive, then the map. */
enum { MBA_CSR, MBA_CR, MBA_SR, MBA_VAR, MBA_BCR, MBA_DR, MBA_SMR, MBA_CAR };
enum { FIRST_DRIVE_REGISTER = 0x100, REGISTERS_PER_DRIVE = 32, FIRST_MAP_REGISTER = 0x200 };

enum { ADAPTER_CODE = 0x20, CR_INIT = 1, CR_ABORT = 2, CR_IE = 4, CR_MAINTENANCE = 8 };
enum {
    SR_INTERFACE_TIMEOUT = 0x2,
    SR_INVALID_MAP = 0x10,
    SR_EXCEPTION = 0x80,
    SR_CHECK_LOWER = 0x200,
    SR_CHECK_UPPER = 0x400,
    SR_ABORTS = 0xFFF,
    SR_ABORTED = 0x1000,
    SR_COMPLETE = 0x2000,
    SR_ATTENTION = 0x10000,
    SR_NO_DRIVE = 0x40000,
    SR_PROGRAM_ERROR = 0x80000,
    SR_INTERRUPTS = SR_ABORTED | SR_COMPLETE | SR_ATTENTION | SR_NO_DRIVE | SR_PROGRAM_ERROR,
};
enum { VAR_MASK = 0x1FFFF, MAP_FRAME = 0x1FFFFF };
#define SR_BUSY 0x80000000U
#define MAP_VALID 0x80000000U
#define DR_WRITABLE 0xFFC00000U
#define HIGH_WORD 0xFFFF0000U

static const StateField fields[] = {
    STATE_FIELD(Massbus, present, "present", "the guest can see the adapter"),
    STATE_FIELD(Massbus, control, "cr", "control"),
    STATE_FIELD(Massbus, status, "sr", "status, without the drives' attention"),
    STATE_BOUNDED(Massbus, address, "var", VAR_MASK, "map register and byte in page"),
    STATE_FIELD(Massbus, count, "bcr", "byte count, negative"),
    STATE_FIELD(Massbus, diagnostic, "dr", "diagnostic"),
    STATE_FIELD(Massbus, selected_map, "smr", "the map register last used"),
    STATE_ARRAY(Massbus, map, "map", "map registers"),
    STATE_FIELD(Massbus, had_cause, "had_cause", "the status calls for an interrupt"),
    STATE_FIELD(Massbus, interrupt.requested, "requesting", "an interrupt is requested"),
    STATE_END,
};

static MassbusDrive *drive_at(const Massbus *massbus, uint32_t number)
{
    MassbusDrive *drive = massbus->drives[number];
    return drive != NULL && drive->unit->present ? drive : NULL;
}

static uint32_t attention_summary(const Massbus *massbus)
{
    uint32_t summary = 0;
    for (uint32_t i = 0; i < MASSBUS_DRIVES; i++) {
        const MassbusDrive *drive = drive_at(massbus, i);
        summary |= (uint32_t)(drive != NULL && drive->attention) << i;
    }
    return summary;
}

static uint32_t status(const Massbus *massbus)
{
    return massbus->status | (attention_summary(massbus) != 0 ? SR_ATTENTION : 0);
}

/* Nothing interrupts during a transfer: drivers take any interrupt then for its end. */
static void update_interrupt(Massbus *massbus, bool is_news)
{
    const bool has_cause = (massbus->control & CR_IE) && (status(massbus) & SR_INTERRUPTS) &&
                           !(massbus->status & SR_BUSY);
    interrupt_follow(&massbus->interrupt, massbus->had_cause && !is_news, has_cause);
    massbus->had_cause = has_cause;
}

static void report(Massbus *massbus, uint32_t bits)
{
    massbus->status |= bits;
    update_interrupt(massbus, true);
}

/* What drives call */

uint32_t massbus_wanted(const Massbus *massbus)
{
    return MASSBUS_LONGEST_TRANSFER - (uint32_t)massbus->count;
}

/* Within one page. Returns how many bytes moved or matched. */
static uint32_t move_run(Massbus *massbus, MassbusMove move, uint8_t *bytes, uint32_t size)
{
    const uint32_t entry = massbus->map[massbus->address / PAGE_SIZE];
    const uint32_t address = (entry & MAP_FRAME) * PAGE_SIZE + massbus->address % PAGE_SIZE;
    Memory *memory = &massbus->machine->memory;
    uint8_t stored[PAGE_SIZE];
    massbus->selected_map = entry;
    if (!(entry & MAP_VALID)) {
        massbus->status |= SR_INVALID_MAP;
        return 0;
    }
    if (move == MOVE_TO_MEMORY
            ? !memory_dma_write(memory, address, bytes, size)
            : !memory_dma_read(memory, address, move == MOVE_COMPARE ? stored : bytes, size)) {
        massbus->status |= SR_INTERFACE_TIMEOUT;
        return 0;
    }
    for (uint32_t i = 0; move == MOVE_COMPARE && i < size; i++) {
        if (stored[i] != bytes[i]) {
            massbus->status |= (address + i) % 2 == 0 ? SR_CHECK_LOWER : SR_CHECK_UPPER;
            return i;
        }
    }
    return size;
}

uint32_t massbus_move(Massbus *massbus, MassbusMove move, bool reverse, uint8_t *bytes,
                      uint32_t size)
{
    uint32_t done = 0;
    while (done < size && !(massbus->status & SR_ABORTS)) {
        const uint32_t room = reverse ? 1 : PAGE_SIZE - massbus->address % PAGE_SIZE;
        const uint32_t run = size - done < room ? size - done : room;
        const uint32_t moved =
            move_run(massbus, move, bytes + (reverse ? size - 1 - done : done), run);
        massbus->address =
            (reverse ? massbus->address - moved : massbus->address + moved) & VAR_MASK;
        massbus->count = (uint16_t)(massbus->count + moved);
        done += moved;
    }
    return done;
}

void massbus_finish(MassbusDrive *drive)
{
    Massbus *massbus = drive->massbus;
    massbus->status = (massbus->status & ~SR_BUSY) | (drive->errors != 0 ? SR_EXCEPTION : 0);
    report(massbus, SR_COMPLETE | (massbus->status & SR_ABORTS ? SR_ABORTED : 0));
}

void massbus_attend(MassbusDrive *drive)
{
    drive->attention = true;
    update_interrupt(drive->massbus, true);
}

void massbus_fault(MassbusDrive *drive, uint16_t errors)
{
    drive->errors |= errors;
    massbus_attend(drive);
}

void massbus_refuse(MassbusDrive *drive, uint16_t command, uint16_t errors)
{
    massbus_fault(drive, errors);
    if (moves_data(command)) {
        massbus_finish(drive);
    }
}

void massbus_complete(MassbusDrive *drive)
{
    const bool moved_data = moves_data(drive->command);
    drive->command &= (uint16_t)~CS1_GO;
    if (moved_data) {
        massbus_finish(drive);
    } else {
        massbus_attend(drive);
    }
}

uint16_t massbus_drive_status(const MassbusDrive *drive)
{
    return (uint16_t)(DS_DPR | (drive->command & CS1_GO ? 0 : DS_DRY) |
                      (unit_is_write_locked(drive->unit) ? DS_WRL : 0) |
                      (drive->errors != 0 ? DS_ERR : 0) | (drive->attention ? DS_ATA : 0));
}

/* The drives' registers */

static MassbusDrive *drive_of(const Massbus *massbus, uint32_t index)
{
    return drive_at(massbus, index / REGISTERS_PER_DRIVE % MASSBUS_DRIVES);
}

static bool is_drive_register(uint32_t index)
{
    return index >= FIRST_DRIVE_REGISTER && index < FIRST_MAP_REGISTER;
}

static uint32_t look_at_drive(const Massbus *massbus, uint32_t index)
{
    const MassbusDrive *drive = drive_of(massbus, index);
    const uint32_t number = index % REGISTERS_PER_DRIVE;
    if (number == MB_AS) {
        return attention_summary(massbus);
    }
    if (drive == NULL || number >= drive->register_count) {
        return 0;
    }
    if (number == MB_CS1) {
        return drive->command | (uint32_t)CS1_DVA;
    }
    if (number == MB_ER) {
        return drive->errors;
    }
    return drive->look(drive->unit->event.context, number);
}

/* Every drive answers for the attention summary, whichever is addressed. */
static bool drive_answers(Massbus *massbus, uint32_t index)
{
    MassbusDrive *drive = drive_of(massbus, index);
    const uint32_t number = index % REGISTERS_PER_DRIVE;
    if (number == MB_AS || (drive != NULL && number < drive->register_count)) {
        return true;
    }
    if (drive == NULL) {
        report(massbus, SR_NO_DRIVE);
    } else {
        massbus_fault(drive, ER_ILR);
    }
    return false;
}

static void write_drive(Massbus *massbus, uint32_t index, uint16_t value)
{
    const uint32_t number = index % REGISTERS_PER_DRIVE;
    if (number == MB_AS) {
        for (uint32_t i = 0; i < MASSBUS_DRIVES; i++) {
            if ((value >> i & 1) && drive_at(massbus, i) != NULL) {
                massbus->drives[i]->attention = false;
            }
        }
        return;
    }
    if (number == MB_CS1 && moves_data(value)) {
        if (massbus->status & SR_BUSY) {
            report(massbus, SR_PROGRAM_ERROR);
            return;
        }
        massbus->status = SR_BUSY;
    }
    MassbusDrive *drive = drive_of(massbus, index);
    drive->write(drive->unit->event.context, number, value);
}

/* The adapter's registers */

static bool look_at_adapter(const Massbus *massbus, uint32_t index, uint32_t *value)
{
    const uint32_t registers[] = {
        [MBA_CSR] = ADAPTER_CODE,
        [MBA_CR] = massbus->control,
        [MBA_SR] = status(massbus),
        [MBA_VAR] = massbus->address,
        [MBA_BCR] = (uint32_t)massbus->count << 16 | massbus->count,
        [MBA_DR] = massbus->diagnostic,
        [MBA_SMR] = massbus->selected_map,
        [MBA_CAR] = 0,
    };
    *value = index <= MBA_CAR ? registers[index] : 0;
    return index <= MBA_CAR;
}

static bool look(const void *context, uint32_t index, uint32_t *value)
{
    const Massbus *massbus = context;
    if (!massbus->present) {
        return false;
    }
    if (is_drive_register(index)) {
        *value = (status(massbus) & HIGH_WORD) | look_at_drive(massbus, index);
        return true;
    }
    if (index - FIRST_MAP_REGISTER < MASSBUS_MAP_SIZE) {
        *value = massbus->map[index - FIRST_MAP_REGISTER];
        return true;
    }
    return look_at_adapter(massbus, index, value);
}

static void was_read(void *context, uint32_t index)
{
    Massbus *massbus = context;
    if (is_drive_register(index) &&
        (!drive_answers(massbus, index) || index % REGISTERS_PER_DRIVE == MB_LA)) {
        note_effect(massbus->machine);
    }
}

static void reset(void *context)
{
    Massbus *massbus = context;
    massbus->control = massbus->status = massbus->address = massbus->diagnostic = 0;
    massbus->count = 0;
    for (uint32_t i = 0; i < MASSBUS_DRIVES; i++) {
        MassbusDrive *drive = massbus->drives[i];
        if (drive != NULL) {
            drive->command = drive->errors = 0;
            drive->attention = false;
            drive->initialise(drive->unit->event.context);
        }
    }
    update_interrupt(massbus, false);
}

static void abort_transfer(Massbus *massbus)
{
    for (uint32_t i = 0; i < MASSBUS_DRIVES; i++) {
        MassbusDrive *drive = drive_at(massbus, i);
        if (drive != NULL && moves_data(drive->command)) {
            unit_stop(drive->unit);
            drive->command &= (uint16_t)~CS1_GO;
        }
    }
    massbus->status &= ~SR_BUSY;
    report(massbus, SR_ABORTED | SR_COMPLETE);
}

static void write_control(Massbus *massbus, uint32_t value)
{
    if (value & CR_INIT) {
        reset(massbus);
    }
    massbus->control = value & (CR_ABORT | CR_IE | CR_MAINTENANCE);
    if ((value & CR_ABORT) && (massbus->status & SR_BUSY)) {
        abort_transfer(massbus);
    }
}

static bool write_adapter(Massbus *massbus, uint32_t index, uint32_t value)
{
    if (index == MBA_CR) {
        write_control(massbus, value);
    } else if (index == MBA_SR) {
        massbus->status &= ~value | SR_BUSY;
    } else if ((index == MBA_VAR || index == MBA_BCR) && (massbus->status & SR_BUSY)) {
        report(massbus, SR_PROGRAM_ERROR);
    } else if (index == MBA_VAR) {
        massbus->address = value & VAR_MASK;
    } else if (index == MBA_BCR) {
        massbus->count = (uint16_t)value;
    } else if (index == MBA_DR) {
        massbus->diagnostic = value & DR_WRITABLE;
    }
    return index <= MBA_CAR;
}

static bool write_register(void *context, uint32_t index, uint32_t value)
{
    Massbus *massbus = context;
    if (!massbus->present) {
        return false;
    }
    if (index - FIRST_MAP_REGISTER < MASSBUS_MAP_SIZE) {
        massbus->map[index - FIRST_MAP_REGISTER] = value & (MAP_VALID | MAP_FRAME);
        return true;
    }
    if (is_drive_register(index)) {
        if (drive_answers(massbus, index)) {
            write_drive(massbus, index, (uint16_t)value);
        }
    } else if (!write_adapter(massbus, index, value)) {
        return false;
    }
    update_interrupt(massbus, false);
    return true;
}

static void add(void *device, Hardware *hardware, uint32_t number)
{
    Massbus *massbus = device;
    massbus->machine = hardware->machine;
    massbus->nexus = hardware->machine->config.model->massbus_nexus + number;
    hardware->massbuses[number] = massbus;
    hardware->backplane.nexus[massbus->nexus] = (Nexus){massbus, look, was_read, write_register};
    backplane_add_nexus_interrupt(&hardware->backplane, &massbus->interrupt, LEVEL_ADAPTER,
                                  massbus->nexus);
    const bool is_rh780 = hardware->machine->config.model->bus == BUS_SBI;
    Component component = {.description =
                               is_rh780 ? "RH780 Massbus adapter" : "RH750 Massbus adapter",
                           .object = massbus,
                           .fields = fields,
                           .reset = reset};
    snprintf(component.name, sizeof component.name, "mba%u", number);
    machine_add_component(hardware->machine, &component);
}

static void plug_in(void *device)
{
    Massbus *massbus = device;
    massbus->present = true;
}

const DeviceType massbus_type = {.size = sizeof(Massbus), .add = add, .plug_in = plug_in};
