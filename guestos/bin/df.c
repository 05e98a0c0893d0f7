/* df [PATH]...: shows how full the file system that holds each path is; by default, the root. */
#include <err.h>
#include <files.h>
#include <unistd.h>

#include "kernel/fs/layout.h"

#define SECTOR_SIZE 512

static int show(const char *path)
{
    static Superblock superblock;
    struct stat status;
    if (stat(path, &status) < 0) {
        return -1;
    }
    const char *device = block_device_path(status.st_dev);
    if (device == NULL) {
        errx(1, "%s: its device is not in /dev", path);
    }
    const int fd = open(device, O_RDONLY);
    if (fd < 0 || lseek(fd, SUPERBLOCK_SECTOR * SECTOR_SIZE, L_SET) < 0 ||
        read(fd, &superblock, sizeof superblock) != sizeof superblock) {
        err(1, "%s", device);
    }
    const int kilobytes = superblock.fragment_size / SECTOR_SIZE; /* of two fragments */
    const int unused = superblock.total.free_blocks * superblock.fragments_per_block +
                       superblock.total.free_fragments;
    printf("%-10s %7d %7d %7d %12d  %s\n", device, superblock.data_fragments * kilobytes / 2,
           (superblock.data_fragments - unused) * kilobytes / 2, unused * kilobytes / 2,
           superblock.total.free_inodes, path);
    return close(fd);
}

int main(int argc, char **argv)
{
    sync(); /* the totals are read from the disk */
    puts("device          KB    used    free  free inodes");
    return for_each_path(argc > 1 ? argv + 1 : (char *[]){(char *)"/", NULL}, "[PATH]...", show);
}
