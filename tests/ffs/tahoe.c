#include "tests/ffs/tahoe.h"

#include <string.h>

#include "emu/ffs/bits.h"

enum { LABEL = 64, LABEL_ROOM = 512 - LABEL };

static void convert_group(uint8_t *block, uint32_t size, uint32_t cylinders, uint32_t inodes,
                          uint32_t fragments)
{
    const uint32_t from[] = {84, 212, 724, 984};
    const uint32_t sizes[] = {4 * cylinders, 2 * 8 * cylinders, inodes / 8, (fragments + 7) / 8};
    uint8_t old[8192];
    memcpy(old, block, size);
    memset(block + 84, 0, size - 84);
    store_le32(block + 4, load_le32(old + 980));
    uint32_t to = 168;
    for (size_t table = 0; table < 4; table++) {
        store_le32(block + 84 + 4 * table, to);
        memcpy(block + to, old + from[table], sizes[table]);
        to += sizes[table];
    }
    store_le32(block + 100, to);
}

void tahoe_convert(uint8_t *bytes)
{
    uint8_t *super = bytes + 8192;
    const uint32_t per_group = load_le32(super + 188);
    for (uint32_t group = 0; group < load_le32(super + 44); group++) {
        const uint32_t stagger = load_le32(super + 24) * (group & ~load_le32(super + 28));
        const size_t address = group * per_group + stagger + load_le32(super + 12);
        convert_group(bytes + address * load_le32(super + 52), load_le32(super + 160),
                      load_le32(super + 180), load_le32(super + 184), per_group);
    }
    store_le32(super + 132, load_le32(super + 168));
    store_le32(super + 136, 1);
    memset(super + 1116, 0, 1356 - 1116);
    store_le32(super + 1356, 1);
    store_le32(super + 1360, 8);
    store_le32(super + 1364, 860);
    store_le32(super + 1368, 1376);
}

void tahoe_label(uint8_t *sector, const char *drive, char letter, uint32_t first, uint32_t count)
{
    uint8_t *label = sector + LABEL;
    memset(label, 0, LABEL_ROOM);
    memcpy(label + 8, drive, strlen(drive) + 1);
    store_le16(label + 138, 8);
    store_le32(label + 148, 15884);
    store_le32(label + 148 + 16 * (letter - 'a'), count);
    store_le32(label + 152 + 16 * (letter - 'a'), first);
    tahoe_seal_label(sector);
}

void tahoe_seal_label(uint8_t *sector)
{
    uint8_t *label = sector + LABEL;
    store_le32(label, 0x82564557);
    store_le32(label + 132, 0x82564557);
    store_le16(label + 136, 0);
    uint16_t sum = 0;
    for (uint32_t at = 0; at < smaller(148 + 16U * load_le16(label + 138), LABEL_ROOM); at += 2) {
        sum ^= load_le16(label + at);
    }
    store_le16(label + 136, sum);
}
