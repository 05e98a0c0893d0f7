/* The 4.3BSD fast file system, as the host reads and writes it.
 *
 * Changes are staged in memory and reach the disk only in ffs_commit, so an operation that fails
 * leaves the image as it was. The disk is untrusted: every number read from it is bounded before
 * use. A function that returns false has left the reason in `error`. */
#ifndef EMU_FFS_FFS_H
#define EMU_FFS_FFS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

#include "emu/base/error.h"
#include "emu/ffs/layout.h"

enum { FFS_MAX_PATH = 1024 };

/* A partition of some disk. The callbacks move one sector, numbered from the start of the disk. */
typedef struct FfsDevice {
    void *context;
    bool (*read)(void *context, uint32_t sector, uint8_t *data, Error *error);
    bool (*write)(void *context, uint32_t sector, const uint8_t *data, Error *error);
    uint32_t first_sector;
    uint32_t sector_count;
} FfsDevice;

typedef struct Ffs {
    FfsDevice device;
    FfsSuperblock super;
    uint8_t **staged; /* from the first change, for each sector: its new contents, or NULL */
    uint8_t *groups;  /* every cylinder group block, once ffs_load_groups has run */
    Error error;
} Ffs;

typedef struct FfsGeometry {
    uint32_t tracks_per_cylinder;
    uint32_t sectors_per_track;
} FfsGeometry;

/* The permissions and ownership of a new file. */
typedef struct FfsAttributes {
    uint16_t mode;
    uint16_t owner;
    uint16_t group;
} FfsAttributes;

typedef struct FfsEntry {
    uint32_t inode_number;
    char name[FFS_MAX_NAME + 1];
} FfsEntry;

typedef struct FfsListing {
    FfsEntry *entries;
    size_t count;
} FfsListing;

typedef struct FfsReport {
    unsigned dangers;   /* faults on top of which writing could destroy data */
    unsigned blemishes; /* lost space and wrong counts */
    uint32_t files;
    uint32_t used_fragments;
    uint32_t free_fragments;
} FfsReport;

/* Opens the file system on `device`. Call ffs_close whether or not this succeeds. */
bool ffs_open(Ffs *fs, const FfsDevice *device);

/* Stages an empty file system, with / and /lost+found, that fills `device`, which must read as
 * zeros. Call ffs_close whether or not this succeeds. */
bool ffs_format(Ffs *fs, const FfsDevice *device, FfsGeometry geometry);

/* Writes the staged changes to the device. */
bool ffs_commit(Ffs *fs);

/* Releases memory, and drops what was not committed. */
void ffs_close(Ffs *fs);

/* Reads inode `number`. */
bool ffs_read_inode(Ffs *fs, uint32_t number, FfsInode *inode);

/* Reads `size` bytes at `offset`, all of which must lie inside the file. Holes read as zeros. */
bool ffs_read(Ffs *fs, const FfsInode *inode, uint32_t offset, void *data, uint32_t size);

/* Reads what a symbolic link points to. */
bool ffs_read_link(Ffs *fs, const FfsInode *inode, char target[FFS_MAX_PATH]);

/* Reads a directory, "." and ".." included. On success the caller frees `listing->entries`. */
bool ffs_list(Ffs *fs, const FfsInode *directory, FfsListing *listing);

/* Finds `path` from the root, through symbolic links; one at its end is followed only if `follow`.
 * A path that does not exist is no failure: it gives an inode whose number is 0. */
bool ffs_find(Ffs *fs, const char *path, bool follow, FfsInode *inode);

/* The same, but a path that does not exist is a failure. */
bool ffs_find_existing(Ffs *fs, const char *path, bool follow, FfsInode *inode);

/* These five make `path`, and the directories that lead to it. A directory that exists already
 * takes the new attributes; anything else at `path` is an error. */
bool ffs_make_directory(Ffs *fs, const char *path, FfsAttributes attributes);
bool ffs_make_file(Ffs *fs, const char *path, FfsAttributes attributes, const uint8_t *data,
                   size_t size);
bool ffs_make_device(Ffs *fs, const char *path, FfsAttributes attributes, uint16_t type,
                     uint16_t device_number);
bool ffs_make_symlink(Ffs *fs, const char *path, FfsAttributes attributes, const char *target);
bool ffs_make_link(Ffs *fs, const char *path, const char *existing);

/* Gives the file new contents, and stores `inode`. */
bool ffs_replace_contents(Ffs *fs, FfsInode *inode, const uint8_t *data, size_t size);

/* Checks the whole file system, changing nothing, and writes a line for each fault to `out` unless
 * that is NULL. Fails only if the check itself cannot run. */
bool ffs_check(Ffs *fs, FILE *out, FfsReport *report);

#endif
