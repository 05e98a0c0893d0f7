#include "emu/media/image_file.h"

#include <ctype.h>
#include <endian.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

enum { CHUNK_SIZE = 64 * 1024, FOOTER_NAME_OFFSET = 68, FOOTER_CRC_OFFSET = 508 };

static bool is_all_zeros(const uint8_t *bytes, size_t size)
{
    return size == 0 || (bytes[0] == 0 && memcmp(bytes, bytes + 1, size - 1) == 0);
}

static bool write_fully(int descriptor, uint64_t offset, const uint8_t *bytes, size_t size)
{
    while (size > 0) {
        const ssize_t written = pwrite(descriptor, bytes, size, (off_t)offset);
        if (written < 0 && errno != EINTR) {
            return false;
        }
        if (written > 0) {
            bytes += written;
            offset += (uint64_t)written;
            size -= (size_t)written;
        }
    }
    return true;
}

static bool cannot_write(const ImageFile *file, Error *error)
{
    const bool is_full = errno == ENOSPC || errno == EDQUOT || errno == EFBIG;
    return fail(error, "%s: cannot write: %s; the write is held, so %s and continue", file->path,
                strerror(errno), is_full ? "make room on the host's disk" : "mend that");
}

/* Opening */

static bool has_gzip_magic(int descriptor)
{
    uint8_t magic[3];
    return pread(descriptor, magic, sizeof magic, 0) == sizeof magic &&
           memcmp(magic, "\x1F\x8B\x08", sizeof magic) == 0;
}

/* Leaves holes where the data is zero, so that a large and empty disk takes no room. */
static bool unpack(ImageFile *file, gzFile packed, Error *error)
{
    const uint64_t limit = drive_type_bytes(drive_type_largest(DISK_BUS_ANY)) + SECTOR_SIZE;
    uint8_t chunk[CHUNK_SIZE];
    int size = 0;
    bool written = true;
    file->length = 0;
    while (written && (size = gzread(packed, chunk, sizeof chunk)) > 0) {
        written = is_all_zeros(chunk, (size_t)size) ||
                  write_fully(file->descriptor, file->length, chunk, (size_t)size);
        file->length += (uint64_t)size;
        if (file->length > limit) {
            return fail(error, "%s: unpacks to more than the largest drive holds", file->path);
        }
    }
    if (!written || ftruncate(file->descriptor, (off_t)file->length) != 0) {
        return fail(error, "%s: cannot unpack into a temporary file: %s", file->path,
                    strerror(errno));
    }
    int status = Z_OK;
    gzerror(packed, &status);
    if (status != Z_OK) {
        return fail(error, "%s: the gzip data is %s; get another copy", file->path,
                    status == Z_BUF_ERROR ? "cut short" : "damaged");
    }
    return true;
}

static bool replace_by_unpacked_copy(ImageFile *file, Error *error)
{
    gzFile packed = gzdopen(file->descriptor, "rb");
    if (packed == NULL) {
        return fail(error, "%s: the host has too little memory to unpack it", file->path);
    }
    FILE *copy = tmpfile();
    file->descriptor = copy != NULL ? fcntl(fileno(copy), F_DUPFD_CLOEXEC, 0) : -1;
    const bool unpacked = file->descriptor >= 0
                              ? unpack(file, packed, error)
                              : fail(error, "%s: cannot make a temporary file to unpack it: %s",
                                     file->path, strerror(errno));
    if (copy != NULL) {
        fclose(copy);
    }
    gzclose(packed);
    return unpacked;
}

static bool find_footer(ImageFile *file, Error *error)
{
    if (file->length < SECTOR_SIZE) {
        return true;
    }
    if (!image_file_read(file, file->length - SECTOR_SIZE, file->footer, SECTOR_SIZE, error)) {
        return false;
    }
    uint32_t stored_crc;
    memcpy(&stored_crc, file->footer + FOOTER_CRC_OFFSET, sizeof stored_crc);
    file->has_footer = memcmp(file->footer, "simh", 4) == 0 &&
                       be32toh(stored_crc) == crc32(0, file->footer, FOOTER_CRC_OFFSET);
    if (file->has_footer) {
        file->length -= SECTOR_SIZE;
        const uint8_t *name = file->footer + FOOTER_NAME_OFFSET;
        for (size_t i = 0; i < FOOTER_NAME_SIZE && isalnum(name[i]); i++) {
            file->footer_drive[i] = (char)tolower(name[i]);
        }
    }
    return true;
}

static bool open_as_allowed(ImageFile *file, ImageMode *mode, Error *error)
{
    /* O_NONBLOCK, so that a named pipe is refused and not waited for. */
    const int flags = O_CLOEXEC | O_NONBLOCK | O_NOCTTY;
    if (*mode == IMAGE_WRITABLE) {
        file->descriptor = open(file->path, O_RDWR | flags);
    }
    bool may_write = file->descriptor >= 0;
    if (!may_write) {
        file->descriptor = open(file->path, O_RDONLY | flags);
    }
    struct stat status;
    if (file->descriptor < 0 || fstat(file->descriptor, &status) != 0) {
        return fail(error, "%s: %s%s", file->path, strerror(errno),
                    errno == ENOENT ? "; check the name, or create an empty file for a blank one"
                                    : "");
    }
    if (!S_ISREG(status.st_mode)) {
        return fail(error, "%s: is %s; give an image file", file->path,
                    S_ISDIR(status.st_mode) ? "a directory" : "not a regular file");
    }
    /* The superuser may open any file for writing, but its owner has said not to. */
    may_write = may_write && (status.st_mode & (S_IWUSR | S_IWGRP | S_IWOTH)) != 0;
    file->compressed = has_gzip_magic(file->descriptor);
    if (*mode == IMAGE_WRITABLE && file->compressed) {
        *mode = IMAGE_OVERLAY;
    } else if (*mode == IMAGE_WRITABLE && !may_write) {
        *mode = IMAGE_READ_ONLY;
    }
    file->length = (uint64_t)status.st_size;
    return true;
}

/* A file system that has no locks is no reason to refuse. */
static bool lock(const ImageFile *file, ImageMode mode, Error *error)
{
    const int kind = mode == IMAGE_WRITABLE ? LOCK_EX : LOCK_SH;
    if (flock(file->descriptor, kind | LOCK_NB) == 0 || errno != EWOULDBLOCK) {
        return true;
    }
    return fail(error, "%s: is locked: another drive or program is %s it; end that, or use a copy",
                file->path, mode == IMAGE_WRITABLE ? "using" : "writing to");
}

bool image_file_open(ImageFile *file, const char *path, ImageMode *mode, Error *error)
{
    *file = (ImageFile){.path = strdup(path), .descriptor = -1};
    if (file->path == NULL) {
        return fail(error, "%s: the host has too little memory to open it", path);
    }
    return open_as_allowed(file, mode, error) && lock(file, *mode, error) &&
           (!file->compressed || replace_by_unpacked_copy(file, error)) && find_footer(file, error);
}

void image_file_close(ImageFile *file)
{
    if (file->descriptor >= 0) {
        close(file->descriptor);
    }
    free(file->path);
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
        uint64_t word;
        memcpy(&word, bytes + i, sizeof word);
        hash = (hash ^ le64toh(word)) * UINT64_C(0x9E3779B97F4A7C15);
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
    struct stat status;
    return fstat(file->descriptor, &status) == 0 ? status.st_ctim : (struct timespec){0};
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
        const off_t data = lseek(file->descriptor, (off_t)offset, SEEK_DATA);
        if (data < 0 && errno == ENXIO) {
            break;
        }
        if (data >= 0) {
            offset = (uint64_t)data - (uint64_t)data % SECTOR_SIZE;
        }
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
    while (done < wanted) {
        const ssize_t got =
            pread(file->descriptor, bytes + done, wanted - done, (off_t)(offset + done));
        if (got == 0) {
            break;
        }
        if (got < 0 && errno != EINTR) {
            return fail(error, "%s: cannot read: %s", file->path, strerror(errno));
        }
        done += got > 0 ? (size_t)got : 0;
    }
    memset(bytes + done, 0, size - done);
    return true;
}

/* The new footer is written before the old one is wiped, so that the file always ends in one. */
static bool move_footer(const ImageFile *file, uint64_t length)
{
    if (!write_fully(file->descriptor, length, file->footer, SECTOR_SIZE)) {
        const int cause = errno;
        if (ftruncate(file->descriptor, (off_t)(file->length + SECTOR_SIZE)) == 0) {
            errno = cause;
        }
        return false;
    }
    if (length < file->length) {
        return ftruncate(file->descriptor, (off_t)(length + SECTOR_SIZE)) == 0;
    }
    const uint8_t zeros[SECTOR_SIZE] = {0};
    const uint64_t growth = length - file->length;
    return write_fully(file->descriptor, file->length, zeros,
                       growth < SECTOR_SIZE ? (size_t)growth : SECTOR_SIZE);
}

static bool set_length(ImageFile *file, uint64_t length, Error *error)
{
    if (file->has_footer ? !move_footer(file, length)
                         : ftruncate(file->descriptor, (off_t)length) != 0) {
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
    if (!write_fully(file->descriptor, offset, buffer, size)) {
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
    return fdatasync(file->descriptor) == 0 ||
           fail(error, "%s: cannot flush: %s", file->path, strerror(errno));
}
