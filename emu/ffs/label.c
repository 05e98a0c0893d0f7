#include "emu/ffs/label.h"

#include "emu/ffs/bits.h"

#define LABEL_MAGIC 0x82564557U

enum { LABEL_OFFSET = 64 };

/* Byte offsets in a label, and in each entry of its table of partitions. */
enum { AT_MAGIC = 0, AT_DRIVE = 8, AT_SECOND_MAGIC = 132, AT_COUNT = 138, AT_TABLE = 148 };
enum { AT_SECTOR_COUNT = 0, AT_FIRST_SECTOR = 4, TABLE_ENTRY_SIZE = 16 };

bool label_read(const Image *image, DiskLabel *label)
{
    uint8_t bytes[SECTOR_SIZE - LABEL_OFFSET];
    Error ignored;
    if (!image_read(image, LABEL_OFFSET, bytes, sizeof bytes, &ignored) ||
        load_le32(bytes + AT_MAGIC) != LABEL_MAGIC ||
        load_le32(bytes + AT_SECOND_MAGIC) != LABEL_MAGIC) {
        return false;
    }
    const uint32_t count = load_le16(bytes + AT_COUNT);
    const size_t size = AT_TABLE + count * TABLE_ENTRY_SIZE;
    if (size > sizeof bytes) {
        return false;
    }
    uint16_t checksum = 0;
    for (size_t at = 0; at < size; at += SIZE_WORD) {
        checksum ^= load_le16(bytes + at);
    }
    *label = (DiskLabel){0};
    memcpy(label->drive, bytes + AT_DRIVE, LABEL_NAME_SIZE);
    for (size_t i = 0; i < smaller(count, PARTITIONS_PER_DISK); i++) {
        const uint8_t *entry = bytes + AT_TABLE + i * TABLE_ENTRY_SIZE;
        label->partitions[i] = (Partition){.first_sector = load_le32(entry + AT_FIRST_SECTOR),
                                           .sector_count = load_le32(entry + AT_SECTOR_COUNT)};
    }
    return checksum == 0;
}
