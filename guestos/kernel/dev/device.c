/* The device switches, and the way of a transfer to its driver and back. */
#include "dev/device.h"

#include "dev/drivers.h"
#include "kern/systm.h"

static const BlockDriver *const block_drivers[] = {[BLOCK_MAJOR_HP] = &hp_driver};

static const CharacterDriver *const character_drivers[] = {
    [CHARACTER_MAJOR_CONSOLE] = &console_driver,
    [CHARACTER_MAJOR_MEMORY] = &memory_driver,
    [CHARACTER_MAJOR_HP] = &raw_hp_driver,
};

static const BlockDriver *block_driver(Device device)
{
    uint32_t index = DEVICE_MAJOR(device);
    return index < COUNT_OF(block_drivers) ? block_drivers[index] : NULL;
}

const CharacterDriver *character_driver(Device device)
{
    uint32_t index = DEVICE_MAJOR(device);
    return index < COUNT_OF(character_drivers) ? character_drivers[index] : NULL;
}

uint32_t device_sectors(Device device)
{
    const BlockDriver *driver = block_driver(device);
    return driver == NULL ? 0 : driver->sectors(device);
}

bool device_write_locked(Device device)
{
    return device_sectors(device) != 0 && block_driver(device)->write_locked(device);
}

void transfer_start(Transfer *transfer)
{
    uint32_t size = device_sectors(transfer->device);
    uint32_t sectors = transfer->bytes / SECTOR_SIZE;
    transfer->done = false;
    int ipl = splbio();
    if (transfer->sector >= size || sectors > size - transfer->sector || sectors == 0 ||
        transfer->bytes > MAX_TRANSFER_BYTES) {
        transfer_finish(transfer, EIO);
    } else {
        block_driver(transfer->device)->strategy(transfer);
    }
    splx(ipl);
}

int transfer_wait(Transfer *transfer)
{
    int ipl = splbio();
    while (!transfer->done) {
        sleep(transfer, PRIBIO);
    }
    splx(ipl);
    return transfer->error;
}

void transfer_finish(Transfer *transfer, int error)
{
    transfer->error = error;
    transfer->done = true;
    wakeup(transfer);
    if (transfer->finished != NULL) {
        transfer->finished(transfer);
    }
}
