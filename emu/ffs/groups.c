/* Cylinder groups: where they lie, their maps of free space, and the counts kept beside the maps.
 * Allocation changes only the maps; the counts are derived from them once, at commit. */
#include <stdlib.h>
#include <string.h>

#include "emu/ffs/internal.h"

uint32_t ffs_group_start(const FfsSuperblock *super, uint32_t group)
{
    return group * super->fragments_per_group + super->stagger * (group & ~super->stagger_mask);
}

uint32_t ffs_group_fragments(const FfsSuperblock *super, uint32_t group)
{
    return smaller(super->fragments_per_group,
                   super->fragments - group * super->fragments_per_group);
}

bool ffs_is_data(const FfsSuperblock *super, uint32_t address)
{
    if (address >= super->fragments ||
        address < super->summaries_address + super->summaries_size / super->fragment_size) {
        return false;
    }
    const uint32_t start = ffs_group_start(super, address / super->fragments_per_group);
    return address < start + super->spare_superblock_offset ||
           address >= start + super->data_offset;
}

uint32_t ffs_rotational_position(const FfsSuperblock *super, uint32_t offset)
{
    const uint32_t sector = offset * super->sectors_per_fragment % super->sectors_per_cylinder;
    return sector % super->sectors_per_track * FFS_ROTATIONAL_POSITIONS / super->sectors_per_track;
}

uint8_t *ffs_group_block(const Ffs *fs, uint32_t group)
{
    return fs->groups + (size_t)group * fs->super.group_block_size;
}

static uint64_t group_block_offset(const Ffs *fs, uint32_t group)
{
    return ffs_offset(fs, ffs_group_start(&fs->super, group) + fs->super.group_block_offset);
}

bool ffs_load_groups(Ffs *fs)
{
    if (fs->groups != NULL) {
        return true;
    }
    fs->groups = calloc(fs->super.group_count, fs->super.group_block_size);
    if (fs->groups == NULL) {
        return fail(&fs->error, "out of memory");
    }
    for (uint32_t group = 0; group < fs->super.group_count; group++) {
        if (!ffs_fetch(fs, group_block_offset(fs, group), ffs_group_block(fs, group),
                       fs->super.group_block_size)) {
            return false;
        }
    }
    return true;
}

static void add_to_longword(uint8_t *bytes, uint32_t amount)
{
    store_le32(bytes, load_le32(bytes) + amount);
}

/* Counts the free space of the block at `offset` in its group. */
static void count_block(const FfsSuperblock *super, uint8_t *block, uint32_t offset,
                        uint32_t fragments, FfsSummary *summary)
{
    uint32_t run = 0;
    for (uint32_t i = 0; i <= fragments; i++) {
        if (i < fragments && map_test(block + GROUP_FREE_MAP, offset + i)) {
            run++;
        } else if (run == super->fragments_per_block) {
            const uint32_t cylinder =
                offset * super->sectors_per_fragment / super->sectors_per_cylinder;
            const uint32_t slot =
                cylinder * FFS_ROTATIONAL_POSITIONS + ffs_rotational_position(super, offset);
            uint8_t *at_position = block + GROUP_BLOCKS_PER_POSITION + 2 * slot;
            store_le16(at_position, (uint16_t)(load_le16(at_position) + 1));
            add_to_longword(block + GROUP_BLOCKS_PER_CYLINDER + 4 * cylinder, 1);
            summary->free_blocks++;
        } else if (run != 0) {
            add_to_longword(block + GROUP_FREE_RUNS + 4 * run, 1);
            summary->free_fragments += run;
            run = 0;
        }
    }
}

void ffs_recount_group(const FfsSuperblock *super, uint32_t group, uint8_t *block,
                       FfsSummary *total)
{
    FfsSummary summary = {.directories = load_le32(block + GROUP_SUMMARY)};
    memset(block + GROUP_FREE_RUNS, 0, GROUP_USED_INODE_MAP - GROUP_FREE_RUNS);
    const uint32_t fragments = ffs_group_fragments(super, group);
    for (uint32_t offset = 0; offset < fragments; offset += super->fragments_per_block) {
        count_block(super, block, offset, smaller(super->fragments_per_block, fragments - offset),
                    &summary);
    }
    for (uint32_t i = 0; i < super->inodes_per_group; i++) {
        summary.free_inodes += !map_test(block + GROUP_USED_INODE_MAP, i);
    }
    store_le32(block + GROUP_SUMMARY + 4, summary.free_blocks);
    store_le32(block + GROUP_SUMMARY + 8, summary.free_inodes);
    store_le32(block + GROUP_SUMMARY + 12, summary.free_fragments);
    total->directories += summary.directories;
    total->free_blocks += summary.free_blocks;
    total->free_inodes += summary.free_inodes;
    total->free_fragments += summary.free_fragments;
}

bool ffs_stage_groups(Ffs *fs)
{
    FfsSuperblock *super = &fs->super;
    const uint64_t summaries = ffs_offset(fs, super->summaries_address);
    FfsSummary total = {0};
    for (uint32_t group = 0; group < super->group_count; group++) {
        uint8_t *block = ffs_group_block(fs, group);
        ffs_recount_group(super, group, block, &total);
        if (!ffs_stage(fs, group_block_offset(fs, group), block, super->group_block_size) ||
            !ffs_stage(fs, summaries + group * FFS_SUMMARY_SIZE, block + GROUP_SUMMARY,
                       FFS_SUMMARY_SIZE)) {
            return false;
        }
    }
    super->total = total;
    uint8_t bytes[sizeof *super];
    ffs_encode_superblock(super, bytes);
    return ffs_stage(fs, FFS_SUPERBLOCK_OFFSET, bytes, sizeof bytes);
}

static uint8_t *free_map_of(const Ffs *fs, uint32_t address)
{
    return ffs_group_block(fs, address / fs->super.fragments_per_group) + GROUP_FREE_MAP;
}

static bool is_free(const Ffs *fs, uint32_t address)
{
    return address < fs->super.fragments &&
           map_test(free_map_of(fs, address), address % fs->super.fragments_per_group);
}

static void mark(Ffs *fs, uint32_t address, uint32_t count, bool free)
{
    for (uint32_t at = address; at < address + count; at++) {
        map_assign(free_map_of(fs, at), at % fs->super.fragments_per_group, free);
    }
}

bool ffs_allocate(Ffs *fs, uint32_t preferred, uint32_t count, uint32_t *address)
{
    const uint32_t per_block = fs->super.fragments_per_block;
    const uint32_t blocks = divide_up(fs->super.fragments, per_block);
    if (!ffs_load_groups(fs)) {
        return false;
    }
    for (uint32_t tried = 0; tried < blocks; tried++) {
        const uint32_t start = (preferred / per_block + tried) % blocks * per_block;
        uint32_t run = 0;
        for (uint32_t at = start; at < start + per_block; at++) {
            run = is_free(fs, at) ? run + 1 : 0;
            if (run == count) {
                *address = at + 1 - count;
                mark(fs, *address, count, false);
                return true;
            }
        }
    }
    return fail(&fs->error, "the file system is full (it holds %u KB); use a larger --partition",
                (unsigned)(ffs_offset(fs, fs->super.data_fragments) / 1024));
}

void ffs_release(Ffs *fs, uint32_t address, uint32_t count)
{
    mark(fs, address, count, true);
}

bool ffs_allocate_inode(Ffs *fs, bool for_directory, uint32_t *number)
{
    if (!ffs_load_groups(fs)) {
        return false;
    }
    for (*number = FFS_ROOT_INODE; *number < ffs_inode_count(fs); ++*number) {
        uint8_t *block = ffs_group_block(fs, *number / fs->super.inodes_per_group);
        const uint32_t index = *number % fs->super.inodes_per_group;
        if (!map_test(block + GROUP_USED_INODE_MAP, index)) {
            map_assign(block + GROUP_USED_INODE_MAP, index, true);
            add_to_longword(block + GROUP_SUMMARY, for_directory);
            return true;
        }
    }
    return fail(&fs->error, "all %u inodes are in use; use a larger --partition",
                (unsigned)ffs_inode_count(fs));
}
