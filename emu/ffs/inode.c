#include "emu/ffs/inode.h"

#include <string.h>

#include "emu/ffs/bits.h"
#include "emu/ffs/groups.h"

enum { ADDRESS_COUNT = FFS_DIRECT_BLOCKS + FFS_INDIRECT_LEVELS };

static uint64_t inode_offset(const Ffs *fs, uint32_t number)
{
    const FfsSuperblock *super = &fs->super;
    const uint32_t table =
        ffs_group_start(super, number / super->inodes_per_group) + super->inodes_offset;
    return ffs_offset(fs, table) + number % super->inodes_per_group * FFS_INODE_SIZE;
}

bool ffs_read_inode(Ffs *fs, uint32_t number, FfsInode *inode)
{
    uint8_t bytes[FFS_INODE_SIZE];
    *inode = (FfsInode){.number = number};
    if (number < FFS_ROOT_INODE || number >= ffs_inode_count(fs)) {
        return fail(&fs->error, "damaged: there is no inode %u; run fsck in the guest", number);
    }
    if (!ffs_fetch(fs, inode_offset(fs, number), bytes, sizeof bytes)) {
        return false;
    }
    inode->mode = load_le16(bytes + INODE_MODE);
    inode->links = load_le16(bytes + INODE_LINKS);
    inode->owner = load_le16(bytes + INODE_OWNER);
    inode->group = load_le16(bytes + INODE_GROUP);
    inode->size = load_le32(bytes + INODE_SIZE);
    inode->accessed = load_le32(bytes + INODE_ACCESSED);
    inode->modified = load_le32(bytes + INODE_MODIFIED);
    inode->changed = load_le32(bytes + INODE_CHANGED);
    inode->sectors = load_le32(bytes + INODE_SECTORS);
    for (size_t i = 0; i < ADDRESS_COUNT; i++) {
        inode->addresses[i] = load_le32(bytes + INODE_ADDRESSES + 4 * i);
    }
    return inode->size <= FFS_MAX_FILE_SIZE ||
           fail(&fs->error, "damaged: inode %u has a negative size; run fsck in the guest", number);
}

bool ffs_write_inode(Ffs *fs, const FfsInode *inode)
{
    uint8_t bytes[FFS_INODE_SIZE];
    if (!ffs_fetch(fs, inode_offset(fs, inode->number), bytes, sizeof bytes)) {
        return false;
    }
    if (load_le16(bytes + INODE_MODE) == 0) {
        memset(bytes, 0, sizeof bytes);
    }
    store_le16(bytes + INODE_MODE, inode->mode);
    store_le16(bytes + INODE_LINKS, inode->links);
    store_le16(bytes + INODE_OWNER, inode->owner);
    store_le16(bytes + INODE_GROUP, inode->group);
    store_le32(bytes + INODE_SIZE, inode->size);
    store_le32(bytes + INODE_ACCESSED, inode->accessed);
    store_le32(bytes + INODE_MODIFIED, inode->modified);
    store_le32(bytes + INODE_CHANGED, inode->changed);
    store_le32(bytes + INODE_SECTORS, inode->sectors);
    for (size_t i = 0; i < ADDRESS_COUNT; i++) {
        store_le32(bytes + INODE_ADDRESSES + 4 * i, inode->addresses[i]);
    }
    return ffs_stage(fs, inode_offset(fs, inode->number), bytes, sizeof bytes);
}

/* The fragments that block `index` of a file takes: only the last direct block may be short. */
static uint32_t fragments_of_block(const Ffs *fs, uint32_t file_size, uint64_t index)
{
    const uint64_t start = index * fs->super.block_size;
    if (index >= FFS_DIRECT_BLOCKS || start >= file_size ||
        start + fs->super.block_size <= file_size) {
        return fs->super.fragments_per_block;
    }
    return divide_up(file_size - (uint32_t)start, fs->super.fragment_size);
}

/* How many indirect blocks lie between an inode's address slot and the data. */
static unsigned depth_of_slot(unsigned slot)
{
    return slot < FFS_DIRECT_BLOCKS ? 0 : slot - FFS_DIRECT_BLOCKS + 1;
}

/* How many of a file's blocks an address of that depth leads to. */
static uint64_t reach(const Ffs *fs, unsigned depth)
{
    return depth == 0 ? 1 : fs->super.addresses_per_block * reach(fs, depth - 1);
}

bool ffs_extent_is_valid(const Ffs *fs, const FfsExtent *extent)
{
    const uint32_t per_block = fs->super.fragments_per_block;
    return extent->address % per_block + extent->fragments <= per_block &&
           ffs_is_data(&fs->super, extent->address) &&
           ffs_is_data(&fs->super, extent->address + extent->fragments - 1);
}

/* Finds the address of a file's block `index`, which is 0 for a hole. */
static bool find_block(Ffs *fs, const FfsInode *inode, uint64_t index, uint32_t *address)
{
    const uint32_t fragments = fragments_of_block(fs, inode->size, index);
    unsigned slot = 0;
    while (index >= reach(fs, depth_of_slot(slot))) {
        index -= reach(fs, depth_of_slot(slot++));
    }
    *address = inode->addresses[slot];
    for (unsigned depth = depth_of_slot(slot); *address != 0; depth--) {
        if (!ffs_extent_is_valid(fs, &(FfsExtent){.address = *address, .fragments = fragments})) {
            return fail(&fs->error, "damaged: inode %u has the bad block %u; run fsck in the guest",
                        inode->number, *address);
        }
        if (depth == 0) {
            break;
        }
        uint8_t bytes[4];
        if (!ffs_fetch(fs, ffs_offset(fs, *address) + index / reach(fs, depth - 1) * 4, bytes, 4)) {
            return false;
        }
        *address = load_le32(bytes);
        index %= reach(fs, depth - 1);
    }
    return true;
}

bool ffs_read(Ffs *fs, const FfsInode *inode, uint32_t offset, void *data, uint32_t size)
{
    const uint32_t block_size = fs->super.block_size;
    memset(data, 0, size);
    for (uint32_t done = 0; done < size;) {
        const uint32_t skip = (offset + done) % block_size;
        const uint32_t count = smaller(size - done, block_size - skip);
        uint32_t address;
        if (!find_block(fs, inode, (offset + done) / block_size, &address) ||
            (address != 0 &&
             !ffs_fetch(fs, ffs_offset(fs, address) + skip, (uint8_t *)data + done, count))) {
            return false;
        }
        done += count;
    }
    return true;
}

bool ffs_read_link(Ffs *fs, const FfsInode *inode, char target[FFS_MAX_PATH])
{
    target[0] = '\0';
    if (inode->size >= FFS_MAX_PATH) {
        return fail(&fs->error, "damaged: the symbolic link in inode %u is too long",
                    inode->number);
    }
    target[inode->size] = '\0';
    return ffs_read(fs, inode, 0, target, inode->size);
}

typedef struct ExtentWalk {
    Ffs *fs;
    uint32_t file_size;
    FfsExtentVisitor *visit;
    void *context;
} ExtentWalk;

static bool walk_address(const ExtentWalk *walk, uint32_t address, unsigned depth, uint64_t first)
{
    Ffs *fs = walk->fs;
    const FfsExtent extent = {address, fragments_of_block(fs, walk->file_size, first), first,
                              depth != 0};
    if (address == 0 || !walk->visit(walk->context, &extent) || depth == 0) {
        return true;
    }
    uint8_t block[FFS_MAX_BLOCK_SIZE];
    if (!ffs_fetch(fs, ffs_offset(fs, address), block, fs->super.block_size)) {
        return false;
    }
    for (uint32_t i = 0; i < fs->super.addresses_per_block; i++) {
        if (!walk_address(walk, load_le32(block + 4 * i), depth - 1,
                          first + i * reach(fs, depth - 1))) {
            return false;
        }
    }
    return true;
}

bool ffs_visit_extents(Ffs *fs, const FfsInode *inode, FfsExtentVisitor *visit, void *context)
{
    const ExtentWalk walk = {fs, inode->size, visit, context};
    uint64_t first = 0;
    for (unsigned slot = 0; slot < ADDRESS_COUNT; slot++) {
        if (!walk_address(&walk, inode->addresses[slot], depth_of_slot(slot), first)) {
            return false;
        }
        first += reach(fs, depth_of_slot(slot));
    }
    return true;
}

static bool release_extent(void *context, const FfsExtent *extent)
{
    const bool valid = ffs_extent_is_valid(context, extent);
    if (valid) {
        ffs_release(context, extent->address, extent->fragments);
    }
    return valid;
}

typedef struct ContentsWriter {
    Ffs *fs;
    FfsInode *inode;
    const uint8_t *data;
    uint32_t written;
    uint32_t preferred;
} ContentsWriter;

/* The fragments from one block of a file to the next. The gap that follows a block passes under the
 * heads while the kernel prepares its next request, which would otherwise cost a revolution. */
static uint32_t stride(const FfsSuperblock *super)
{
    const uint32_t gap = super->rotational_delay_ms * super->revolutions_per_second *
                         super->sectors_per_track / (1000 * super->sectors_per_fragment);
    return super->fragments_per_block + round_up(gap, super->fragments_per_block);
}

/* Writes as much of the data as one address of that depth leads to. */
static bool write_address(ContentsWriter *writer, unsigned depth, uint32_t *address)
{
    Ffs *fs = writer->fs;
    const FfsSuperblock *super = &fs->super;
    const uint32_t size = writer->inode->size;
    const uint32_t fragments = fragments_of_block(fs, size, writer->written / super->block_size);
    const bool whole = fragments == super->fragments_per_block;
    const uint32_t home =
        writer->inode->number / super->inodes_per_group * super->fragments_per_group;
    if (!ffs_allocate(fs, whole ? writer->preferred : home, fragments, address)) {
        return false;
    }
    writer->preferred = *address + stride(super);
    writer->inode->sectors += fragments * super->sectors_per_fragment;

    uint8_t block[FFS_MAX_BLOCK_SIZE] = {0};
    if (depth == 0) {
        const uint32_t count = smaller(size - writer->written, super->block_size);
        memcpy(block, writer->data + writer->written, count);
        writer->written += count;
    }
    for (uint32_t i = 0; depth != 0 && i < super->addresses_per_block && writer->written < size;
         i++) {
        uint32_t child;
        if (!write_address(writer, depth - 1, &child)) {
            return false;
        }
        store_le32(block + 4 * i, child);
    }
    return ffs_stage(fs, ffs_offset(fs, *address), block, fragments * super->fragment_size);
}

bool ffs_replace_contents(Ffs *fs, FfsInode *inode, const uint8_t *data, size_t size)
{
    if (size > FFS_MAX_FILE_SIZE) {
        return fail(&fs->error, "a file must be smaller than 2 GB");
    }
    if (!ffs_load_groups(fs) || !ffs_visit_extents(fs, inode, release_extent, fs)) {
        return false;
    }
    ContentsWriter writer = {
        .fs = fs, .inode = inode, .data = data, .preferred = inode->addresses[0]};
    memset(inode->addresses, 0, sizeof inode->addresses);
    inode->size = (uint32_t)size;
    inode->sectors = 0;
    inode->modified = fs->super.time;
    inode->changed = fs->super.time;
    for (unsigned slot = 0; writer.written < size; slot++) {
        if (!write_address(&writer, depth_of_slot(slot), &inode->addresses[slot])) {
            return false;
        }
    }
    return ffs_write_inode(fs, inode);
}
