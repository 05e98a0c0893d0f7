/* The file system, on a disk in memory. */
#include <stdlib.h>
#include <string.h>

#include "emu/ffs/bits.h"
#include "emu/ffs/check.h"
#include "emu/ffs/directory.h"
#include "emu/ffs/format.h"
#include "emu/ffs/groups.h"
#include "emu/ffs/inode.h"
#include "emu/ffs/listing.h"
#include "emu/ffs/partitions.h"
#include "emu/ffs/path.h"
#include "emu/ffs/tree.h"
#include "emu/media/drive_type.h"
#include "tests/ffs/tahoe.h"
#include "tests/support/suite.h"

enum { SMALL_SECTORS = 15884, LARGE_SECTORS = 55936, BLOCK = 8192 };

static const FfsAttributes plain = {.mode = 0644};

typedef struct Disk {
    uint8_t *bytes;
    FfsDevice device;
    Ffs fs;
} Disk;

static bool read_sector(void *bytes, uint32_t sector, uint8_t *data, Error *error)
{
    (void)error;
    memcpy(data, (uint8_t *)bytes + (size_t)sector * FFS_SECTOR_SIZE, FFS_SECTOR_SIZE);
    return true;
}

static bool write_sector(void *bytes, uint32_t sector, const uint8_t *data, Error *error)
{
    (void)error;
    memcpy((uint8_t *)bytes + (size_t)sector * FFS_SECTOR_SIZE, data, FFS_SECTOR_SIZE);
    return true;
}

static void make_disk(Disk *disk, uint32_t sectors, FfsGeometry geometry)
{
    disk->bytes = calloc(sectors, FFS_SECTOR_SIZE);
    disk->device = (FfsDevice){disk->bytes, read_sector, write_sector, 0, sectors};
    ck_assert(ffs_format(&disk->fs, &disk->device, geometry));
}

static void make_rp06(Disk *disk, uint32_t sectors)
{
    make_disk(disk, sectors, (FfsGeometry){19, 22});
}

static void free_disk(Disk *disk)
{
    ffs_close(&disk->fs);
    free(disk->bytes);
}

/* Commits, opens the disk afresh, and checks it. */
static FfsReport reopen(Disk *disk)
{
    FfsReport report;
    ck_assert(ffs_commit(&disk->fs));
    ffs_close(&disk->fs);
    ck_assert_msg(ffs_open(&disk->fs, &disk->device), "%s", disk->fs.error.message);
    ck_assert(ffs_check(&disk->fs, NULL, &report));
    return report;
}

static FfsReport reopen_clean(Disk *disk)
{
    const FfsReport report = reopen(disk);
    ck_assert_uint_eq(report.dangers + report.blemishes, 0);
    ck_assert_uint_eq(report.used_fragments + report.free_fragments, disk->fs.super.data_fragments);
    return report;
}

static uint32_t next_random(uint32_t *seed)
{
    *seed = *seed * 1664525 + 1013904223;
    return *seed >> 8;
}

static uint8_t *pattern(size_t size, uint32_t seed)
{
    uint8_t *data = malloc(size + 1);
    for (size_t i = 0; i < size; i++) {
        data[i] = (uint8_t)next_random(&seed);
    }
    return data;
}

static FfsInode find(Disk *disk, const char *path)
{
    FfsInode inode;
    ck_assert_msg(ffs_find_existing(&disk->fs, path, true, &inode), "%s", disk->fs.error.message);
    return inode;
}

static void add_file(Disk *disk, const char *path, size_t size)
{
    uint8_t *data = pattern(size, (uint32_t)size);
    ck_assert_msg(ffs_make_file(&disk->fs, path, plain, data, size), "%s", disk->fs.error.message);
    free(data);
}

START_TEST(every_drive_gets_a_clean_root_partition)
{
    const DriveType *type = &drive_types[_i];
    Partition partition;
    for (const char *letter = "abcdefgh"; *letter != '\0'; letter++) {
        if (standard_partition(type, *letter, &partition)) {
            Partition allowed;
            ck_assert(driver_partition(type, *letter, &allowed));
            ck_assert_uint_eq(allowed.first_sector, partition.first_sector);
            ck_assert_uint_ge(allowed.sector_count, partition.sector_count);
            ck_assert_uint_le(allowed.first_sector + allowed.sector_count, type->capacity);
        }
    }
    ck_assert(standard_partition(type, 'a', &partition));
    Disk disk;
    make_disk(&disk, partition.sector_count, (FfsGeometry){type->heads, type->sectors});
    const FfsReport report = reopen_clean(&disk);
    ck_assert_uint_eq(report.files, 2);
    ck_assert_uint_eq(report.used_fragments, 9);
    free_disk(&disk);
}
END_TEST

/* Each size is at an edge: of a fragment, a block, the direct blocks, or the single indirect one.
 */
static const struct {
    uint32_t size;
    uint32_t fragments;
} sizes[] = {
    {0, 0},
    {1, 1},
    {1024, 1},
    {1025, 2},
    {BLOCK, 8},
    {BLOCK + 1, 9},
    {12 * BLOCK, 96},
    {12 * BLOCK + 1, 112},
    {2060 * BLOCK, 2061 * 8},
    {2060 * BLOCK + 1, 2064 * 8},
};

START_TEST(a_file_reads_back_and_gives_its_space_back)
{
    const uint32_t size = sizes[_i].size;
    Disk disk;
    make_rp06(&disk, LARGE_SECTORS);
    add_file(&disk, "/file", size);
    ck_assert_uint_eq(reopen_clean(&disk).used_fragments, 9 + sizes[_i].fragments);

    FfsInode inode = find(&disk, "/file");
    uint8_t *expected = pattern(size, size);
    uint8_t *actual = malloc(size + 1);
    ck_assert_uint_eq(inode.size, size);
    ck_assert(ffs_read(&disk.fs, &inode, 0, actual, size));
    ck_assert(memcmp(actual, expected, size) == 0);

    ck_assert(ffs_replace_contents(&disk.fs, &inode, (const uint8_t *)"x", 1));
    ck_assert_uint_eq(reopen_clean(&disk).used_fragments, 10);
    free(expected);
    free(actual);
    free_disk(&disk);
}
END_TEST

START_TEST(a_directory_grows_over_many_blocks)
{
    enum { COUNT = 300 };
    Disk disk;
    make_rp06(&disk, SMALL_SECTORS);
    char path[FFS_MAX_PATH];
    for (int i = 0; i < COUNT; i++) {
        snprintf(path, sizeof path, "/a/b/%0*d", i % FFS_MAX_NAME + 1, i);
        add_file(&disk, path, (size_t)i);
    }
    ck_assert_uint_eq(reopen_clean(&disk).files, 4 + COUNT);
    ck_assert_uint_gt(find(&disk, "/a/b").size, 4 * BLOCK);
    ck_assert_uint_eq(find(&disk, path).size, COUNT - 1);
    free_disk(&disk);
}
END_TEST

START_TEST(paths_lead_through_links)
{
    Disk disk;
    make_rp06(&disk, SMALL_SECTORS);
    Ffs *fs = &disk.fs;
    add_file(&disk, "/usr/lib/file", 10);
    ck_assert(ffs_make_symlink(fs, "/lib", plain, "usr/lib"));
    ck_assert(ffs_make_symlink(fs, "/usr/top", plain, "/"));
    ck_assert(ffs_make_symlink(fs, "/loop", plain, "loop"));
    ck_assert(ffs_make_link(fs, "/lib/twin", "/usr/lib/file"));
    reopen_clean(&disk);
    ck_assert_uint_eq(find(&disk, "usr//top/lib/../lib/twin").number,
                      find(&disk, "/lib/file").number);
    ck_assert_uint_eq(find(&disk, "/lib/file").links, 2);
    FfsInode inode;
    ck_assert(!ffs_find(fs, "/loop", true, &inode));
    ck_assert(!ffs_make_link(fs, "/again", "/usr"));
    ck_assert(!ffs_make_file(fs, "/lib/file/below", plain, NULL, 0));
    ck_assert(!ffs_make_file(fs, "/lib/file", plain, NULL, 0));
    free_disk(&disk);
}
END_TEST

static void fill(Disk *disk)
{
    make_rp06(disk, SMALL_SECTORS);
    add_file(disk, "/dir/small", 3000);
    add_file(disk, "/dir/large", 14 * BLOCK);
    ck_assert(ffs_make_symlink(&disk->fs, "/link", plain, "dir/small"));
    reopen_clean(disk);
}

/* The same changes give the same file system, whether it is converted before them or after. */
START_TEST(tahoes_format_is_read_and_written)
{
    Disk disks[2];
    for (size_t i = 0; i < 2; i++) {
        fill(&disks[i]);
        for (size_t step = 0; step < 2; step++) {
            if (step == i) {
                ffs_close(&disks[i].fs);
                tahoe_convert(disks[i].bytes);
                ck_assert(ffs_open(&disks[i].fs, &disks[i].device));
            } else {
                add_file(&disks[i], "/new/over two groups", 500 * BLOCK + 1);
            }
            reopen_clean(&disks[i]);
        }
        ck_assert(disks[i].fs.group_layout.is_tahoe);
    }
    ck_assert(memcmp(disks[0].bytes, disks[1].bytes, SMALL_SECTORS * FFS_SECTOR_SIZE) == 0);
    store_le32(disks[0].bytes + FFS_SUPERBLOCK_OFFSET + 1324, 2);
    ffs_close(&disks[0].fs);
    ck_assert(!ffs_open(&disks[0].fs, &disks[0].device));
    ck_assert_ptr_nonnull(strstr(disks[0].fs.error.message, "4.4BSD"));
    free_disk(&disks[0]);
    free_disk(&disks[1]);
}
END_TEST

static size_t sectors_read;

static bool count_and_read(void *bytes, uint32_t sector, uint8_t *data, Error *error)
{
    sectors_read++;
    return read_sector(bytes, sector, data, error);
}

START_TEST(a_large_directory_is_read_once_for_any_number_of_new_files)
{
    enum { COUNT = 3000 };
    Disk disk;
    make_rp06(&disk, LARGE_SECTORS);
    disk.device.read = count_and_read;
    for (int i = 0; i < 2 * COUNT; i++) {
        char path[32];
        if (i == COUNT) {
            reopen_clean(&disk);
            sectors_read = 0;
        }
        snprintf(path, sizeof path, "/folder/file%d", i);
        add_file(&disk, path, 0);
    }
    ck_assert_uint_lt(sectors_read, 20 * COUNT);
    ck_assert_uint_eq(reopen_clean(&disk).files, 3 + 2 * COUNT);
    free_disk(&disk);
}
END_TEST

START_TEST(the_check_tells_dangers_from_blemishes)
{
    Disk disk;
    fill(&disk);
    FfsInode inode = find(&disk, "/dir/small");
    const bool is_danger = _i < 4;
    switch (_i) {
    case 0: /* another file's block */
        inode.addresses[0] = find(&disk, "/dir/large").addresses[1];
        break;
    case 1: /* the inodes' own */
        inode.addresses[0] = disk.fs.super.inodes_offset;
        break;
    case 2:
        inode.mode = 0;
        break;
    case 3:
        ffs_release(&disk.fs, inode.addresses[0], 1);
        break;
    case 4:
        inode.links = 2;
        break;
    default:
        inode.sectors++;
    }
    ck_assert(ffs_write_inode(&disk.fs, &inode));
    const FfsReport report = reopen(&disk);
    ck_assert_uint_gt(is_danger ? report.dangers : report.blemishes, 0);
    ck_assert(is_danger || report.dangers == 0);
    free_disk(&disk);
}
END_TEST

/* A damaged disk is refused, or found faulty, or else stays sound when it is written to. */
static bool survives_use(Disk *disk, FILE *sink)
{
    Ffs fs;
    FfsReport report;
    bool refused = true;
    if (ffs_open(&fs, &disk->device) && ffs_check(&fs, sink, &report)) {
        ffs_print_listing(&fs, "/", true, sink);
        refused = report.dangers != 0;
    }
    if (!refused && ffs_make_file(&fs, "/dir/new", plain, disk->bytes, 20000)) {
        ck_assert(ffs_check(&fs, sink, &report));
        ck_assert_uint_eq(report.dangers, 0);
    }
    ffs_close(&fs);
    return refused;
}

START_TEST(random_damage_never_crashes)
{
    enum { ROUNDS = 600 };
    Disk disk;
    fill(&disk);
    const FfsSuperblock *super = &disk.fs.super;
    const struct {
        uint64_t offset;
        uint32_t size;
    } targets[] = {
        {FFS_SUPERBLOCK_OFFSET, sizeof *super},
        {ffs_offset(&disk.fs, super->group_block_offset) + GROUP_MAGIC - 8, 80},
        {ffs_offset(&disk.fs, super->inodes_offset) + 2 * FFS_INODE_SIZE, 6 * FFS_INODE_SIZE},
        {ffs_offset(&disk.fs, find(&disk, "/dir").addresses[0]), 64},
        {ffs_offset(&disk.fs, find(&disk, "/dir/large").addresses[FFS_DIRECT_BLOCKS]), 16},
    };
    FILE *sink = fopen("/dev/null", "w");
    uint32_t seed = 1;
    unsigned refusals = 0;
    for (unsigned round = 0; round < ROUNDS; round++) {
        const size_t target = round % (sizeof targets / sizeof *targets);
        uint8_t *byte =
            disk.bytes + targets[target].offset + next_random(&seed) % targets[target].size;
        const uint8_t original = *byte;
        *byte ^= (uint8_t)(1U << next_random(&seed) % 8);
        refusals += survives_use(&disk, sink);
        *byte = original;
    }
    ck_assert_uint_gt(refusals, ROUNDS / 3);
    fclose(sink);
    free_disk(&disk);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, every_drive_gets_a_clean_root_partition, 0, DRIVE_TYPE_COUNT);
    tcase_add_loop_test(tests, a_file_reads_back_and_gives_its_space_back, 0,
                        sizeof sizes / sizeof *sizes);
    tcase_add_test(tests, a_directory_grows_over_many_blocks);
    tcase_add_test(tests, tahoes_format_is_read_and_written);
    tcase_add_test(tests, a_large_directory_is_read_once_for_any_number_of_new_files);
    tcase_add_test(tests, paths_lead_through_links);
    tcase_add_loop_test(tests, the_check_tells_dangers_from_blemishes, 0, 6);
    tcase_add_test(tests, random_damage_never_crashes);
}
