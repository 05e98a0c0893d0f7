#include "tests/fuzz/small_volume.h"

#include <stdlib.h>
#include <string.h>

#include "emu/ffs/check.h"
#include "emu/ffs/format.h"
#include "tests/fuzz/target.h"

static bool read_sector(void *bytes, uint32_t sector, uint8_t *data, Error *error)
{
    (void)error;
    memcpy(data, (uint8_t *)bytes + sector * FFS_SECTOR_SIZE, FFS_SECTOR_SIZE);
    return true;
}

static bool write_sector(void *bytes, uint32_t sector, const uint8_t *data, Error *error)
{
    (void)error;
    memcpy((uint8_t *)bytes + sector * FFS_SECTOR_SIZE, data, FFS_SECTOR_SIZE);
    return true;
}

FfsDevice small_volume_create(void)
{
    uint8_t *bytes = calloc(SMALL_VOLUME_BYTES, 1);
    REQUIRE(bytes != NULL);
    return (FfsDevice){bytes, read_sector, write_sector, 0, SMALL_VOLUME_SECTORS};
}

void small_volume_format(Ffs *fs, const FfsDevice *volume)
{
    REQUIRE(ffs_format(fs, volume, (FfsGeometry){2, 16}));
}

void small_volume_commit(Ffs *fs, unsigned blemishes)
{
    const FfsDevice volume = fs->device;
    FfsReport report;
    REQUIRE(ffs_commit(fs));
    ffs_close(fs);
    REQUIRE(ffs_open(fs, &volume) && ffs_check(fs, stderr, &report));
    REQUIRE(report.dangers == 0 && report.blemishes <= blemishes);
    ffs_close(fs);
}
