/*
 * A whole file inside a snapshot. Every number has 64 bits and is little-endian:
 *
 *     the file's length, a count of sectors
 *     as one zlib stream, for each sector that is not all zeros: its number and its bytes
 */
#include <endian.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <zlib.h>

#include "emu/media/image_layers.h"

enum { MAX_PACKED_SECTORS = 128 * 1024, SECTORS_AT_ONCE = 64 };

typedef struct PackedHeader {
    uint64_t length;
    uint64_t count;
} PackedHeader;

typedef struct PackedSectors {
    Sector *sectors; /* whose numbers are little-endian */
    size_t count;
} PackedSectors;

_Static_assert(sizeof(Sector) == sizeof(uint64_t) + SECTOR_SIZE, "a Sector is stored as it is");

/* Adds those that are not zeros, of a run of sectors. */
static bool gather_run(const Image *image, uint64_t first, PackedSectors *found, Error *error)
{
    static const uint8_t zeros[SECTOR_SIZE];
    uint8_t run[SECTORS_AT_ONCE][SECTOR_SIZE];
    if (!image_file_read(&image->file, first * SECTOR_SIZE, run, sizeof run, error)) {
        return false;
    }
    for (size_t i = 0; i < SECTORS_AT_ONCE; i++) {
        if (memcmp(run[i], zeros, SECTOR_SIZE) == 0) {
            continue;
        }
        if (found->count == MAX_PACKED_SECTORS) {
            return fail(error, "%s: holds more than the 64M that a snapshot can carry",
                        image->file.path);
        }
        Sector *sector = &found->sectors[found->count++];
        sector->number = htole64(first + i);
        memcpy(sector->bytes, run[i], SECTOR_SIZE);
    }
    return true;
}

static bool gather(const Image *image, PackedSectors *found, Error *error)
{
    for (uint64_t number = 0; number * SECTOR_SIZE < image->file.length;
         number += SECTORS_AT_ONCE) {
        const off_t data = lseek(image->file.descriptor, (off_t)(number * SECTOR_SIZE), SEEK_DATA);
        if (data < 0 && errno == ENXIO) {
            break;
        }
        if (data >= 0) {
            number = (uint64_t)data / SECTOR_SIZE;
        }
        if (!gather_run(image, number, found, error)) {
            return false;
        }
    }
    return true;
}

static bool compress_sectors(const Image *image, const PackedSectors *found, uint8_t **packed,
                             size_t *size, Error *error)
{
    const PackedHeader header = {htole64(image->file.length), htole64(found->count)};
    const uLong plain_size = found->count * sizeof(Sector);
    uLongf stream_size = compressBound(plain_size);
    *packed = malloc(sizeof header + stream_size);
    if (*packed == NULL ||
        compress2(*packed + sizeof header, &stream_size, (const Bytef *)found->sectors, plain_size,
                  Z_BEST_SPEED) != Z_OK) {
        free(*packed);
        return image_out_of_memory(image, error);
    }
    memcpy(*packed, &header, sizeof header);
    *size = sizeof header + stream_size;
    return true;
}

bool image_pack(const Image *image, uint8_t **packed, size_t *size, Error *error)
{
    PackedSectors found = {.sectors = malloc(MAX_PACKED_SECTORS * sizeof(Sector))};
    const bool ok = (found.sectors != NULL || image_out_of_memory(image, error)) &&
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
    for (const Sector *sector = found->sectors; sector < found->sectors + found->count; sector++) {
        const uint64_t number = le64toh(sector->number);
        if (number > length / SECTOR_SIZE) {
            return damaged(image, error);
        }
        if (!image_file_write(&image->file, number * SECTOR_SIZE, sector->bytes, SECTOR_SIZE,
                              error)) {
            return false;
        }
    }
    image->held.length = length;
    return image_file_resize(&image->file, length, error);
}

static bool fill(Image *image, const uint8_t *packed, size_t size, Error *error)
{
    PackedHeader header;
    if (size < sizeof header) {
        return damaged(image, error);
    }
    memcpy(&header, packed, sizeof header);
    const uint64_t length = le64toh(header.length);
    const uint64_t count = le64toh(header.count);
    if (count > MAX_PACKED_SECTORS || length > drive_type_bytes(drive_type_largest(DISK_BUS_ANY))) {
        return damaged(image, error);
    }
    const PackedSectors found = {malloc((size_t)(count + 1) * sizeof(Sector)), (size_t)count};
    if (found.sectors == NULL) {
        return image_out_of_memory(image, error);
    }
    uLongf plain_size = found.count * sizeof(Sector);
    const bool whole = uncompress((Bytef *)found.sectors, &plain_size, packed + sizeof header,
                                  size - sizeof header) == Z_OK &&
                       plain_size == found.count * sizeof(Sector);
    const bool ok = whole ? write_sectors(image, &found, length, error) : damaged(image, error);
    free(found.sectors);
    return ok;
}

static bool open_nameless_file(ImageFile *file, const char *name, Error *error)
{
    FILE *temporary = tmpfile();
    *file = (ImageFile){
        .path = strdup(name),
        .descriptor = temporary != NULL ? fcntl(fileno(temporary), F_DUPFD_CLOEXEC, 0) : -1,
    };
    const bool ok =
        (file->path != NULL && file->descriptor >= 0) ||
        fail(error, "%s: cannot make a temporary file to unpack it: %s", name, strerror(errno));
    if (temporary != NULL) {
        fclose(temporary);
    }
    return ok;
}

Image *image_unpack(const char *name, ImageMode mode, const uint8_t *packed, size_t size,
                    Error *error)
{
    Image *image = calloc(1, sizeof *image);
    if (image == NULL) {
        fail(error, "%s: the host has too little memory to unpack it", name);
        return NULL;
    }
    image->mode = mode == IMAGE_READ_ONLY ? IMAGE_READ_ONLY : IMAGE_OVERLAY;
    if (!open_nameless_file(&image->file, name, error) || !fill(image, packed, size, error)) {
        image_close(image);
        return NULL;
    }
    return image;
}
