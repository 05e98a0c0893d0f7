#include "emu/dev/transport.h"

/* Lengths of tape, in bytes. A drive gives up after 25 feet of blank tape. */
enum {
    BYTES_PER_INCH = 1600,
    GAP_LENGTH = BYTES_PER_INCH * 6 / 10,
    ERASE_LENGTH = 3 * BYTES_PER_INCH,
    BLANK_LENGTH = 25 * 12 * BYTES_PER_INCH,
};

enum { REPORT_MICROSECONDS = 100 };

static void travel(Transport *transport, uint64_t length, uint32_t inches_per_second)
{
    transport->cycles +=
        length * machine_rate(transport->unit->machine) / (BYTES_PER_INCH * inches_per_second);
}

/* A deposit or a snapshot can put the position anywhere, but there is no tape past the image. */
static uint64_t *position_of(Unit *unit)
{
    const uint64_t end = image_length(unit->info.image);
    unit->activity.position = unit->activity.position < end ? unit->activity.position : end;
    return &unit->activity.position;
}

TapeObject transport_space(Transport *transport, TapeDirection direction)
{
    Unit *unit = transport->unit;
    Error error;
    const TapeObject object = tape_next(unit->info.image, *position_of(unit), direction, &error);
    if (object.kind == TAPE_HOST_ERROR) {
        unit_host_failed(unit, &error);
    }
    unit->activity.position = object.beyond;
    travel(transport, object.kind == TAPE_BLANK ? BLANK_LENGTH : GAP_LENGTH + object.length,
           transport->inches_per_second);
    return object;
}

TapeObject transport_read(Transport *transport, TapeDirection direction, uint8_t *bytes,
                          uint32_t *size)
{
    TapeObject object = transport_space(transport, direction);
    *size = object.length < *size ? object.length : *size;
    const uint32_t skipped = direction == TAPE_REVERSE ? object.length - *size : 0;
    if (object.kind == TAPE_RECORD &&
        !unit_read(transport->unit, object.data + skipped, bytes, *size)) {
        object.kind = TAPE_HOST_ERROR;
        *size = 0;
    }
    return object;
}

static void wrote(Transport *transport, bool written, uint32_t length, const Error *error)
{
    if (!written) {
        unit_host_failed(transport->unit, error);
    }
    transport->unit->activity.writes++;
    travel(transport, length, transport->inches_per_second);
}

void transport_write(Transport *transport, const uint8_t *bytes, uint32_t size)
{
    Unit *unit = transport->unit;
    Error error;
    unit->activity.bytes_written += size;
    wrote(transport, tape_write_record(unit->info.image, position_of(unit), bytes, size, &error),
          GAP_LENGTH + size, &error);
}

void transport_write_mark(Transport *transport)
{
    Unit *unit = transport->unit;
    Error error;
    wrote(transport, tape_write_mark(unit->info.image, position_of(unit), &error), ERASE_LENGTH,
          &error);
}

void transport_erase(Transport *transport)
{
    Unit *unit = transport->unit;
    Error error;
    wrote(transport, tape_erase(unit->info.image, *position_of(unit), &error), ERASE_LENGTH,
          &error);
}

void transport_rewind(Transport *transport)
{
    travel(transport, transport->unit->activity.position, transport->rewind_inches_per_second);
    transport->unit->activity.position = 0;
}

void transport_wait(Transport *transport)
{
    unit_wait(transport->unit,
              unit_microseconds(transport->unit, REPORT_MICROSECONDS) + transport->cycles);
    transport->cycles = 0;
}
