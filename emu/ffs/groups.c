/* Allocation changes only the maps. The counts are derived from them once, at commit. */
#include "emu/ffs/groups.h"

#include <stdlib.h>
#include <string.h>

#include "emu/ffs/bits.h"

/* For each count of fragments less one: no block of a group before this offset has such a run. */
typedef struct SearchStarts {
    uint32_t offsets[FFS_MAX_FRAGMENTS_PER_BLOCK];
} SearchStarts;

struct FfsGroups {
    uint8_t *blocks;
    SearchStarts *starts; /* for each group */
    uint32_t next_inode;  /* all before it are in use */
};

const FfsGroupLayout ffs_fixed_group_layout = {
    .rotational_positions = FFS_ROTATIONAL_POSITIONS,
    .blocks_per_cylinder = GROUP_BLOCKS_PER_CYLINDER,
    .blocks_per_position = GROUP_BLOCKS_PER_POSITION,
    .used_inode_map = GROUP_USED_INODE_MAP,
    .free_map = GROUP_FREE_MAP,
};

FfsGroupLayout ffs_tahoe_group_layout(const FfsSuperblock *super, uint32_t positions)
{
    const uint32_t cylinders = super->cylinders_per_group;
    FfsGroupLayout layout = {.is_tahoe = true, .rotational_positions = positions};
    layout.blocks_per_cylinder = TAHOE_GROUP_TABLES;
    layout.blocks_per_position = layout.blocks_per_cylinder + SIZE_LONG * cylinders;
    layout.used_inode_map = layout.blocks_per_position + SIZE_WORD * cylinders * positions;
    layout.free_map = layout.used_inode_map + divide_up(super->inodes_per_group, 8);
    return layout;
}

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

uint32_t ffs_rotational_position(const Ffs *fs, uint32_t offset)
{
    const FfsSuperblock *super = &fs->super;
    const uint32_t per_track = super->sectors_per_track;
    const uint32_t with_spares = super->physical_sectors_per_track;
    const uint64_t interleave = super->interleave != 0 ? super->interleave : 1;
    const uint64_t sector = offset * super->sectors_per_fragment % super->sectors_per_cylinder;
    const uint64_t slot = sector / per_track * super->track_skew + sector % per_track * interleave;
    return (uint32_t)(slot % per_track * fs->group_layout.rotational_positions /
                      (with_spares > per_track ? with_spares : per_track));
}

uint8_t *ffs_group_block(const Ffs *fs, uint32_t group)
{
    return fs->groups->blocks + (size_t)group * fs->super.group_block_size;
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
    fs->groups = calloc(1, sizeof *fs->groups);
    if (fs->groups == NULL) {
        return ffs_out_of_memory(fs);
    }
    *fs->groups = (FfsGroups){
        .blocks = calloc(fs->super.group_count, fs->super.group_block_size),
        .starts = calloc(fs->super.group_count, sizeof(SearchStarts)),
        .next_inode = FFS_ROOT_INODE,
    };
    if (fs->groups->blocks == NULL || fs->groups->starts == NULL) {
        ffs_free_groups(fs);
        return ffs_out_of_memory(fs);
    }
    for (uint32_t group = 0; group < fs->super.group_count; group++) {
        if (!ffs_fetch(fs, group_block_offset(fs, group), ffs_group_block(fs, group),
                       fs->super.group_block_size)) {
            ffs_free_groups(fs);
            return false;
        }
    }
    return true;
}

void ffs_free_groups(Ffs *fs)
{
    if (fs->groups != NULL) {
        free(fs->groups->blocks);
        free(fs->groups->starts);
        free(fs->groups);
        fs->groups = NULL;
    }
}

bool ffs_group_is_valid(const Ffs *fs, const uint8_t *block)
{
    const FfsGroupLayout *layout = &fs->group_layout;
    if (!layout->is_tahoe) {
        return load_le32(block + GROUP_MAGIC) == FFS_GROUP_MAGIC;
    }
    const uint8_t *offsets = block + TAHOE_GROUP_OFFSETS;
    return load_le32(block + TAHOE_GROUP_MAGIC) == FFS_GROUP_MAGIC &&
           load_le32(offsets) == layout->blocks_per_cylinder &&
           load_le32(offsets + SIZE_LONG) == layout->blocks_per_position &&
           load_le32(offsets + 2 * SIZE_LONG) == layout->used_inode_map &&
           load_le32(offsets + 3 * SIZE_LONG) == layout->free_map;
}

static void add_to_longword(uint8_t *bytes, uint32_t amount)
{
    store_le32(bytes, load_le32(bytes) + amount);
}

/* Counts the free space of the block at `offset` in its group. */
static void count_block(const Ffs *fs, uint8_t *block, uint32_t offset, uint32_t fragments,
                        FfsSummary *summary)
{
    const FfsSuperblock *super = &fs->super;
    const FfsGroupLayout *layout = &fs->group_layout;
    uint32_t run = 0;
    for (uint32_t i = 0; i <= fragments; i++) {
        if (i < fragments && map_test(block + layout->free_map, offset + i)) {
            run++;
        } else if (run == super->fragments_per_block) {
            const uint32_t cylinder =
                offset * super->sectors_per_fragment / super->sectors_per_cylinder;
            const uint32_t slot =
                cylinder * layout->rotational_positions + ffs_rotational_position(fs, offset);
            uint8_t *at_position = block + layout->blocks_per_position + 2 * slot;
            store_le16(at_position, (uint16_t)(load_le16(at_position) + 1));
            add_to_longword(block + layout->blocks_per_cylinder + 4 * cylinder, 1);
            summary->free_blocks++;
        } else if (run != 0) {
            add_to_longword(block + GROUP_FREE_RUNS + 4 * run, 1);
            summary->free_fragments += run;
            run = 0;
        }
    }
}

void ffs_recount_group(const Ffs *fs, uint32_t group, uint8_t *block, FfsSummary *total)
{
    const FfsSuperblock *super = &fs->super;
    const FfsGroupLayout *layout = &fs->group_layout;
    FfsSummary summary = {.directories = load_le32(block + GROUP_SUMMARY)};
    memset(block + GROUP_FREE_RUNS, 0, SIZE_LONG * FFS_MAX_FRAGMENTS_PER_BLOCK);
    memset(block + layout->blocks_per_cylinder, 0,
           layout->used_inode_map - layout->blocks_per_cylinder);
    const uint32_t fragments = ffs_group_fragments(super, group);
    for (uint32_t offset = 0; offset < fragments; offset += super->fragments_per_block) {
        count_block(fs, block, offset, smaller(super->fragments_per_block, fragments - offset),
                    &summary);
    }
    for (uint32_t i = 0; i < super->inodes_per_group; i++) {
        summary.free_inodes += !map_test(block + layout->used_inode_map, i);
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
    if (fs->groups == NULL) {
        return true;
    }
    FfsSuperblock *super = &fs->super;
    const uint64_t summaries = ffs_offset(fs, super->summaries_address);
    FfsSummary total = {0};
    for (uint32_t group = 0; group < super->group_count; group++) {
        uint8_t *block = ffs_group_block(fs, group);
        ffs_recount_group(fs, group, block, &total);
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

static void mark(Ffs *fs, uint32_t address, uint32_t count, bool is_free)
{
    const uint32_t per_group = fs->super.fragments_per_group;
    uint8_t *map = ffs_group_block(fs, address / per_group) + fs->group_layout.free_map;
    for (uint32_t i = 0; i < count; i++) {
        map_assign(map, address % per_group + i, is_free);
    }
}

/* Finds `count` free fragments in a row, in one of a group's blocks from offset `from` on. */
static bool search_group(Ffs *fs, uint32_t group, uint32_t from, uint32_t count, uint32_t *offset)
{
    const uint32_t per_block = fs->super.fragments_per_block;
    const uint32_t end = ffs_group_fragments(&fs->super, group);
    const uint8_t *map = ffs_group_block(fs, group) + fs->group_layout.free_map;
    uint32_t *start = &fs->groups->starts[group].offsets[count - 1];
    for (uint32_t block = from > *start ? from : *start; block < end; block += per_block) {
        uint32_t run = 0;
        for (uint32_t at = block; at < smaller(block + per_block, end); at++) {
            run = map_test(map, at) ? run + 1 : 0;
            if (run == count) {
                *offset = at + 1 - count;
                return true;
            }
        }
        if (block == *start) {
            *start += per_block;
        }
    }
    return false;
}

bool ffs_allocate(Ffs *fs, uint32_t preferred, uint32_t count, uint32_t *address)
{
    const uint32_t per_block = fs->super.fragments_per_block;
    const uint32_t per_group = fs->super.fragments_per_group;
    const uint32_t first =
        preferred / per_block % divide_up(fs->super.fragments, per_block) * per_block;
    if (!ffs_load_groups(fs)) {
        return false;
    }
    /* The first group comes round again, for its blocks before the preferred one. */
    for (uint32_t tried = 0; tried <= fs->super.group_count; tried++) {
        const uint32_t group = (first / per_group + tried) % fs->super.group_count;
        uint32_t offset = 0;
        if (search_group(fs, group, tried == 0 ? first % per_group : 0, count, &offset)) {
            *address = group * per_group + offset;
            mark(fs, *address, count, false);
            return true;
        }
    }
    return fail(&fs->error, "the file system is full (it holds %u KB); use a larger --partition",
                (unsigned)(ffs_offset(fs, fs->super.data_fragments) / 1024));
}

void ffs_release(Ffs *fs, uint32_t address, uint32_t count)
{
    mark(fs, address, count, true);
    const uint32_t offset = address % fs->super.fragments_per_group;
    SearchStarts *starts = &fs->groups->starts[address / fs->super.fragments_per_group];
    for (size_t i = 0; i < FFS_MAX_FRAGMENTS_PER_BLOCK; i++) {
        starts->offsets[i] =
            smaller(starts->offsets[i], offset - offset % fs->super.fragments_per_block);
    }
}

bool ffs_allocate_inode(Ffs *fs, bool for_directory, uint32_t *number)
{
    if (!ffs_load_groups(fs)) {
        return false;
    }
    while (fs->groups->next_inode < ffs_inode_count(fs)) {
        *number = fs->groups->next_inode++;
        uint8_t *block = ffs_group_block(fs, *number / fs->super.inodes_per_group);
        const uint32_t index = *number % fs->super.inodes_per_group;
        if (!map_test(block + fs->group_layout.used_inode_map, index)) {
            map_assign(block + fs->group_layout.used_inode_map, index, true);
            add_to_longword(block + GROUP_SUMMARY, for_directory);
            return true;
        }
    }
    return fail(&fs->error, "all %u inodes are in use; use a larger --partition",
                (unsigned)ffs_inode_count(fs));
}
