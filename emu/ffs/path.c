#include "emu/ffs/path.h"

#include <string.h>

#include "emu/ffs/directory.h"
#include "emu/ffs/inode.h"

enum { MAX_SYMLINKS_FOLLOWED = 8 };

/* Moves `inode` from a directory along `path`. */
static bool walk_path(Ffs *fs, const char *path, bool follow, FfsInode *inode,
                      unsigned *links_followed)
{
    if (path[0] == '/' && !ffs_read_inode(fs, FFS_ROOT_INODE, inode)) {
        return false;
    }
    for (path += strspn(path, "/"); *path != '\0' && inode->number != 0;
         path += strspn(path, "/")) {
        const size_t length = strcspn(path, "/");
        const FfsInode directory = *inode;
        uint32_t number = 0;
        *inode = (FfsInode){0};
        if (ffs_type(&directory) == FFS_DIRECTORY &&
            !ffs_look_up(fs, &directory, path, length, &number)) {
            return false;
        }
        if (number != 0 && !ffs_read_inode(fs, number, inode)) {
            return false;
        }
        path += length;
        if (ffs_type(inode) == FFS_SYMLINK && (follow || *path != '\0')) {
            char target[FFS_MAX_PATH];
            if (++*links_followed > MAX_SYMLINKS_FOLLOWED) {
                return fail(&fs->error, "too many levels of symbolic links");
            }
            if (!ffs_read_link(fs, inode, target)) {
                return false;
            }
            *inode = directory;
            if (!walk_path(fs, target, true, inode, links_followed)) {
                return false;
            }
        }
    }
    return true;
}

bool ffs_find(Ffs *fs, const char *path, bool follow, FfsInode *inode)
{
    unsigned links_followed = 0;
    return ffs_read_inode(fs, FFS_ROOT_INODE, inode) &&
           walk_path(fs, path, follow, inode, &links_followed);
}

bool ffs_find_existing(Ffs *fs, const char *path, bool follow, FfsInode *inode)
{
    return ffs_find(fs, path, follow, inode) &&
           (inode->number != 0 ||
            fail(&fs->error, "there is no %s; `starvax disk ls` shows what there is", path));
}
