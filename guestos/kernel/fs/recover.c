/*
 * Making a volume safe to write after a crash. Its maps may call free what a file has, which would
 * be given out twice, so all that the inodes have is marked as used. Space that is only lost, and
 * counts that are too high, do no harm and are left to fsck.
 */
#include <sys/stat.h>

#include "fs/volume.h"
#include "kern/systm.h"

/* A group's own counts reached the disk with its map. The copies of them may be older. */
static int recount(Volume *volume)
{
    volume->super->total = (Summary){0};
    for (int32_t index = 0; index < volume->super->groups; index++) {
        Buffer *buffer = group_read(volume, index);
        if (buffer == NULL) {
            return EIO;
        }
        CylinderGroup *group = buffer->data;
        Summary summary = group->summary;
        group->summary = (Summary){0};
        volume->summaries[index] = (Summary){0};
        group_count(volume, group, summary);
        buffer_release(buffer);
    }
    return 0;
}

static int claim_tree(Volume *volume, Fragment address, int level)
{
    const Superblock *super = volume->super;
    int error = fragments_claim(volume, address, super->fragments_per_block);
    for (int32_t i = 0; error == 0 && level > 0 && i < super->addresses_per_block; i++) {
        Buffer *buffer = volume_read(volume, address, super->block_size);
        if (buffer == NULL) {
            return EIO;
        }
        const Fragment *addresses = buffer->data;
        while (addresses[i] == 0 && i + 1 < super->addresses_per_block) {
            i++;
        }
        Fragment below = addresses[i];
        buffer_release(buffer);
        error = below == 0 ? 0 : claim_tree(volume, below, level - 1);
    }
    return error;
}

static int claim_file(Volume *volume, int32_t number, const DiskInode *file)
{
    const Superblock *super = volume->super;
    int error = inode_claim_number(volume, number, file->mode);
    if (S_ISCHR(file->mode) || S_ISBLK(file->mode)) {
        return error;
    }
    for (int i = 0; error == 0 && i < DIRECT_BLOCKS; i++) {
        int count = file_block_size(super, file->size, i) >> super->fragment_shift;
        error = file->direct[i] == 0 ? 0 : fragments_claim(volume, file->direct[i], count);
    }
    for (int i = 0; error == 0 && i < INDIRECT_LEVELS; i++) {
        error = file->indirect[i] == 0 ? 0 : claim_tree(volume, file->indirect[i], i + 1);
    }
    return error;
}

static int claim_files_of_block(Volume *volume, int32_t first_number)
{
    const Superblock *super = volume->super;
    int error = 0;
    for (int32_t i = 0; error == 0 && i < super->inodes_per_block; i++) {
        Buffer *buffer = volume_read(volume, inode_block(super, first_number), super->block_size);
        if (buffer == NULL) {
            return EIO;
        }
        const DiskInode *files = buffer->data;
        while (files[i].mode == 0 && i + 1 < super->inodes_per_block) {
            i++;
        }
        DiskInode file = files[i];
        buffer_release(buffer);
        error = file.mode == 0 ? 0 : claim_file(volume, first_number + i, &file);
    }
    return error;
}

int volume_recover(Volume *volume)
{
    const Superblock *super = volume->super;
    printf("%s: not synced when last used; updating the free maps\n", super->mounted_on);
    int error = recount(volume);
    for (int32_t number = 0; error == 0 && number < super->groups * super->inodes_per_group;
         number += super->inodes_per_block) {
        error = claim_files_of_block(volume, number);
    }
    return error;
}
