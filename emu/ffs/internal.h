/* What the files of emu/ffs share among themselves. */
#ifndef EMU_FFS_INTERNAL_H
#define EMU_FFS_INTERNAL_H

#include "emu/ffs/ffs.h"
#include "mmu/bytes.h"

static inline uint16_t load_le16(const uint8_t *bytes)
{
    return (uint16_t)load_little(bytes, SIZE_WORD);
}

static inline uint32_t load_le32(const uint8_t *bytes)
{
    return load_little(bytes, SIZE_LONG);
}

static inline void store_le16(uint8_t *bytes, uint16_t value)
{
    store_little(bytes, SIZE_WORD, value);
}

static inline void store_le32(uint8_t *bytes, uint32_t value)
{
    store_little(bytes, SIZE_LONG, value);
}

static inline uint32_t divide_up(uint32_t value, uint32_t unit)
{
    return value / unit + (value % unit != 0);
}

static inline uint32_t round_up(uint32_t value, uint32_t unit)
{
    return divide_up(value, unit) * unit;
}

static inline uint32_t smaller(uint32_t a, uint32_t b)
{
    return a < b ? a : b;
}

static inline bool map_test(const uint8_t *map, uint32_t bit)
{
    return (map[bit / 8] >> (bit % 8) & 1) != 0;
}

static inline void map_assign(uint8_t *map, uint32_t bit, bool value)
{
    const unsigned mask = 1U << (bit % 8);
    map[bit / 8] = (uint8_t)(value ? map[bit / 8] | mask : map[bit / 8] & ~mask);
}

static inline bool is_dot(const char *name)
{
    return strcmp(name, ".") == 0 || strcmp(name, "..") == 0;
}

static inline uint32_t ffs_inode_count(const Ffs *fs)
{
    return fs->super.group_count * fs->super.inodes_per_group;
}

/* The byte offset in the partition of a disk address. */
static inline uint64_t ffs_offset(const Ffs *fs, uint32_t address)
{
    return (uint64_t)address * fs->super.fragment_size;
}

/* volume.c */

/* Reads bytes of the partition, staged ones first. */
bool ffs_fetch(Ffs *fs, uint64_t offset, void *data, uint32_t size);

/* Stages new bytes for the partition. */
bool ffs_stage(Ffs *fs, uint64_t offset, const void *data, uint32_t size);

/* Puts the fields of `super` at the start of a superblock's bytes. */
void ffs_encode_superblock(const FfsSuperblock *super, uint8_t *bytes);

/* groups.c */

/* The address from which the superblock's offsets into a group count. */
uint32_t ffs_group_start(const FfsSuperblock *super, uint32_t group);

/* The number of fragments in a group; the last may be short. */
uint32_t ffs_group_fragments(const FfsSuperblock *super, uint32_t group);

/* Whether files may use the fragment at `address`. */
bool ffs_is_data(const FfsSuperblock *super, uint32_t address);

/* Which eighth of a revolution brings the fragment at `offset` in its group under the heads. */
uint32_t ffs_rotational_position(const FfsSuperblock *super, uint32_t offset);

/* Reads the group blocks, unless that is done. */
bool ffs_load_groups(Ffs *fs);

/* A loaded group block. */
uint8_t *ffs_group_block(const Ffs *fs, uint32_t group);

/* Recomputes every count in a group block from its maps, and adds its summary to `total`. */
void ffs_recount_group(const FfsSuperblock *super, uint32_t group, uint8_t *block,
                       FfsSummary *total);

/* Recounts and stages the group blocks, their summaries and the superblock. */
bool ffs_stage_groups(Ffs *fs);

/* Takes `count` fragments of one block, at `preferred` or soon after. */
bool ffs_allocate(Ffs *fs, uint32_t preferred, uint32_t count, uint32_t *address);

/* Marks fragments, which must be inside the file system, as free. */
void ffs_release(Ffs *fs, uint32_t address, uint32_t count);

/* Takes the lowest free inode number. */
bool ffs_allocate_inode(Ffs *fs, bool for_directory, uint32_t *number);

/* inode.c */

/* One run of fragments that a file holds. */
typedef struct FfsExtent {
    uint32_t address;
    uint32_t fragments;
    uint64_t first_block; /* of the file's blocks that it holds or leads to */
    bool is_indirect;
} FfsExtent;

/* Returns whether to go on into the extent, if that is an indirect block. */
typedef bool FfsExtentVisitor(void *context, const FfsExtent *extent);

/* Shows `visit` every data block and indirect block of a file. */
bool ffs_visit_extents(Ffs *fs, const FfsInode *inode, FfsExtentVisitor *visit, void *context);

/* Whether an extent lies within one block, in the space that files may use. */
bool ffs_extent_is_valid(const Ffs *fs, const FfsExtent *extent);

/* Stages an inode. */
bool ffs_write_inode(Ffs *fs, const FfsInode *inode);

/* directory.c */

/* Adds a name to a directory, and stores the directory's inode. */
bool ffs_add_entry(Ffs *fs, FfsInode *directory, const char *name, uint32_t number);

/* Fills a new directory of `size` bytes with "." and "..", and stores its inode. */
bool ffs_start_directory(Ffs *fs, FfsInode *directory, uint32_t parent, uint32_t size);

/* tree.c */

/* Makes / and /lost+found. */
bool ffs_make_root(Ffs *fs);

#endif
