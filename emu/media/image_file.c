#include "emu/media/image_file.h"

#include <errno.h>

#include "emu/host/file.h"
#include "emu/host/path.h"

enum { CHUNK_SIZE = 64 * 1024 };

const char *image_write_cure(int cause)
{
    const bool is_full = cause == ENOSPC || cause == EDQUOT || cause == EFBIG;
    return is_full ? "make room on the host's disk" : "mend that";
}

static bool cannot_write(const ImageFile *file, Error *error)
{
    return fail(error, "%s: cannot write: %s; the write is held, so %s and continue", file->path,
                strerror(errno), image_write_cure(errno));
}

/* The digest */

/* Zeros hash to zero, so that holes need not be read. */
static uint64_t hash_sector(uint64_t number, const uint8_t *bytes)
{
    if (is_all_zeros(bytes, SECTOR_SIZE)) {
        return 0;
    }
    uint64_t hash = (number + 1) * UINT64_C(0xD6E8FEB86659FD93);
    for (size_t i = 0; i < SECTOR_SIZE; i += sizeof hash) {
        hash = (hash ^ load_le64(bytes + i)) * UINT64_C(0x9E3779B97F4A7C15);
        hash ^= hash >> 29;
    }
    return hash;
}

/* Adds the hash of each sector that has a byte from `start` to just before `end`. */
static bool add_hashes(const ImageFile *file, uint64_t start, uint64_t end, uint64_t *sum,
                       Error *error)
{
    uint8_t chunk[CHUNK_SIZE];
    const uint64_t last = (end + SECTOR_SIZE - 1) / SECTOR_SIZE * SECTOR_SIZE;
    for (uint64_t offset = start - start % SECTOR_SIZE; offset < last; offset += CHUNK_SIZE) {
        const size_t size = last - offset < CHUNK_SIZE ? (size_t)(last - offset) : CHUNK_SIZE;
        if (!image_file_read(file, offset, chunk, size, error)) {
            return false;
        }
        for (size_t i = 0; i < size; i += SECTOR_SIZE) {
            *sum += hash_sector((offset + i) / SECTOR_SIZE, chunk + i);
        }
    }
    return true;
}

static struct timespec time_of_change(const ImageFile *file)
{
    FileInfo info;
    return host_file_info(file->descriptor, &info) ? info.changed : (struct timespec){0};
}

/* Not if a program that ignores the lock has written since. */
static bool sum_is_current(const ImageFile *file)
{
    if (!file->has_sum) {
        return false;
    }
    const struct timespec changed = time_of_change(file);
    return changed.tv_sec == file->summed_at.tv_sec && changed.tv_nsec == file->summed_at.tv_nsec;
}

static bool sum_whole_file(ImageFile *file, Error *error)
{
    file->has_sum = false;
    file->sum = 0;
    file->summed_at = time_of_change(file);
    for (uint64_t offset = 0; offset < file->length; offset += CHUNK_SIZE) {
        if (!host_file_skip_hole(file->descriptor, &offset)) {
            break;
        }
        offset -= offset % SECTOR_SIZE;
        if (!add_hashes(file, offset, offset + CHUNK_SIZE, &file->sum, error)) {
            return false;
        }
    }
    file->has_sum = true;
    return true;
}

bool image_file_hash(ImageFile *file, uint64_t *digest, Error *error)
{
    if (!sum_is_current(file) && !sum_whole_file(file, error)) {
        return false;
    }
    *digest = file->sum + file->length;
    return true;
}

/* Reading and writing */

bool image_file_read(const ImageFile *file, uint64_t offset, void *buffer, size_t size,
                     Error *error)
{
    uint8_t *bytes = buffer;
    const uint64_t stored = offset < file->length ? file->length - offset : 0;
    const size_t wanted = stored < size ? (size_t)stored : size;
    size_t done = 0;
    if (!host_file_read_at(file->descriptor, offset, bytes, wanted, &done)) {
        return fail(error, "%s: cannot read: %s", file->path, strerror(errno));
    }
    memset(bytes + done, 0, size - done);
    return true;
}

/* The new footer is written before the old one is wiped, so that the file always ends in one. */
static bool move_footer(const ImageFile *file, uint64_t length)
{
    if (!host_file_write_at(file->descriptor, length, file->footer, SECTOR_SIZE)) {
        const int cause = errno;
        if (host_file_resize(file->descriptor, file->length + SECTOR_SIZE)) {
            errno = cause;
        }
        return false;
    }
    if (length < file->length) {
        return host_file_resize(file->descriptor, length + SECTOR_SIZE);
    }
    const uint8_t zeros[SECTOR_SIZE] = {0};
    const uint64_t growth = length - file->length;
    return host_file_write_at(file->descriptor, file->length, zeros,
                              growth < SECTOR_SIZE ? (size_t)growth : SECTOR_SIZE);
}

static bool set_length(ImageFile *file, uint64_t length, Error *error)
{
    if (file->has_footer ? !move_footer(file, length)
                         : !host_file_resize(file->descriptor, length)) {
        return cannot_write(file, error);
    }
    file->length = length;
    return true;
}

bool image_file_resize(ImageFile *file, uint64_t length, Error *error)
{
    if (length == file->length) {
        return true;
    }
    file->has_sum = false;
    return set_length(file, length, error);
}

bool image_file_write(ImageFile *file, uint64_t offset, const void *buffer, size_t size,
                      Error *error)
{
    const uint64_t end = offset + size;
    uint64_t old_hashes = 0;
    const bool keeps_sum =
        sum_is_current(file) && add_hashes(file, offset, end, &old_hashes, error);
    file->has_sum = false;
    if (file->has_footer && end > file->length && !set_length(file, end, error)) {
        return false;
    }
    if (!host_file_write_at(file->descriptor, offset, buffer, size)) {
        return cannot_write(file, error);
    }
    if (end > file->length) {
        file->length = end;
    }
    if (keeps_sum) {
        file->sum -= old_hashes;
        file->has_sum = add_hashes(file, offset, end, &file->sum, error);
        file->summed_at = time_of_change(file);
    }
    return true;
}

bool image_file_sync(const ImageFile *file, Error *error)
{
    return host_file_sync(file->descriptor) ||
           fail(error, "%s: cannot flush: %s", file->path, strerror(errno));
}
