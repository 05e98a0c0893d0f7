/* The calls that arrange the tree of names: working and root directories, and mounting. */
#include <sys/stat.h>

#include "fs/directory.h"
#include "fs/syscalls.h"
#include "fs/volume.h"
#include "kern/user.h"

#define MOUNT_NAME_BYTES 64

static int change_directory(const char *path, Inode **place)
{
    Inode *inode;
    int error = path_lookup(SPACE_USER, path, &inode);
    if (error != 0) {
        return error;
    }
    error = S_ISDIR(inode->disk.mode) ? inode_access(inode, MAY_EXECUTE) : ENOTDIR;
    if (error == 0) {
        Inode *old = *place;
        *place = inode;
        inode = old;
    }
    inode_release(inode);
    return error;
}

FILE_CALL(chdir)
{
    const char *const *path = arguments;
    return change_directory(*path, &u.files.directory);
}

FILE_CALL(chroot)
{
    const char *const *path = arguments;
    return suser() ? change_directory(*path, &u.files.root) : EPERM;
}

FILE_CALL(umask)
{
    *result = u.files.umask;
    u.files.umask = *(const int *)arguments & 0777;
    return 0;
}

FILE_CALL(sync)
{
    files_sync();
    return 0;
}

static int mount_on(Device device, const char *path, bool read_only)
{
    Inode *covered;
    int error = path_lookup(SPACE_USER, path, &covered);
    if (error != 0) {
        return error;
    }
    char name[MOUNT_NAME_BYTES] = ""; /* for messages only, so it may be cut short */
    copyinstr(path, name, sizeof name - 1, NULL);
    if (!S_ISDIR(covered->disk.mode)) {
        error = ENOTDIR;
    } else {
        error = covered->references > 1 ? EBUSY : volume_mount(device, covered, name, read_only);
    }
    if (error != 0) {
        inode_release(covered);
    }
    return error;
}

FILE_CALL(mount)
{
    const struct {
        const char *device;
        const char *directory;
        int read_only;
    } *call = arguments;
    Device device;
    int error = suser() ? path_block_device(call->device, &device) : EPERM;
    if (error == 0) {
        lock_acquire(&names_lock);
        error = mount_on(device, call->directory, (call->read_only & 1) != 0);
        lock_release(&names_lock);
    }
    return error;
}

FILE_CALL(umount)
{
    const char *const *path = arguments;
    Device device;
    int error = suser() ? path_block_device(*path, &device) : EPERM;
    return error != 0 ? error : volume_unmount(device);
}
