/* swapon DEVICE|LETTER...: adds swap space. A letter means that partition of the root's drive. */
#include <err.h>
#include <files.h>
#include <string.h>
#include <unistd.h>

#include "kernel/fs/layout.h"

#define PARTITIONS 8
#define SECTOR_SIZE 512

/* Swapping would destroy it. */
static bool holds_file_system(const char *path)
{
    static Superblock superblock;
    const int fd = open(path, O_RDONLY);
    const bool found = lseek(fd, SUPERBLOCK_SECTOR * SECTOR_SIZE, L_SET) >= 0 &&
                       read(fd, &superblock, sizeof superblock) == sizeof superblock &&
                       superblock.magic == SUPERBLOCK_MAGIC;
    close(fd);
    return found;
}

static const char *beside_root(char letter)
{
    struct stat root;
    stat("/", &root);
    const char *path = block_device_path(root.st_dev / PARTITIONS * PARTITIONS + letter - 'a');
    if (path == NULL) {
        errx(1, "/dev has no partition %c of the root's drive", letter);
    }
    return path;
}

static int add(const char *name)
{
    const bool is_letter = strlen(name) == 1 && *name >= 'a' && *name < 'a' + PARTITIONS;
    const char *path = is_letter ? beside_root(*name) : name;
    if (holds_file_system(path)) {
        errx(1, "%s holds a file system", path);
    }
    return swapon(path);
}

int main(int argc, char **argv)
{
    (void)argc;
    return for_each_path(argv + 1, "DEVICE|LETTER...", add);
}
