/*
 * A file system is listed, checked, copied out and, if the check allows, written to. The input is
 * the lines of the volume that are not zero: each is a 16-bit number and 16 bytes.
 */
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "emu/ffs/check.h"
#include "emu/ffs/inode.h"
#include "emu/ffs/listing.h"
#include "emu/ffs/path.h"
#include "emu/ffs/transfer.h"
#include "emu/ffs/tree.h"
#include "mmu/bytes.h"
#include "tests/ffs/tahoe.h"
#include "tests/fuzz/scratch.h"
#include "tests/fuzz/small_volume.h"
#include "tests/fuzz/target.h"

enum { LINE_SIZE = 16, LINE_COUNT = SMALL_VOLUME_BYTES / LINE_SIZE, LARGE_FILE = 110000 };

static const FfsAttributes plain = {.mode = 0755};

/* Nothing may appear beside the copy, where the seed's link "up" leads. */
static void copy_out(Ffs *fs)
{
    REQUIRE(mkdir("fence", 0777) == 0);
    explained(ffs_get(fs, &(OutputDoor){0}, "/", "fence/copy", stdout), &fs->error);
    scratch_remove("fence/copy");
    REQUIRE(rmdir("fence") == 0);
}

static void write_to(Ffs *fs)
{
    static const uint8_t data[3000] = "new";
    FfsInode inode;
    const bool written = ffs_make_file(fs, "/d/e/new/file", plain, data, sizeof data) &&
                         ffs_make_link(fs, "/link", "/d/e/new/file") &&
                         ffs_find_existing(fs, "/large", true, &inode) &&
                         ffs_type(&inode) == FFS_REGULAR &&
                         ffs_replace_contents(fs, &inode, data, sizeof data);
    if (written) {
        small_volume_commit(fs, UINT_MAX);
    }
}

static void run(const uint8_t *bytes, size_t size)
{
    const FfsDevice volume = small_volume_create();
    for (Bytes input = {bytes, size}; input.left != 0;) {
        const uint32_t line = take_number(&input, SIZE_WORD) % LINE_COUNT;
        take_bytes(&input, (uint8_t *)volume.context + line * LINE_SIZE, LINE_SIZE);
    }
    Ffs fs;
    FfsReport report;
    if (explained(ffs_open(&fs, &volume), &fs.error)) {
        explained(ffs_print_listing(&fs, "/", true, stdout), &fs.error);
        explained(ffs_print_listing(&fs, "/s/../d/up/loop/x", false, stdout), &fs.error);
        copy_out(&fs);
        if (ffs_check(&fs, stdout, &report) && report.dangers == 0) {
            write_to(&fs);
        }
    }
    ffs_close(&fs);
    free(volume.context);
}

static void seed_lines(Seeds *seeds, const uint8_t *volume)
{
    static const uint8_t zeros[LINE_SIZE];
    uint8_t *seed = malloc(LINE_COUNT * (SIZE_WORD + LINE_SIZE));
    REQUIRE(seed != NULL);
    size_t size = 0;
    for (uint32_t line = 0; line < LINE_COUNT; line++) {
        const uint8_t *bytes = volume + line * LINE_SIZE;
        if (memcmp(bytes, zeros, LINE_SIZE) != 0) {
            store_little(seed + size, SIZE_WORD, line);
            memcpy(seed + size + SIZE_WORD, bytes, LINE_SIZE);
            size += SIZE_WORD + LINE_SIZE;
        }
    }
    seeds->take(seeds, seed, size);
    free(seed);
}

static void make_seeds(Seeds *seeds)
{
    static const uint8_t data[LARGE_FILE] = {'a', [LARGE_FILE - 1] = 'z'};
    const FfsDevice volume = small_volume_create();
    Ffs fs;
    small_volume_format(&fs, &volume);
    REQUIRE(ffs_make_file(&fs, "/d/e/small", plain, data, 1500) &&
            ffs_make_file(&fs, "/large", plain, data, sizeof data) &&
            ffs_make_link(&fs, "/d/same", "/large") && ffs_make_symlink(&fs, "/s", plain, "d") &&
            ffs_make_symlink(&fs, "/d/up", plain, "../..") &&
            ffs_make_file(&fs, "/d/uq", plain, data, 1) &&
            ffs_make_directory(&fs, "/d/ur/s", plain) &&
            ffs_make_symlink(&fs, "/loop", plain, "loop") &&
            ffs_make_device(&fs, "/tty", plain, FFS_CHARACTER_DEVICE, 1));
    small_volume_commit(&fs, 0);
    /* The spare superblocks and the rotation tables are never read, and would only soak up
     * mutations. */
    for (uint32_t at = 2 * FFS_SUPERBLOCK_OFFSET; at < SMALL_VOLUME_BYTES;
         at += FFS_MAX_BLOCK_SIZE) {
        uint8_t *block = (uint8_t *)volume.context + at;
        if (load_little(block + SUPER_MAGIC, SIZE_LONG) == FFS_MAGIC) {
            memset(block, 0, FFS_SUPERBLOCK_SIZE);
        }
    }
    memset((uint8_t *)volume.context + FFS_SUPERBLOCK_OFFSET + SUPER_FIRST_BLOCK_AT_POSITION, 0,
           SUPER_MAGIC - SUPER_FIRST_BLOCK_AT_POSITION);
    seed_lines(seeds, volume.context);
    tahoe_convert(volume.context);
    seed_lines(seeds, volume.context);
    free(volume.context);
}

const Target filesystem_target = {
    .name = "filesystem", .run = run, .make_seeds = make_seeds, .is_positional = true};
