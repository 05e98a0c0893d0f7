#include "emu/media/tape.h"

#include <inttypes.h>
#include <string.h>

#include "emu/media/drive_type.h"
#include "emu/media/foreign.h"
#include "mmu/bytes.h"

#define MARKER_TAPE_MARK 0U
#define MARKER_END 0xFFFFFFFFU
#define MARKER_GAP 0xFFFFFFFEU
#define MARKER_BAD 0x80000000U
#define LONGEST_RECORD 0xFFFFFFU

/* A disk with an empty boot block reads as a long row of tape marks. */
enum { MARKER_SIZE = 4, MOST_LEADING_MARKS = 100, OBJECTS_SAMPLED = 4 };

static bool read_marker(const Image *image, uint64_t offset, uint32_t *marker, Error *error)
{
    uint8_t bytes[MARKER_SIZE];
    if (!image_read(image, offset, bytes, sizeof bytes, error)) {
        return false;
    }
    *marker = load_little(bytes, MARKER_SIZE);
    return true;
}

static TapeObject damaged(const Image *image, uint64_t position, const char *fault, Error *error)
{
    fail(error, "%s: the tape is damaged at byte %" PRIu64 ": %s; get another copy",
         image_path(image), position, fault);
    return (TapeObject){.kind = TAPE_DAMAGED, .beyond = position};
}

/* The record whose nearer length, `marker`, lies next to `position`. */
static TapeObject pass_record(const Image *image, uint64_t position, TapeDirection direction,
                              uint32_t marker, Error *error)
{
    const uint32_t length = marker & ~MARKER_BAD;
    if (length == 0 || length > LONGEST_RECORD) {
        return damaged(image, position, "no record can have the length given there", error);
    }
    const bool forward = direction == TAPE_FORWARD;
    const uint64_t span = MARKER_SIZE + length + length % 2 + MARKER_SIZE;
    if (forward ? position + span > image_length(image) : span > position) {
        return damaged(image, position, "the file ends inside a record", error);
    }
    const uint64_t start = forward ? position : position - span;
    uint32_t other = 0;
    if (!read_marker(image, forward ? start + span - MARKER_SIZE : start, &other, error)) {
        return (TapeObject){.kind = TAPE_HOST_ERROR, .beyond = position};
    }
    if (other != marker) {
        return damaged(image, position, "the lengths before and after a record differ", error);
    }
    return (TapeObject){.kind = TAPE_RECORD,
                        .is_bad = (marker & MARKER_BAD) != 0,
                        .length = length,
                        .data = start + MARKER_SIZE,
                        .beyond = forward ? start + span : start};
}

TapeObject tape_next(const Image *image, uint64_t position, TapeDirection direction, Error *error)
{
    const bool forward = direction == TAPE_FORWARD;
    for (;;) {
        if (forward && position >= image_length(image)) {
            return (TapeObject){.kind = TAPE_BLANK, .beyond = position};
        }
        if (!forward && position < MARKER_SIZE) {
            return (TapeObject){.kind = TAPE_BEGINNING};
        }
        const uint64_t beyond = forward ? position + MARKER_SIZE : position - MARKER_SIZE;
        if (beyond > image_length(image)) {
            return damaged(image, position, "the file ends inside a record's length", error);
        }
        uint32_t marker = 0;
        if (!read_marker(image, forward ? position : beyond, &marker, error)) {
            return (TapeObject){.kind = TAPE_HOST_ERROR, .beyond = position};
        }
        if (marker == MARKER_TAPE_MARK) {
            return (TapeObject){.kind = TAPE_MARK, .beyond = beyond};
        }
        if (marker == MARKER_END && forward) {
            return (TapeObject){.kind = TAPE_BLANK, .beyond = position};
        }
        if (marker != MARKER_GAP) {
            return pass_record(image, position, direction, marker, error);
        }
        position = beyond;
    }
}

/*
 * `bytes` has room for one more marker, which hides whatever older data follows. All goes in one
 * write, so that the file is a sound tape at every moment.
 */
static bool write_and_end(Image *image, uint64_t *position, uint8_t *bytes, size_t size,
                          Error *error)
{
    const uint64_t start = *position;
    *position += size;
    if (*position < image_length(image)) {
        store_little(bytes + size, MARKER_SIZE, MARKER_END);
        size += MARKER_SIZE;
    }
    return image_write(image, start, bytes, size, error);
}

bool tape_write_record(Image *image, uint64_t *position, const uint8_t *data, uint32_t length,
                       Error *error)
{
    uint8_t bytes[TAPE_RECORD_LIMIT + 3 * MARKER_SIZE];
    const size_t padded = length + length % 2;
    store_little(bytes, MARKER_SIZE, length);
    memcpy(bytes + MARKER_SIZE, data, length);
    bytes[MARKER_SIZE + length] = 0;
    store_little(bytes + MARKER_SIZE + padded, MARKER_SIZE, length);
    return write_and_end(image, position, bytes, MARKER_SIZE + padded + MARKER_SIZE, error);
}

bool tape_write_mark(Image *image, uint64_t *position, Error *error)
{
    uint8_t bytes[2 * MARKER_SIZE] = {0};
    return write_and_end(image, position, bytes, MARKER_SIZE, error);
}

bool tape_erase(Image *image, uint64_t position, Error *error)
{
    uint8_t bytes[MARKER_SIZE] = {0};
    return write_and_end(image, &position, bytes, 0, error);
}

bool tape_is_likely(const Image *image)
{
    Error ignored;
    TapeObject object = {0};
    uint32_t records = 0;
    for (uint32_t i = 0; i < OBJECTS_SAMPLED; i++) {
        object = tape_next(image, object.beyond, TAPE_FORWARD, &ignored);
        records += object.kind == TAPE_RECORD;
    }
    /* One record may be chance, unless the file ends with it or is no row of sectors. */
    return records > 1 ||
           (records == 1 && (object.kind == TAPE_BLANK || image_length(image) % SECTOR_SIZE != 0));
}

static bool refuse_disk(const Image *image, Error *error)
{
    return fail(error,
                "%s: is a disk image or a plain file, not a .tap; attach it with --disk, or put it "
                "on a tape with `starvax tape create`",
                image_path(image));
}

bool tape_check(const Image *image, Error *error)
{
    uint32_t heads = 0;
    uint32_t sectors = 0;
    if (!foreign_check(image, error)) {
        return false;
    }
    if (image_footer_drive(image) != NULL ||
        (foreign_file_system(image, &heads, &sectors) && !tape_is_likely(image))) {
        return refuse_disk(image, error);
    }
    bool has_record = false;
    uint32_t leading_marks = 0;
    for (TapeObject object = {0}; object.kind != TAPE_BLANK;) {
        object = tape_next(image, object.beyond, TAPE_FORWARD, error);
        has_record |= object.kind == TAPE_RECORD;
        leading_marks += !has_record && object.kind == TAPE_MARK;
        const bool is_sectors = !has_record && image_length(image) % SECTOR_SIZE == 0;
        if (is_sectors && (object.kind == TAPE_DAMAGED || leading_marks > MOST_LEADING_MARKS)) {
            return refuse_disk(image, error);
        }
        if (object.kind == TAPE_DAMAGED || object.kind == TAPE_HOST_ERROR) {
            return false;
        }
    }
    return true;
}
