/* The allocation of inodes: a file goes beside its directory, a directory where there is room. */
#include <sys/stat.h>

#include "fs/volume.h"
#include "kern/systm.h"

/* Of the groups with at least the mean number of free inodes, that with the fewest directories. */
static int32_t group_for_directory(const Volume *volume)
{
    const Superblock *super = volume->super;
    int32_t mean = super->total.free_inodes / super->groups;
    int32_t best = 0;
    int32_t fewest = INT32_MAX;
    for (int32_t index = 0; index < super->groups; index++) {
        const Summary *summary = &volume->summaries[index];
        if (summary->free_inodes >= mean && summary->directories < fewest) {
            best = index;
            fewest = summary->directories;
        }
    }
    return best;
}

static bool is_used(const CylinderGroup *group, int32_t bit)
{
    return (group->inodes_used[bit >> 3] & 1 << (bit & 7)) != 0;
}

/* Returns whether that was a change. */
static bool mark(Volume *volume, CylinderGroup *group, int32_t bit, int mode, bool used)
{
    if (is_used(group, bit) == used) {
        return false;
    }
    int sign = used ? 1 : -1;
    group->inodes_used[bit >> 3] ^= 1 << (bit & 7);
    group_count(volume, group,
                (Summary){.free_inodes = -sign, .directories = S_ISDIR(mode) ? sign : 0});
    return true;
}

/* Marks the group's lowest free inode as used and returns its number, or 0. */
static int32_t take_number(Volume *volume, int32_t index, int mode)
{
    Buffer *buffer = group_read(volume, index);
    if (buffer == NULL) {
        return 0;
    }
    CylinderGroup *group = buffer->data;
    int32_t count = volume->super->inodes_per_group;
    int32_t bit = 0;
    while (bit < count && group->inodes_used[bit >> 3] == 0xFF) {
        bit += 8;
    }
    while (bit < count && is_used(group, bit)) {
        bit++;
    }
    if (bit >= count) {
        buffer_release(buffer);
        return 0;
    }
    mark(volume, group, bit, mode, true);
    buffer_write_later(buffer);
    volume_mark_stale(volume);
    return index * count + bit;
}

static int mark_number(Volume *volume, int32_t number, int mode, bool used)
{
    Buffer *buffer = group_read(volume, number / volume->super->inodes_per_group);
    if (buffer == NULL) {
        return EIO;
    }
    bool changed = mark(volume, buffer->data, number % volume->super->inodes_per_group, mode, used);
    (changed ? buffer_write_later : buffer_release)(buffer);
    return 0;
}

int inode_claim_number(Volume *volume, int32_t number, int mode)
{
    return mark_number(volume, number, mode, true);
}

void inode_free_number(Volume *volume, int32_t number, int mode)
{
    mark_number(volume, number, mode, false);
    volume->reported_full = false;
}

int inode_allocate(const Inode *parent, int mode, Inode **result)
{
    Volume *volume = parent->volume;
    const Superblock *super = volume->super;
    int32_t first =
        S_ISDIR(mode) ? group_for_directory(volume) : parent->number / super->inodes_per_group;
    for (int32_t tried = 0; tried < super->groups;) {
        int32_t index = (first + tried) % super->groups;
        int32_t number =
            volume->summaries[index].free_inodes > 0 ? take_number(volume, index, mode) : 0;
        if (number < ROOT_INODE) {
            tried++;
            continue;
        }
        Inode *inode;
        int error = inode_get(volume, number, &inode);
        if (error != 0) {
            inode_free_number(volume, number, mode);
            return error;
        }
        if (inode->disk.mode == 0) {
            inode->disk = (DiskInode){.mode = mode};
            *result = inode;
            return 0;
        }
        printf("%s: inode %d was marked free but is in use; run fsck\n", super->mounted_on, number);
        inode_release(inode);
    }
    return volume_full(volume, "inodes");
}
