/*
 * Making directories, files, device nodes and links. Each function also makes the directories that
 * lead to `path`, and fails if something is there already.
 */
#ifndef EMU_FFS_TREE_H
#define EMU_FFS_TREE_H

#include "emu/ffs/volume.h"

/* The permissions and ownership of a new file. */
typedef struct FfsAttributes {
    uint16_t mode;
    uint16_t owner;
    uint16_t group;
} FfsAttributes;

/* Makes / and /lost+found in a file system that has no inode in use. */
bool ffs_make_root(Ffs *fs);

/* A directory that exists already is no error here: it takes the new attributes. */
bool ffs_make_directory(Ffs *fs, const char *path, FfsAttributes attributes);

/* Makes a regular file with a copy of `data`. */
bool ffs_make_file(Ffs *fs, const char *path, FfsAttributes attributes, const uint8_t *data,
                   size_t size);

/* `type` is FFS_CHARACTER_DEVICE or FFS_BLOCK_DEVICE. The major number is the upper byte. */
bool ffs_make_device(Ffs *fs, const char *path, FfsAttributes attributes, uint16_t type,
                     uint16_t device_number);

/* `target` need not exist. */
bool ffs_make_symlink(Ffs *fs, const char *path, FfsAttributes attributes, const char *target);

/* Gives another name to `existing`, which must not be a directory. */
bool ffs_make_link(Ffs *fs, const char *path, const char *existing);

#endif
