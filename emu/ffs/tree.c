#include "emu/ffs/tree.h"

#include <stdio.h>
#include <string.h>

#include "emu/ffs/directory.h"
#include "emu/ffs/groups.h"
#include "emu/ffs/inode.h"
#include "emu/ffs/path.h"

static const FfsAttributes plain_directory = {.mode = 0755};

/* Where a new name goes. */
typedef struct NewName {
    FfsInode parent;
    char name[FFS_MAX_NAME + 1];
} NewName;

static bool new_inode(Ffs *fs, unsigned type, FfsAttributes attributes, FfsInode *inode)
{
    *inode = (FfsInode){
        .mode = (uint16_t)(type | attributes.mode),
        .links = type == FFS_DIRECTORY ? 2 : 1,
        .owner = attributes.owner,
        .group = attributes.group,
        .accessed = fs->super.time,
        .modified = fs->super.time,
        .changed = fs->super.time,
    };
    return ffs_allocate_inode(fs, type == FFS_DIRECTORY, &inode->number);
}

/* Checks that `path` is free, and makes the directories that lead to it. */
static bool prepare_name(Ffs *fs, const char *path, NewName *new_name)
{
    size_t end = strlen(path);
    while (end > 0 && path[end - 1] == '/') {
        end--;
    }
    size_t start = end;
    while (start > 0 && path[start - 1] != '/') {
        start--;
    }
    if (end >= FFS_MAX_PATH || end - start > FFS_MAX_NAME) {
        return fail(&fs->error, "a name is at most %d bytes long, and a path %d: %s", FFS_MAX_NAME,
                    FFS_MAX_PATH - 1, path);
    }
    for (size_t i = start; i < end; i++) {
        if ((uint8_t)path[i] > 0x7f) {
            return fail(&fs->error, "%s: 4.3BSD allows only ASCII in names; choose another", path);
        }
    }
    snprintf(new_name->name, sizeof new_name->name, "%.*s", (int)(end - start), path + start);

    char prefix[FFS_MAX_PATH];
    snprintf(prefix, sizeof prefix, "%.*s", (int)start, path);
    if (!ffs_find(fs, prefix, true, &new_name->parent) ||
        (new_name->parent.number == 0 && (!ffs_make_directory(fs, prefix, plain_directory) ||
                                          !ffs_find(fs, prefix, true, &new_name->parent)))) {
        return false;
    }
    if (ffs_type(&new_name->parent) != FFS_DIRECTORY) {
        return fail(&fs->error, "%s is not a directory", prefix);
    }
    FfsInode existing;
    snprintf(prefix, sizeof prefix, "%.*s", (int)end, path);
    return ffs_find(fs, prefix, false, &existing) &&
           (existing.number == 0 ||
            fail(&fs->error,
                 ffs_type(&existing) == FFS_DIRECTORY ? "%s exists already"
                                                      : "%s exists already, and is not a directory",
                 prefix));
}

static bool add_link(Ffs *fs, FfsInode *inode)
{
    if (inode->links >= FFS_MAX_LINKS) {
        return fail(&fs->error, "inode %u has too many links", inode->number);
    }
    inode->links++;
    return true;
}

static bool make_directory_of_size(Ffs *fs, const char *path, FfsAttributes attributes,
                                   uint32_t size)
{
    NewName new_name;
    FfsInode inode;
    return prepare_name(fs, path, &new_name) && add_link(fs, &new_name.parent) &&
           new_inode(fs, FFS_DIRECTORY, attributes, &inode) &&
           ffs_start_directory(fs, &inode, new_name.parent.number, size) &&
           ffs_add_entry(fs, &new_name.parent, new_name.name, inode.number);
}

bool ffs_make_root(Ffs *fs)
{
    /* fsck cannot grow lost+found, so that starts with a block of empty entries. */
    FfsInode root;
    return new_inode(fs, FFS_DIRECTORY, plain_directory, &root) &&
           ffs_start_directory(fs, &root, root.number, FFS_DIRECTORY_CHUNK) &&
           make_directory_of_size(fs, "/lost+found", plain_directory, fs->super.block_size);
}

bool ffs_make_directory(Ffs *fs, const char *path, FfsAttributes attributes)
{
    FfsInode inode;
    if (!ffs_find(fs, path, true, &inode)) {
        return false;
    }
    if (ffs_type(&inode) != FFS_DIRECTORY) {
        return make_directory_of_size(fs, path, attributes, FFS_DIRECTORY_CHUNK);
    }
    inode.mode = FFS_DIRECTORY | attributes.mode;
    inode.owner = attributes.owner;
    inode.group = attributes.group;
    return ffs_write_inode(fs, &inode);
}

static bool make_with_contents(Ffs *fs, const char *path, unsigned type, FfsAttributes attributes,
                               const uint8_t *data, size_t size)
{
    NewName new_name;
    FfsInode inode;
    return prepare_name(fs, path, &new_name) && new_inode(fs, type, attributes, &inode) &&
           ffs_add_entry(fs, &new_name.parent, new_name.name, inode.number) &&
           ffs_replace_contents(fs, &inode, data, size);
}

bool ffs_make_file(Ffs *fs, const char *path, FfsAttributes attributes, const uint8_t *data,
                   size_t size)
{
    return make_with_contents(fs, path, FFS_REGULAR, attributes, data, size);
}

bool ffs_make_symlink(Ffs *fs, const char *path, FfsAttributes attributes, const char *target)
{
    if (target[0] == '\0' || strlen(target) >= FFS_MAX_PATH) {
        return fail(&fs->error, "%s: a symbolic link holds 1 to %d bytes", path, FFS_MAX_PATH - 1);
    }
    return make_with_contents(fs, path, FFS_SYMLINK, attributes, (const uint8_t *)target,
                              strlen(target));
}

bool ffs_make_device(Ffs *fs, const char *path, FfsAttributes attributes, uint16_t type,
                     uint16_t device_number)
{
    NewName new_name;
    FfsInode inode;
    if (!prepare_name(fs, path, &new_name) || !new_inode(fs, type, attributes, &inode)) {
        return false;
    }
    inode.addresses[0] = device_number;
    return ffs_write_inode(fs, &inode) &&
           ffs_add_entry(fs, &new_name.parent, new_name.name, inode.number);
}

bool ffs_make_link(Ffs *fs, const char *path, const char *existing)
{
    NewName new_name;
    FfsInode inode;
    if (!ffs_find(fs, existing, false, &inode)) {
        return false;
    }
    if (inode.number == 0) {
        return fail(&fs->error, "%s does not exist; make it before the link to it", existing);
    }
    if (ffs_type(&inode) == FFS_DIRECTORY) {
        return fail(&fs->error, "%s is a directory; use a symbolic link", existing);
    }
    return prepare_name(fs, path, &new_name) && add_link(fs, &inode) &&
           ffs_write_inode(fs, &inode) &&
           ffs_add_entry(fs, &new_name.parent, new_name.name, inode.number);
}
