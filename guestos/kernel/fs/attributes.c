/* The calls that read and change what an inode says of a file, by name or by descriptor. */
#include <sys/stat.h>

#include "fs/directory.h"
#include "fs/file.h"
#include "fs/syscalls.h"
#include "fs/volume.h"
#include "kern/user.h"
#include "mmap/mmap.h"

#define UNCHANGED_ID 0xFFFF

/* The first argument names the file. An Action gets those after it. */
typedef int Action(Inode *inode, const void *rest);

static int apply_to_path(const void *arguments, LastLink last_link, Action *action)
{
    const char *const *path = arguments;
    Inode *inode;
    int error = path_find(SPACE_USER, *path, last_link, &inode);
    if (error == 0) {
        error = action(inode, path + 1);
        inode_release(inode);
    }
    return error;
}

static int apply_to_descriptor(const void *arguments, Action *action)
{
    const int *descriptor = arguments;
    const File *file = file_of(*descriptor);
    if (file == NULL) {
        return EBADF;
    }
    return file->inode == NULL ? EINVAL : action(file->inode, descriptor + 1);
}

static int report_status(Inode *inode, const void *rest)
{
    struct stat *const *destination = rest;
    const DiskInode *disk = &inode->disk;
    bool special = S_ISCHR(disk->mode) || S_ISBLK(disk->mode);
    struct stat status = {
        .st_dev = inode->device,
        .st_ino = inode->number,
        .st_mode = disk->mode,
        .st_nlink = disk->links,
        .st_uid = disk->uid,
        .st_gid = disk->gid,
        .st_rdev = special ? disk->direct[0] : 0,
        .st_size = disk->size,
        .st_atime = disk->accessed.seconds,
        .st_mtime = disk->modified.seconds,
        .st_ctime = disk->changed.seconds,
        .st_blksize = special ? MAX_BLOCK_SIZE : inode_block_size(inode),
        .st_blocks = disk->sectors,
    };
    return copyout(&status, *destination, sizeof status);
}

FILE_CALL(stat)
{
    return apply_to_path(arguments, FOLLOW_LINK, report_status);
}

FILE_CALL(lstat)
{
    return apply_to_path(arguments, KEEP_LINK, report_status);
}

/* A pipe shows no type, as in 4.3BSD. The console has no inode on a root without /dev. */
FILE_CALL(fstat)
{
    const struct {
        int descriptor;
        struct stat *status;
    } *call = arguments;
    const File *file = file_of(call->descriptor);
    if (file == NULL || file->inode != NULL) {
        return apply_to_descriptor(arguments, report_status);
    }
    struct stat status = {.st_blksize = PIPE_BYTES};
    if (file->pipe == NULL) {
        status.st_mode = S_IFCHR | 0666;
        status.st_rdev = file->device;
    }
    return copyout(&status, call->status, sizeof status);
}

static int check_access(Inode *inode, const void *rest)
{
    const int *rights = rest;
    return inode_access(inode, *rights & (MAY_READ | MAY_WRITE | MAY_EXECUTE));
}

/* Asks on behalf of the real user and group, not the effective ones. */
FILE_CALL(access)
{
    uid_t uid = u.u_uid;
    gid_t gid = u.u_gid;
    u.u_uid = u.u_ruid;
    u.u_gid = u.u_rgid;
    int error = apply_to_path(arguments, FOLLOW_LINK, check_access);
    u.u_uid = uid;
    u.u_gid = gid;
    return error;
}

FILE_CALL(readlink)
{
    const struct {
        const char *path;
        char *text;
        int32_t size;
    } *call = arguments;
    Inode *inode;
    int error = path_find(SPACE_USER, call->path, KEEP_LINK, &inode);
    if (error != 0) {
        return error;
    }
    Io io = io_make(SPACE_USER, call->text, call->size, 0);
    error = S_ISLNK(inode->disk.mode) && call->size >= 0 ? inode_read(inode, &io) : EINVAL;
    *result = io.offset;
    inode_release(inode);
    return error;
}

static int check_owner(const Inode *inode)
{
    if (!suser() && u.u_uid != inode->disk.uid) {
        return EPERM;
    }
    return inode->volume->read_only ? EROFS : 0;
}

static int change_mode(Inode *inode, const void *rest)
{
    int mode = *(const int *)rest & 07777;
    int error = check_owner(inode);
    if (error != 0) {
        return error;
    }
    if (!suser() && !S_ISDIR(inode->disk.mode)) {
        mode &= ~S_ISVTX;
    }
    if (!suser() && !groupmember(inode->disk.gid)) {
        mode &= ~S_ISGID;
    }
    inode->disk.mode = (inode->disk.mode & S_IFMT) | mode;
    inode_touch(inode, TIME_CHANGED);
    return 0;
}

FILE_CALL(chmod)
{
    return apply_to_path(arguments, FOLLOW_LINK, change_mode);
}

FILE_CALL(fchmod)
{
    return apply_to_descriptor(arguments, change_mode);
}

/* An owner may give a file to another of its own groups; all else is the superuser's. */
static int change_owner(Inode *inode, const void *rest)
{
    const struct {
        int uid;
        int gid;
    } *wanted = rest;
    uid_t uid = (uid_t)wanted->uid == UNCHANGED_ID ? inode->disk.uid : wanted->uid;
    gid_t gid = (gid_t)wanted->gid == UNCHANGED_ID ? inode->disk.gid : wanted->gid;
    int error = check_owner(inode);
    if (error != 0) {
        return error;
    }
    if (!suser()) {
        if (uid != inode->disk.uid || (gid != inode->disk.gid && !groupmember(gid))) {
            return EPERM;
        }
        inode->disk.mode &= ~(S_ISUID | S_ISGID);
    }
    inode->disk.uid = uid;
    inode->disk.gid = gid;
    inode_touch(inode, TIME_CHANGED);
    return 0;
}

FILE_CALL(chown)
{
    return apply_to_path(arguments, KEEP_LINK, change_owner);
}

FILE_CALL(fchown)
{
    return apply_to_descriptor(arguments, change_owner);
}

static int change_times(Inode *inode, const void *rest)
{
    const struct timeval *const *source = rest;
    struct timeval times[2];
    int error = check_owner(inode);
    error = error != 0 ? error : copyin(*source, times, sizeof times);
    if (error == 0) {
        inode->disk.accessed.seconds = times[0].tv_sec;
        inode->disk.modified.seconds = times[1].tv_sec;
        inode_touch(inode, TIME_CHANGED);
    }
    return error;
}

FILE_CALL(utimes)
{
    return apply_to_path(arguments, FOLLOW_LINK, change_times);
}

static int shorten(Inode *inode, const void *rest)
{
    const off_t *length = rest;
    return *length < 0 ? EINVAL : inode_shorten(inode, *length);
}

static int shorten_if_allowed(Inode *inode, const void *rest)
{
    int error = S_ISDIR(inode->disk.mode) ? EISDIR : inode_access(inode, MAY_WRITE);
    return error != 0 ? error : shorten(inode, rest);
}

FILE_CALL(truncate)
{
    return apply_to_path(arguments, FOLLOW_LINK, shorten_if_allowed);
}

FILE_CALL(ftruncate)
{
    const File *file = file_of(*(const int *)arguments);
    return file != NULL && !file->writable ? EINVAL : apply_to_descriptor(arguments, shorten);
}

static int write_through(Inode *inode, const void *rest)
{
    (void)rest;
    if (inode->volume->read_only) {
        return 0;
    }
    lock_acquire(&inode->lock);
    int error = inode->object != NULL ? mapped_file_sync(inode) : 0;
    error = error != 0 ? error : inode_write_through(inode);
    lock_release(&inode->lock);
    return error;
}

FILE_CALL(fsync)
{
    return apply_to_descriptor(arguments, write_through);
}
