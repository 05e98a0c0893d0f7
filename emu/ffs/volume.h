/*
 * The 4.3BSD fast file system, as the host reads and writes it: a partition and its superblock.
 *
 * Changes are staged in memory and reach the disk only in ffs_commit, so an operation that fails
 * leaves the disk as it was. The disk is untrusted: every number read from it is bounded before
 * use. Throughout this folder, a function that returns false has left the reason in `fs->error`.
 */
#ifndef EMU_FFS_VOLUME_H
#define EMU_FFS_VOLUME_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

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

typedef struct FfsGroups FfsGroups;
typedef struct FfsDirectories FfsDirectories;

typedef struct Ffs {
    FfsDevice device;
    FfsSuperblock super;
    FfsGroupLayout group_layout;
    uint8_t **staged;  /* from the first change, for each sector: its new contents, or NULL */
    FfsGroups *groups; /* once ffs_load_groups has run */
    FfsDirectories *directories; /* those that have been searched */
    Error error;
} Ffs;

/* Opens the file system on `device`. Call ffs_close whether or not this succeeds. */
bool ffs_open(Ffs *fs, const FfsDevice *device);

/* Writes the staged changes to the device. */
bool ffs_commit(Ffs *fs);

/* Releases memory, and drops what was not committed. */
void ffs_close(Ffs *fs);

/* Reads bytes of the partition, with the staged changes in them. */
bool ffs_fetch(Ffs *fs, uint64_t offset, void *data, uint32_t size);

/* Stages new bytes for the partition. */
bool ffs_stage(Ffs *fs, uint64_t offset, const void *data, uint32_t size);

/* Puts the fields of `super` at the start of a superblock's bytes. */
void ffs_encode_superblock(const FfsSuperblock *super, uint8_t *bytes);

/* Says that the host's memory ran out, and returns false. */
bool ffs_out_of_memory(Ffs *fs);

/* How many inodes there are, used or not. */
static inline uint32_t ffs_inode_count(const Ffs *fs)
{
    return fs->super.group_count * fs->super.inodes_per_group;
}

/* The byte offset in the partition of a disk address. */
static inline uint64_t ffs_offset(const Ffs *fs, uint32_t address)
{
    return (uint64_t)address * fs->super.fragment_size;
}

#endif
