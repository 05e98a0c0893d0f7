/* An RP or RM disk drive. */
#include <stdio.h>
#include <string.h>

#include "emu/dev/massbus/massbus.h"
#include "emu/dev/spindle.h"
#include "mmu/bytes.h"

typedef struct MassbusDisk {
    Unit unit;
    MassbusDrive port;
    uint16_t address; /* track and sector */
    uint16_t desired_cylinder;
    uint16_t offset;
    uint16_t maintenance;
    uint16_t holding;
    bool volume_valid;
    bool offset_mode;
    bool last_sector;
} MassbusDisk;

/* Register 11 is an RP's current cylinder and an RM's holding register. */
enum { HP_DA = 5, HP_OF = 9, HP_DC, HP_CC, HP_REGISTER_COUNT = 16 };
enum {
    HP_SEEK = 005,
    HP_RECALIBRATE = 007,
    HP_RELEASE = 013,
    HP_OFFSET = 015,
    HP_CENTRE = 017,
    HP_PACK_ACKNOWLEDGE = 023,
    HP_SEARCH = 031,
    HP_WITH_HEADERS = 002, /* added to a data command */
};
enum { DS_OM = 01, DS_VV = 0100, DS_LST = 02000, ER_AOE = 01000, ER_IAE = 02000, ER_WLE = 04000 };
enum { DA_FIELD = 077, DA_TRACK_SHIFT = 8, DA_MASK = DA_FIELD << DA_TRACK_SHIFT | DA_FIELD };
enum { DC_MASK = 01777, OF_MASK = 016377, DT_MOVING_HEAD = 020000, LA_SHIFT = 4 };
enum { HEADER_16_BIT = 010000, HEADER_GOOD = 0140000, RP_HEADER_SIZE = 8, RM_HEADER_SIZE = 4 };

/* A serial number is in BCD. Its low bits differ from the drive's number, or 4.3BSD would take the
 * drive for another maker's. */
enum { FIRST_SERIAL_NUMBER = 0x11 };

enum { COMMAND_MICROSECONDS = 100, OFFSET_MICROSECONDS = 5000 };

static const StateField fields[] = {
    UNIT_FIELDS(MassbusDisk),
    MASSBUS_DRIVE_FIELDS(MassbusDisk),
    STATE_BOUNDED(MassbusDisk, address, "da", DA_MASK, "desired track and sector"),
    STATE_BOUNDED(MassbusDisk, desired_cylinder, "dc", DC_MASK, "desired cylinder"),
    STATE_FIELD(MassbusDisk, offset, "of", "offset and format"),
    STATE_FIELD(MassbusDisk, maintenance, "mr", "maintenance"),
    STATE_FIELD(MassbusDisk, holding, "hr", "the last value written"),
    STATE_FIELD(MassbusDisk, volume_valid, "vv", "the pack has been acknowledged"),
    STATE_FIELD(MassbusDisk, offset_mode, "om", "the heads are off the centre line"),
    STATE_FIELD(MassbusDisk, last_sector, "lst", "the pack's last sector was transferred"),
    STATE_END,
};

static uint32_t current_cylinder(const MassbusDisk *disk)
{
    return spindle_cylinder(unit_type(&disk->unit), disk->unit.activity.position / SECTOR_SIZE);
}

static uint32_t block_at(const DriveType *type, uint32_t cylinder, uint32_t address)
{
    const uint32_t track = cylinder * type->heads + (address >> DA_TRACK_SHIFT);
    return track * type->sectors + (address & DA_FIELD);
}

static uint16_t address_of(const DriveType *type, uint32_t block)
{
    return (uint16_t)(block / type->sectors % type->heads << DA_TRACK_SHIFT |
                      block % type->sectors);
}

static uint32_t desired_block(const MassbusDisk *disk)
{
    return block_at(unit_type(&disk->unit), disk->desired_cylinder, disk->address);
}

/* A seek looks at the cylinder alone. */
static bool address_is_valid(const MassbusDisk *disk, uint32_t command)
{
    const DriveType *type = unit_type(&disk->unit);
    const uint32_t address = command == HP_SEEK ? 0 : disk->address;
    return disk->desired_cylinder < type->cylinders && address >> DA_TRACK_SHIFT < type->heads &&
           (address & DA_FIELD) < type->sectors;
}

/* Data transfers */

static uint32_t header_size(const MassbusDisk *disk)
{
    if (!(disk->port.command & HP_WITH_HEADERS)) {
        return 0;
    }
    return unit_type(&disk->unit)->family == FAMILY_RP ? RP_HEADER_SIZE : RM_HEADER_SIZE;
}

/* The sectors that `bytes` on the bus reach into. */
static uint32_t sectors_spanned(const MassbusDisk *disk, uint32_t bytes)
{
    const uint32_t stride = header_size(disk) + SECTOR_SIZE;
    return (bytes + stride - 1) / stride;
}

/* Spreads `count` sectors out and puts a header before each. An image keeps none. */
static void insert_headers(const MassbusDisk *disk, uint8_t *bytes, uint32_t count)
{
    const DriveType *type = unit_type(&disk->unit);
    const uint32_t size = header_size(disk);
    const uint32_t flags = HEADER_16_BIT | (type->family == FAMILY_RP ? 0 : HEADER_GOOD);
    for (uint32_t i = count; size != 0 && i-- > 0;) {
        const uint32_t block = desired_block(disk) + i;
        uint8_t *header = bytes + i * (size + SECTOR_SIZE);
        memmove(header + size, bytes + i * SECTOR_SIZE, SECTOR_SIZE);
        memset(header, 0, size);
        store_little(header, SIZE_WORD, flags | spindle_cylinder(type, block));
        store_little(header + SIZE_WORD, SIZE_WORD, address_of(type, block));
    }
}

static void remove_headers(const MassbusDisk *disk, uint8_t *bytes, uint32_t count)
{
    const uint32_t size = header_size(disk);
    for (uint32_t i = 0; size != 0 && i < count; i++) {
        memmove(bytes + i * SECTOR_SIZE, bytes + i * (size + SECTOR_SIZE) + size, SECTOR_SIZE);
    }
}

/* Returns how many sectors passed. Zeros fill the last one of a write. */
static uint32_t move_sectors(MassbusDisk *disk, uint32_t size)
{
    uint8_t bytes[MASSBUS_LONGEST_TRANSFER + RP_HEADER_SIZE + SECTOR_SIZE];
    Massbus *massbus = disk->port.massbus;
    const uint64_t offset = (uint64_t)desired_block(disk) * SECTOR_SIZE;
    const uint32_t command = disk->port.command & ~(uint32_t)HP_WITH_HEADERS;
    if (command == MB_WRITE) {
        const uint32_t moved = massbus_move(massbus, MOVE_FROM_MEMORY, false, bytes, size);
        const uint32_t count = sectors_spanned(disk, moved);
        memset(bytes + moved, 0, RP_HEADER_SIZE + SECTOR_SIZE);
        remove_headers(disk, bytes, count);
        unit_write(&disk->unit, offset, bytes, count * SECTOR_SIZE);
        return count;
    }
    if (!unit_read(&disk->unit, offset, bytes, sectors_spanned(disk, size) * SECTOR_SIZE)) {
        massbus_fault(&disk->port, ER_DCK);
        return 0;
    }
    insert_headers(disk, bytes, sectors_spanned(disk, size));
    const MassbusMove move = command == MB_READ ? MOVE_TO_MEMORY : MOVE_COMPARE;
    return sectors_spanned(disk, massbus_move(massbus, move, false, bytes, size));
}

static void transfer(MassbusDisk *disk)
{
    const DriveType *type = unit_type(&disk->unit);
    const uint32_t first = desired_block(disk);
    const uint32_t room = (type->capacity - first) * (header_size(disk) + SECTOR_SIZE);
    const uint32_t wanted = massbus_wanted(disk->port.massbus);
    const uint32_t end = first + move_sectors(disk, wanted < room ? wanted : room);
    disk->address = address_of(type, end);
    disk->desired_cylinder = (uint16_t)spindle_cylinder(type, end);
    disk->last_sector = end == type->capacity;
    disk->unit.activity.position = (uint64_t)(end > first ? end - 1 : first) * SECTOR_SIZE;
    if (disk->last_sector && wanted > room) {
        massbus_fault(&disk->port, ER_AOE);
    }
}

/* Commands */

/* Why a command that moves the heads cannot run, or 0. */
static uint16_t objection(const MassbusDisk *disk, uint32_t command)
{
    const uint32_t plain = command & ~(uint32_t)HP_WITH_HEADERS;
    const bool is_transfer = plain == MB_READ || plain == MB_WRITE || plain == MB_WRITE_CHECK;
    const bool has_address = is_transfer || command == HP_SEEK || command == HP_SEARCH;
    if (!has_address && command != HP_RECALIBRATE && command != HP_OFFSET && command != HP_CENTRE &&
        command != MB_UNLOAD) {
        return ER_ILF;
    }
    if (!unit_is_loaded(&disk->unit)) {
        return ER_UNS;
    }
    if (has_address && !address_is_valid(disk, command)) {
        return ER_IAE;
    }
    return plain == MB_WRITE && unit_is_write_locked(&disk->unit) ? ER_WLE : 0;
}

static uint64_t motion_time(const MassbusDisk *disk)
{
    const uint32_t command = disk->port.command;
    if (moves_data(command) || command == HP_SEARCH) {
        const uint32_t count =
            moves_data(command) ? sectors_spanned(disk, massbus_wanted(disk->port.massbus)) : 0;
        return spindle_access_time(&disk->unit,
                                   machine_now(disk->unit.machine) +
                                       unit_microseconds(&disk->unit, COMMAND_MICROSECONDS),
                                   current_cylinder(disk), desired_block(disk), count);
    }
    if (command == HP_SEEK) {
        return spindle_seek_time(&disk->unit, current_cylinder(disk), disk->desired_cylinder);
    }
    const bool returns = command == HP_RECALIBRATE || command == MB_UNLOAD;
    return unit_microseconds(&disk->unit, OFFSET_MICROSECONDS) +
           (returns ? spindle_seek_time(&disk->unit, current_cylinder(disk), 0) : 0);
}

static void motion_ended(void *context, uint64_t due)
{
    (void)due;
    MassbusDisk *disk = context;
    const uint32_t command = disk->port.command;
    const uint16_t errors = objection(disk, command);
    if (errors != 0) {
        massbus_fault(&disk->port, errors);
    } else if (moves_data(command)) {
        transfer(disk);
    } else if (command == HP_OFFSET || command == HP_CENTRE) {
        disk->offset_mode = command == HP_OFFSET;
    } else {
        const bool seeks = command == HP_SEEK || command == HP_SEARCH;
        const uint32_t cylinder = seeks ? disk->desired_cylinder : 0;
        disk->unit.activity.position =
            (uint64_t)block_at(unit_type(&disk->unit), cylinder, 0) * SECTOR_SIZE;
        disk->offset_mode = false;
        disk->volume_valid &= command != MB_UNLOAD;
    }
    massbus_complete(&disk->port);
}

/* False if the command takes time. */
static bool run_at_once(MassbusDisk *disk, uint32_t command)
{
    if (command == MB_PRESET) {
        disk->address = disk->desired_cylinder = disk->offset = 0;
        disk->offset_mode = false;
    }
    if (command == MB_PRESET || command == HP_PACK_ACKNOWLEDGE) {
        disk->volume_valid = unit_is_loaded(&disk->unit);
        return true;
    }
    return command == MB_NO_OPERATION || command == HP_RELEASE || command == MB_DRIVE_CLEAR;
}

static void write_command(MassbusDisk *disk, uint16_t command)
{
    MassbusDrive *port = &disk->port;
    port->command = command & (uint16_t)~CS1_GO;
    if (!(command & CS1_GO)) {
        return;
    }
    if (command == MB_DRIVE_CLEAR || command == HP_RELEASE) {
        port->errors = disk->maintenance = 0;
    }
    if (port->errors != 0) {
        massbus_refuse(port, command, 0);
        return;
    }
    port->attention = false;
    if (run_at_once(disk, command)) {
        return;
    }
    const uint16_t errors = objection(disk, command);
    if (errors != 0) {
        massbus_refuse(port, command, errors);
        return;
    }
    port->command = command;
    unit_wait(&disk->unit,
              unit_microseconds(&disk->unit, COMMAND_MICROSECONDS) + motion_time(disk));
}

/* Registers */

static void write_register(void *context, uint32_t number, uint16_t value)
{
    MassbusDisk *disk = context;
    disk->holding = value;
    if (number == MB_MR) {
        disk->maintenance = value;
    } else if (disk->port.command & CS1_GO) {
        massbus_refuse(&disk->port, number == MB_CS1 ? value : 0, ER_RMR);
    } else if (number == MB_CS1) {
        write_command(disk, value & CS1_COMMAND);
    } else if (number == MB_ER) {
        disk->port.errors = value;
    } else if (number == HP_DA) {
        disk->address = value & DA_MASK;
        disk->last_sector = false;
    } else if (number == HP_DC) {
        disk->desired_cylinder = value & DC_MASK;
    } else if (number == HP_OF) {
        disk->offset = value & OF_MASK;
    }
}

static uint16_t status(const MassbusDisk *disk)
{
    const bool positions = (disk->port.command & CS1_GO) && !moves_data(disk->port.command);
    return (uint16_t)(massbus_drive_status(&disk->port) | (positions ? DS_PIP : 0) |
                      (unit_is_loaded(&disk->unit) ? DS_MOL : 0) |
                      (disk->volume_valid ? DS_VV : 0) | (disk->offset_mode ? DS_OM : 0) |
                      (disk->last_sector ? DS_LST : 0));
}

static uint16_t look_ahead(const MassbusDisk *disk)
{
    const DriveType *type = unit_type(&disk->unit);
    const uint32_t quarters = spindle_angle(&disk->unit, machine_now(disk->unit.machine));
    return (uint16_t)((type->family == FAMILY_RP ? quarters : quarters & ~3U) << LA_SHIFT);
}

static uint16_t look(const void *context, uint32_t number)
{
    const MassbusDisk *disk = context;
    const DriveType *type = unit_type(&disk->unit);
    switch (number) {
    case MB_DS:
        return status(disk);
    case MB_MR:
        return disk->maintenance;
    case HP_DA:
        return disk->address;
    case MB_DT:
        return (uint16_t)(DT_MOVING_HEAD | type->model);
    case MB_LA:
        return look_ahead(disk);
    case MB_SN:
        return (uint16_t)(FIRST_SERIAL_NUMBER + disk->unit.info.number);
    case HP_OF:
        return disk->offset;
    case HP_DC:
        return disk->desired_cylinder;
    case HP_CC:
        return (uint16_t)(type->family == FAMILY_RP ? current_cylinder(disk)
                                                    : ~(uint32_t)disk->holding);
    default:
        return 0;
    }
}

static void initialise(void *context)
{
    MassbusDisk *disk = context;
    unit_stop(&disk->unit);
    disk->maintenance = 0;
    disk->offset_mode = false;
}

/* A pack that is there from power-up calls for no attention. */
static void medium_changed(void *context)
{
    MassbusDisk *disk = context;
    disk->port.massbus->present = true;
    disk->volume_valid = false;
    if (machine_now(disk->unit.machine) != 0) {
        massbus_attend(&disk->port);
    }
}

static void add(void *device, Hardware *hardware, uint32_t number)
{
    MassbusDisk *disk = device;
    Massbus *massbus = hardware->massbuses[0];
    disk->unit.info =
        (UnitInfo){.kind = UNIT_MASSBUS_DISK, .nexus = massbus->nexus, .number = number};
    snprintf(disk->unit.info.name, UNIT_NAME_SIZE, "hp%u", number);
    disk->port = (MassbusDrive){.massbus = massbus,
                                .unit = &disk->unit,
                                .register_count = HP_REGISTER_COUNT,
                                .look = look,
                                .write = write_register,
                                .initialise = initialise};
    massbus->drives[number] = &disk->port;
    const Component component = {.description = "Massbus disk", .object = disk, .fields = fields};
    unit_add(&disk->unit, hardware, PLACE_HP, component, motion_ended, medium_changed);
}

const DeviceType massbus_disk_type = {.size = sizeof(MassbusDisk), .add = add};
