#include "emu/ffs/volume.h"

#include <stdlib.h>
#include <string.h>

#include "emu/ffs/bits.h"
#include "emu/ffs/directory.h"
#include "emu/ffs/groups.h"

enum { SUPERBLOCK_WORDS = sizeof(FfsSuperblock) / sizeof(uint32_t) };

bool ffs_out_of_memory(Ffs *fs)
{
    return fail(&fs->error, "the host has too little memory");
}

static bool fetch_sector(Ffs *fs, uint64_t sector, uint8_t *data)
{
    if (sector >= fs->device.sector_count) {
        return fail(&fs->error, "the file system refers to a sector outside its partition");
    }
    if (fs->staged != NULL && fs->staged[sector] != NULL) {
        memcpy(data, fs->staged[sector], FFS_SECTOR_SIZE);
        return true;
    }
    return fs->device.read(fs->device.context, fs->device.first_sector + (uint32_t)sector, data,
                           &fs->error);
}

bool ffs_fetch(Ffs *fs, uint64_t offset, void *data, uint32_t size)
{
    for (uint32_t done = 0; done < size;) {
        uint8_t sector[FFS_SECTOR_SIZE];
        const uint32_t skip = (offset + done) % FFS_SECTOR_SIZE;
        const uint32_t count = smaller(size - done, FFS_SECTOR_SIZE - skip);
        if (!fetch_sector(fs, (offset + done) / FFS_SECTOR_SIZE, sector)) {
            return false;
        }
        memcpy((uint8_t *)data + done, sector + skip, count);
        done += count;
    }
    return true;
}

/* Stages part of one sector. One that would not change is left alone: that keeps images sparse. */
static bool stage_in_sector(Ffs *fs, uint64_t offset, const uint8_t *data, uint32_t count)
{
    const uint64_t number = offset / FFS_SECTOR_SIZE;
    const uint32_t skip = offset % FFS_SECTOR_SIZE;
    uint8_t sector[FFS_SECTOR_SIZE];
    if (!fetch_sector(fs, number, sector)) {
        return false;
    }
    if (memcmp(sector + skip, data, count) == 0) {
        return true;
    }
    if (fs->staged == NULL) {
        fs->staged = calloc(fs->device.sector_count, sizeof *fs->staged);
    }
    if (fs->staged != NULL && fs->staged[number] == NULL) {
        fs->staged[number] = malloc(FFS_SECTOR_SIZE);
    }
    if (fs->staged == NULL || fs->staged[number] == NULL) {
        return ffs_out_of_memory(fs);
    }
    memcpy(sector + skip, data, count);
    memcpy(fs->staged[number], sector, FFS_SECTOR_SIZE);
    return true;
}

bool ffs_stage(Ffs *fs, uint64_t offset, const void *data, uint32_t size)
{
    for (uint32_t done = 0; done < size;) {
        const uint32_t skip = (offset + done) % FFS_SECTOR_SIZE;
        const uint32_t count = smaller(size - done, FFS_SECTOR_SIZE - skip);
        if (!stage_in_sector(fs, offset + done, (const uint8_t *)data + done, count)) {
            return false;
        }
        done += count;
    }
    return true;
}

void ffs_encode_superblock(const FfsSuperblock *super, uint8_t *bytes)
{
    uint32_t words[SUPERBLOCK_WORDS];
    memcpy(words, super, sizeof words);
    for (size_t i = 0; i < SUPERBLOCK_WORDS; i++) {
        store_le32(bytes + 4 * i, words[i]);
    }
}

static void decode_superblock(const uint8_t *bytes, FfsSuperblock *super)
{
    uint32_t words[SUPERBLOCK_WORDS];
    for (size_t i = 0; i < SUPERBLOCK_WORDS; i++) {
        words[i] = load_le32(bytes + 4 * i);
    }
    memcpy(super, words, sizeof words);
}

static bool sizes_are_sane(const FfsSuperblock *super)
{
    return (super->block_size == FFS_MIN_BLOCK_SIZE || super->block_size == FFS_MAX_BLOCK_SIZE) &&
           super->fragments_per_block <= FFS_MAX_FRAGMENTS_PER_BLOCK &&
           (uint64_t)super->fragment_size * super->fragments_per_block == super->block_size &&
           super->sectors_per_fragment == super->fragment_size / FFS_SECTOR_SIZE &&
           super->addresses_per_block == super->block_size / 4 &&
           super->inodes_per_block == super->block_size / FFS_INODE_SIZE;
}

static bool groups_are_sane(const FfsSuperblock *super)
{
    const uint64_t group_sectors =
        (uint64_t)super->fragments_per_group * super->sectors_per_fragment;
    return super->group_count != 0 && super->fragments_per_group != 0 &&
           super->fragments_per_group % super->fragments_per_block == 0 &&
           super->group_count == divide_up(super->fragments, super->fragments_per_group) &&
           super->group_block_size <= super->block_size &&
           group_sectors == (uint64_t)super->cylinders_per_group * super->sectors_per_cylinder &&
           super->sectors_per_track != 0 &&
           super->sectors_per_track <= super->sectors_per_cylinder &&
           super->inodes_per_group != 0 && super->inodes_per_group % super->inodes_per_block == 0;
}

/* Sets the layout of the group blocks, and says whether their tables fit in them. */
static bool find_group_layout(Ffs *fs, const uint8_t *superblock)
{
    const FfsSuperblock *super = &fs->super;
    const uint32_t size = super->group_block_size;
    const uint32_t positions = load_le32(superblock + SUPER_ROTATIONAL_POSITIONS);
    if (load_le32(superblock + SUPER_TABLE_FORMAT) == FFS_TAHOE_TABLE_FORMAT) {
        if (positions == 0 || positions > size || super->cylinders_per_group > size ||
            super->inodes_per_group / 8 > size) {
            return false;
        }
        fs->group_layout = ffs_tahoe_group_layout(super, positions);
    } else if (super->cylinders_per_group <= FFS_MAX_CYLINDERS_PER_GROUP &&
               super->inodes_per_group <= FFS_MAX_INODES_PER_GROUP) {
        fs->group_layout = ffs_fixed_group_layout;
    } else {
        return false;
    }
    return fs->group_layout.free_map + divide_up(super->fragments_per_group, 8) <= size;
}

/* Whether each group's bookkeeping is in order, and inside the group. */
static bool offsets_are_sane(const FfsSuperblock *super)
{
    const uint64_t inode_fragments =
        super->inodes_per_group * FFS_INODE_SIZE / super->fragment_size;
    for (uint32_t group = 0; group < super->group_count; group++) {
        const uint64_t stagger = (uint64_t)super->stagger * (group & ~super->stagger_mask);
        if (stagger + super->data_offset > ffs_group_fragments(super, group)) {
            return false;
        }
    }
    return (uint64_t)super->spare_superblock_offset * super->fragment_size >=
               FFS_SUPERBLOCK_OFFSET + FFS_SUPERBLOCK_SIZE &&
           super->spare_superblock_offset < super->group_block_offset &&
           (uint64_t)super->group_block_offset + super->fragments_per_block <=
               super->inodes_offset &&
           super->inodes_offset + inode_fragments == super->data_offset &&
           super->summaries_address == super->data_offset &&
           super->summaries_size ==
               round_up(super->group_count * FFS_SUMMARY_SIZE, super->fragment_size);
}

bool ffs_open(Ffs *fs, const FfsDevice *device)
{
    uint8_t bytes[SUPER_FIXED_SIZE];
    *fs = (Ffs){.device = *device};
    if (!ffs_fetch(fs, FFS_SUPERBLOCK_OFFSET, bytes, sizeof bytes)) {
        return false;
    }
    if (load_le32(bytes + SUPER_MAGIC) != FFS_MAGIC) {
        return fail(&fs->error,
                    "no 4.3BSD file system here; --partition chooses another place, and "
                    "`starvax disk create` makes one");
    }
    const FfsSuperblock *super = &fs->super;
    decode_superblock(bytes, &fs->super);
    if (sizes_are_sane(super) &&
        (uint64_t)super->fragments * super->sectors_per_fragment > device->sector_count) {
        return fail(&fs->error,
                    "the file system is larger than its partition; name the drive with --type");
    }
    if (load_le32(bytes + SUPER_TABLE_FORMAT) == FFS_TAHOE_TABLE_FORMAT &&
        load_le32(bytes + SUPER_INODE_FORMAT) == FFS_44BSD_INODE_FORMAT) {
        return fail(&fs->error, "the file system is 4.4BSD's; only those of 4.2BSD, 4.3BSD and "
                                "Tahoe can be used here");
    }
    if (!sizes_are_sane(super) || !groups_are_sane(super) || !find_group_layout(fs, bytes) ||
        !offsets_are_sane(super)) {
        return fail(&fs->error, "the superblock is damaged, or newer than 4.3BSD-Tahoe; `fsck -b "
                                "32` in the guest restores a damaged one");
    }
    return true;
}

bool ffs_commit(Ffs *fs)
{
    if (!ffs_stage_directories(fs) || !ffs_stage_groups(fs)) {
        return false;
    }
    for (uint32_t sector = 0; fs->staged != NULL && sector < fs->device.sector_count; sector++) {
        if (fs->staged[sector] == NULL) {
            continue;
        }
        if (!fs->device.write(fs->device.context, fs->device.first_sector + sector,
                              fs->staged[sector], &fs->error)) {
            return false;
        }
        free(fs->staged[sector]);
        fs->staged[sector] = NULL;
    }
    return true;
}

void ffs_close(Ffs *fs)
{
    for (uint32_t sector = 0; fs->staged != NULL && sector < fs->device.sector_count; sector++) {
        free(fs->staged[sector]);
    }
    free(fs->staged);
    fs->staged = NULL;
    ffs_free_groups(fs);
    ffs_free_directories(fs);
}
