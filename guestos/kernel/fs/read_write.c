/* The calls that move bytes through a descriptor of any kind, and lseek and ioctl. */
#include <string.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <sys/stat.h>

#include "fs/file.h"
#include "fs/syscalls.h"
#include "kern/user.h"

#define MAX_SEGMENTS 16

typedef enum Direction { READING, WRITING } Direction;

/* A signal or a full queue is no error once some bytes have moved. */
static int move(int descriptor, Io *io, Direction direction, int32_t *result)
{
    File *file = file_of(descriptor);
    if (file == NULL || !(direction == WRITING ? file->writable : file->readable)) {
        return EBADF;
    }
    uint32_t wanted = io->remaining;
    io->offset = file->offset;
    io->flags = file->flags;
    int error = direction == WRITING ? file->kind->write(file, io) : file->kind->read(file, io);
    file->offset = io->offset;
    *result = wanted - io->remaining;
    bool cut_short = error == EINTR || error == ERESTART || error == EWOULDBLOCK;
    return cut_short && *result > 0 ? 0 : error;
}

static int move_one(const void *arguments, Direction direction, int32_t *result)
{
    const struct {
        int descriptor;
        void *bytes;
        int32_t count;
    } *call = arguments;
    Io io = io_make(SPACE_USER, call->bytes, call->count, 0);
    return call->count < 0 ? EINVAL : move(call->descriptor, &io, direction, result);
}

static int move_many(const void *arguments, Direction direction, int32_t *result)
{
    const struct {
        int descriptor;
        const IoSegment *segments;
        uint32_t count;
    } *call = arguments;
    IoSegment segments[MAX_SEGMENTS];
    if (call->count > MAX_SEGMENTS) {
        return EINVAL;
    }
    int error = copyin(call->segments, segments, call->count * sizeof(IoSegment));
    if (error != 0) {
        return error;
    }
    Io io = {.rest = segments, .space = SPACE_USER};
    for (uint32_t i = 0; i < call->count; i++) {
        if (segments[i].length > INT32_MAX - io.remaining) {
            return EINVAL;
        }
        io.remaining += segments[i].length;
    }
    return move(call->descriptor, &io, direction, result);
}

FILE_CALL(read)
{
    return move_one(arguments, READING, result);
}

FILE_CALL(write)
{
    return move_one(arguments, WRITING, result);
}

FILE_CALL(readv)
{
    return move_many(arguments, READING, result);
}

FILE_CALL(writev)
{
    return move_many(arguments, WRITING, result);
}

/* Only a character device takes a negative offset: those of /dev/kmem are addresses in S0. */
FILE_CALL(lseek)
{
    const struct {
        int descriptor;
        uint32_t offset;
        int origin;
    } *call = arguments;
    File *file = file_of(call->descriptor);
    if (file == NULL || file->pipe != NULL) {
        return file == NULL ? EBADF : ESPIPE;
    }
    uint32_t offset = call->offset;
    if (call->origin == L_INCR) {
        offset += file->offset;
    } else if (call->origin == L_XTND) {
        offset += file->inode == NULL ? 0 : file->inode->disk.size;
    } else if (call->origin != L_SET) {
        return EINVAL;
    }
    if (offset > INT32_MAX && file->inode != NULL && !S_ISCHR(file->inode->disk.mode)) {
        return EINVAL;
    }
    file->offset = offset;
    *result = offset;
    return 0;
}

/* The command says how large its argument is and which way it goes, so drivers copy nothing. */
FILE_CALL(ioctl)
{
    const struct {
        int descriptor;
        uint32_t command;
        void *data;
    } *call = arguments;
    File *file = file_of(call->descriptor);
    uint32_t command = call->command;
    if (file == NULL || !(file->readable || file->writable)) {
        return EBADF;
    }
    if (command == FIOCLEX || command == FIONCLEX) {
        u.files.close_on_exec[call->descriptor] = command == FIOCLEX;
        return 0;
    }
    uint32_t data[(IOCPARM_MASK + 1) / sizeof(uint32_t)] = {0};
    int error = (command & IOC_IN) != 0 ? copyin(call->data, data, IOCPARM_LEN(command)) : 0;
    error = error != 0 ? error : file_ioctl(file, command, data);
    if (error == 0 && (command & IOC_OUT) != 0) {
        error = copyout(data, call->data, IOCPARM_LEN(command));
    }
    return error;
}
