/* The table of open files, and each process's descriptors. */
#include <fcntl.h>
#include <sys/file.h>
#include <sys/ioctl.h>

#include "fs/file.h"
#include "fs/syscalls.h"
#include "kern/user.h"
#include "vax/machine.h"

#define MIN_FILES 128
#define MAX_FILES 1024
#define MEMORY_PER_FILE (16 * 1024)
#define FILES_PER_PIPE 3

static File *files;
static File *files_end;

void files_init(uint32_t memory_bytes)
{
    int count = MIN(MIN_FILES + memory_bytes / MEMORY_PER_FILE, MAX_FILES);
    files = nonpaged_allocate(count * sizeof(File));
    files_end = files + count;
    pipe_init(count / FILES_PER_PIPE);
    inode_init(memory_bytes);
    buffer_init(memory_bytes);
}

File *file_of(int descriptor)
{
    return descriptor >= 0 && descriptor < MAX_DESCRIPTORS ? u.files.open[descriptor] : NULL;
}

void files_visit(void (*visit)(File *file, void *context), void *context)
{
    for (File *file = files; file < files_end; file++) {
        if (file->kind != NULL) {
            visit(file, context);
        }
    }
}

/* Gives the file the lowest free descriptor from `least` up. */
static int attach(File *file, int least, int *descriptor)
{
    for (int i = least; i < MAX_DESCRIPTORS; i++) {
        if (u.files.open[i] == NULL) {
            u.files.open[i] = file;
            u.files.close_on_exec[i] = false;
            file->references++;
            *descriptor = i;
            return 0;
        }
    }
    return EMFILE;
}

int descriptor_open(int *descriptor)
{
    for (File *file = files; file < files_end; file++) {
        if (file->references == 0) {
            *file = (File){0};
            return attach(file, 0, descriptor);
        }
    }
    return ENFILE;
}

void descriptor_close(int descriptor)
{
    File *file = u.files.open[descriptor];
    u.files.open[descriptor] = NULL;
    if (file->references == 1) {
        const FileKind *kind = file->kind;
        file->kind = NULL;
        file_unlock(file);
        if (kind != NULL && kind->close != NULL) {
            kind->close(file);
        }
        if (file->inode != NULL) {
            inode_release(file->inode);
        }
    }
    file->references--;
}

void files_fork(const ProcessFiles *shared)
{
    for (int i = 0; i < MAX_DESCRIPTORS; i++) {
        if (shared->open[i] != NULL) {
            shared->open[i]->references++;
        }
    }
    if (shared->directory != NULL) {
        inode_hold(shared->directory);
        inode_hold(shared->root);
    }
}

void files_exec(void)
{
    for (int i = 0; i < MAX_DESCRIPTORS; i++) {
        if (u.files.open[i] != NULL && u.files.close_on_exec[i]) {
            descriptor_close(i);
        }
    }
}

void files_exit(void)
{
    for (int i = 0; i < MAX_DESCRIPTORS; i++) {
        if (u.files.open[i] != NULL) {
            descriptor_close(i);
        }
    }
    inode_release(u.files.directory);
    inode_release(u.files.root);
}

FILE_CALL(getdtablesize)
{
    *result = MAX_DESCRIPTORS;
    return 0;
}

FILE_CALL(close)
{
    const int *descriptor = arguments;
    if (file_of(*descriptor) == NULL) {
        return EBADF;
    }
    descriptor_close(*descriptor);
    return 0;
}

FILE_CALL(dup)
{
    File *file = file_of(*(const int *)arguments);
    return file == NULL ? EBADF : attach(file, 0, result);
}

FILE_CALL(dup2)
{
    const struct {
        int from;
        int to;
    } *call = arguments;
    File *file = file_of(call->from);
    if (file == NULL || call->to < 0 || call->to >= MAX_DESCRIPTORS) {
        return EBADF;
    }
    *result = call->to;
    if (call->from == call->to) {
        return 0;
    }
    if (file_of(call->to) != NULL) {
        descriptor_close(call->to);
    }
    return attach(file, call->to, result);
}

static void set_flag(File *file, int flag, bool on)
{
    file->flags = on ? file->flags | flag : file->flags & ~flag;
}

int file_ioctl(File *file, uint32_t command, void *data)
{
    if (command == FIONBIO) {
        set_flag(file, FNDELAY, *(int *)data != 0);
        return 0;
    }
    int error = file->kind->ioctl == NULL ? ENOTTY : file->kind->ioctl(file, command, data);
    if (command == FIOASYNC) {
        set_flag(file, FASYNC, *(int *)data != 0);
        return 0; /* what is always ready need never signal */
    }
    return error;
}

static int set_flags(File *file, int flags)
{
    int async = flags & FASYNC;
    file->flags = flags & (FNDELAY | FAPPEND);
    return file_ioctl(file, FIOASYNC, &async);
}

FILE_CALL(fcntl)
{
    const struct {
        int descriptor;
        int command;
        int value;
    } *call = arguments;
    File *file = file_of(call->descriptor);
    int value = call->value;
    if (file == NULL) {
        return EBADF;
    }
    switch (call->command) {
    case F_DUPFD:
        return value < 0 || value >= MAX_DESCRIPTORS ? EINVAL : attach(file, value, result);
    case F_GETFD:
        *result = u.files.close_on_exec[call->descriptor];
        return 0;
    case F_SETFD:
        u.files.close_on_exec[call->descriptor] = (value & FD_CLOEXEC) != 0;
        return 0;
    case F_GETFL:
        *result = file->flags | (!file->writable ? O_RDONLY : file->readable ? O_RDWR : O_WRONLY);
        return 0;
    case F_SETFL:
        return set_flags(file, value);
    case F_GETOWN:
        return file_ioctl(file, FIOGETOWN, result);
    case F_SETOWN:
        return file_ioctl(file, FIOSETOWN, &value);
    default:
        return EINVAL;
    }
}

void file_unlock(File *file)
{
    if (file->flock == LOCK_EX) {
        file->inode->exclusive_flock = false;
    } else if (file->flock == LOCK_SH) {
        file->inode->shared_flocks--;
    } else {
        return;
    }
    file->flock = 0;
    wakeup(&file->inode->shared_flocks);
}

/* Changing the kind of a lock gives the old one up first. */
static int take_flock(File *file, int kind, bool wait)
{
    Inode *inode = file->inode;
    while (file->flock != kind) {
        file_unlock(file);
        if (!inode->exclusive_flock && (kind == LOCK_SH || inode->shared_flocks == 0)) {
            inode->exclusive_flock = kind == LOCK_EX;
            inode->shared_flocks += kind == LOCK_SH;
            file->flock = kind;
            break;
        }
        int error = wait ? sleep_interruptibly(&inode->shared_flocks, PLOCK) : EWOULDBLOCK;
        if (error != 0) {
            return error;
        }
    }
    return 0;
}

FILE_CALL(flock)
{
    const struct {
        int descriptor;
        int operation;
    } *call = arguments;
    File *file = file_of(call->descriptor);
    if (file == NULL || file->inode == NULL) {
        return file == NULL ? EBADF : EOPNOTSUPP;
    }
    if ((call->operation & LOCK_UN) != 0) {
        file_unlock(file);
        return 0;
    }
    if ((call->operation & (LOCK_SH | LOCK_EX)) == 0) {
        return EINVAL;
    }
    int kind = (call->operation & LOCK_EX) != 0 ? LOCK_EX : LOCK_SH;
    return take_flock(file, kind, (call->operation & LOCK_NB) == 0);
}
