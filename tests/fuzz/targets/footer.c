/*
 * Opening a disk image: its footer, its compression, other programs' containers, and the choice of
 * its drive. The first byte says how the rest becomes a file. Writing must keep the footer, and
 * the digest that writes keep up to date must equal the one that is computed afresh.
 */
#include <endian.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

#include "emu/ffs/drive_choice.h"
#include "emu/ffs/layout.h"
#include "emu/media/disk.h"
#include "emu/media/image_file.h"
#include "emu/media/tape.h"
#include "mmu/bytes.h"
#include "tests/fuzz/scratch.h"
#include "tests/fuzz/target.h"

enum { REPAIR_CHECKSUM = 1, COMPRESS = 2, AS_SUPERBLOCK = 4, NAME_THE_TYPE = 8, BUS_SHIFT = 4 };
enum { CARRIED = 0xF8, CARRIED_HEADER_SIZE = 16 }; /* the first byte, and those above it */
enum { CHECKSUM_OFFSET = 508, NAME_OFFSET = 68, WRITE_SIZE = 700, LONGEST_FILE = 64 * 1024 };

static const char path[] = "input.dsk";

static void make_file(uint32_t flags, Bytes *input)
{
    const size_t start = flags & AS_SUPERBLOCK ? FFS_SUPERBLOCK_OFFSET : 0;
    const size_t size = start + input->left;
    uint8_t *bytes = calloc(size + 1, 1);
    REQUIRE(bytes != NULL);
    take_bytes(input, bytes + start, input->left);
    if ((flags & REPAIR_CHECKSUM) && size >= SECTOR_SIZE) {
        uint8_t *footer = bytes + size - SECTOR_SIZE;
        const uint32_t checksum = htobe32((uint32_t)crc32(0, footer, CHECKSUM_OFFSET));
        memcpy(footer + CHECKSUM_OFFSET, &checksum, sizeof checksum);
    }
    if (flags & COMPRESS) {
        gzFile packed = gzopen(path, "wb1");
        REQUIRE(packed != NULL && gzwrite(packed, bytes, (unsigned)size) == (int)size);
        REQUIRE(gzclose(packed) == Z_OK);
    } else {
        scratch_write(path, bytes, size);
    }
    free(bytes);
}

static void identify(Image *image, uint32_t flags)
{
    const DiskBus bus = (DiskBus)((flags >> BUS_SHIFT) % (DISK_BUS_MSCP + 1));
    const char *wanted = flags & NAME_THE_TYPE ? image_footer_drive(image) : NULL;
    DriveChoice choice;
    Error error = {{0}};
    if (explained(disk_choose_drive(image, bus, wanted, &choice, &error), &error)) {
        REQUIRE(drive_type_fits(choice.type, bus));
        REQUIRE(image_length(image) <= drive_type_bytes(choice.type));
    }
    explained(disk_check_floppy(image, &error), &error);
    explained(tape_check(image, &error), &error);
}

/* Writes across the end of a file that has a footer, closes it, and looks again. */
static void grow(Image *image, uint32_t overlap)
{
    static const uint8_t data[WRITE_SIZE] = {1, 2, 3, [WRITE_SIZE - 1] = 4};
    const uint64_t offset = image_length(image) - overlap % (image_length(image) + 1);
    char drive[FOOTER_NAME_SIZE + 1];
    memcpy(drive, image_footer_drive(image), sizeof drive);
    uint64_t digests[2];
    Error error;
    REQUIRE(image_file_digest(image, &digests[0], &error));
    REQUIRE(image_write(image, offset, data, sizeof data, &error));
    REQUIRE(image_file_digest(image, &digests[0], &error));
    image_close(image);

    uint8_t found[WRITE_SIZE];
    image = image_open(path, IMAGE_READ_ONLY, &error);
    REQUIRE(image != NULL && image_length(image) == offset + sizeof data);
    REQUIRE(image_footer_drive(image) != NULL && strcmp(image_footer_drive(image), drive) == 0);
    REQUIRE(image_read(image, offset, found, sizeof found, &error));
    REQUIRE(memcmp(found, data, sizeof data) == 0);
    REQUIRE(image_file_digest(image, &digests[1], &error) && digests[0] == digests[1]);
    image_close(image);
}

/* The rest is a disk as a snapshot carries it, which the lowest bit has compressed here. */
static void unpack(uint32_t flags, Bytes *input)
{
    uLongf size = compressBound(input->left);
    uint8_t *packed = malloc(CARRIED_HEADER_SIZE + size);
    REQUIRE(packed != NULL);
    take_bytes(input, packed, CARRIED_HEADER_SIZE);
    if (flags % 2 != 0) {
        REQUIRE(compress2(packed + CARRIED_HEADER_SIZE, &size, input->next, input->left, 0) ==
                Z_OK);
    } else {
        size = input->left;
        take_bytes(input, packed + CARRIED_HEADER_SIZE, size);
    }
    Error error = {{0}};
    Image *image = image_unpack(path, IMAGE_OVERLAY, packed, CARRIED_HEADER_SIZE + size, &error);
    uint64_t digest;
    REQUIRE(!explained(image != NULL, &error) || image_file_digest(image, &digest, &error));
    image_close(image);
    free(packed);
}

static void run(const uint8_t *bytes, size_t size)
{
    Bytes input = {bytes, size < LONGEST_FILE ? size : LONGEST_FILE};
    const uint32_t flags = take_number(&input, 1);
    if (flags >= CARRIED) {
        unpack(flags, &input);
        return;
    }
    make_file(flags, &input);
    Error error = {{0}};
    Image *image = image_open(path, IMAGE_WRITABLE, &error);
    if (!explained(image != NULL, &error)) {
        return;
    }
    identify(image, flags);
    if (image_mode(image) == IMAGE_WRITABLE && image_footer_drive(image) != NULL) {
        grow(image, flags);
    } else {
        image_close(image);
    }
}

static void make_seeds(Seeds *seeds)
{
    uint8_t seed[1 + 4 * SECTOR_SIZE] = {0};
    uint8_t *footer = seed + sizeof seed - SECTOR_SIZE;
    store_little(seed + 1 + SUPER_MAGIC, SIZE_LONG, FFS_MAGIC);
    memcpy(footer, "simh", sizeof "simh");
    for (uint32_t i = 0; i < DRIVE_TYPE_COUNT; i++) {
        const DriveType *type = &drive_types[i];
        seed[0] = (uint8_t)(i * 7);
        store_little(seed + 1 + offsetof(FfsSuperblock, tracks_per_cylinder), 4, type->heads);
        store_little(seed + 1 + offsetof(FfsSuperblock, sectors_per_track), 4, type->sectors);
        memcpy(footer + NAME_OFFSET, type->name, strlen(type->name));
        seeds->take(seeds, seed, sizeof seed);
    }
    make_file(COMPRESS | REPAIR_CHECKSUM, &(Bytes){seed + 1, sizeof seed - 1});
    seed_file(seeds, 0, path);
    /* A length of 4K, and one sector, whose number is 2. */
    const uint8_t carried[1 + CARRIED_HEADER_SIZE + SIZE_QUAD + SECTOR_SIZE] = {
        CARRIED + 1, [2] = 0x10, [1 + SIZE_QUAD] = 1, [1 + CARRIED_HEADER_SIZE] = 2};
    seeds->take(seeds, carried, sizeof carried);
}

const Target footer_target = {
    .name = "footer", .run = run, .make_seeds = make_seeds, .is_positional = true};
