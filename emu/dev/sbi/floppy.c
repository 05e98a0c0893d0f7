#include "emu/dev/sbi/floppy.h"

enum { COMMAND_READ, COMMAND_WRITE, COMMAND_STATUS, COMMAND_WRITE_DELETED, COMMAND_CANCEL };
enum { STATUS_INITIALISED = 0x04, STATUS_ERROR = 0x80, PROTOCOL_ERROR = 0x905 };

typedef enum FloppyPhase {
    PHASE_IDLE,
    PHASE_SECTOR, /* the guest is to send these two */
    PHASE_TRACK,
    PHASE_FILL,
    PHASE_MOVE,
    PHASE_DONE, /* these have a reply */
    PHASE_DONE_WITH_DATA,
    PHASE_EMPTY,
    PHASE_PROTOCOL_ERROR,
} FloppyPhase;

enum { STEP_MILLISECONDS = 10, SETTLE_MILLISECONDS = 20, REVOLUTIONS_PER_SECOND = 6 };

static const char *const drives[] = {"rx01", NULL};

static const StateField fields[] = {
    UNIT_FIELDS(Floppy),
    STATE_BOUNDED(Floppy, phase, "phase", PHASE_PROTOCOL_ERROR, "how far a command has come"),
    STATE_FIELD(Floppy, writing, "writing", "the command is a write"),
    STATE_FIELD(Floppy, status, "status", "of the last command"),
    STATE_FIELD(Floppy, sector, "sector", "from 1"),
    STATE_FIELD(Floppy, track, "track", "from 0"),
    STATE_BOUNDED(Floppy, index, "index", FLOPPY_SECTOR_SIZE - 1, "the next byte of the buffer"),
    STATE_ARRAY(Floppy, buffer, "buffer", "one sector"),
    STATE_END,
};

static void start_moving(Floppy *floppy)
{
    const uint64_t rate = machine_rate(floppy->unit.machine);
    const uint64_t revolution = rate / REVOLUTIONS_PER_SECOND;
    const uint64_t from = floppy->unit.activity.position / (FLOPPY_SECTORS * FLOPPY_SECTOR_SIZE);
    const uint64_t steps = from > floppy->track ? from - floppy->track : floppy->track - from;
    const uint64_t seek =
        steps == 0 ? 0
                   : cycles_of_milliseconds(rate, steps * STEP_MILLISECONDS + SETTLE_MILLISECONDS);
    const uint64_t angle = (machine_now(floppy->unit.machine) + seek) % revolution;
    const uint64_t sector_time = revolution / FLOPPY_SECTORS;
    const uint64_t latency = (floppy->sector * sector_time + revolution - angle) % revolution;
    floppy->phase = PHASE_MOVE;
    unit_wait(&floppy->unit, seek + latency + sector_time);
}

static bool transfer(Floppy *floppy)
{
    Unit *unit = &floppy->unit;
    if (!unit_is_loaded(unit) || floppy->track >= FLOPPY_TRACKS || floppy->sector < 1 ||
        floppy->sector > FLOPPY_SECTORS || (floppy->writing && unit_is_write_locked(unit))) {
        return false;
    }
    const uint64_t sector = (uint64_t)floppy->track * FLOPPY_SECTORS + floppy->sector - 1;
    unit->activity.position = sector * FLOPPY_SECTOR_SIZE;
    if (!floppy->writing) {
        return unit_read(unit, unit->activity.position, floppy->buffer, FLOPPY_SECTOR_SIZE);
    }
    unit_write(unit, unit->activity.position, floppy->buffer, FLOPPY_SECTOR_SIZE);
    return true;
}

static void sector_has_passed(void *context, uint64_t due)
{
    (void)due;
    Floppy *floppy = context;
    const bool moved = transfer(floppy);
    floppy->status = moved ? 0 : STATUS_ERROR;
    floppy->phase = moved && !floppy->writing ? PHASE_DONE_WITH_DATA : PHASE_DONE;
    floppy->has_replied(floppy->context);
}

static void end_command(Floppy *floppy, FloppyPhase phase)
{
    unit_stop(&floppy->unit);
    floppy->phase = (uint8_t)phase;
}

static void receive_command(Floppy *floppy, uint8_t command)
{
    if (command == COMMAND_CANCEL) {
        end_command(floppy, PHASE_DONE);
    } else if (floppy->phase != PHASE_IDLE || command > COMMAND_CANCEL) {
        end_command(floppy, PHASE_PROTOCOL_ERROR);
    } else {
        floppy->phase = command == COMMAND_STATUS ? PHASE_DONE : PHASE_SECTOR;
        floppy->writing = command != COMMAND_READ;
        floppy->index = 0;
    }
}

/* Steps through the buffer. True when it has come to the end. */
static bool advance_index(Floppy *floppy)
{
    floppy->index = (uint8_t)((floppy->index + 1) % FLOPPY_SECTOR_SIZE);
    return floppy->index == 0;
}

void floppy_receive(Floppy *floppy, uint32_t word)
{
    const uint8_t byte = (uint8_t)word;
    if ((word & SELECT_MASK) == SELECT_FLOPPY_COMMAND) {
        receive_command(floppy, byte);
    } else if (floppy->phase == PHASE_SECTOR) {
        floppy->sector = byte;
        floppy->phase = PHASE_TRACK;
    } else if (floppy->phase == PHASE_TRACK) {
        floppy->track = byte;
        floppy->phase = PHASE_FILL;
        if (!floppy->writing) {
            start_moving(floppy);
        }
    } else if (floppy->phase == PHASE_FILL) {
        floppy->buffer[floppy->index] = byte;
        if (advance_index(floppy)) {
            start_moving(floppy);
        }
    } else {
        end_command(floppy, PHASE_PROTOCOL_ERROR);
    }
}

bool floppy_has_reply(const Floppy *floppy)
{
    return floppy->phase >= PHASE_DONE;
}

uint16_t floppy_take_reply(Floppy *floppy)
{
    const FloppyPhase phase = floppy->phase;
    if (phase == PHASE_EMPTY) {
        const uint8_t byte = floppy->buffer[floppy->index];
        floppy->phase = advance_index(floppy) ? PHASE_IDLE : PHASE_EMPTY;
        return SELECT_FLOPPY_DATA | byte;
    }
    floppy->phase = phase == PHASE_DONE_WITH_DATA ? PHASE_EMPTY : PHASE_IDLE;
    return phase == PHASE_PROTOCOL_ERROR ? PROTOCOL_ERROR : SELECT_FLOPPY_DONE | floppy->status;
}

static void reset(void *context)
{
    Floppy *floppy = context;
    end_command(floppy, PHASE_IDLE);
    floppy->status = STATUS_INITIALISED;
}

void floppy_add(Floppy *floppy, Hardware *hardware, void (*has_replied)(void *context),
                void *context)
{
    floppy->has_replied = has_replied;
    floppy->context = context;
    floppy->unit.info = (UnitInfo){.name = "cs0", .kind = UNIT_FLOPPY};
    floppy->unit.drives = drives;
    floppy->unit.present = true;
    const Component component = {
        .description = "RX01 console floppy", .object = floppy, .fields = fields, .reset = reset};
    unit_add(&floppy->unit, hardware, PLACE_CONSOLE, component, sector_has_passed, NULL);
    reset(floppy);
}
