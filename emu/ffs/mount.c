#include "emu/ffs/mount.h"

#include <stdlib.h>

#include "emu/ffs/partitions.h"

enum { EXTRACT_LIMIT = 64 * 1024 * 1024 };

static bool read_sector(void *image, uint32_t sector, uint8_t *data, Error *error)
{
    return image_read(image, (uint64_t)sector * SECTOR_SIZE, data, SECTOR_SIZE, error);
}

static bool write_sector(void *image, uint32_t sector, const uint8_t *data, Error *error)
{
    return image_write(image, (uint64_t)sector * SECTOR_SIZE, data, SECTOR_SIZE, error);
}

static bool find_partition(Ffs *fs, Image *image, const DriveType *type, char letter,
                           FfsDevice *device)
{
    Partition partition = {0};
    const bool found = standard_partition(type, letter, &partition);
    *fs = (Ffs){0};
    *device = (FfsDevice){image, read_sector, write_sector, partition.first_sector,
                          partition.sector_count};
    return found ||
           fail(&fs->error,
                "4.3BSD has no partition %c on an %s; choose another --partition or --type", letter,
                type->name);
}

bool ffs_mount(Ffs *fs, Image *image, const DriveType *type, char letter)
{
    FfsDevice device = {image, read_sector, write_sector, 0, type->capacity};
    return (letter == 'a' || find_partition(fs, image, type, letter, &device)) &&
           ffs_open(fs, &device);
}

bool ffs_mount_new(Ffs *fs, Image *image, const DriveType *type, char letter)
{
    FfsDevice device;
    return find_partition(fs, image, type, letter, &device) &&
           ffs_format(fs, &device, (FfsGeometry){type->heads, type->sectors});
}

uint8_t *ffs_extract(Image *image, const DriveType *type, char letter, const char *path,
                     uint32_t number, size_t *size)
{
    Ffs fs;
    FfsInode inode;
    uint8_t *contents = NULL;
    if (ffs_mount(&fs, image, type, letter) &&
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
