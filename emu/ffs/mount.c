#include "emu/ffs/mount.h"

#include <errno.h>
#include <stdlib.h>

#include "emu/ffs/bits.h"
#include "emu/ffs/format.h"
#include "emu/ffs/inode.h"
#include "emu/ffs/label.h"
#include "emu/ffs/path.h"
#include "emu/host/file.h"
#include "emu/media/image_file.h"

enum { EXTRACT_LIMIT = 64 * 1024 * 1024 };

static bool read_sector(void *image, uint32_t sector, uint8_t *data, Error *error)
{
    return image_read(image, (uint64_t)sector * SECTOR_SIZE, data, SECTOR_SIZE, error);
}

static bool write_sector(void *image, uint32_t sector, const uint8_t *data, Error *error)
{
    return image_write(image, (uint64_t)sector * SECTOR_SIZE, data, SECTOR_SIZE, error);
}

static bool no_partition(Ffs *fs, const DriveType *type, char letter)
{
    return fail(&fs->error,
                "4.3BSD has no partition %c on an %s; choose another --partition or --type", letter,
                type->name);
}

static bool find_partition(Ffs *fs, const Image *image, const DriveType *type, char letter,
                           Partition *partition)
{
    DiskLabel label;
    *fs = (Ffs){0};
    *partition = (Partition){0, type->capacity};
    if (!label_read(image, &label) || letter < 'a' || letter >= 'a' + PARTITIONS_PER_DISK) {
        return letter == 'a' || driver_partition(type, letter, partition) ||
               no_partition(fs, type, letter);
    }
    const Partition given = label.partitions[letter - 'a'];
    if (letter == 'a' && given.first_sector == 0) {
        return true;
    }
    if (given.sector_count == 0 || given.first_sector >= type->capacity) {
        return fail(
            &fs->error,
            "its label has no partition %c within an %s; choose another --partition or --type",
            letter, type->name);
    }
    *partition = (Partition){given.first_sector,
                             smaller(given.sector_count, type->capacity - given.first_sector)};
    return true;
}

bool ffs_mount(Ffs *fs, Image *image, const DriveType *type, char letter)
{
    Partition partition;
    return find_partition(fs, image, type, letter, &partition) &&
           ffs_open(fs, &(FfsDevice){image, read_sector, write_sector, partition.first_sector,
                                     partition.sector_count});
}

static bool read_zeros(void *descriptor, uint32_t sector, uint8_t *data, Error *error)
{
    (void)descriptor;
    (void)sector;
    (void)error;
    memset(data, 0, SECTOR_SIZE);
    return true;
}

static bool write_new_sector(void *descriptor, uint32_t sector, const uint8_t *data, Error *error)
{
    return host_file_write_at(*(int *)descriptor, (uint64_t)sector * SECTOR_SIZE, data,
                              SECTOR_SIZE) ||
           fail(error, "cannot write: %s; %s and try again", strerror(errno),
                image_write_cure(errno));
}

/* NOLINTNEXTLINE(readability-non-const-parameter): the context of a device is not const. */
bool ffs_mount_new(Ffs *fs, int *descriptor, const DriveType *type, char letter)
{
    Partition partition;
    *fs = (Ffs){0};
    if (!standard_partition(type, letter, &partition)) {
        return no_partition(fs, type, letter);
    }
    const FfsDevice device = {descriptor, read_zeros, write_new_sector, partition.first_sector,
                              partition.sector_count};
    return ffs_format(fs, &device, (FfsGeometry){type->heads, type->sectors});
}

uint8_t *ffs_extract(const Image *image, const DriveType *type, char letter, const char *path,
                     uint32_t number, size_t *size)
{
    Ffs fs;
    FfsInode inode;
    uint8_t *contents = NULL;
    /* Nothing is committed, so the image is only read. */
    if (ffs_mount(&fs, (Image *)image, type, letter) &&
        (path != NULL ? ffs_find(&fs, path, true, &inode) : ffs_read_inode(&fs, number, &inode)) &&
        ffs_type(&inode) == FFS_REGULAR && inode.size <= EXTRACT_LIMIT) {
        *size = inode.size;
        contents = malloc(inode.size + 1);
    }
    if (contents != NULL && !ffs_read(&fs, &inode, 0, contents, inode.size)) {
        free(contents);
        contents = NULL;
    }
    ffs_close(&fs);
    return contents;
}
