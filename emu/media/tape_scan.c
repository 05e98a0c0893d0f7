/*
 * In SIMH's format the top four bits of a 32-bit marker are its class:
 *
 *     0        a record's length, or a tape mark if that is 0
 *     1 to 6   the length of a record that is private to some simulator
 *     7        a private marker, which stands alone
 *     8        the length of a record that had an error, which may be 0
 *     9 to D   the length of a record of a reserved kind
 *     E        the length of a record that describes the tape
 *     F        a marker that stands alone: a gap, the end of the medium, or a reserved one
 *
 * A record written over a gap may leave half of a gap marker, two bytes of FF. Read forward, that
 * and the next marker's first half give FFFEFFFF. Read backward, it is the top of a longword.
 */
#include "emu/media/tape_scan.h"

#define MARKER_GAP 0xFFFFFFFEU
#define MARKER_HALF_GAP 0xFFFEFFFFU
#define LOWEST_HALF_GAP_BEHIND 0xFFFF0000U
#define LOWEST_ILLEGAL_MARKER 0xFFFE0000U
#define LENGTH_MASK 0x0FFFFFFFU
#define LONGEST_RECORD 0x00FFFFFFU

enum {
    CLASS_SHIFT = 28,
    CLASS_GOOD = 0,
    CLASS_PRIVATE_MARKER = 7,
    CLASS_BAD = 8,
    CLASS_MARKER = 15
};
enum { TPC_MARKER_SIZE = 2, TPC_END = 0xFFFF };

static bool read_number(TapeScanner *scanner, uint64_t offset, uint32_t size, uint32_t *number)
{
    if (offset < scanner->window_start ||
        offset + size > scanner->window_start + scanner->window_size) {
        scanner->window_start = offset > SECTOR_SIZE / 2 ? offset - SECTOR_SIZE / 2 : 0;
        scanner->window_size = 0;
        if (!image_read(scanner->image, scanner->window_start, scanner->window, SECTOR_SIZE,
                        scanner->error)) {
            return false;
        }
        scanner->window_size = SECTOR_SIZE;
    }
    *number = load_little(scanner->window + (offset - scanner->window_start), size);
    return true;
}

static TapeObject stop_at(uint64_t position, TapeObjectKind kind)
{
    return (TapeObject){.kind = kind, .beyond = position};
}

static TapeObject damaged(TapeScanner *scanner, uint64_t position, const char *fault)
{
    scanner->fault = fault;
    return stop_at(position, TAPE_DAMAGED);
}

static TapeObject scan_tpc(TapeScanner *scanner, uint64_t position)
{
    const uint64_t size = image_length(scanner->image);
    const uint64_t data = position + TPC_MARKER_SIZE;
    uint32_t length = 0;
    if (position >= size) {
        return stop_at(position, TAPE_BLANK);
    }
    if (!read_number(scanner, position, TPC_MARKER_SIZE, &length)) {
        return stop_at(position, TAPE_HOST_ERROR);
    }
    if (length == TPC_END && data == size) {
        return stop_at(position, TAPE_BLANK);
    }
    if (data + length + length % 2 > size) {
        return damaged(scanner, position, "the file ends inside a record");
    }
    return (TapeObject){.kind = length == 0 ? TAPE_MARK : TAPE_RECORD,
                        .length = length,
                        .data = length == 0 ? 0 : data,
                        .beyond = data + length + length % 2};
}

/* The record whose nearer length, `marker`, lies next to `position`. */
static TapeObject pass_record(TapeScanner *scanner, uint64_t position, bool forward,
                              uint32_t marker)
{
    const uint32_t length = marker & LENGTH_MASK;
    if (length > LONGEST_RECORD) {
        return damaged(scanner, position, "no record can have the length given there");
    }
    const uint32_t padding = scanner->format == TAPE_SIMH ? length % 2 : 0;
    const uint64_t span = TAPE_MARKER_SIZE + length + padding + TAPE_MARKER_SIZE;
    if (forward ? position + span > image_length(scanner->image) : span > position) {
        return damaged(scanner, position, "the file ends inside a record");
    }
    const uint64_t start = forward ? position : position - span;
    uint32_t other = 0;
    if (!read_number(scanner, forward ? start + span - TAPE_MARKER_SIZE : start, TAPE_MARKER_SIZE,
                     &other)) {
        return stop_at(position, TAPE_HOST_ERROR);
    }
    if (other != marker) {
        return damaged(scanner, position, "the lengths before and after a record differ");
    }
    return (TapeObject){.kind = TAPE_RECORD,
                        .is_bad = marker >> CLASS_SHIFT == CLASS_BAD,
                        .length = length,
                        .data = start + TAPE_MARKER_SIZE,
                        .beyond = forward ? start + span : start};
}

/* How many bytes of gap the marker stands for, if any. */
static uint32_t gap_size(uint32_t marker, bool forward)
{
    if (marker == MARKER_GAP) {
        return TAPE_MARKER_SIZE;
    }
    const bool is_half = forward ? marker == MARKER_HALF_GAP : marker >= LOWEST_HALF_GAP_BEHIND;
    return is_half ? TAPE_MARKER_SIZE / 2 : 0;
}

/* Passes what `marker` begins, and says whether a drive would see it or must stop at it. */
static bool pass_object(TapeScanner *scanner, uint64_t position, bool forward, uint32_t marker,
                        TapeObject *object)
{
    const uint32_t gap = gap_size(marker, forward);
    const uint32_t size = gap != 0 ? gap : TAPE_MARKER_SIZE;
    const uint32_t class = marker >> CLASS_SHIFT;
    *object = stop_at(forward ? position + size : position - size, TAPE_MARK);
    if (marker == 0 || gap != 0) {
        return marker == 0;
    }
    if (marker >= LOWEST_ILLEGAL_MARKER) {
        *object = marker == TAPE_MARKER_END
                      ? stop_at(position, TAPE_BLANK)
                      : damaged(scanner, position, "no record can have the length given there");
        return true;
    }
    if (class != CLASS_PRIVATE_MARKER && class != CLASS_MARKER) {
        *object = pass_record(scanner, position, forward, marker);
        if (object->kind != TAPE_RECORD || class == CLASS_GOOD || class == CLASS_BAD) {
            return true;
        }
    }
    scanner->passed_extras = true;
    return false;
}

TapeObject tape_scan(TapeScanner *scanner, uint64_t position, TapeDirection direction)
{
    if (scanner->format == TAPE_TPC) {
        return scan_tpc(scanner, position);
    }
    const bool forward = direction == TAPE_FORWARD;
    const uint64_t size = image_length(scanner->image);
    for (TapeObject object;; position = object.beyond) {
        if (forward && position >= size) {
            return stop_at(position, TAPE_BLANK);
        }
        if (!forward && position < TAPE_MARKER_SIZE) {
            return stop_at(0, TAPE_BEGINNING);
        }
        const uint64_t offset = forward ? position : position - TAPE_MARKER_SIZE;
        uint32_t marker = 0;
        if (offset + TAPE_MARKER_SIZE > size) {
            return damaged(scanner, position, "the file ends inside a record's length");
        }
        if (!read_number(scanner, offset, TAPE_MARKER_SIZE, &marker)) {
            return stop_at(position, TAPE_HOST_ERROR);
        }
        if (pass_object(scanner, position, forward, marker, &object)) {
            return object;
        }
    }
}
