/* A TM03 formatter on the Massbus, with one TU77, TE16 or TU45 transport as its slave 0. */
#include "emu/dev/massbus/massbus.h"
#include "emu/dev/transport.h"

typedef struct Tm03 {
    Unit unit;
    Transport transport;
    MassbusDrive port;

    uint8_t phase;
    uint16_t frame_count;
    uint16_t control;
    uint16_t maintenance;
    uint16_t news;           /* the bits of the status register that commands leave behind */
    uint16_t pending_errors; /* to be shown when the tape has stopped */
} Tm03;

enum { HT_FC = 5, HT_TC = 9, HT_REGISTER_COUNT };
enum {
    HT_REWIND = 007,
    HT_ERASE = 025,
    HT_WRITE_MARK = 027,
    HT_SPACE_FORWARD = 031,
    HT_SPACE_REVERSE = 033,
    HT_CHECK_REVERSE = 057,
    HT_READ_REVERSE = 077,
};
enum { DS_SLA = 01, DS_BOT = 02, DS_TM = 04, DS_PES = 040, DS_SSC = 0100 };
enum { ER_FMT = 020, ER_INC = 0100, ER_FCE = 01000, ER_NEF = 04000 };
enum {
    TC_SLAVE = 07,
    TC_FORMAT = 0360,
    TC_FORMAT_NORMAL = 0300,
    TC_800_BPI = 01400,
    TC_1600_BPI = 02000,
    TC_WRITABLE = 013777,
    TC_SAC = 020000,
    TC_FCS = 040000,
};
enum { DT_TM03 = 0140050, DT_SLAVE_PRESENT = 02000, SERIAL_NUMBER = 0x21 };

/* The formatter is free while a transport rewinds. */
typedef enum Tm03Phase { PHASE_IDLE, PHASE_STARTING, PHASE_MOVING, PHASE_REWINDING } Tm03Phase;

enum { START_MICROSECONDS = 1000 };

/* What tells the transports apart. */
typedef struct Slave {
    uint16_t code; /* in the drive type register */
    uint32_t inches_per_second;
    uint32_t rewind_inches_per_second;
} Slave;

/* In the same order. Snapshots store places in these: add at the end. */
static const char *const drives[] = {"tu77", "te16", "tu45", NULL};
static const Slave slaves[] = {{04, 125, 440}, {01, 45, 150}, {02, 75, 250}};

static const StateField fields[] = {
    UNIT_FIELDS(Tm03),
    MASSBUS_DRIVE_FIELDS(Tm03),
    STATE_FIELD(Tm03, transport.unloaded, "unloaded", "the guest has unloaded the tape"),
    STATE_BOUNDED(Tm03, phase, "phase", PHASE_REWINDING, "idle, starting, moving or rewinding"),
    STATE_FIELD(Tm03, frame_count, "fc", "frame count"),
    STATE_FIELD(Tm03, control, "tc", "tape control"),
    STATE_FIELD(Tm03, maintenance, "mr", "maintenance"),
    STATE_FIELD(Tm03, news, "news", "tape mark, slave attention and slave status change"),
    STATE_FIELD(Tm03, pending_errors, "pending_errors", "of the command in progress"),
    STATE_END,
};

static const Slave *slave_of(const Tm03 *tm03)
{
    return &slaves[tm03->unit.type < sizeof slaves / sizeof slaves[0] ? tm03->unit.type : 0];
}

static bool slave_exists(const Tm03 *tm03)
{
    return (tm03->control & TC_SLAVE) == 0;
}

static bool is_online(const Tm03 *tm03)
{
    return slave_exists(tm03) && transport_is_online(&tm03->transport);
}

static TapeDirection direction_of(uint32_t command)
{
    return command == HT_SPACE_REVERSE || command == HT_CHECK_REVERSE || command == HT_READ_REVERSE
               ? TAPE_REVERSE
               : TAPE_FORWARD;
}

/* True for a record; anything else ends the command. */
static bool note_object(Tm03 *tm03, TapeObject object)
{
    if (object.kind == TAPE_MARK) {
        tm03->news |= DS_TM;
    } else if (object.kind != TAPE_RECORD && object.kind != TAPE_BEGINNING) {
        tm03->pending_errors |= ER_OPI;
    }
    return object.kind == TAPE_RECORD;
}

/* The frame count rises to zero, and it is an error if it has not got there. */
static void count_ended(Tm03 *tm03)
{
    if (tm03->frame_count == 0) {
        tm03->control &= (uint16_t)~TC_FCS;
    } else {
        tm03->pending_errors |= ER_FCE;
    }
}

static void space(Tm03 *tm03)
{
    TapeObject object;
    do {
        object = transport_space(&tm03->transport, direction_of(tm03->port.command));
        if (object.kind == TAPE_RECORD || object.kind == TAPE_MARK) {
            tm03->frame_count++;
        }
    } while (note_object(tm03, object) && tm03->frame_count != 0);
    count_ended(tm03);
}

/* A record that is shorter than the buffer is a frame count error, and so is a tape mark. */
static void read_record(Tm03 *tm03)
{
    uint8_t bytes[TAPE_RECORD_LIMIT];
    const uint32_t command = tm03->port.command;
    const uint32_t wanted = massbus_wanted(tm03->port.massbus);
    uint32_t size = wanted;
    const TapeObject object = transport_read(&tm03->transport, direction_of(command), bytes, &size);
    note_object(tm03, object);
    massbus_move(tm03->port.massbus, command >= MB_READ ? MOVE_TO_MEMORY : MOVE_COMPARE,
                 direction_of(command) == TAPE_REVERSE, bytes, size);
    tm03->frame_count = (uint16_t)object.length;
    tm03->pending_errors |= (size < wanted ? ER_FCE : 0) | (object.is_bad ? ER_INC : 0);
}

static void write_record(Tm03 *tm03)
{
    uint8_t bytes[TAPE_RECORD_LIMIT];
    const uint32_t frames = TAPE_RECORD_LIMIT - (uint32_t)tm03->frame_count;
    const uint32_t wanted = massbus_wanted(tm03->port.massbus);
    const uint32_t size = massbus_move(tm03->port.massbus, MOVE_FROM_MEMORY, false, bytes,
                                       frames < wanted ? frames : wanted);
    if (size > 0) {
        transport_write(&tm03->transport, bytes, size);
    }
    tm03->frame_count = (uint16_t)(tm03->frame_count + size);
    count_ended(tm03);
}

/* Why a command that moves the tape cannot run, or 0. */
static uint16_t objection(const Tm03 *tm03, uint32_t command)
{
    const bool spaces = command == HT_SPACE_FORWARD || command == HT_SPACE_REVERSE;
    const bool writes = command == MB_WRITE || command == HT_WRITE_MARK || command == HT_ERASE;
    const bool reads = command == MB_READ || command == HT_READ_REVERSE ||
                       command == MB_WRITE_CHECK || command == HT_CHECK_REVERSE;
    if (!spaces && !writes && !reads && command != HT_REWIND && command != MB_UNLOAD) {
        return ER_ILF;
    }
    if (!is_online(tm03)) {
        return ER_UNS;
    }
    if (moves_data(command) && (tm03->control & TC_FORMAT) != TC_FORMAT_NORMAL) {
        return ER_FMT;
    }
    const bool cannot =
        (writes && unit_is_write_locked(&tm03->unit)) ||
        ((spaces || command == MB_WRITE) && !(tm03->control & TC_FCS)) ||
        (direction_of(command) == TAPE_REVERSE && transport_is_at_beginning(&tm03->transport));
    return cannot ? ER_NEF : 0;
}

static void run_command(Tm03 *tm03)
{
    const uint32_t command = tm03->port.command;
    tm03->phase = PHASE_MOVING;
    tm03->pending_errors = objection(tm03, command);
    if (tm03->pending_errors != 0) {
        return;
    }
    tm03->news &= (uint16_t)~DS_TM;
    tm03->transport.inches_per_second = slave_of(tm03)->inches_per_second;
    tm03->transport.rewind_inches_per_second = slave_of(tm03)->rewind_inches_per_second;
    if (command == HT_REWIND || command == MB_UNLOAD) {
        transport_rewind(&tm03->transport);
        tm03->transport.unloaded = command == MB_UNLOAD;
        tm03->phase = PHASE_REWINDING;
        massbus_complete(&tm03->port);
    } else if (command == HT_SPACE_FORWARD || command == HT_SPACE_REVERSE) {
        space(tm03);
    } else if (command == HT_WRITE_MARK) {
        transport_write_mark(&tm03->transport);
        tm03->news |= DS_TM;
    } else if (command == HT_ERASE) {
        transport_erase(&tm03->transport);
    } else if (command == MB_WRITE) {
        write_record(tm03);
    } else {
        read_record(tm03);
    }
}

static void act(void *context, uint64_t due)
{
    (void)due;
    Tm03 *tm03 = context;
    const Tm03Phase phase = tm03->phase;
    tm03->phase = PHASE_IDLE;
    if (phase == PHASE_STARTING) {
        run_command(tm03);
        transport_wait(&tm03->transport);
    } else if (phase == PHASE_MOVING) {
        if (tm03->pending_errors != 0) {
            massbus_fault(&tm03->port, tm03->pending_errors);
        }
        massbus_complete(&tm03->port);
    } else if (tm03->port.command & CS1_GO) {
        /* This command has been waiting for the rewind. */
        tm03->phase = PHASE_STARTING;
        unit_wait(&tm03->unit, unit_microseconds(&tm03->unit, START_MICROSECONDS));
    } else {
        tm03->news |= DS_SSC;
        massbus_attend(&tm03->port);
    }
}

static void clear(Tm03 *tm03)
{
    tm03->port.errors = 0;
    tm03->news &= DS_TM;
    tm03->control &= (uint16_t)~TC_FCS;
}

static void write_command(Tm03 *tm03, uint16_t command)
{
    MassbusDrive *port = &tm03->port;
    port->command = command & (uint16_t)~CS1_GO;
    if (!(command & CS1_GO)) {
        return;
    }
    if (command == MB_DRIVE_CLEAR) {
        clear(tm03);
    } else if (port->errors != 0) {
        massbus_refuse(port, command, 0);
        return;
    }
    port->attention = false;
    tm03->control &= (uint16_t)~TC_SAC;
    if (command == MB_PRESET) {
        tm03->control = TC_800_BPI | TC_FORMAT_NORMAL;
        tm03->unit.activity.position = 0;
    } else if (command != MB_NO_OPERATION && command != MB_DRIVE_CLEAR) {
        port->command = command;
        if (tm03->phase != PHASE_REWINDING) {
            tm03->phase = PHASE_STARTING;
            unit_wait(&tm03->unit, unit_microseconds(&tm03->unit, START_MICROSECONDS));
        }
    }
}

static void write_register(void *context, uint32_t number, uint16_t value)
{
    Tm03 *tm03 = context;
    if (number == MB_MR) {
        tm03->maintenance = value;
    } else if (tm03->port.command & CS1_GO) {
        massbus_refuse(&tm03->port, number == MB_CS1 ? value : 0, ER_RMR);
    } else if (number == MB_CS1) {
        write_command(tm03, value & CS1_COMMAND);
    } else if (number == HT_FC) {
        tm03->frame_count = value;
        tm03->control |= TC_FCS;
    } else if (number == HT_TC) {
        const bool changes_slave = (tm03->control ^ value) & TC_SLAVE;
        tm03->control = (uint16_t)((tm03->control & ~TC_WRITABLE) | (value & TC_WRITABLE) |
                                   (changes_slave ? TC_SAC : 0));
    }
}

static uint16_t status(const Tm03 *tm03)
{
    const uint16_t formatter = massbus_drive_status(&tm03->port) | tm03->news;
    if (!is_online(tm03)) {
        return formatter & (uint16_t)~DS_WRL;
    }
    const bool is_still = tm03->phase == PHASE_IDLE;
    return (uint16_t)(formatter | DS_MOL | (tm03->control & TC_1600_BPI ? DS_PES : 0) |
                      (is_still && transport_is_at_beginning(&tm03->transport) ? DS_BOT : 0) |
                      (is_still || moves_data(tm03->port.command) ? 0 : DS_PIP));
}

static uint16_t look(const void *context, uint32_t number)
{
    const Tm03 *tm03 = context;
    switch (number) {
    case MB_DS:
        return status(tm03);
    case MB_MR:
        return tm03->maintenance;
    case HT_FC:
        return tm03->frame_count;
    case MB_DT:
        return DT_TM03 | (slave_exists(tm03) ? DT_SLAVE_PRESENT | slave_of(tm03)->code : 0);
    case MB_SN:
        return slave_exists(tm03) ? SERIAL_NUMBER : 0;
    case HT_TC:
        return tm03->control;
    default:
        return 0;
    }
}

static void initialise(void *context)
{
    Tm03 *tm03 = context;
    unit_stop(&tm03->unit);
    tm03->phase = PHASE_IDLE;
    tm03->news = 0;
    clear(tm03);
}

static void medium_changed(void *context)
{
    Tm03 *tm03 = context;
    tm03->port.massbus->present = true;
    tm03->transport.unloaded = false;
    if (machine_now(tm03->unit.machine) != 0) {
        tm03->news = DS_SSC | (unit_is_loaded(&tm03->unit) ? DS_SLA : 0);
        massbus_attend(&tm03->port);
    }
}

static void add(void *device, Hardware *hardware, uint32_t number)
{
    (void)number;
    Tm03 *tm03 = device;
    Massbus *massbus = hardware->massbuses[1];
    tm03->unit.info = (UnitInfo){.name = "ht0", .kind = UNIT_MASSBUS_TAPE, .nexus = massbus->nexus};
    tm03->unit.drives = drives;
    tm03->transport.unit = &tm03->unit;
    tm03->port = (MassbusDrive){.massbus = massbus,
                                .unit = &tm03->unit,
                                .register_count = HT_REGISTER_COUNT,
                                .look = look,
                                .write = write_register,
                                .initialise = initialise};
    massbus->drives[0] = &tm03->port;
    const Component component = {
        .description = "TM03 formatter with its tape", .object = tm03, .fields = fields};
    unit_add(&tm03->unit, hardware, PLACE_HT, component, act, medium_changed);
}

const DeviceType tm03_type = {.size = sizeof(Tm03), .add = add};
