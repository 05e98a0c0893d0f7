/* Directories: reading them, searching them and adding to them. */
#ifndef EMU_FFS_DIRECTORY_H
#define EMU_FFS_DIRECTORY_H

#include <string.h>

#include "emu/ffs/volume.h"

typedef struct FfsEntry {
    uint32_t inode_number;
    char name[FFS_MAX_NAME + 1];
} FfsEntry;

typedef struct FfsListing {
    FfsEntry *entries;
    size_t count;
} FfsListing;

/* Reads a directory, "." and ".." included. On success the caller frees `listing->entries`. */
bool ffs_list(Ffs *fs, const FfsInode *directory, FfsListing *listing);

/* Finds the first `length` bytes of `name` in a directory. `*number` is 0 if they are not there. */
bool ffs_look_up(Ffs *fs, const FfsInode *directory, const char *name, size_t length,
                 uint32_t *number);

/* Adds a name, which must be new, to a directory, and stages the directory's inode. */
bool ffs_add_entry(Ffs *fs, FfsInode *directory, const char *name, uint32_t number);

/* Fills a new directory of `size` bytes, at most a block, with "." and "..". Stages its inode. */
bool ffs_start_directory(Ffs *fs, FfsInode *directory, uint32_t parent, uint32_t size);

/* Stages the large directories, whose new entries have only been in memory so far. */
bool ffs_stage_directories(Ffs *fs);

/* Frees the directories in memory, and drops the entries that were not staged. */
void ffs_free_directories(Ffs *fs);

/* Whether a name is "." or "..". */
static inline bool is_dot(const char *name)
{
    return strcmp(name, ".") == 0 || strcmp(name, "..") == 0;
}

#endif
