/*
 * The calls that make and remove names. An inode and its higher link count reach the disk before
 * a name for it does, and a name leaves the disk before the count drops. So a crash can leave a
 * count too high or a file without a name, which fsck mends by itself, but never the reverse.
 */
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>

#include "fs/directory.h"
#include "fs/syscalls.h"
#include "fs/volume.h"
#include "kern/user.h"

#define MAX_LINK_TEXT 1023

/* What a new file is to be. */
typedef struct NewFile {
    int mode;
    Device device;    /* of a special file */
    const char *text; /* of a symbolic link, in user space */
    uint32_t text_length;
} NewFile;

int name_check_change(const Name *name)
{
    const Inode *parent = name->parent;
    if (parent->disk.links <= 0) {
        return ENOENT;
    }
    int error = inode_access(parent, MAY_WRITE);
    if (error != 0 || name->inode == NULL) {
        return error;
    }
    if (is_dot_or_dot_dot(name->text)) {
        return EINVAL;
    }
    if (name->inode->volume != parent->volume || name->inode->mounted != NULL) {
        return EBUSY;
    }
    bool owner = suser() || u.u_uid == parent->disk.uid || u.u_uid == name->inode->disk.uid;
    return (parent->disk.mode & S_ISVTX) != 0 && !owner ? EPERM : 0;
}

static int fill_new(Inode *inode, const Inode *parent, const NewFile *file)
{
    if (S_ISDIR(file->mode)) {
        return directory_start(inode, parent->number);
    }
    if (S_ISLNK(file->mode)) {
        Io io = io_make(SPACE_USER, file->text, file->text_length, 0);
        uint32_t sector = 0;
        int error = inode_write(inode, &io);
        if (error == 0 && inode_sector(inode, 0, &sector) == 0) {
            buffer_flush(inode->device, sector, 1);
        }
        return error;
    }
    inode->disk.direct[0] = S_ISREG(file->mode) ? 0 : file->device;
    return 0;
}

/* Sets name->inode. A file that fails half made has no links, so releasing it frees it. */
static int make_and_enter(Name *name, const NewFile *file)
{
    Inode *parent = name->parent;
    int mode = file->mode & ~(S_ISLNK(file->mode) ? 0 : u.files.umask);
    if (!suser() && !groupmember(parent->disk.gid)) {
        mode &= ~S_ISGID;
    }
    Inode *inode;
    int error = inode_allocate(parent, mode, &inode);
    if (error != 0) {
        return error;
    }
    inode->disk.uid = u.u_uid;
    inode->disk.gid = parent->disk.gid;
    inode_touch(inode, TIME_ACCESSED | TIME_MODIFIED);
    error = fill_new(inode, parent, file);
    error = error != 0 ? error : inode_add_links(inode, S_ISDIR(mode) ? 2 : 1);
    error = error != 0 ? error : directory_add(parent, name->text, inode->number);
    if (error != 0) {
        inode->disk.links = 0;
        inode_release(inode);
        return error;
    }
    name->inode = inode;
    return 0;
}

static int create(Name *name, const NewFile *file)
{
    int error = name->inode != NULL ? EEXIST : name_check_change(name);
    if (error != 0 || !S_ISDIR(file->mode)) {
        return error != 0 ? error : make_and_enter(name, file);
    }
    error = inode_add_links(name->parent, 1);
    if (error == 0) {
        error = make_and_enter(name, file);
        if (error != 0) {
            inode_add_links(name->parent, -1);
        }
    }
    return error;
}

/* Resolves a user's path and applies `change` to it, all under the lock. */
static int change_name(const char *path, int (*change)(Name *name, const void *how),
                       const void *how)
{
    Name name;
    lock_acquire(&names_lock);
    int error = name_resolve(SPACE_USER, path, KEEP_LINK, &name);
    if (error != 0) {
        lock_release(&names_lock);
        return error;
    }
    error = change(&name, how);
    lock_release(&names_lock);
    name_release(&name);
    return error;
}

static int create_as(Name *name, const void *file)
{
    return create(name, file);
}

/* Sets *created if the file is new. */
static int find_or_create(Space space, const char *path, int flags, int mode, bool *created,
                          Inode **result)
{
    bool exclusive = (flags & O_EXCL) != 0;
    Name name;
    lock_acquire(&names_lock);
    int error = name_resolve(space, path, exclusive ? KEEP_LINK : FOLLOW_LINK, &name);
    if (error == 0) {
        *created = name.inode == NULL;
        if (*created || exclusive) {
            error = create(&name, &(NewFile){.mode = S_IFREG | (mode & 07777 & ~S_ISVTX)});
        }
        if (error == 0) {
            *result = inode_hold(name.inode);
        }
        name_release(&name);
    }
    lock_release(&names_lock);
    return error;
}

static int check_open(const Inode *inode, int flags)
{
    int rights = (flags & O_ACCMODE) == O_WRONLY ? 0 : MAY_READ;
    if ((flags & (O_ACCMODE | O_TRUNC)) != O_RDONLY) {
        rights |= MAY_WRITE;
    }
    if (S_ISDIR(inode->disk.mode) && (rights & MAY_WRITE) != 0) {
        return EISDIR;
    }
    return (inode->disk.mode & S_IFMT) == S_IFSOCK ? EOPNOTSUPP : inode_access(inode, rights);
}

int path_open(Space space, const char *path, int flags, int mode, Inode **result)
{
    bool created = false;
    Inode *inode = NULL;
    int error = (flags & O_CREAT) != 0 ? find_or_create(space, path, flags, mode, &created, &inode)
                                       : path_lookup(space, path, &inode);
    if (error != 0) {
        return error;
    }
    error = created ? 0 : check_open(inode, flags);
    if (error == 0 && !created && (flags & O_TRUNC) != 0) {
        error = inode_shorten(inode, 0);
    }
    if (error != 0) {
        inode_release(inode);
        return error;
    }
    *result = inode;
    return 0;
}

FILE_CALL(mknod)
{
    const struct {
        const char *path;
        int mode;
        int device;
    } *call = arguments;
    NewFile file = {.mode = call->mode & (S_IFMT | 07777), .device = call->device};
    if (!suser()) {
        return EPERM;
    }
    if ((file.mode & S_IFMT) == 0) {
        file.mode |= S_IFREG;
    }
    if (!S_ISREG(file.mode) && !S_ISCHR(file.mode) && !S_ISBLK(file.mode)) {
        return EINVAL;
    }
    return change_name(call->path, create_as, &file);
}

FILE_CALL(mkdir)
{
    const struct {
        const char *path;
        int mode;
    } *call = arguments;
    return change_name(call->path, create_as, &(NewFile){.mode = S_IFDIR | (call->mode & 0777)});
}

FILE_CALL(symlink)
{
    const struct {
        const char *text;
        const char *path;
    } *call = arguments;
    NewFile file = {.mode = S_IFLNK | 0777, .text = call->text};
    for (;; file.text_length++) {
        char next;
        int error = copyin(call->text + file.text_length, &next, 1);
        if (error != 0 || next == '\0') {
            return error != 0 ? error : change_name(call->path, create_as, &file);
        }
        if (file.text_length == MAX_LINK_TEXT) {
            return ENAMETOOLONG;
        }
    }
}

int name_link(const Name *name, Inode *inode)
{
    int error = inode_add_links(inode, 1);
    if (error != 0) {
        return error;
    }
    error = (name->inode == NULL ? directory_add : directory_replace)(name->parent, name->text,
                                                                      inode->number);
    Inode *loser = error != 0 ? inode : name->inode;
    if (loser != NULL) {
        inode_add_links(loser, -1);
    }
    return error;
}

int name_unlink(const Name *name)
{
    int error = directory_remove(name->parent, name->text);
    return error != 0 ? error : inode_add_links(name->inode, -1);
}

/* Not even the superuser may link or unlink a directory: fsck could not mend the result. */
static int link_to(Name *name, const void *old_path)
{
    Inode *inode;
    int error = path_lookup(SPACE_USER, old_path, &inode);
    if (error != 0) {
        return error;
    }
    if (S_ISDIR(inode->disk.mode)) {
        error = EPERM;
    } else if (name->inode != NULL) {
        error = EEXIST;
    } else {
        error = inode->volume != name->parent->volume ? EXDEV : name_check_change(name);
    }
    error = error != 0 ? error : name_link(name, inode);
    inode_release(inode);
    return error;
}

FILE_CALL(link)
{
    const struct {
        const char *old_path;
        const char *path;
    } *call = arguments;
    return change_name(call->path, link_to, call->old_path);
}

static int remove_file(Name *name, const void *unused)
{
    (void)unused;
    if (name->inode == NULL) {
        return ENOENT;
    }
    int error = S_ISDIR(name->inode->disk.mode) ? EPERM : name_check_change(name);
    return error != 0 ? error : name_unlink(name);
}

FILE_CALL(unlink)
{
    const char *const *path = arguments;
    return change_name(*path, remove_file, NULL);
}

int name_remove_directory(const Name *name)
{
    Inode *directory = name->inode;
    int error = directory_check_empty(directory);
    error = error != 0 ? error : directory_remove(name->parent, name->text);
    if (error != 0) {
        return error;
    }
    /* Its ".." leaves the disk before the parent's count drops. */
    lock_acquire(&directory->lock);
    directory->disk.links = 0;
    inode_truncate(directory, 0);
    lock_release(&directory->lock);
    return inode_add_links(name->parent, -1);
}

static int remove_directory(Name *name, const void *unused)
{
    (void)unused;
    if (name->inode == NULL) {
        return ENOENT;
    }
    int error = S_ISDIR(name->inode->disk.mode) ? name_check_change(name) : ENOTDIR;
    return error != 0 ? error : name_remove_directory(name);
}

FILE_CALL(rmdir)
{
    const char *const *path = arguments;
    return change_name(*path, remove_directory, NULL);
}
