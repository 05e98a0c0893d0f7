#include "emu/media/foreign.h"

#include <string.h>

#include "emu/media/drive_type.h"
#include "mmu/bytes.h"

enum {
    SUPERBLOCK_OFFSET = 8192,
    FS_NTRAK = 164,
    FS_NSECT = 168,
    FS_MAGIC = 1372,
    FAST_FILE_SYSTEM = 0x011954,
};

typedef struct Container {
    const char *magic;
    const char *name;
    const char *cure;
    bool also_at_end; /* in the last sector */
} Container;

#define CONVERT "convert it with `qemu-img convert -O raw`"

static const Container containers[] = {
    {"conectix", "a VHD container", "convert it with `qemu-img convert -f vpc -O raw`", true},
    {"vhdxfile", "a VHDX container", CONVERT, false},
    {"QFI\xFB", "a QCOW container", CONVERT, false},
    {"KDMV", "a VMDK container", CONVERT, false},
    {"\x89LZO", "compressed with lzop", "unpack it, or compress it with gzip", false},
    {"PK\x03\x04", "a zip archive", "unpack it", false},
    {"7z\xBC\xAF\x27\x1C", "a 7-Zip archive", "unpack it", false},
};

bool foreign_check(const Image *image, Error *error)
{
    const uint64_t length = image_length(image);
    uint8_t first[SECTOR_SIZE];
    uint8_t last[SECTOR_SIZE];
    if (!image_read(image, 0, first, sizeof first, error) ||
        !image_read(image, length > SECTOR_SIZE ? length - SECTOR_SIZE : 0, last, sizeof last,
                    error)) {
        return false;
    }
    for (size_t i = 0; i < sizeof containers / sizeof containers[0]; i++) {
        const Container *container = &containers[i];
        const size_t size = strlen(container->magic);
        if (memcmp(first, container->magic, size) == 0 ||
            (container->also_at_end && memcmp(last, container->magic, size) == 0)) {
            return fail(error, "%s: is %s, not a plain image; %s", image_path(image),
                        container->name, container->cure);
        }
    }
    return true;
}

bool foreign_file_system(const Image *image, uint32_t *heads, uint32_t *sectors)
{
    uint8_t superblock[FS_MAGIC + SIZE_LONG];
    Error ignored;
    if (!image_read(image, SUPERBLOCK_OFFSET, superblock, sizeof superblock, &ignored) ||
        load_little(superblock + FS_MAGIC, SIZE_LONG) != FAST_FILE_SYSTEM) {
        return false;
    }
    *heads = load_little(superblock + FS_NTRAK, SIZE_LONG);
    *sectors = load_little(superblock + FS_NSECT, SIZE_LONG);
    return true;
}
