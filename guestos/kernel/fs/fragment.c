/*
 * The allocation of blocks and fragments. A group's map has a set bit for each free fragment, and
 * its counts say what the map holds, so that no search is made in vain. Both reach the disk late:
 * after a crash, fsck rebuilds them from the inodes.
 */
#include "fs/volume.h"
#include "kern/user.h"
#include "vm/vm.h"

#define NOT_FOUND (-1)

static uint32_t low_bits(int count)
{
    return (1U << count) - 1;
}

/* Here and below, `block` and `first` count fragments from the beginning of the group. */
static uint32_t free_bits(const Superblock *super, const CylinderGroup *group, int32_t block)
{
    return group->fragments_free[block >> 3] >> (block & 7) & low_bits(super->fragments_per_block);
}

/* The length of the run of set bits that starts at bit 0. */
static int run_length(uint32_t bits)
{
    int length = 0;
    for (; (bits & 1) != 0; bits >>= 1) {
        length++;
    }
    return length;
}

/* Adds what is free in one block to the counts, or with a `sign` of -1 takes it off them. */
static void count_block(Volume *volume, CylinderGroup *group, int32_t block, int sign)
{
    const Superblock *super = volume->super;
    uint32_t bits = free_bits(super, group, block);
    if (bits == low_bits(super->fragments_per_block)) {
        int32_t sector = block << super->sectors_per_fragment_shift;
        int32_t cylinder = sector / super->sectors_per_cylinder;
        int32_t position = sector % super->sectors_per_cylinder % super->sectors_per_track *
                           ROTATIONAL_POSITIONS / super->sectors_per_track;
        group->free_in_cylinder[cylinder] += sign;
        group->free_at_position[cylinder][position] += sign;
        group_count(volume, group, (Summary){.free_blocks = sign});
        return;
    }
    while (bits != 0) {
        int length = run_length(bits);
        if (length > 0) {
            group->free_runs[length] += sign;
            group_count(volume, group, (Summary){.free_fragments = sign * length});
        }
        bits >>= length + 1;
    }
}

/* Frees or takes a run within one block. Fails, changing nothing, if any of it already is so. */
static bool mark(Volume *volume, CylinderGroup *group, int32_t first, int count, bool free)
{
    const Superblock *super = volume->super;
    int32_t block = first & -super->fragments_per_block;
    uint8_t *byte = &group->fragments_free[first >> 3];
    uint32_t bits = low_bits(count) << (first & 7);
    if (first + count > block + super->fragments_per_block || (*byte & bits) != (free ? 0 : bits)) {
        return false;
    }
    count_block(volume, group, block, -1);
    *byte ^= bits;
    count_block(volume, group, block, 1);
    return true;
}

/* Counts fragments, or with a negative count discounts them, as the file's. */
static void charge(Inode *inode, int count)
{
    inode->disk.sectors += count * inode->volume->super->sectors_per_fragment;
    inode->dirty = true;
    if (count > 0) {
        volume_mark_stale(inode->volume);
    }
}

/* The first free run of exactly this length, from the block of `start` around the group. */
static int32_t find_run(const Superblock *super, const CylinderGroup *group, int32_t start,
                        int length)
{
    int32_t step = super->fragments_per_block;
    int32_t block = start & -step;
    uint32_t whole = low_bits(step);
    for (int32_t left = super->fragments_per_group; left > 0; left -= step, block += step) {
        if (block >= super->fragments_per_group) {
            block = 0;
        }
        uint32_t bits = group->fragments_free[block >> 3] >> (block & 7) & whole;
        if (bits == whole && length == step) {
            return block;
        }
        if (bits == whole || length == step) {
            continue;
        }
        for (int32_t first = block; bits != 0;) {
            int run = run_length(bits);
            if (run == length) {
                return first;
            }
            first += run + 1;
            bits >>= run + 1;
        }
    }
    return NOT_FOUND;
}

/* The length of the free run to cut `count` fragments from: the shortest that will do. */
static int choose_length(const Superblock *super, const CylinderGroup *group, int count, bool roomy)
{
    int length = roomy && group->summary.free_blocks > 0 ? super->fragments_per_block : count;
    while (length < super->fragments_per_block && group->free_runs[length] <= 0) {
        length++;
    }
    return length;
}

static int32_t allocate_in_group(Inode *inode, int32_t index, int32_t start, int count, bool roomy)
{
    const Superblock *super = inode->volume->super;
    Buffer *buffer = group_read(inode->volume, index);
    if (buffer == NULL) {
        return NOT_FOUND;
    }
    CylinderGroup *group = buffer->data;
    int length = choose_length(super, group, count, roomy);
    int32_t *rotor =
        length == super->fragments_per_block ? &group->block_rotor : &group->fragment_rotor;
    int32_t first = find_run(super, group, start > 0 ? start : MAX(*rotor, 0), length);
    if (first == NOT_FOUND) {
        buffer_release(buffer);
        return NOT_FOUND;
    }
    *rotor = first;
    mark(inode->volume, group, first, count, false);
    buffer_write_later(buffer);
    return first;
}

/* The last few percent are the superuser's. */
static bool may_allocate(const Superblock *super, int count)
{
    int32_t free =
        super->total.free_blocks * super->fragments_per_block + super->total.free_fragments;
    return suser() || free - count >= super->data_fragments * super->reserved_percent / 100;
}

int fragments_allocate(Inode *inode, Fragment near, int count, bool roomy, Fragment *result)
{
    Volume *volume = inode->volume;
    const Superblock *super = volume->super;
    int32_t wanted = near < (Fragment)super->fragments ? near : 0;
    int32_t index = wanted / super->fragments_per_group;
    int32_t start = wanted % super->fragments_per_group;
    for (int32_t tried = 0; tried < super->groups && may_allocate(super, count); tried++) {
        const Summary *summary = &volume->summaries[index];
        if (summary->free_blocks > 0 ||
            (count < super->fragments_per_block && summary->free_fragments >= count)) {
            int32_t first = allocate_in_group(inode, index, start, count, roomy);
            if (first != NOT_FOUND) {
                charge(inode, count);
                *result = index * super->fragments_per_group + first;
                return 0;
            }
        }
        index = (index + 1) % super->groups;
        start = 0;
    }
    return volume_full(volume, "blocks");
}

static bool mark_in_volume(Inode *inode, int32_t first, int count, bool free)
{
    const Superblock *super = inode->volume->super;
    if (first <= 0 || first > super->fragments - count) {
        return false;
    }
    Buffer *buffer = group_read(inode->volume, first / super->fragments_per_group);
    if (buffer == NULL) {
        return false;
    }
    if (!mark(inode->volume, buffer->data, first % super->fragments_per_group, count, free)) {
        buffer_release(buffer);
        return false;
    }
    buffer_write_later(buffer);
    charge(inode, free ? -count : count);
    return true;
}

bool fragments_extend(Inode *inode, Fragment first, int old_count, int new_count)
{
    const Superblock *super = inode->volume->super;
    int32_t place = first & (super->fragments_per_block - 1);
    return place + new_count <= super->fragments_per_block &&
           may_allocate(super, new_count - old_count) &&
           mark_in_volume(inode, first + old_count, new_count - old_count, false);
}

int fragments_free(Inode *inode, Fragment first, int count)
{
    Volume *volume = inode->volume;
    uint32_t sector = fragment_sector(volume->super, first);
    uint32_t sectors = count * volume->super->sectors_per_fragment;
    buffer_discard(volume->device, sector, sectors);
    munhash_sectors(volume->device, sector, sectors);
    if (!mark_in_volume(inode, first, count, true)) {
        printf("%s: inode %d has the bad block %u; run fsck\n", volume->super->mounted_on,
               inode->number, first);
        return EIO;
    }
    volume->reported_full = false;
    return 0;
}

int fragments_claim(Volume *volume, Fragment first, int count)
{
    const Superblock *super = volume->super;
    int32_t start = first;
    Buffer *buffer = start <= 0 || start > super->fragments - count
                         ? NULL
                         : group_read(volume, start / super->fragments_per_group);
    if (buffer == NULL) {
        return EIO;
    }
    bool changed = false;
    for (int i = 0; i < count; i++) {
        changed |= mark(volume, buffer->data, (start + i) % super->fragments_per_group, 1, false);
    }
    (changed ? buffer_write_later : buffer_release)(buffer);
    return 0;
}
