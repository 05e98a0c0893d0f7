/* The UDA50's MSCP server, and its RA drives. Each drive takes its commands in order. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "emu/dev/spindle.h"
#include "emu/dev/unibus/mscp_packet.h"
#include "emu/dev/unibus/uda.h"

enum { CHUNK_SIZE = 64 * 1024, COMMAND_TIMEOUT_SECONDS = 120, TABLE_CYLINDERS = 4 };

enum { COMMAND_MICROSECONDS = 500, UNIBUS_BYTES_PER_SECOND = 750000 };

static const StateField drive_fields[] = {
    UNIT_FIELDS(MscpDrive),
    STATE_FIELD(MscpDrive, online, "online", "the guest has brought it on line"),
    STATE_FIELD(MscpDrive, flags, "flags", "unit flags that the guest has set"),
    STATE_END,
};

static uint32_t invalid_field(uint32_t offset)
{
    return MSCP_INVALID | offset << 8;
}

bool mscp_ends_command(const uint8_t *packet)
{
    return packet[P_OPCODE] & MSCP_END;
}

static void end_command(Uda *uda, uint32_t slot, uint32_t status, uint8_t length)
{
    uint8_t *packet = uda_packet(uda, slot);
    packet[P_OPCODE] |= MSCP_END;
    packet[P_END_FLAGS] = 0;
    store_little(packet + P_STATUS, SIZE_WORD, status);
    uda_send(uda, slot, length);
}

/* Describing a unit */

/* NULL if there is none. */
static MscpDrive *drive_for(Uda *uda, const uint8_t *packet)
{
    const uint32_t number = word_at(packet, P_UNIT);
    return number < UDA_DRIVES && uda->drives[number].unit.present ? &uda->drives[number] : NULL;
}

static uint32_t drive_status(const MscpDrive *drive)
{
    if (drive == NULL || !unit_is_loaded(&drive->unit)) {
        return drive == NULL ? MSCP_UNKNOWN_UNIT : MSCP_NO_VOLUME;
    }
    return drive->online ? MSCP_SUCCESS : MSCP_NOT_ONLINE;
}

static bool is_removable(const DriveType *type)
{
    return strcmp(type->name, "ra60") == 0;
}

/* The table of replaced blocks lies after the last one, and has nothing in it. */
static uint32_t table_size(const DriveType *type)
{
    return TABLE_CYLINDERS * type->heads * type->sectors;
}

/* "DU" or "DJ", then the drive's name: five bits to a letter, and seven for the number. */
static uint32_t media_identifier(const DriveType *type)
{
    const char letters[] = {'d', is_removable(type) ? 'j' : 'u', type->name[0], type->name[1]};
    uint32_t identifier = 0;
    for (size_t i = 0; i < sizeof letters; i++) {
        identifier = identifier << 5 | (uint32_t)(letters[i] - 'a' + 1);
    }
    return identifier << 12 | (uint32_t)strtoul(type->name + 2, NULL, 10);
}

static void describe_unit(const MscpDrive *drive, uint8_t *packet)
{
    memset(packet + P_PARAMETERS, 0, PACKET_SIZE - P_PARAMETERS);
    store_little(packet + P_SHADOW_UNIT, SIZE_WORD, word_at(packet, P_UNIT));
    if (drive == NULL) {
        return;
    }
    const DriveType *type = unit_type(&drive->unit);
    store_little(packet + P_MULTI_UNIT, SIZE_WORD, drive->unit.info.number);
    store_little(packet + P_UNIT_FLAGS, SIZE_WORD,
                 (uint32_t)drive->flags | UNIT_FLAG_REPLACES_BLOCKS |
                     (is_removable(type) ? UNIT_FLAG_REMOVABLE : 0) |
                     (unit_is_write_locked(&drive->unit) ? UNIT_FLAG_HARDWARE_PROTECTED : 0));
    store_little(packet + P_IDENTIFIER, SIZE_LONG, drive->unit.info.number + 1);
    packet[P_MODEL] = (uint8_t)type->model;
    packet[P_CLASS] = CLASS_DISK;
    store_little(packet + P_MEDIA, SIZE_LONG, media_identifier(type));
}

/* Transfers */

static bool is_transfer(uint32_t opcode)
{
    return opcode == MSCP_ACCESS || opcode == MSCP_ERASE ||
           (opcode >= MSCP_COMPARE && opcode <= MSCP_WRITE);
}

static bool writes_disk(uint32_t opcode)
{
    return opcode == MSCP_WRITE || opcode == MSCP_ERASE;
}

static uint32_t transfer_objection(const MscpDrive *drive, const uint8_t *packet)
{
    if (drive_status(drive) != MSCP_SUCCESS) {
        return drive_status(drive);
    }
    const DriveType *type = unit_type(&drive->unit);
    const uint32_t count = long_at(packet, P_BYTE_COUNT);
    const uint32_t block = long_at(packet, P_BLOCK);
    const bool writes = writes_disk(packet[P_OPCODE]);
    if (packet[P_OPCODE] >= MSCP_COMPARE && long_at(packet, P_BUFFER) % 2 != 0) {
        return MSCP_ODD_ADDRESS;
    }
    if (count % 2 != 0) {
        return MSCP_ODD_COUNT;
    }
    if (block >= type->capacity + (writes ? 0 : table_size(type))) {
        return invalid_field(P_BLOCK);
    }
    if (block < type->capacity ? sectors_for(count) > type->capacity - block
                               : count != SECTOR_SIZE) {
        return invalid_field(P_BYTE_COUNT);
    }
    if (writes && unit_is_write_locked(&drive->unit)) {
        return MSCP_PROTECTED_BY_HARDWARE;
    }
    return writes && (drive->flags & UNIT_FLAG_SOFTWARE_PROTECTED) ? MSCP_PROTECTED_BY_SOFTWARE
                                                                   : MSCP_SUCCESS;
}

static uint32_t compare_chunk(UnibusDevice *port, uint32_t address, const uint8_t *bytes,
                              uint32_t *size)
{
    uint8_t stored[CHUNK_SIZE];
    const uint32_t wanted = *size;
    const uint32_t fetched = unibus_fetch(port, address, stored, wanted);
    for (*size = 0; *size < fetched; ++*size) {
        if (stored[*size] != bytes[*size]) {
            return MSCP_DIFFERENT;
        }
    }
    return fetched == wanted ? MSCP_SUCCESS : MSCP_NO_MEMORY;
}

/* Cuts `*size` to what moved, and returns the status. Zeros fill the last sector of a write. */
static uint32_t move_chunk(MscpDrive *drive, uint32_t opcode, uint64_t offset, uint32_t address,
                           uint32_t *size)
{
    uint8_t bytes[CHUNK_SIZE];
    UnibusDevice *port = &drive->uda->port;
    const uint32_t wanted = *size;
    if (writes_disk(opcode)) {
        memset(bytes, 0, sectors_for(wanted) * SECTOR_SIZE);
        *size = opcode == MSCP_WRITE ? unibus_fetch(port, address, bytes, wanted) : wanted;
        unit_write(&drive->unit, offset, bytes, sectors_for(*size) * SECTOR_SIZE);
    } else if (!unit_read(&drive->unit, offset, bytes, wanted)) {
        *size = 0;
        return MSCP_DATA_ERROR;
    } else if (opcode == MSCP_READ) {
        *size = unibus_store(port, address, bytes, wanted);
    } else if (opcode == MSCP_COMPARE) {
        return compare_chunk(port, address, bytes, size);
    }
    return *size == wanted ? MSCP_SUCCESS : MSCP_NO_MEMORY;
}

static void transfer(Uda *uda, MscpDrive *drive, uint32_t slot)
{
    uint8_t *packet = uda_packet(uda, slot);
    const uint32_t count = long_at(packet, P_BYTE_COUNT);
    const uint64_t offset = (uint64_t)long_at(packet, P_BLOCK) * SECTOR_SIZE;
    uint32_t status = transfer_objection(drive, packet);
    uint32_t done = 0;
    while (status == MSCP_SUCCESS && done < count) {
        uint32_t size = count - done < CHUNK_SIZE ? count - done : CHUNK_SIZE;
        drive->unit.activity.position = (offset + done + size - 1) / SECTOR_SIZE * SECTOR_SIZE;
        status = move_chunk(drive, packet[P_OPCODE], offset + done,
                            long_at(packet, P_BUFFER) + done, &size);
        done += size;
    }
    memset(packet + P_PARAMETERS, 0, PACKET_SIZE - P_PARAMETERS);
    store_little(packet + P_BYTE_COUNT, SIZE_LONG, done);
    end_command(uda, slot, status, LENGTH_TRANSFER);
}

/* Commands that wait their turn at a drive */

static uint16_t new_flags(const MscpDrive *drive, const uint8_t *packet)
{
    const bool sets_protection = word_at(packet, P_MODIFIERS) & MODIFIER_SET_PROTECTION;
    const uint32_t settable =
        UNIT_FLAG_COMPARES | (sets_protection ? UNIT_FLAG_SOFTWARE_PROTECTED : 0);
    return (uint16_t)((drive->flags & ~settable) | (word_at(packet, P_UNIT_FLAGS) & settable));
}

/* ONLINE and SET UNIT CHARACTERISTICS. */
static void set_unit(Uda *uda, MscpDrive *drive, uint32_t slot)
{
    uint8_t *packet = uda_packet(uda, slot);
    const bool brings_online = packet[P_OPCODE] == MSCP_ONLINE;
    uint32_t status = drive_status(drive);
    if (status == (brings_online ? MSCP_NOT_ONLINE : MSCP_SUCCESS)) {
        drive->flags = new_flags(drive, packet);
        drive->online = true;
        status = MSCP_SUCCESS;
    } else if (status == MSCP_SUCCESS) {
        status = MSCP_ALREADY_ONLINE;
    }
    describe_unit(drive, packet);
    if (drive != NULL) {
        store_little(packet + P_UNIT_SIZE, SIZE_LONG, unit_type(&drive->unit)->capacity);
        store_little(packet + P_VOLUME_SERIAL, SIZE_LONG, drive->unit.info.number + 1);
    }
    end_command(uda, slot, status, LENGTH_ONLINE);
}

static void go_offline(MscpDrive *drive)
{
    drive->online = false;
    drive->flags = 0;
}

static void run_in_turn(Uda *uda, uint32_t slot)
{
    const uint8_t *packet = uda_packet(uda, slot);
    MscpDrive *drive = drive_for(uda, packet);
    const uint32_t opcode = packet[P_OPCODE];
    if (is_transfer(opcode)) {
        transfer(uda, drive, slot);
    } else if (opcode == MSCP_ONLINE || opcode == MSCP_SET_UNIT) {
        set_unit(uda, drive, slot);
    } else {
        const uint32_t status = drive_status(drive);
        if (opcode == MSCP_AVAILABLE && drive != NULL) {
            go_offline(drive);
        }
        const bool is_available = opcode == MSCP_AVAILABLE && status == MSCP_NOT_ONLINE;
        end_command(uda, slot, is_available ? MSCP_SUCCESS : status, LENGTH_PLAIN);
    }
}

/* The drive's oldest slot in that state, or UDA_SLOTS. */
static uint32_t find_slot(MscpDrive *drive, SlotState state)
{
    Uda *uda = drive->uda;
    uint32_t oldest = UDA_SLOTS;
    for (uint32_t slot = 0; slot < UDA_SLOTS; slot++) {
        if (uda->slot_state[slot] == state && drive_for(uda, uda_packet(uda, slot)) == drive &&
            (oldest == UDA_SLOTS || uda->slot_serial[slot] < uda->slot_serial[oldest])) {
            oldest = slot;
        }
    }
    return oldest;
}

/*
 * From `start` until a transfer has ended. Its sectors pass through a buffer, and the Unibus is
 * slower than the disk: a read ends when the buffer has drained, and a write cannot begin until it
 * is far enough ahead.
 */
static uint64_t transfer_time(const Unit *unit, const uint8_t *packet, uint64_t start)
{
    const uint32_t cylinder =
        spindle_cylinder(unit_type(unit), unit->activity.position / SECTOR_SIZE);
    const uint32_t block = long_at(packet, P_BLOCK);
    const uint32_t bytes = long_at(packet, P_BYTE_COUNT);
    const uint64_t on_disk = spindle_access_time(unit, start, cylinder, block, sectors_for(bytes));
    if (unit->machine->config.timing_revision < TIMING_REVISION_UNIBUS_RATE) {
        return on_disk;
    }
    const uint64_t on_bus = bytes * machine_rate(unit->machine) / UNIBUS_BYTES_PER_SECOND;
    const uint64_t to_first = spindle_access_time(unit, start, cylinder, block, 0);
    const uint64_t passing = on_disk - to_first;
    const uint64_t lag = on_bus > passing ? on_bus - passing : 0;
    if (packet[P_OPCODE] != MSCP_WRITE) {
        return on_disk + lag;
    }
    return lag + spindle_access_time(unit, start + lag, cylinder, block, sectors_for(bytes));
}

static void start_next(MscpDrive *drive)
{
    const uint32_t slot = find_slot(drive, SLOT_WAITING);
    if (slot == UDA_SLOTS || unit_is_moving(&drive->unit)) {
        return;
    }
    drive->uda->slot_state[slot] = SLOT_ACTIVE;
    const uint8_t *packet = uda_packet(drive->uda, slot);
    uint64_t time = unit_microseconds(&drive->unit, COMMAND_MICROSECONDS);
    if (is_transfer(packet[P_OPCODE]) && transfer_objection(drive, packet) == MSCP_SUCCESS) {
        time += transfer_time(&drive->unit, packet, machine_now(drive->unit.machine) + time);
    }
    unit_wait(&drive->unit, time);
}

static void motion_ended(void *context, uint64_t due)
{
    (void)due;
    MscpDrive *drive = context;
    const uint32_t slot = find_slot(drive, SLOT_ACTIVE);
    if (slot != UDA_SLOTS) {
        run_in_turn(drive->uda, slot);
    }
    start_next(drive);
}

/* Commands that are answered at once */

/* The other slot with the command that this one names, or UDA_SLOTS. */
static uint32_t find_outstanding(Uda *uda, uint32_t asker)
{
    const uint8_t *question = uda_packet(uda, asker);
    for (uint32_t slot = 0; slot < UDA_SLOTS; slot++) {
        const uint8_t *packet = uda_packet(uda, slot);
        if (slot != asker &&
            (uda->slot_state[slot] == SLOT_WAITING || uda->slot_state[slot] == SLOT_ACTIVE) &&
            word_at(packet, P_UNIT) == word_at(question, P_UNIT) &&
            long_at(packet, P_REFERENCE) == long_at(question, P_OUTSTANDING)) {
            return slot;
        }
    }
    return UDA_SLOTS;
}

/* The heads go on to where they were going. */
static void abort_command(Uda *uda, uint32_t slot)
{
    const uint32_t victim = find_outstanding(uda, slot);
    if (victim != UDA_SLOTS) {
        memset(uda_packet(uda, victim) + P_PARAMETERS, 0, PACKET_SIZE - P_PARAMETERS);
        end_command(uda, victim, MSCP_ABORTED, LENGTH_TRANSFER);
    }
    end_command(uda, slot, MSCP_SUCCESS, LENGTH_ABORT);
}

/* The status is the work that is left, and must fall: it is the command's place in the queue. */
static void get_command_status(Uda *uda, uint32_t slot)
{
    const uint32_t named = find_outstanding(uda, slot);
    uint32_t left = 0;
    for (uint32_t other = 0; named != UDA_SLOTS && other < UDA_SLOTS; other++) {
        left += uda->slot_state[other] != SLOT_FREE &&
                uda->slot_serial[other] <= uda->slot_serial[named];
    }
    store_little(uda_packet(uda, slot) + P_COMMAND_STATUS, SIZE_LONG, left);
    end_command(uda, slot, MSCP_SUCCESS, LENGTH_COMMAND_STATUS);
}

static void get_unit_status(Uda *uda, uint32_t slot)
{
    uint8_t *packet = uda_packet(uda, slot);
    if (word_at(packet, P_MODIFIERS) & MODIFIER_NEXT_UNIT) {
        uint32_t number = word_at(packet, P_UNIT);
        while (number < UDA_DRIVES && !uda->drives[number].unit.present) {
            number++;
        }
        store_little(packet + P_UNIT, SIZE_WORD, number < UDA_DRIVES ? number : 0);
    }
    const MscpDrive *drive = drive_for(uda, packet);
    describe_unit(drive, packet);
    if (drive != NULL) {
        const DriveType *type = unit_type(&drive->unit);
        store_little(packet + P_TRACK_SIZE, SIZE_WORD, type->sectors);
        store_little(packet + P_GROUP_SIZE, SIZE_WORD, type->heads);
        store_little(packet + P_CYLINDER_SIZE, SIZE_WORD, 1);
        store_little(packet + P_TABLE_SIZE, SIZE_WORD, table_size(type));
        packet[P_SPARES_PER_TRACK] = packet[P_TABLE_COPIES] = 1;
    }
    end_command(uda, slot, drive_status(drive), LENGTH_UNIT_STATUS);
}

static void set_controller(Uda *uda, uint32_t slot)
{
    uint8_t *packet = uda_packet(uda, slot);
    if (word_at(packet, P_VERSION) != 0) {
        packet[P_OPCODE] = 0;
        end_command(uda, slot, invalid_field(P_VERSION), LENGTH_CONTROLLER);
        return;
    }
    uda->controller_flags = word_at(packet, P_CONTROLLER_FLAGS) & CONTROLLER_SETTABLE;
    memset(packet + P_PARAMETERS, 0, PACKET_SIZE - P_PARAMETERS);
    store_little(packet + P_CONTROLLER_FLAGS, SIZE_WORD, uda->controller_flags);
    store_little(packet + P_TIMEOUT, SIZE_WORD, COMMAND_TIMEOUT_SECONDS);
    packet[P_MICROCODE] = UDA_MICROCODE_VERSION;
    packet[P_IDENTIFIER] = 1;
    packet[P_MODEL] = UDA_MODEL;
    packet[P_CLASS] = CLASS_CONTROLLER;
    end_command(uda, slot, MSCP_SUCCESS, LENGTH_CONTROLLER);
}

void mscp_receive(Uda *uda, uint32_t slot)
{
    uint8_t *packet = uda_packet(uda, slot);
    const uint32_t opcode = packet[P_OPCODE];
    if (opcode == MSCP_ABORT) {
        abort_command(uda, slot);
    } else if (opcode == MSCP_GET_COMMAND_STATUS) {
        get_command_status(uda, slot);
    } else if (opcode == MSCP_GET_UNIT_STATUS) {
        get_unit_status(uda, slot);
    } else if (opcode == MSCP_SET_CONTROLLER) {
        set_controller(uda, slot);
    } else if (!is_transfer(opcode) &&
               !(opcode >= MSCP_AVAILABLE && opcode <= MSCP_DETERMINE_PATHS) &&
               opcode != MSCP_COMPARE_CONTROLLER && opcode != MSCP_FLUSH) {
        packet[P_OPCODE] = 0;
        end_command(uda, slot, invalid_field(P_OPCODE), LENGTH_PLAIN);
    } else if (drive_for(uda, packet) == NULL) {
        run_in_turn(uda, slot);
    } else {
        start_next(drive_for(uda, packet));
    }
}

void mscp_reset(Uda *uda)
{
    uda->controller_flags = 0;
    for (uint32_t i = 0; i < UDA_DRIVES; i++) {
        unit_stop(&uda->drives[i].unit);
        go_offline(&uda->drives[i]);
    }
}

static void medium_changed(void *context)
{
    MscpDrive *drive = context;
    Uda *uda = drive->uda;
    uda->port.present = true;
    go_offline(drive);
    const bool announces =
        unit_is_loaded(&drive->unit) && (uda->controller_flags & CONTROLLER_ATTENTION);
    const uint32_t slot = announces ? uda_claim_slot(uda) : UDA_SLOTS;
    if (slot != UDA_SLOTS) {
        uint8_t *packet = uda_packet(uda, slot);
        packet[P_UNIT] = (uint8_t)drive->unit.info.number;
        packet[P_OPCODE] = MSCP_NOW_AVAILABLE;
        describe_unit(drive, packet);
        uda_send(uda, slot, LENGTH_ATTENTION);
    }
}

void mscp_add_drives(Uda *uda, Hardware *hardware)
{
    for (uint32_t i = 0; i < UDA_DRIVES; i++) {
        MscpDrive *drive = &uda->drives[i];
        drive->uda = uda;
        drive->unit.info = (UnitInfo){.kind = UNIT_MSCP_DISK,
                                      .nexus = hardware->machine->config.model->unibus_nexus,
                                      .csr = UDA_ADDRESS,
                                      .number = i};
        snprintf(drive->unit.info.name, UNIT_NAME_SIZE, "ra%u", i);
        const Component component = {
            .description = "MSCP disk", .object = drive, .fields = drive_fields};
        unit_add(&drive->unit, hardware, PLACE_RA, component, motion_ended, medium_changed);
    }
}
