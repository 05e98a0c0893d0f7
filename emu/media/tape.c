#include "emu/media/tape.h"

#include <inttypes.h>
#include <string.h>

#include "emu/media/image_layers.h"
#include "emu/media/tape_scan.h"

/* The last object that starts before `position`, found by reading on from a landmark. */
static TapeObject tpc_object_behind(TapeScanner *scanner, const TapeLayout *layout,
                                    uint64_t position)
{
    size_t low = 0;
    for (size_t high = layout->landmark_count; high - low > 1;) {
        const size_t middle = low + (high - low) / 2;
        *(layout->landmarks[middle] < position ? &low : &high) = middle;
    }
    TapeObject behind = {.kind = TAPE_BEGINNING};
    for (uint64_t start = layout->landmarks[low]; start < position;) {
        const TapeObject object = tape_scan(scanner, start, TAPE_FORWARD);
        if (object.kind == TAPE_BLANK) {
            break;
        }
        behind = object;
        behind.beyond = start;
        if (object.kind != TAPE_RECORD && object.kind != TAPE_MARK) {
            break;
        }
        start = object.beyond;
    }
    return behind;
}

TapeObject tape_next(const Image *image, uint64_t position, TapeDirection direction, Error *error)
{
    TapeScanner scanner = {.image = image, .format = image->tape.format, .error = error};
    const TapeObject object = scanner.format == TAPE_TPC && direction == TAPE_REVERSE
                                  ? tpc_object_behind(&scanner, &image->tape, position)
                                  : tape_scan(&scanner, position, direction);
    if (object.kind == TAPE_DAMAGED) {
        fail(error, "%s: the tape is damaged at byte %" PRIu64 ": %s", image_path(image),
             object.beyond, scanner.fault);
    }
    return object;
}

size_t tape_encode(uint8_t bytes[TAPE_ENCODED_LIMIT], const uint8_t *data, uint32_t length)
{
    const size_t padded = length + length % 2;
    store_little(bytes, TAPE_MARKER_SIZE, length);
    if (length == 0) {
        return TAPE_MARKER_SIZE;
    }
    memcpy(bytes + TAPE_MARKER_SIZE, data, length);
    bytes[TAPE_MARKER_SIZE + length] = 0;
    store_little(bytes + TAPE_MARKER_SIZE + padded, TAPE_MARKER_SIZE, length);
    return TAPE_MARKER_SIZE + padded + TAPE_MARKER_SIZE;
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
        store_little(bytes + size, TAPE_MARKER_SIZE, TAPE_MARKER_END);
        size += TAPE_MARKER_SIZE;
    }
    return image_write(image, start, bytes, size, error);
}

bool tape_write_record(Image *image, uint64_t *position, const uint8_t *data, uint32_t length,
                       Error *error)
{
    uint8_t bytes[TAPE_ENCODED_LIMIT + TAPE_MARKER_SIZE];
    return write_and_end(image, position, bytes, tape_encode(bytes, data, length), error);
}

bool tape_write_mark(Image *image, uint64_t *position, Error *error)
{
    uint8_t bytes[2 * TAPE_MARKER_SIZE] = {0};
    return write_and_end(image, position, bytes, TAPE_MARKER_SIZE, error);
}

bool tape_erase(Image *image, uint64_t position, Error *error)
{
    uint8_t bytes[TAPE_MARKER_SIZE] = {0};
    return write_and_end(image, &position, bytes, 0, error);
}
