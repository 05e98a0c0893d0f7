/* The mount table. */
#include "fs/volume.h"

#include <string.h>
#include <sys/stat.h>

#include "dev/device.h"
#include "fs/directory.h"
#include "fs/files.h"
#include "kern/user.h"
#include "mmap/mmap.h"
#include "vm/vm.h"

#define MAX_VOLUMES 8
#define MAX_GROUPS 168 /* with which a volume borrows at most 4 KB from the cache */
#define SUPERBLOCK_BYTES 2048

Inode *root_directory;

static Volume volumes[MAX_VOLUMES];
static Lock table_lock;

Buffer *volume_read(const Volume *volume, Fragment address, uint32_t bytes)
{
    return buffer_read(volume->device, fragment_sector(volume->super, address), bytes);
}

Buffer *group_read(const Volume *volume, int32_t group)
{
    const Superblock *super = volume->super;
    uint32_t bytes = (super->group_size + super->fragment_size - 1) & super->fragment_mask;
    Buffer *buffer = volume_read(volume, group_start(super, group) + super->group_offset, bytes);
    if (buffer == NULL) {
        return NULL;
    }
    const CylinderGroup *contents = buffer->data;
    if (contents->magic != GROUP_MAGIC || contents->index != group) {
        printf("%s: cylinder group %d is damaged; run fsck\n", super->mounted_on, group);
        buffer_release(buffer);
        return NULL;
    }
    return buffer;
}

static void add_summary(Summary *sum, const Summary *change)
{
    sum->directories += change->directories;
    sum->free_blocks += change->free_blocks;
    sum->free_inodes += change->free_inodes;
    sum->free_fragments += change->free_fragments;
}

void group_count(Volume *volume, CylinderGroup *group, Summary change)
{
    add_summary(&group->summary, &change);
    add_summary(&volume->summaries[group->index], &change);
    add_summary(&volume->super->total, &change);
    group->written_time = time.tv_sec;
    volume->dirty = true;
}

int volume_full(Volume *volume, const char *what)
{
    if (!volume->reported_full) {
        volume->reported_full = true;
        printf("%s: file system full: no %s left\n", volume->super->mounted_on, what);
    }
    return ENOSPC;
}

static bool within(int32_t value, int32_t least, int32_t most)
{
    return value >= least && value <= most;
}

/* Checks every figure that is used as a divisor, a shift or a bound. */
static bool is_sound(const Superblock *super, uint32_t sectors)
{
    if (super->magic != SUPERBLOCK_MAGIC || !within(super->block_shift, 12, 13) ||
        !within(super->fragment_shift, super->block_shift - 3, super->block_shift)) {
        return false;
    }
    int32_t block = 1 << super->block_shift;
    int32_t fragment = 1 << super->fragment_shift;
    bool sizes = super->block_size == block && super->block_mask == -block &&
                 super->fragment_size == fragment && super->fragment_mask == -fragment &&
                 super->fragments_per_block == block / fragment &&
                 super->sectors_per_fragment == fragment / SECTOR_SIZE &&
                 super->sectors_per_fragment_shift == super->fragment_shift - SECTOR_SHIFT &&
                 super->addresses_per_block == block / (int32_t)sizeof(Fragment) &&
                 super->inodes_per_block == block / (int32_t)sizeof(DiskInode);
    return sizes && within(super->groups, 1, MAX_GROUPS) &&
           within(super->inodes_per_group, 1, MAX_INODES_PER_GROUP) &&
           within(super->group_size, sizeof(CylinderGroup), block) &&
           within(super->fragments_per_group, 1,
                  (super->group_size - (int32_t)sizeof(CylinderGroup)) * 8) &&
           within(super->fragments, 1, sectors >> super->sectors_per_fragment_shift) &&
           super->fragments <= super->groups * super->fragments_per_group &&
           within(super->sectors_per_cylinder, 1, INT16_MAX) &&
           within(super->sectors_per_track, 1, super->sectors_per_cylinder) &&
           super->fragments_per_group * super->sectors_per_fragment <=
               MAX_CYLINDERS_PER_GROUP * super->sectors_per_cylinder;
}

/* Copies between memory and the start of what lies at a sector. */
static int exchange(Device device, uint32_t sector, void *memory, uint32_t bytes, bool write)
{
    Buffer *buffer = buffer_read(device, sector, (bytes + SECTOR_SIZE - 1) & -SECTOR_SIZE);
    if (buffer == NULL) {
        return EIO;
    }
    if (write) {
        memcpy(buffer->data, memory, bytes);
        buffer_write_later(buffer);
    } else {
        memcpy(memory, buffer->data, bytes);
        buffer_release(buffer);
    }
    return 0;
}

static int exchange_tables(Volume *volume, bool write)
{
    Superblock *super = volume->super;
    int error = exchange(volume->device, SUPERBLOCK_SECTOR, super, sizeof *super, write);
    if (error != 0) {
        return error;
    }
    return exchange(volume->device, fragment_sector(super, super->summary_address),
                    volume->summaries, super->groups * sizeof(Summary), write);
}

static void record_staleness(Volume *volume, bool stale)
{
    volume->super->maps_stale = stale;
    exchange(volume->device, SUPERBLOCK_SECTOR, volume->super, sizeof(Superblock), true);
    buffer_flush(volume->device, SUPERBLOCK_SECTOR, 1);
}

void volume_mark_stale(Volume *volume)
{
    lock_acquire(&volume->stale_lock);
    if (!volume->super->maps_stale) {
        record_staleness(volume, true);
    }
    lock_release(&volume->stale_lock);
}

static int load(Volume *volume, const char *name)
{
    Buffer *buffer = buffer_read(volume->device, SUPERBLOCK_SECTOR, SUPERBLOCK_BYTES);
    if (buffer == NULL) {
        return EIO;
    }
    const Superblock *super = buffer->data;
    int32_t groups = is_sound(super, device_sectors(volume->device)) ? super->groups : 0;
    buffer_release(buffer);
    if (groups == 0) {
        return EINVAL;
    }
    volume->memory = buffer_borrow(sizeof(Superblock) + groups * sizeof(Summary));
    volume->super = volume->memory->data;
    volume->summaries = (Summary *)(volume->super + 1);
    int error = exchange_tables(volume, false);
    strlcpy(volume->super->mounted_on, name, sizeof volume->super->mounted_on);
    if (error == 0 && volume->super->maps_stale && !volume->read_only) {
        error = volume_recover(volume);
    }
    error = error != 0 ? error : inode_get(volume, ROOT_INODE, &volume->root);
    return error == 0 && !S_ISDIR(volume->root->disk.mode) ? EINVAL : error;
}

static void unload(Volume *volume)
{
    if (volume->root != NULL) {
        volume->root->references--;
    }
    inode_forget(volume);
    directory_forget_names();
    buffer_forget(volume->device);
    munhash_sectors(volume->device, 0, device_sectors(volume->device));
    if (volume->memory != NULL) {
        buffer_release(volume->memory);
    }
    *volume = (Volume){0};
}

static Volume *find(Device device)
{
    for (Volume *volume = volumes; volume < volumes + MAX_VOLUMES; volume++) {
        if (volume->super != NULL && volume->device == device) {
            return volume;
        }
    }
    return NULL;
}

bool device_is_mounted(Device device)
{
    return find(device) != NULL;
}

static int mount_locked(Device device, Inode *covered, const char *name, bool read_only)
{
    if (find(device) != NULL || swap_device_in_use(device)) {
        return EBUSY;
    }
    if (!read_only && device_write_locked(device)) {
        return EROFS;
    }
    Volume *volume = volumes;
    while (volume->super != NULL) {
        if (++volume == volumes + MAX_VOLUMES) {
            return EMFILE;
        }
    }
    *volume = (Volume){.device = device, .read_only = read_only, .covered = covered};
    int error = load(volume, name);
    if (error != 0) {
        unload(volume);
        return error;
    }
    if (covered != NULL) {
        covered->mounted = volume;
    } else {
        root_directory = inode_hold(volume->root);
    }
    return 0;
}

int volume_mount(Device device, Inode *covered, const char *name, bool read_only)
{
    lock_acquire(&table_lock);
    int error = mount_locked(device, covered, name, read_only);
    lock_release(&table_lock);
    return error;
}

static void write_out(Volume *volume)
{
    inode_sync(volume);
    if (volume->dirty) {
        volume->dirty = false;
        volume->super->written_time = time.tv_sec;
        exchange_tables(volume, true);
    }
    buffer_sync(volume->device);
    lock_acquire(&volume->stale_lock);
    if (volume->super->maps_stale && !volume->dirty && !volume->read_only) {
        record_staleness(volume, false);
    }
    lock_release(&volume->stale_lock);
}

/* Once the covered directory is uncovered, nothing can take a new reference to the volume. */
static int unmount_locked(Volume *volume)
{
    if (volume == NULL) {
        return EINVAL;
    }
    Inode *covered = volume->covered;
    if (covered == NULL || inode_references(volume) > 1) {
        return EBUSY;
    }
    covered->mounted = NULL;
    write_out(volume);
    unload(volume);
    inode_release(covered);
    return 0;
}

int volume_unmount(Device device)
{
    lock_acquire(&table_lock);
    int error = unmount_locked(find(device));
    lock_release(&table_lock);
    return error;
}

void files_sync(void)
{
    mapped_files_sync();
    lock_acquire(&table_lock);
    for (Volume *volume = volumes; volume < volumes + MAX_VOLUMES; volume++) {
        if (volume->super != NULL) {
            write_out(volume);
        }
    }
    lock_release(&table_lock);
}

int32_t files_mount_root(Device device)
{
    if (device_sectors(device) == 0) {
        panic("no root: the boot device is not a Massbus disk");
    }
    bool read_only = device_write_locked(device);
    int unit = DEVICE_MINOR(device) / PARTITIONS;
    int letter = 'a' + DEVICE_MINOR(device) % PARTITIONS;
    if (volume_mount(device, NULL, "/", read_only) != 0) {
        panic("no root: hp%d%c holds no usable file system", unit, letter);
    }
    printf("root on hp%d%c%s\n", unit, letter, read_only ? ", read-only" : "");
    u.files.directory = inode_hold(root_directory);
    u.files.root = inode_hold(root_directory);
    u.files.umask = 022;
    return root_directory->volume->super->written_time;
}
