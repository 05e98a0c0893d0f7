/* rename. A file has at least one of its two names at every moment, crash or not. */
#include <sys/stat.h>

#include "fs/directory.h"
#include "fs/syscalls.h"
#include "fs/volume.h"

/* EINVAL if `directory` is `ancestor` or lies below it. */
static int check_outside(Inode *directory, const Inode *ancestor)
{
    const Superblock *super = directory->volume->super;
    int error = 0;
    inode_hold(directory);
    for (int32_t steps = 0; error == 0 && directory->number != ROOT_INODE; steps++) {
        Inode *parent;
        if (directory == ancestor) {
            error = EINVAL;
        } else if (steps > super->groups * super->inodes_per_group) {
            error = EIO; /* the ".." entries of a damaged volume run in a circle */
        } else {
            error = directory_lookup(directory, "..", &parent);
        }
        if (error == 0) {
            inode_release(directory);
            directory = parent;
        }
    }
    inode_release(directory);
    return error;
}

/*
 * fsck -p gives up on a directory with two names or with a wrong "..", but puts one without a name
 * in lost+found. So the old name goes first, once nothing but a disk error can stop the rest.
 */
static int move_directory(const Name *from, const Name *to)
{
    Inode *directory = from->inode;
    bool new_parent = from->parent != to->parent;
    int error = new_parent ? inode_access(directory, MAY_WRITE) : 0;
    error = error != 0 ? error : check_outside(to->parent, directory);
    if (error == 0) {
        error = to->inode != NULL ? name_remove_directory(to)
                                  : directory_make_room(to->parent, to->text);
    }
    if (error == 0 && new_parent) {
        error = inode_add_links(to->parent, 1);
    }
    error = error != 0 ? error : directory_remove(from->parent, from->text);
    if (error == 0 && new_parent) {
        error = directory_replace(directory, "..", to->parent->number);
        error = error != 0 ? error : inode_add_links(from->parent, -1);
    }
    return error != 0 ? error : directory_add(to->parent, to->text, directory->number);
}

static int move(const Name *from, const Name *to)
{
    if (from->inode == NULL) {
        return ENOENT;
    }
    if (from->parent->volume != to->parent->volume) {
        return EXDEV;
    }
    int error = name_check_change(from);
    error = error != 0 ? error : name_check_change(to);
    if (error != 0 || from->inode == to->inode) {
        return error;
    }
    bool is_directory = S_ISDIR(from->inode->disk.mode);
    if (to->inode != NULL && S_ISDIR(to->inode->disk.mode) != is_directory) {
        return is_directory ? ENOTDIR : EISDIR;
    }
    if (is_directory) {
        return move_directory(from, to);
    }
    error = name_link(to, from->inode);
    return error != 0 ? error : name_unlink(from);
}

FILE_CALL(rename)
{
    const struct {
        const char *from;
        const char *to;
    } *call = arguments;
    Name from;
    Name to;
    lock_acquire(&names_lock);
    int error = name_resolve(SPACE_USER, call->from, KEEP_LINK, &from);
    if (error == 0) {
        error = name_resolve(SPACE_USER, call->to, KEEP_LINK, &to);
        if (error == 0) {
            error = move(&from, &to);
            name_release(&to);
        }
        name_release(&from);
    }
    lock_release(&names_lock);
    return error;
}
