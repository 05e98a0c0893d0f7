/* open, and the three kinds of file that it gives. */
#include <fcntl.h>
#include <sys/ioctl.h>
#include <sys/stat.h>

#include "dev/device.h"
#include "dev/terminal.h"
#include "fs/directory.h"
#include "fs/file.h"
#include "fs/syscalls.h"
#include "kern/user.h"

/* Processes that share the file must not both start from the same offset. */
static int move_at_offset(File *file, Io *io, int (*move)(Inode *inode, Io *io))
{
    lock_acquire(&file->offset_lock);
    io->offset = file->offset;
    int error = move(file->inode, io);
    lock_release(&file->offset_lock);
    return error;
}

static int stored_read(File *file, Io *io)
{
    return move_at_offset(file, io, inode_read);
}

static int stored_write(File *file, Io *io)
{
    return move_at_offset(file, io, inode_write);
}

static int stored_ioctl(File *file, uint32_t command, void *data)
{
    if (command != FIONREAD) {
        return ENOTTY;
    }
    *(int *)data = file->inode->disk.size - file->offset;
    return 0;
}

static void stored_close(File *file)
{
    file->inode->writers -= file->writable;
}

static const FileKind stored_kind = {
    .read = stored_read, .write = stored_write, .ioctl = stored_ioctl, .close = stored_close};

static int block_read(File *file, Io *io)
{
    return disk_read(file->device, io);
}

static int block_write(File *file, Io *io)
{
    return disk_write(file->device, io);
}

static const FileKind block_kind = {.read = block_read, .write = block_write};

static const FileKind character_kind;

static int character_read(File *file, Io *io)
{
    return character_driver(file->device)->read(file->device, io);
}

static int character_write(File *file, Io *io)
{
    return character_driver(file->device)->write(file->device, io);
}

static int character_ioctl(File *file, uint32_t command, void *data)
{
    const CharacterDriver *driver = character_driver(file->device);
    return driver->ioctl == NULL ? ENOTTY : driver->ioctl(file->device, command, data);
}

static bool character_ready(File *file, Readiness wanted)
{
    const CharacterDriver *driver = character_driver(file->device);
    return driver->ready == NULL ? wanted != READY_WITH_EXCEPTION
                                 : driver->ready(file->device, wanted);
}

typedef struct Census {
    Device device;
    int files;
} Census;

static void count_if_same(File *file, void *context)
{
    Census *census = context;
    census->files += file->kind == &character_kind && file->device == census->device;
}

static void character_close(File *file)
{
    const CharacterDriver *driver = character_driver(file->device);
    if (driver->close != NULL) {
        Census others = {.device = file->device};
        files_visit(count_if_same, &others);
        if (others.files == 0) {
            driver->close(file->device);
        }
    }
}

static const FileKind character_kind = {.read = character_read,
                                        .write = character_write,
                                        .ioctl = character_ioctl,
                                        .ready = character_ready,
                                        .close = character_close};

/* /dev/tty is another name for the controlling terminal. */
static int open_character(File *file, Device device, int flags)
{
    if (DEVICE_MAJOR(device) == CHARACTER_MAJOR_TTY) {
        device = u.files.terminal == NULL ? NO_DEVICE : u.files.terminal->device;
    }
    const CharacterDriver *driver = character_driver(device);
    if (driver == NULL) {
        return ENXIO;
    }
    int error = driver->open == NULL ? 0 : driver->open(device, flags);
    if (error == 0) {
        file->device = device;
        file->kind = &character_kind;
    }
    return error;
}

static int open_inode(File *file, int flags)
{
    Inode *inode = file->inode;
    if (S_ISCHR(inode->disk.mode)) {
        return open_character(file, inode->disk.direct[0], flags);
    }
    if (S_ISBLK(inode->disk.mode)) {
        file->device = inode->disk.direct[0];
        file->kind = &block_kind;
        return disk_open(file->device, flags);
    }
    file->kind = &stored_kind;
    inode->writers += file->writable;
    return 0;
}

static int open_path(const char *path, int flags, int mode, int32_t *descriptor)
{
    int error = (flags & O_ACCMODE) == O_ACCMODE ? EINVAL : descriptor_open(descriptor);
    if (error != 0) {
        return error;
    }
    File *file = file_of(*descriptor);
    file->readable = (flags & O_ACCMODE) != O_WRONLY;
    file->writable = (flags & O_ACCMODE) != O_RDONLY;
    file->flags = flags & (FNDELAY | FAPPEND);
    error = path_open(SPACE_USER, path, flags, mode, &file->inode);
    error = error != 0 ? error : open_inode(file, flags);
    if (error != 0) {
        descriptor_close(*descriptor);
    }
    return error;
}

FILE_CALL(open)
{
    const struct {
        const char *path;
        int flags;
        int mode;
    } *call = arguments;
    return open_path(call->path, call->flags, call->mode, result);
}

FILE_CALL(creat)
{
    const struct {
        const char *path;
        int mode;
    } *call = arguments;
    return open_path(call->path, O_WRONLY | O_CREAT | O_TRUNC, call->mode, result);
}

/* The inode, if there is one, lets ttyname() find the name. */
void files_open_console(void)
{
    int descriptor;
    if (descriptor_open(&descriptor) != 0 || descriptor != 0) {
        panic("the first process already has descriptors");
    }
    File *file = file_of(0);
    file->readable = true;
    file->writable = true;
    open_character(file, MAKE_DEVICE(CHARACTER_MAJOR_CONSOLE, 0), O_RDWR);
    u.files.open[1] = file;
    u.files.open[2] = file;
    file->references += 2;

    Inode *inode;
    if (path_lookup(SPACE_KERNEL, "/dev/console", &inode) != 0) {
        return;
    }
    if (S_ISCHR(inode->disk.mode) && inode->disk.direct[0] == file->device) {
        file->inode = inode;
    } else {
        inode_release(inode);
    }
}

static void revoke_if_same(File *file, void *context)
{
    const Terminal *terminal = context;
    if (file->kind == &character_kind && file->device == terminal->device) {
        file->readable = false;
        file->writable = false;
    }
}

/* Before a new login: nobody keeps the use of the terminal. */
FILE_CALL(vhangup)
{
    Terminal *terminal = u.files.terminal;
    if (!suser()) {
        return EPERM;
    }
    if (terminal != NULL) {
        files_visit(revoke_if_same, terminal);
        terminal_signal(terminal, SIGHUP);
    }
    return 0;
}
