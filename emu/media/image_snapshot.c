/*
 * What a snapshot keeps of an image. Every number has 64 bits and is little-endian:
 *
 *     version, the file's digest, the image's length, a count of sectors
 *     for each sector that differs from the file, in rising order: its number and its bytes
 */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "emu/host/memory.h"
#include "emu/media/image_layers.h"

enum { FORMAT_VERSION = 1, NUMBER_SIZE = 8, ENTRY_SIZE = NUMBER_SIZE + SECTOR_SIZE };
enum { AT_VERSION = 0, AT_DIGEST = 8, AT_LENGTH = 16, AT_COUNT = 24, HEADER_SIZE = 32 };

/* The most that a snapshot or a recording can hold of anything. */
#define LARGEST_SAVED UINT32_MAX

/* Moves `*number` on to the next sector, from itself, that either map has. */
static bool next_of_either(const SectorMap *one, const SectorMap *other, uint64_t *number)
{
    SectorRun runs[] = {{.first = *number}, {.first = *number}};
    const uint64_t in_one = sector_map_next(one, &runs[0]) ? runs[0].first : UINT64_MAX;
    const uint64_t in_other = sector_map_next(other, &runs[1]) ? runs[1].first : UINT64_MAX;
    *number = in_one < in_other ? in_one : in_other;
    return *number != UINT64_MAX;
}

/* Returns room for the header, and the entries of `visit` and the held layer. NULL on failure. */
static uint8_t *list_changes(const Image *image, const SectorMap *visit, size_t *size, Error *error)
{
    const SectorMap *held = &image->held.sectors;
    uint64_t count = held->count;
    for (SectorRun run = {0}; sector_map_next(visit, &run);) {
        for (size_t i = 0; i < run.count; i++) {
            count += !sector_map_has(held, run.first + i);
        }
    }
    if (count > (LARGEST_SAVED - HEADER_SIZE) / ENTRY_SIZE) {
        fail(error, "%s: its changes are more than the 4 GB that a snapshot holds",
             image->file.path);
        return NULL;
    }
    *size = HEADER_SIZE + (size_t)count * ENTRY_SIZE;
    uint8_t *bytes = allocate_large_block(*size);
    if (bytes == NULL) {
        errno = ENOMEM;
        image_cannot_keep(image, error);
        return NULL;
    }
    uint8_t *entry = bytes + HEADER_SIZE;
    for (uint64_t number = 0; next_of_either(visit, held, &number); number++) {
        store_le64(entry, number);
        if (!image_read(image, number * SECTOR_SIZE, entry + NUMBER_SIZE, SECTOR_SIZE, error)) {
            free(bytes);
            return NULL;
        }
        entry += ENTRY_SIZE;
    }
    return bytes;
}

bool image_save(Image *image, uint8_t **saved, size_t *size, Error *error)
{
    uint64_t digest = 0;
    SectorMap visit = {.pool = &image->pool};
    const bool is_known = image_file_digest(image, &digest, error) &&
                          (image_collect_visit(image, &visit) || image_cannot_keep(image, error));
    *saved = is_known ? list_changes(image, &visit, size, error) : NULL;
    sector_map_clear(&visit);
    if (*saved == NULL) {
        return false;
    }
    store_le64(*saved + AT_VERSION, FORMAT_VERSION);
    store_le64(*saved + AT_DIGEST, digest);
    store_le64(*saved + AT_LENGTH, image_length(image));
    store_le64(*saved + AT_COUNT, (*size - HEADER_SIZE) / ENTRY_SIZE);
    return true;
}

/* An image grows only by writes, so it ends within its file or within a sector that is listed. */
static bool is_sound(const Image *image, const uint8_t *saved, size_t size)
{
    if ((size - HEADER_SIZE) % ENTRY_SIZE != 0 ||
        (size - HEADER_SIZE) / ENTRY_SIZE != load_le64(saved + AT_COUNT)) {
        return false;
    }
    const uint64_t largest = drive_type_bytes(drive_type_largest(DISK_BUS_ANY));
    const uint64_t limit = (image->file.length + largest + size) / SECTOR_SIZE;
    uint64_t end = 0;
    for (size_t offset = HEADER_SIZE; offset < size; offset += ENTRY_SIZE) {
        const uint64_t number = load_le64(saved + offset);
        if (number < end || number > limit) {
            return false;
        }
        end = number + 1;
    }
    const uint64_t length = load_le64(saved + AT_LENGTH);
    return length <= image->file.length || length <= end * SECTOR_SIZE;
}

bool image_can_restore(Image *image, const uint8_t *saved, size_t size, Error *error)
{
    const char *path = image->file.path;
    if (size < HEADER_SIZE || load_le64(saved + AT_VERSION) != FORMAT_VERSION) {
        return fail(error, "%s: its saved state is damaged or of another version", path);
    }
    uint64_t digest = 0;
    if (!image_file_digest(image, &digest, error)) {
        return false;
    }
    if (digest != load_le64(saved + AT_DIGEST)) {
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
    ImageLayer restored = {.sectors.pool = &image->pool, .length = load_le64(saved + AT_LENGTH)};
    for (const uint8_t *entry = saved + HEADER_SIZE; entry < saved + size; entry += ENTRY_SIZE) {
        if (!sector_map_put(&restored.sectors, (SectorRun){load_le64(entry), 1},
                            entry + NUMBER_SIZE)) {
            image_cannot_keep(image, error);
            sector_map_clear(&restored.sectors);
            return false;
        }
    }
    image_return(image);
    image_trim_marks(image, 0);
    return image_replace_held(image, &restored, error);
}
