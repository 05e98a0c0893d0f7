/*
 * Which blocks a file has: finding, adding and freeing them. Two rules keep the disk repairable
 * whenever the power fails. An indirect block is cleared on the disk before anything points to
 * it, and a block is freed only after the disk has stopped pointing to it.
 */
#include <string.h>

#include "fs/volume.h"
#include "kern/systm.h"
#include "mmap/mmap.h"
#include "vm/vm.h"

/* Addresses are taken out of an indirect block this many at a time, on the kernel's stack. */
#define BATCH 32

/* Where an address is kept. */
typedef struct Slot {
    Fragment *in_inode; /* or, if NULL, at `index` in the indirect block */
    Fragment indirect;
    uint32_t index;
} Slot;

uint32_t inode_block_size(const Inode *inode)
{
    return inode->volume->super->block_size;
}

/* An address at this level, 0 for a data block's, stands for 1 << span_shift() blocks. */
static int span_shift(const Superblock *super, int level)
{
    return (super->block_shift - 2) * level;
}

/* Sets *address to what the slot holds, or with `store` the other way round. */
static int access_slot(Inode *inode, const Slot *slot, Fragment *address, bool store)
{
    Buffer *buffer = NULL;
    Fragment *place = slot->in_inode;
    if (place == NULL) {
        buffer = volume_read(inode->volume, slot->indirect, inode_block_size(inode));
        if (buffer == NULL) {
            return EIO;
        }
        place = (Fragment *)buffer->data + slot->index;
    }
    if (store) {
        *place = *address;
        inode->dirty = true;
    } else {
        *address = *place;
    }
    if (buffer != NULL) {
        (store ? buffer_write_later : buffer_release)(buffer);
    }
    return *address < (Fragment)inode->volume->super->fragments ? 0 : EIO;
}

static Buffer *get_buffer(const Inode *inode, Fragment address, uint32_t bytes)
{
    return buffer_get(inode->device, fragment_sector(inode->volume->super, address), bytes);
}

static int add_indirect(Inode *inode, const Slot *slot, Fragment near, Fragment *address)
{
    const Superblock *super = inode->volume->super;
    int error = fragments_allocate(inode, near, super->fragments_per_block, false, address);
    if (error != 0) {
        return error;
    }
    Buffer *buffer = get_buffer(inode, *address, super->block_size);
    memset(buffer->data, 0, super->block_size);
    error = buffer_write(buffer);
    if (error != 0) {
        fragments_free(inode, *address, super->fragments_per_block);
        return error;
    }
    return access_slot(inode, slot, address, true);
}

/*
 * Walks to the slot of the block with this index and reads it. Unless `near` is NULL, missing
 * indirect blocks are made there. Two levels reach beyond the largest offset.
 */
static int walk(Inode *inode, uint32_t index, const Fragment *near, Slot *slot, Fragment *address)
{
    const Superblock *super = inode->volume->super;
    int level = 0;
    if (index < DIRECT_BLOCKS) {
        *slot = (Slot){.in_inode = &inode->disk.direct[index]};
    } else {
        index -= DIRECT_BLOCKS;
        for (level = 1; index >> span_shift(super, level) != 0; level++) {
            index -= 1U << span_shift(super, level);
        }
        *slot = (Slot){.in_inode = &inode->disk.indirect[level - 1]};
    }
    for (;;) {
        int error = access_slot(inode, slot, address, false);
        if (error == 0 && *address == 0 && level > 0 && near != NULL) {
            error = add_indirect(inode, slot, *near, address);
        }
        if (error != 0 || *address == 0 || level == 0) {
            return error;
        }
        level--;
        *slot =
            (Slot){.indirect = *address,
                   .index = index >> span_shift(super, level) & (super->addresses_per_block - 1)};
    }
}

static int find_block(Inode *inode, uint32_t index, Fragment *address)
{
    Slot slot;
    return walk(inode, index, NULL, &slot, address);
}

int inode_sector(Inode *inode, uint32_t offset, uint32_t *sector)
{
    const Superblock *super = inode->volume->super;
    Fragment address = 0;
    int error = find_block(inode, offset >> super->block_shift, &address);
    uint32_t within = (offset & ~super->block_mask) / SECTOR_SIZE;
    *sector = address == 0 ? 0 : fragment_sector(super, address) + within;
    return error;
}

int inode_read_block(Inode *inode, uint32_t index, Buffer **result)
{
    Fragment address;
    *result = NULL;
    int error = find_block(inode, index, &address);
    if (error != 0 || address == 0) {
        return error;
    }
    uint32_t bytes = file_block_size(inode->volume->super, inode->disk.size, index);
    *result = volume_read(inode->volume, address, bytes);
    return *result == NULL ? EIO : 0;
}

/*
 * Where a new block should go: in the inode's group at first, in the next group now and then so
 * that no file fills one, and otherwise far enough behind its predecessor that the disk has not
 * turned past it by the time it is asked for.
 */
static Fragment ideal_place(Inode *inode, uint32_t index)
{
    const Superblock *super = inode->volume->super;
    Fragment previous = 0;
    if (index == 0 || find_block(inode, index - 1, &previous) != 0 || previous == 0) {
        return inode->number / super->inodes_per_group * super->fragments_per_group;
    }
    if (super->max_blocks_per_group > 0 && (int32_t)index % super->max_blocks_per_group == 0) {
        return ((int32_t)previous / super->fragments_per_group + 1) * super->fragments_per_group;
    }
    int32_t gap = super->rotational_delay_ms * super->revolutions_per_second *
                  super->sectors_per_track / (1000 * super->sectors_per_fragment);
    return previous + ((gap + 2 * super->fragments_per_block - 1) & -super->fragments_per_block);
}

/* The cached block, grown to `bytes` with zeros; the disk is read only for its old size. */
static Buffer *get_grown(Inode *inode, Fragment address, uint32_t old_bytes, uint32_t bytes)
{
    for (;;) {
        Buffer *buffer = volume_read(inode->volume, address, old_bytes);
        if (buffer == NULL) {
            return NULL;
        }
        buffer_release(buffer);
        buffer = get_buffer(inode, address, bytes);
        if (buffer->valid) {
            memset((char *)buffer->data + old_bytes, 0, bytes - old_bytes);
            return buffer;
        }
        buffer_release(buffer);
    }
}

static int move_cached(const Inode *inode, Fragment from, Fragment to, uint32_t bytes)
{
    Buffer *buffer = volume_read(inode->volume, from, bytes);
    if (buffer == NULL) {
        return EIO;
    }
    buffer_move(buffer, fragment_sector(inode->volume->super, to));
    buffer_write_later(buffer);
    return 0;
}

/*
 * Lengthens the file's last block, which is a run of fragments, in place or by moving it. If the
 * disk may know the old place, the data and then the inode go there before it is freed.
 */
static int grow_tail(Inode *inode, uint32_t index, uint32_t old_bytes, uint32_t bytes)
{
    const Superblock *super = inode->volume->super;
    Fragment old = inode->disk.direct[index];
    Fragment new = old;
    int old_count = old_bytes >> super->fragment_shift;
    int count = bytes >> super->fragment_shift;
    if (!fragments_extend(inode, old, old_count, count)) {
        int failure = fragments_allocate(inode, ideal_place(inode, index), count, true, &new);
        if (failure != 0) {
            return failure;
        }
    }
    int error = new == old ? 0 : move_cached(inode, old, new, old_bytes);
    Buffer *buffer = error != 0 ? NULL : get_grown(inode, new, old_bytes, bytes);
    if (buffer == NULL) {
        int kept = new == old ? old_count : 0;
        fragments_free(inode, new + kept, count - kept);
        return EIO;
    }
    inode->disk.direct[index] = new;
    if (new != old && inode->recorded_size > index << super->block_shift) {
        error = buffer_write(buffer);
        error = error != 0 ? error : inode_update(inode, WRITE_NOW);
    } else {
        buffer_write_later(buffer);
    }
    if (new != old && error == 0) {
        fragments_free(inode, old, old_count);
    }
    return error;
}

/* Gives the last block the length that it must have in a file of this greater size. */
static int grow_to(Inode *inode, uint32_t size)
{
    const Superblock *super = inode->volume->super;
    uint32_t last = inode->disk.size >> super->block_shift;
    if (last >= DIRECT_BLOCKS || inode->disk.direct[last] == 0) {
        return 0;
    }
    uint32_t old_bytes = file_block_size(super, inode->disk.size, last);
    uint32_t bytes = file_block_size(super, size, last);
    if (old_bytes == 0 || old_bytes == bytes) {
        return 0;
    }
    if (inode->object != NULL) {
        mapped_file_place(inode, last, 0);
    }
    int error = grow_tail(inode, last, old_bytes, bytes);
    if (inode->object != NULL) {
        mapped_file_place(inode, last, fragment_sector(super, inode->disk.direct[last]));
    }
    if (error == 0) {
        inode->disk.size = MIN(size, (last + 1) << super->block_shift);
    }
    return error;
}

int inode_prepare_block(Inode *inode, uint32_t offset, uint32_t count, Buffer **result)
{
    const Superblock *super = inode->volume->super;
    uint32_t index = offset >> super->block_shift;
    uint32_t old_size = inode->disk.size;
    uint32_t size = MAX(old_size, offset + count);
    uint32_t bytes = file_block_size(super, size, index);

    Fragment address = 0;
    int error = grow_to(inode, size);
    error = error != 0 ? error : find_block(inode, index, &address);
    bool fresh = address == 0;
    if (error == 0 && fresh) {
        Slot slot;
        Fragment near = ideal_place(inode, index);
        error = walk(inode, index, &near, &slot, &address);
        if (error == 0) {
            error =
                fragments_allocate(inode, near, bytes >> super->fragment_shift, false, &address);
        }
        error = error != 0 ? error : access_slot(inode, &slot, &address, true);
    }
    if (error != 0) {
        return error;
    }

    inode->disk.size = size;
    if (!fresh) {
        munhash_sectors(inode->device, fragment_sector(super, address), bytes / SECTOR_SIZE);
    }
    if (!fresh && count < bytes) {
        *result = volume_read(inode->volume, address, bytes);
        return *result == NULL ? EIO : 0;
    }
    Buffer *buffer = get_buffer(inode, address, bytes);
    if (fresh && (count < bytes || offset < old_size)) {
        memset(buffer->data, 0, bytes);
        buffer->valid = true;
    }
    *result = buffer;
    return 0;
}

/* Copies up to BATCH addresses out of an indirect block. With `clear`, clears them on the disk. */
static int take_batch(Inode *inode, Fragment indirect, uint32_t first, bool clear, Fragment *batch)
{
    const Superblock *super = inode->volume->super;
    Buffer *buffer = volume_read(inode->volume, indirect, super->block_size);
    if (buffer == NULL) {
        return EIO;
    }
    Fragment *addresses = (Fragment *)buffer->data + first;
    uint32_t bytes = MIN(BATCH, super->addresses_per_block - first) * sizeof(Fragment);
    memset(batch, 0, BATCH * sizeof(Fragment));
    bool any = memcmp(addresses, batch, bytes) != 0;
    memcpy(batch, addresses, bytes);
    if (clear && any) {
        memset(addresses, 0, bytes);
        return buffer_write(buffer);
    }
    buffer_release(buffer);
    return 0;
}

static int free_tree(Inode *inode, Fragment address, int level);

static int free_entries(Inode *inode, Fragment indirect, int level, uint32_t first, bool clear)
{
    for (; first < (uint32_t)inode->volume->super->addresses_per_block; first += BATCH) {
        Fragment batch[BATCH];
        int error = take_batch(inode, indirect, first, clear, batch);
        for (int i = 0; error == 0 && i < BATCH; i++) {
            error = batch[i] == 0 ? 0 : free_tree(inode, batch[i], level - 1);
        }
        if (error != 0) {
            return error;
        }
    }
    return 0;
}

/*
 * Frees a whole block that the disk no longer points to, and all below it. It stops at the first
 * bad address, since those after it may well be other files'.
 */
static int free_tree(Inode *inode, Fragment address, int level)
{
    int error = level > 0 ? free_entries(inode, address, level, 0, false) : 0;
    return error != 0 ? error
                      : fragments_free(inode, address, inode->volume->super->fragments_per_block);
}

/* Frees all but the first `keep` data blocks, at least one, below an indirect block. */
static int prune(Inode *inode, Fragment indirect, int level, uint32_t keep)
{
    const Superblock *super = inode->volume->super;
    for (; level > 0 && indirect != 0; level--) {
        int shift = span_shift(super, level - 1);
        Slot last = {.indirect = indirect, .index = (keep - 1) >> shift};
        if (last.index >= (uint32_t)super->addresses_per_block) {
            break;
        }
        int error = free_entries(inode, indirect, level, last.index + 1, true);
        error = error != 0 ? error : access_slot(inode, &last, &indirect, false);
        if (error != 0) {
            return error;
        }
        keep -= last.index << shift;
    }
    return 0;
}

/* What follows the end of a file in its last block is always zero. */
static int clear_tail(Inode *inode)
{
    const Superblock *super = inode->volume->super;
    uint32_t within = inode->disk.size & ~super->block_mask;
    if (within == 0) {
        return 0;
    }
    Buffer *buffer;
    int error = inode_read_block(inode, inode->disk.size >> super->block_shift, &buffer);
    if (buffer != NULL) {
        memset((char *)buffer->data + within, 0, buffer->transfer.bytes - within);
        munhash_sectors(inode->device, buffer->transfer.sector,
                        buffer->transfer.bytes / SECTOR_SIZE);
        buffer_write_later(buffer);
    }
    return error;
}

/* Frees what the inode had as `old` and has no more. */
static void free_difference(Inode *inode, const DiskInode *old)
{
    const Superblock *super = inode->volume->super;
    for (uint32_t i = 0; i < DIRECT_BLOCKS; i++) {
        uint32_t had = old->direct[i] == 0 ? 0 : file_block_size(super, old->size, i);
        uint32_t has = inode->disk.direct[i] == 0 ? 0 : file_block_size(super, inode->disk.size, i);
        if (had > has) {
            fragments_free(inode, old->direct[i] + (has >> super->fragment_shift),
                           (had - has) >> super->fragment_shift);
        }
    }
    for (int i = 0; i < INDIRECT_LEVELS; i++) {
        if (old->indirect[i] != inode->disk.indirect[i]) {
            free_tree(inode, old->indirect[i], i + 1);
        }
    }
}

int inode_truncate(Inode *inode, uint32_t length)
{
    const Superblock *super = inode->volume->super;
    uint32_t keep = (length + super->block_size - 1) >> super->block_shift;
    uint32_t first[INDIRECT_LEVELS] = {DIRECT_BLOCKS, DIRECT_BLOCKS + super->addresses_per_block,
                                       UINT32_MAX};
    if (inode->object != NULL) {
        mapped_file_truncate(inode, length);
    }
    for (int i = 0; i < INDIRECT_LEVELS && keep > first[i]; i++) {
        int error = prune(inode, inode->disk.indirect[i], i + 1, keep - first[i]);
        if (error != 0) {
            return error;
        }
    }

    const DiskInode old = inode->disk;
    for (uint32_t i = keep; i < DIRECT_BLOCKS; i++) {
        inode->disk.direct[i] = 0;
    }
    for (int i = 0; i < INDIRECT_LEVELS; i++) {
        if (keep <= first[i]) {
            inode->disk.indirect[i] = 0;
        }
    }
    inode->disk.size = length;
    bool changed = memcmp(&old, &inode->disk, sizeof old) != 0;
    int error = changed ? inode_update(inode, WRITE_NOW) : 0;
    error = error != 0 ? error : clear_tail(inode);
    if (error == 0) {
        free_difference(inode, &old);
    }
    return error;
}
