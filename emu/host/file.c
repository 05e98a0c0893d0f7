#include "emu/host/file.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

int host_file_open(const char *path, unsigned flags)
{
    const int mode =
        (flags & OPEN_WRITE ? O_RDWR : O_RDONLY) | (flags & OPEN_CREATE ? O_CREAT : 0) |
        (flags & OPEN_NEW ? O_CREAT | O_EXCL : 0) | (flags & OPEN_NO_WAIT ? O_NONBLOCK : 0);
    return open(path, mode | O_CLOEXEC | O_NOCTTY, 0666);
}

void host_file_close(int descriptor)
{
    const int cause = errno;
    if (descriptor >= 0) {
        close(descriptor);
    }
    errno = cause;
}

const char *host_temporary_folder(void)
{
    const char *folder = getenv("TMPDIR");
    return folder != NULL && folder[0] != '\0' ? folder : "/tmp";
}

int host_temporary_file(void)
{
    char path[PATH_MAX];
    if (snprintf(path, sizeof path, "%s/starvax-XXXXXX", host_temporary_folder()) >= PATH_MAX) {
        errno = ENAMETOOLONG;
        return -1;
    }
    const int descriptor = mkstemp(path);
    if (descriptor >= 0) {
        (void)remove(path);
        fcntl(descriptor, F_SETFD, FD_CLOEXEC);
    }
    return descriptor;
}

FILE *host_temporary_stream(void)
{
    const int descriptor = host_temporary_file();
    FILE *stream = descriptor >= 0 ? fdopen(descriptor, "w+b") : NULL;
    if (stream == NULL) {
        host_file_close(descriptor);
    }
    return stream;
}

bool host_file_read_at(int descriptor, uint64_t offset, void *bytes, size_t size, size_t *got)
{
    for (*got = 0; *got < size;) {
        const ssize_t count =
            pread(descriptor, (uint8_t *)bytes + *got, size - *got, (off_t)(offset + *got));
        if (count == 0) {
            break;
        }
        if (count < 0 && errno != EINTR) {
            return false;
        }
        *got += count > 0 ? (size_t)count : 0;
    }
    return true;
}

bool host_file_write_at(int descriptor, uint64_t offset, const void *bytes, size_t size)
{
    for (size_t done = 0; done < size;) {
        const ssize_t count =
            pwrite(descriptor, (const uint8_t *)bytes + done, size - done, (off_t)(offset + done));
        if (count < 0 && errno != EINTR) {
            return false;
        }
        done += count > 0 ? (size_t)count : 0;
    }
    return true;
}

static TransferResult result_of(ssize_t moved, size_t *count)
{
    *count = moved > 0 ? (size_t)moved : 0;
    if (moved >= 0) {
        return moved > 0 ? TRANSFER_DONE : TRANSFER_ENDED;
    }
    return errno == EAGAIN || errno == EINTR ? TRANSFER_NOT_NOW : TRANSFER_FAILED;
}

TransferResult host_file_read(int descriptor, void *bytes, size_t size, size_t *count)
{
    return result_of(read(descriptor, bytes, size), count);
}

TransferResult host_file_write(int descriptor, const void *bytes, size_t size, size_t *count)
{
    return result_of(write(descriptor, bytes, size), count);
}

bool host_file_resize(int descriptor, uint64_t size)
{
    return ftruncate(descriptor, (off_t)size) == 0;
}

bool host_file_sync(int descriptor)
{
#ifdef HOST_POSIX
    return fsync(descriptor) == 0;
#else
    return fdatasync(descriptor) == 0;
#endif
}

/* POSIX's own locks do not keep one process from opening an image twice, so both forms use BSD's.
 */
bool host_file_lock(int descriptor, bool exclusive)
{
    return flock(descriptor, (exclusive ? LOCK_EX : LOCK_SH) | LOCK_NB) == 0 ||
           errno != EWOULDBLOCK;
}

bool host_file_skip_hole(int descriptor, uint64_t *offset)
{
#ifndef HOST_POSIX
    const off_t data = lseek(descriptor, (off_t)*offset, SEEK_DATA);
    if (data >= 0) {
        *offset = (uint64_t)data;
        return true;
    }
    if (errno == ENXIO) {
        return false;
    }
#endif
    struct stat status;
    return fstat(descriptor, &status) != 0 || *offset < (uint64_t)status.st_size;
}

static bool share_blocks(int from, int to)
{
#ifdef HOST_POSIX
    (void)from;
    (void)to;
    return false;
#else
    /* FICLONE, whose header not every C library comes with. */
    return ioctl(to, _IOW(0x94, 9, int), from) == 0;
#endif
}

bool host_file_copy(int from, int to)
{
    if (share_blocks(from, to)) {
        return true;
    }
    uint8_t chunk[64 * 1024];
    size_t got = sizeof chunk;
    for (uint64_t offset = 0; got != 0 && host_file_skip_hole(from, &offset); offset += got) {
        if (!host_file_read_at(from, offset, chunk, sizeof chunk, &got)) {
            return false;
        }
        const bool is_zero = got == 0 || (chunk[0] == 0 && memcmp(chunk, chunk + 1, got - 1) == 0);
        if (!is_zero && !host_file_write_at(to, offset, chunk, got)) {
            return false;
        }
    }
    struct stat status;
    return fstat(from, &status) == 0 && ftruncate(to, status.st_size) == 0;
}
