/* Cylinder groups: where they lie, their maps of free space, and the counts beside the maps. */
#ifndef EMU_FFS_GROUPS_H
#define EMU_FFS_GROUPS_H

#include "emu/ffs/volume.h"

/* The layout of every group block in the format of 1986. */
extern const FfsGroupLayout ffs_fixed_group_layout;

/* The layout in Tahoe's format. Each of its tables' dimensions must fit in a block. */
FfsGroupLayout ffs_tahoe_group_layout(const FfsSuperblock *super, uint32_t positions);

/* The address from which the superblock's offsets into a group count. */
uint32_t ffs_group_start(const FfsSuperblock *super, uint32_t group);

/* The number of fragments in a group; the last may be short. */
uint32_t ffs_group_fragments(const FfsSuperblock *super, uint32_t group);

/* Whether files may use the fragment at `address`. */
bool ffs_is_data(const FfsSuperblock *super, uint32_t address);

/* Which part of a revolution brings the fragment at `offset` in its group under the heads. */
uint32_t ffs_rotational_position(const Ffs *fs, uint32_t offset);

/* Reads the group blocks, unless that is done. */
bool ffs_load_groups(Ffs *fs);

/* Frees them, and drops their changes. */
void ffs_free_groups(Ffs *fs);

/* A loaded group block. */
uint8_t *ffs_group_block(const Ffs *fs, uint32_t group);

/* Whether a group block has its magic number, and its tables where the superblock implies. */
bool ffs_group_is_valid(const Ffs *fs, const uint8_t *block);

/* Recomputes every count in a group block from its maps, and adds its summary to `total`. */
void ffs_recount_group(const Ffs *fs, uint32_t group, uint8_t *block, FfsSummary *total);

/* Recounts and stages the loaded group blocks, their summaries and the superblock. */
bool ffs_stage_groups(Ffs *fs);

/* Takes `count` fragments of the first block that has them, from `preferred` on. */
bool ffs_allocate(Ffs *fs, uint32_t preferred, uint32_t count, uint32_t *address);

/* Marks fragments of one block as free. The groups must be loaded, and the block be in them. */
void ffs_release(Ffs *fs, uint32_t address, uint32_t count);

/* Takes the lowest free inode number. */
bool ffs_allocate_inode(Ffs *fs, bool for_directory, uint32_t *number);

#endif
