/*
 * What a snapshot keeps of an image. Every number has 64 bits and is little-endian:
 *
 *     version, the file's digest, the image's length, a count of sectors
 *     for each sector that differs from the file, in rising order: its number and its bytes
 */
#include <endian.h>
#include <stdlib.h>
#include <string.h>

#include "emu/host/memory.h"
#include "emu/media/image_layers.h"

enum { FORMAT_VERSION = 1, NUMBER_SIZE = 8, ENTRY_SIZE = NUMBER_SIZE + SECTOR_SIZE };
enum { AT_VERSION = 0, AT_DIGEST = 8, AT_LENGTH = 16, AT_COUNT = 24, HEADER_SIZE = 32 };

static void put_number(uint8_t *bytes, uint64_t number)
{
    const uint64_t little = htole64(number);
    memcpy(bytes, &little, sizeof little);
}

static uint64_t get_number(const uint8_t *bytes)
{
    uint64_t little;
    memcpy(&little, bytes, sizeof little);
    return le64toh(little);
}

static int compare_entries(const void *first, const void *second)
{
    return (get_number(first) > get_number(second)) - (get_number(first) < get_number(second));
}

bool image_save(Image *image, uint8_t **saved, size_t *size, Error *error)
{
    uint64_t digest = 0;
    if (!image_file_digest(image, &digest, error)) {
        return false;
    }
    SectorMap collected = {0};
    const SectorMap *changes = image->visiting ? &collected : &image->held.sectors;
    uint8_t *bytes = NULL;
    if (!image->visiting || image_collect_changes(image, &collected)) {
        *size = HEADER_SIZE + changes->count * ENTRY_SIZE;
        bytes = allocate_large_block(*size);
    }
    if (bytes != NULL) {
        put_number(bytes + AT_VERSION, FORMAT_VERSION);
        put_number(bytes + AT_DIGEST, digest);
        put_number(bytes + AT_LENGTH, image_length(image));
        put_number(bytes + AT_COUNT, changes->count);
        uint8_t *entry = bytes + HEADER_SIZE;
        size_t cursor = 0;
        for (const Sector *sector; (sector = sector_map_next(changes, &cursor));) {
            put_number(entry, sector->number);
            memcpy(entry + NUMBER_SIZE, sector->bytes, SECTOR_SIZE);
            entry += ENTRY_SIZE;
        }
        qsort(bytes + HEADER_SIZE, changes->count, ENTRY_SIZE, compare_entries);
    }
    sector_map_clear(&collected);
    *saved = bytes;
    return bytes != NULL || image_out_of_memory(image, error);
}

/* An image grows only by writes, so it ends within its file or within a sector that is listed. */
static bool is_sound(const Image *image, const uint8_t *saved, size_t size)
{
    if ((size - HEADER_SIZE) % ENTRY_SIZE != 0 ||
        (size - HEADER_SIZE) / ENTRY_SIZE != get_number(saved + AT_COUNT)) {
        return false;
    }
    const uint64_t largest = drive_type_bytes(drive_type_largest(DISK_BUS_ANY));
    const uint64_t limit = (image->file.length + largest + size) / SECTOR_SIZE;
    uint64_t end = 0;
    for (size_t offset = HEADER_SIZE; offset < size; offset += ENTRY_SIZE) {
        const uint64_t number = get_number(saved + offset);
        if (number < end || number > limit) {
            return false;
        }
        end = number + 1;
    }
    const uint64_t length = get_number(saved + AT_LENGTH);
    return length <= image->file.length || length <= end * SECTOR_SIZE;
}

bool image_can_restore(Image *image, const uint8_t *saved, size_t size, Error *error)
{
    const char *path = image->file.path;
    if (size < HEADER_SIZE || get_number(saved + AT_VERSION) != FORMAT_VERSION) {
        return fail(error, "%s: its saved state is damaged or of another version", path);
    }
    uint64_t digest = 0;
    if (!image_file_digest(image, &digest, error)) {
        return false;
    }
    if (digest != get_number(saved + AT_DIGEST)) {
        return fail(error,
                    "%s: has changed since the state was saved; use a copy from that moment, or "
                    "run on an overlay, which leaves the file as it is",
                    path);
    }
    return is_sound(image, saved, size) || fail(error, "%s: its saved state is damaged", path);
}

bool image_restore(Image *image, const uint8_t *saved, size_t size, Error *error)
{
    if (!image_can_restore(image, saved, size, error)) {
        return false;
    }
    Layer restored = {.length = get_number(saved + AT_LENGTH)};
    for (const uint8_t *entry = saved + HEADER_SIZE; entry < saved + size; entry += ENTRY_SIZE) {
        if (!sector_map_put(&restored.sectors, get_number(entry), entry + NUMBER_SIZE)) {
            sector_map_clear(&restored.sectors);
            return image_out_of_memory(image, error);
        }
    }
    image_return(image);
    image_trim_marks(image, 0);
    return image_replace_held(image, &restored, error);
}
