#include "emu/ffs/format.h"

#include <string.h>

#include "emu/ffs/bits.h"
#include "emu/ffs/groups.h"
#include "emu/ffs/tree.h"

enum {
    BLOCK_SHIFT = 13,
    FRAGMENT_SHIFT = 10,
    BLOCK_SIZE = 1 << BLOCK_SHIFT,
    FRAGMENT_SIZE = 1 << FRAGMENT_SHIFT,
    FRAGMENTS_PER_BLOCK = BLOCK_SIZE / FRAGMENT_SIZE,
    SECTORS_PER_FRAGMENT = FRAGMENT_SIZE / FFS_SECTOR_SIZE,
    SECTORS_PER_BLOCK = BLOCK_SIZE / FFS_SECTOR_SIZE,
    SUMMARY_SHIFT = 9, /* a block holds 512 summaries */
    CYLINDERS_PER_GROUP = 16,
    BYTES_PER_INODE = 4096,
    NO_BLOCK = 0xffff,
    /* 1986-06-06 00:00 UTC: a fixed time keeps the bytes of an image reproducible. */
    CREATION_TIME = 518400000,
};

static const FfsSuperblock fixed_fields = {
    .spare_superblock_offset = (FFS_SUPERBLOCK_OFFSET + FFS_SUPERBLOCK_SIZE) / FRAGMENT_SIZE,
    .time = CREATION_TIME,
    .block_size = BLOCK_SIZE,
    .fragment_size = FRAGMENT_SIZE,
    .fragments_per_block = FRAGMENTS_PER_BLOCK,
    .reserve_percent = 10,
    .rotational_delay_ms = 4,
    .revolutions_per_second = 60,
    .block_mask = ~(BLOCK_SIZE - 1U),
    .fragment_mask = ~(FRAGMENT_SIZE - 1U),
    .block_shift = BLOCK_SHIFT,
    .fragment_shift = FRAGMENT_SHIFT,
    .max_contiguous_blocks = 1,
    .max_file_blocks_per_group = BLOCK_SIZE / 4,
    .block_to_fragment_shift = BLOCK_SHIFT - FRAGMENT_SHIFT,
    .fragment_to_sector_shift = 1,
    .summary_mask = ~((1U << SUMMARY_SHIFT) - 1),
    .summary_shift = SUMMARY_SHIFT,
    .addresses_per_block = BLOCK_SIZE / 4,
    .inodes_per_block = BLOCK_SIZE / FFS_INODE_SIZE,
    .sectors_per_fragment = SECTORS_PER_FRAGMENT,
    .cylinders_per_group = CYLINDERS_PER_GROUP,
};

static void plan_group(FfsSuperblock *super, FfsGeometry geometry)
{
    super->tracks_per_cylinder = geometry.tracks_per_cylinder;
    super->sectors_per_track = geometry.sectors_per_track;
    super->sectors_per_cylinder = geometry.tracks_per_cylinder * geometry.sectors_per_track;
    super->fragments_per_group =
        CYLINDERS_PER_GROUP * super->sectors_per_cylinder / SECTORS_PER_FRAGMENT;
    super->group_block_size =
        round_up(GROUP_FIXED_SIZE + divide_up(super->fragments_per_group, 8), FRAGMENT_SIZE);

    const uint32_t inodes = super->fragments_per_group * FRAGMENT_SIZE / BYTES_PER_INODE;
    super->inodes_per_group =
        smaller(round_up(inodes, super->inodes_per_block), FFS_MAX_INODES_PER_GROUP);
    super->group_block_offset =
        super->spare_superblock_offset + FFS_SUPERBLOCK_SIZE / FRAGMENT_SIZE;
    super->inodes_offset = super->group_block_offset + FRAGMENTS_PER_BLOCK;
    super->data_offset =
        super->inodes_offset + super->inodes_per_group * FFS_INODE_SIZE / FRAGMENT_SIZE;

    super->stagger =
        round_up(divide_up(geometry.sectors_per_track, SECTORS_PER_FRAGMENT), FRAGMENTS_PER_BLOCK);
    super->stagger_mask = UINT32_MAX;
    while (~super->stagger_mask + 1 < geometry.tracks_per_cylinder) {
        super->stagger_mask <<= 1;
    }
}

static void plan_size(FfsSuperblock *super, uint32_t sectors)
{
    super->fragments = sectors / SECTORS_PER_FRAGMENT;
    super->group_count = divide_up(super->fragments, super->fragments_per_group);
    /* A last group too short for its own bookkeeping and a block of data is left out. */
    const uint32_t last = super->group_count - 1;
    if (ffs_group_start(super, last) + super->data_offset + FRAGMENTS_PER_BLOCK >
        super->fragments) {
        super->group_count = last;
        super->fragments = last * super->fragments_per_group;
    }
    super->cylinders =
        divide_up(super->fragments * SECTORS_PER_FRAGMENT, super->sectors_per_cylinder);
    super->summaries_address = super->data_offset;
    super->summaries_size = round_up(super->group_count * FFS_SUMMARY_SIZE, FRAGMENT_SIZE);
    for (uint32_t address = 0; address < super->fragments; address++) {
        super->data_fragments += ffs_is_data(super, address);
    }
}

/* Fills in the tables by which the kernel finds the blocks at a rotational position: for each
 * cylinder and position the first such block, and for each block the distance to the next. The
 * pattern repeats once a whole number of blocks fills a whole number of cylinders. */
static void build_rotation_tables(Ffs *fs, uint8_t *bytes)
{
    FfsSuperblock *super = &fs->super;
    uint32_t cycle = 1;
    while (cycle * super->sectors_per_cylinder % SECTORS_PER_BLOCK != 0) {
        cycle *= 2;
    }
    const uint32_t blocks = cycle * super->sectors_per_cylinder / SECTORS_PER_BLOCK;
    super->superblock_size = round_up(SUPER_FIXED_SIZE + blocks, FRAGMENT_SIZE);
    store_le32(bytes + SUPER_CYLINDERS_PER_CYCLE, cycle);
    memset(bytes + SUPER_FIRST_BLOCK_AT_POSITION, 0xff,
           SUPER_MAGIC - SUPER_FIRST_BLOCK_AT_POSITION);
    for (uint32_t block = blocks; block-- > 0;) {
        const uint32_t cylinder = block * SECTORS_PER_BLOCK / super->sectors_per_cylinder;
        const uint32_t position = ffs_rotational_position(fs, block * FRAGMENTS_PER_BLOCK);
        uint8_t *first = bytes + SUPER_FIRST_BLOCK_AT_POSITION +
                         2 * (cylinder * FFS_ROTATIONAL_POSITIONS + position);
        const uint32_t next = load_le16(first);
        bytes[SUPER_NEXT_BLOCK_AT_POSITION + block] =
            (uint8_t)(next == NO_BLOCK ? 0 : next - block);
        store_le16(first, (uint16_t)block);
    }
}

/* The time of a group stays 0, since fsck objects to one that lies ahead of its own clock. */
static void start_group(Ffs *fs, uint32_t group)
{
    const FfsSuperblock *super = &fs->super;
    uint8_t *block = ffs_group_block(fs, group);
    const uint32_t fragments = ffs_group_fragments(super, group);
    /* fsck expects the remainder in the last group, even when that is 0. */
    const bool last = group == super->group_count - 1;
    store_le16(block + GROUP_CYLINDERS,
               (uint16_t)(last ? super->cylinders % CYLINDERS_PER_GROUP : CYLINDERS_PER_GROUP));
    store_le32(block + GROUP_INDEX, group);
    store_le16(block + GROUP_INODES, (uint16_t)super->inodes_per_group);
    store_le32(block + GROUP_FRAGMENTS, fragments);
    store_le32(block + GROUP_MAGIC, FFS_GROUP_MAGIC);
    for (uint32_t i = 0; i < fragments; i++) {
        map_assign(block + GROUP_FREE_MAP, i,
                   ffs_is_data(super, group * super->fragments_per_group + i));
    }
    for (uint32_t number = 0; group == 0 && number < FFS_ROOT_INODE; number++) {
        map_assign(block + GROUP_USED_INODE_MAP, number, true);
    }
}

bool ffs_format(Ffs *fs, const FfsDevice *device, FfsGeometry geometry)
{
    *fs = (Ffs){.device = *device, .group_layout = ffs_fixed_group_layout};
    FfsSuperblock *super = &fs->super;
    *super = fixed_fields;
    plan_group(super, geometry);
    plan_size(super, device->sector_count);
    if (super->group_count == 0) {
        return fail(&fs->error, "the partition is too small for a file system");
    }
    uint8_t bytes[FFS_SUPERBLOCK_SIZE] = {0};
    build_rotation_tables(fs, bytes);
    store_le32(bytes + SUPER_MAGIC, FFS_MAGIC);
    ffs_encode_superblock(super, bytes);
    if (!ffs_stage(fs, FFS_SUPERBLOCK_OFFSET, bytes, sizeof bytes) || !ffs_load_groups(fs)) {
        return false;
    }
    for (uint32_t group = 0; group < super->group_count; group++) {
        const uint32_t spare = ffs_group_start(super, group) + super->spare_superblock_offset;
        start_group(fs, group);
        if (!ffs_stage(fs, ffs_offset(fs, spare), bytes, sizeof bytes)) {
            return false;
        }
    }
    return ffs_make_root(fs);
}
