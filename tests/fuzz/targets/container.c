/*
 * What can stand around a disk's data: compression, the undo log of an interrupted change, and a
 * label. The first byte chooses one, and the checksums of the last two are repaired.
 */
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

#include "emu/ffs/drive_choice.h"
#include "emu/ffs/mount.h"
#include "emu/host/file.h"
#include "emu/host/path.h"
#include "emu/media/sector.h"
#include "tests/ffs/tahoe.h"
#include "tests/fuzz/scratch.h"
#include "tests/fuzz/target.h"
#include "tests/image/packer.h"

enum { COMPRESSED, UNDO_LOG, LABEL, KIND_COUNT };
enum { UNPACKED_LIMIT = 256 * 1024, ENTRY_SIZE = 528, MOST_ENTRIES = 4, DATA_SIZE = 2048 };

static const char path[] = "input.dsk";

static void unpack(const Bytes *input)
{
    scratch_write(path, input->next, input->left);
    scratch_write("unpacked", "", 0);
    Unpacking job = {.path = path,
                     .packed = host_file_open(path, OPEN_READ),
                     .unpacked = host_file_open("unpacked", OPEN_WRITE),
                     .limit = UNPACKED_LIMIT};
    job.compression = compression_of(job.packed);
    Error error = {{0}};
    FileInfo info;
    if (job.compression != COMPRESSION_NONE &&
        explained(compression_unpack(&job, &error), &error)) {
        REQUIRE(host_file_info(job.unpacked, &info) && info.size == job.length);
        REQUIRE(job.length <= UNPACKED_LIMIT && job.ignored <= input->left);
    }
    host_file_close(job.packed);
    host_file_close(job.unpacked);
}

static void seal(uint8_t *bytes, uint32_t size)
{
    store_little(bytes + size - SIZE_LONG, SIZE_LONG, (uint32_t)crc32(0, bytes, size - SIZE_LONG));
}

/* Whether the file could be opened. */
static bool digest_of(ImageMode mode, uint64_t *digest)
{
    Error error = {{0}};
    Image *image = image_open(path, mode, &error);
    const bool opened = explained(image != NULL, &error);
    REQUIRE(!opened || image_file_digest(image, digest, &error));
    image_close(image);
    return opened;
}

/* A reader sees what a writer restores, and leaves the file alone. */
static void roll_back(Bytes *input)
{
    uint8_t file[DATA_SIZE + (MOST_ENTRIES + 2) * SECTOR_SIZE] = {0};
    const uint32_t count = take_number(input, 1) % (MOST_ENTRIES + 1);
    const uint32_t unsealed = take_number(input, 1);
    const size_t size = DATA_SIZE + ((size_t)sectors_spanned(count * ENTRY_SIZE) + 1) * SECTOR_SIZE;
    uint8_t *trailer = file + size - SECTOR_SIZE;
    memcpy(trailer, "starvax undo log", sizeof "starvax undo log");
    take_bytes(input, trailer + 16, 4 * SIZE_QUAD);
    seal(trailer, SECTOR_SIZE);
    for (uint32_t i = 0; i < count; i++) {
        uint8_t *entry = file + DATA_SIZE + i * ENTRY_SIZE;
        take_bytes(input, entry, 2 * SIZE_QUAD);
        if (take_number(input, 1) % 2 != 0) {
            store_little(entry + 520, SIZE_LONG, (uint32_t)crc32(0, file, SECTOR_SIZE));
        }
        seal(entry, i == unsealed ? SECTOR_SIZE : ENTRY_SIZE);
    }
    scratch_write(path, file, size);
    uint64_t read = 0;
    uint64_t restored = 0;
    FileInfo info;
    const bool opened = digest_of(IMAGE_READ_ONLY, &read);
    REQUIRE(host_path_info(path, &info) && info.size == size);
    REQUIRE(digest_of(IMAGE_WRITABLE, &restored) == opened && read == restored);
    REQUIRE(host_path_info(path, &info) && info.size <= size);
}

static void mount_by_label(Bytes *input)
{
    const char letter = (char)('a' + take_number(input, 1) % 8);
    uint8_t sector[SECTOR_SIZE] = {0};
    take_bytes(input, sector + 64, SECTOR_SIZE - 64);
    tahoe_seal_label(sector);
    scratch_write(path, sector, sizeof sector);
    Error error = {{0}};
    DriveChoice choice;
    Image *image = image_open(path, IMAGE_READ_ONLY, &error);
    REQUIRE(image != NULL);
    if (explained(disk_choose_drive(image, DISK_BUS_ANY, NULL, &choice, &error), &error)) {
        Ffs fs;
        explained(ffs_mount(&fs, image, choice.type, letter), &fs.error);
        REQUIRE((uint64_t)fs.device.first_sector + fs.device.sector_count <= choice.type->capacity);
        ffs_close(&fs);
    }
    image_close(image);
}

static void run(const uint8_t *bytes, size_t size)
{
    Bytes input = {bytes, size};
    switch (take_number(&input, 1) % KIND_COUNT) {
    case COMPRESSED:
        unpack(&input);
        break;
    case UNDO_LOG:
        roll_back(&input);
        break;
    default:
        mount_by_label(&input);
    }
}

static void make_seeds(Seeds *seeds)
{
    static const uint8_t plain[1000] = "a disk, a disk, a disk";
    uint8_t seed[1 + 2 * SECTOR_SIZE] = {COMPRESSED};
    for (int kind = COMPRESSION_GZIP; kind <= LAST_PACKED_KIND; kind++) {
        const size_t size = pack_as((Compression)kind, plain, sizeof plain, seed + 1, SECTOR_SIZE);
        REQUIRE(size != 0);
        memcpy(seed + 1 + size, seed + 1, size);
        seeds->take(seeds, seed, 1 + size);
        seeds->take(seeds, seed, 1 + 2 * size);
    }
    /* Version 1, 2K of data, the entries after it, and two of them: for sectors 1 and 3. */
    const uint8_t log[] = {UNDO_LOG, 2,          9,        [3] = 1,  [12] = 8,   [20] = 8, [27] = 2,
                           [35] = 1, [43] = 'a', [51] = 1, [52] = 3, [60] = 'b', [68] = 1};
    seeds->take(seeds, log, sizeof log);
    tahoe_label(seed, "ra82", 'g', 375345, 841320);
    seed[62] = LABEL;
    seed[63] = 'g' - 'a';
    seeds->take(seeds, seed + 62, 2 + 276);
}

const Target container_target = {.name = "container", .run = run, .make_seeds = make_seeds};
