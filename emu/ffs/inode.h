/* Inodes, and the contents of files. */
#ifndef EMU_FFS_INODE_H
#define EMU_FFS_INODE_H

#include "emu/ffs/volume.h"

/* The kernel keeps file offsets in a signed longword. */
#define FFS_MAX_FILE_SIZE ((uint32_t)INT32_MAX)

/* One run of fragments that a file holds. */
typedef struct FfsExtent {
    uint32_t address;
    uint32_t fragments;
    uint64_t first_block; /* of the file's blocks that it holds or leads to */
    bool is_indirect;
} FfsExtent;

/* Returns whether to go on into the extent, if that is an indirect block. */
typedef bool FfsExtentVisitor(void *context, const FfsExtent *extent);

/* Reads inode `number`. */
bool ffs_read_inode(Ffs *fs, uint32_t number, FfsInode *inode);

/* Stages an inode. One that was in use keeps the fields that FfsInode leaves out. */
bool ffs_write_inode(Ffs *fs, const FfsInode *inode);

/* Reads `size` bytes at `offset`, all of which must lie inside the file. Holes read as zeros. */
bool ffs_read(Ffs *fs, const FfsInode *inode, uint32_t offset, void *data, uint32_t size);

/* Reads what a symbolic link points to. */
bool ffs_read_link(Ffs *fs, const FfsInode *inode, char target[FFS_MAX_PATH]);

/* Gives the file new contents, and stages `inode`. */
bool ffs_replace_contents(Ffs *fs, FfsInode *inode, const uint8_t *data, size_t size);

/* Shows `visit` every data block and indirect block of a file. */
bool ffs_visit_extents(Ffs *fs, const FfsInode *inode, FfsExtentVisitor *visit, void *context);

/* Whether an extent lies within one block, in the space that files may use. */
bool ffs_extent_is_valid(const Ffs *fs, const FfsExtent *extent);

#endif
