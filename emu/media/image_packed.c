/*
 * A whole file inside a snapshot. Every number has 64 bits and is little-endian:
 *
 *     the file's length, a count of sectors
 *     as one zlib stream, for each sector that is not all zeros: its number and its bytes
 */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

#include "emu/host/file.h"
#include "emu/media/image_layers.h"

enum { MAX_PACKED_SECTORS = 128 * 1024, SECTORS_AT_ONCE = 64 };
enum { AT_LENGTH = 0, AT_COUNT = 8, HEADER_SIZE = 16 };

typedef struct PackedSector {
    uint8_t number[SIZE_QUAD];
    uint8_t bytes[SECTOR_SIZE];
} PackedSector;

typedef struct PackedSectors {
    PackedSector *sectors;
    size_t count;
} PackedSectors;

_Static_assert(sizeof(PackedSector) == SIZE_QUAD + SECTOR_SIZE, "it is stored as it is");

/* Adds those that are not zeros, of a run of sectors. */
static bool gather_run(const Image *image, uint64_t first, PackedSectors *found, Error *error)
{
    uint8_t run[SECTORS_AT_ONCE][SECTOR_SIZE];
    if (!image_file_read(&image->file, first * SECTOR_SIZE, run, sizeof run, error)) {
        return false;
    }
    for (size_t i = 0; i < SECTORS_AT_ONCE; i++) {
        if (is_all_zeros(run[i], SECTOR_SIZE)) {
            continue;
        }
        if (found->count == MAX_PACKED_SECTORS) {
            return fail(error, "%s: holds more than the 64M that a snapshot can carry",
                        image->file.path);
        }
        PackedSector *sector = &found->sectors[found->count++];
        store_le64(sector->number, first + i);
        memcpy(sector->bytes, run[i], SECTOR_SIZE);
    }
    return true;
}

static bool gather(const Image *image, PackedSectors *found, Error *error)
{
    for (uint64_t number = 0; number * SECTOR_SIZE < image->file.length;
         number += SECTORS_AT_ONCE) {
        uint64_t offset = number * SECTOR_SIZE;
        if (!host_file_skip_hole(image->file.descriptor, &offset)) {
            break;
        }
        number = offset / SECTOR_SIZE;
        if (!gather_run(image, number, found, error)) {
            return false;
        }
    }
    return true;
}

static bool compress_sectors(const Image *image, const PackedSectors *found, uint8_t **packed,
                             size_t *size, Error *error)
{
    const uLong plain_size = found->count * sizeof(PackedSector);
    uLongf stream_size = compressBound(plain_size);
    *packed = malloc(HEADER_SIZE + stream_size);
    if (*packed == NULL ||
        compress2(*packed + HEADER_SIZE, &stream_size, (const Bytef *)found->sectors, plain_size,
                  Z_BEST_SPEED) != Z_OK) {
        free(*packed);
        errno = ENOMEM;
        return image_cannot_keep(image, error);
    }
    store_le64(*packed + AT_LENGTH, image->file.length);
    store_le64(*packed + AT_COUNT, found->count);
    *size = HEADER_SIZE + stream_size;
    return true;
}

bool image_pack(const Image *image, uint8_t **packed, size_t *size, Error *error)
{
    PackedSectors found = {.sectors = malloc(MAX_PACKED_SECTORS * sizeof(PackedSector))};
    const bool ok = (found.sectors != NULL || image_cannot_keep(image, error)) &&
                    gather(image, &found, error) &&
                    compress_sectors(image, &found, packed, size, error);
    free(found.sectors);
    return ok;
}

static bool damaged(const Image *image, Error *error)
{
    return fail(error, "%s: is damaged; use another copy", image->file.path);
}

static bool write_sectors(Image *image, const PackedSectors *found, uint64_t length, Error *error)
{
    for (const PackedSector *sector = found->sectors; sector < found->sectors + found->count;
         sector++) {
        const uint64_t number = load_le64(sector->number);
        if (number > length / SECTOR_SIZE) {
            return damaged(image, error);
        }
        if (!host_file_write_at(image->file.descriptor, number * SECTOR_SIZE, sector->bytes,
                                SECTOR_SIZE)) {
            return image_file_cannot_copy(&image->file, error);
        }
    }
    image->file.length = length;
    image->held.length = length;
    return host_file_resize(image->file.descriptor, length) ||
           image_file_cannot_copy(&image->file, error);
}

static bool fill(Image *image, const uint8_t *packed, size_t size, Error *error)
{
    if (size < HEADER_SIZE) {
        return damaged(image, error);
    }
    const uint64_t length = load_le64(packed + AT_LENGTH);
    const uint64_t count = load_le64(packed + AT_COUNT);
    if (count > MAX_PACKED_SECTORS || length > drive_type_bytes(drive_type_largest(DISK_BUS_ANY))) {
        return damaged(image, error);
    }
    const PackedSectors found = {malloc((size_t)(count + 1) * sizeof(PackedSector)), (size_t)count};
    if (found.sectors == NULL) {
        return image_cannot_keep(image, error);
    }
    uLongf plain_size = found.count * sizeof(PackedSector);
    const bool whole = uncompress((Bytef *)found.sectors, &plain_size, packed + HEADER_SIZE,
                                  size - HEADER_SIZE) == Z_OK &&
                       plain_size == found.count * sizeof(PackedSector);
    const bool ok = whole ? write_sectors(image, &found, length, error) : damaged(image, error);
    free(found.sectors);
    return ok;
}

Image *image_unpack(const char *name, ImageMode mode, const uint8_t *packed, size_t size,
                    Error *error)
{
    Image *image = image_allocate(name, mode == IMAGE_READ_ONLY ? mode : IMAGE_OVERLAY, error);
    if (image == NULL) {
        return NULL;
    }
    image->file.descriptor = host_temporary_file();
    if (image->file.descriptor < 0 ? !image_file_cannot_copy(&image->file, error)
                                   : !fill(image, packed, size, error)) {
        image_close(image);
        return NULL;
    }
    return image;
}
