/* Reading an RP or RM disk on the Massbus. */
#include "roms/boot.h"

enum {
    FIRST_NEXUS_780 = 8,
    FIRST_NEXUS_750 = 4,
    ADAPTER_TYPE_MASK = 0xff,
    ADAPTER_TYPE_RH780 = 0x20,
    CR_INITIALIZE = 1,
    SR_ABORTED = 0x1000,
    SR_COMPLETE = 0x2000,
    SR_NO_DRIVE = 0x40000,
    COMMAND_CLEAR = 011,
    COMMAND_PRESET = 021,
    COMMAND_READ = 071,
    DS_READY = 0x80,
    DS_ONLINE = 0x1000,
    DS_ERROR = 0x4000,
    DT_TYPE_MASK = 0x1ff,
    OF_16_BIT_WORDS = 0x1000,
};

typedef struct Drive {
    uint32_t cs1, ds, er1, mr, as, da, dt, la, sn, of, dc;
    uint32_t others[21];
} Drive;

typedef struct Adapter {
    uint32_t csr, cr, sr, var, bcr;
    uint32_t others[251];
    Drive drives[8];
    uint32_t map[256];
} Adapter;

typedef struct Model {
    uint8_t type;
    uint8_t tracks;
    uint8_t sectors;
} Model;

static const Model models[] = {
    {020, 19, 22}, /* RP04 */
    {021, 19, 22}, /* RP05 */
    {022, 19, 22}, /* RP06 */
    {024, 5, 32},  /* RM03 */
    {025, 5, 32},  /* RM02 */
    {026, 14, 31}, /* RM80 */
    {027, 19, 32}, /* RM05 */
    {042, 32, 50}, /* RP07 */
};

static volatile Adapter *adapter;
static volatile Drive *drive;
static const Model *model;

uint32_t hp_open(int32_t adapter_number, int32_t unit)
{
    const uint32_t address =
        NEXUS_ADDRESS((is_750() ? FIRST_NEXUS_750 : FIRST_NEXUS_780) + adapter_number);
    adapter = (volatile Adapter *)address;
    if (!probe(address) ||
        (!is_750() && (adapter->csr & ADAPTER_TYPE_MASK) != ADAPTER_TYPE_RH780)) {
        fail("there is no Massbus adapter %d; attach the disk as hp%d", adapter_number, unit);
    }
    adapter->cr = CR_INITIALIZE;
    drive = &adapter->drives[unit % 8];
    const uint32_t type = drive->dt & DT_TYPE_MASK;
    if (unit >= 8 || (adapter->sr & SR_NO_DRIVE) != 0 || (drive->ds & DS_ONLINE) == 0) {
        fail("there is no disk in hp%d", unit);
    }
    for (uint32_t i = 0; i < sizeof models / sizeof *models; i++) {
        if (models[i].type == type) {
            model = &models[i];
        }
    }
    if (model == 0) {
        fail("hp%d is of the unknown type 0x%x", unit, type);
    }
    drive->cs1 = COMMAND_CLEAR;
    drive->cs1 = COMMAND_PRESET;
    drive->of = OF_16_BIT_WORDS;
    return address;
}

bool hp_read(int32_t sector, void *buffer, int32_t size)
{
    const uint32_t address = (uint32_t)buffer;
    for (int32_t page = 0; page <= size >> PAGE_SHIFT; page++) {
        adapter->map[page] = MAP_VALID | ((address >> PAGE_SHIFT) + page);
    }
    adapter->sr = UINT32_MAX;
    adapter->var = address & (SECTOR_SIZE - 1);
    adapter->bcr = -size;
    const int32_t track = sector / model->sectors;
    drive->dc = track / model->tracks;
    drive->da = track % model->tracks << 8 | sector % model->sectors;
    drive->cs1 = COMMAND_READ;
    for (int32_t turns = 0; turns < PATIENCE; turns++) {
        if ((adapter->sr & (SR_COMPLETE | SR_ABORTED)) != 0 && (drive->ds & DS_READY) != 0) {
            return (adapter->sr & SR_ABORTED) == 0 && (drive->ds & DS_ERROR) == 0;
        }
    }
    return false;
}
