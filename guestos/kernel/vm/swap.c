/*
 * The swap devices and the allocation of their space. The interleaving is Berkeley's.
 *
 * All swap is one row of addresses, kept in one resource map. Adding a device frees its stripes in
 * that map. No allocation crosses the end of a stripe, so each lies on one device, and swap_aim()
 * finds the device and the sector by arithmetic.
 */
#include "vm/swap.h"

#include "dev/device.h"
#include "fs/inode.h"
#include "kern/probe.h"
#include "kern/user.h"
#include "vax/machine.h"
#include "vm/vm.h"
#include "vm/vmmeter.h"

/* A device's stripes beyond these go unused, which bounds the size of the map. */
#define MAX_STRIPES 128
#define RUNS_PER_PROCESS 12

static Swdevt devices[NSWDEV];

Swdevt *swdevt = devices;
int32_t nswdev = NSWDEV;
Map swapmap;

void swap_init(void)
{
    rminit(&swapmap, nproc * RUNS_PER_PROCESS + NSWDEV * MAX_STRIPES, dmmax);
}

bool swap_device_in_use(Device device)
{
    for (int index = 0; index < NSWDEV; index++) {
        if (devices[index].sw_nblks != 0 && devices[index].sw_dev == device) {
            return true;
        }
    }
    return false;
}

/*
 * Frees the stripes of the device with this index, and returns how many sectors the map took.
 * Address 0 means failure, so the very first cluster is left out.
 */
static int32_t add_stripes(int index, int32_t sectors)
{
    int32_t added = 0;
    for (int32_t address = index * dmmax; added < sectors; address += NSWDEV * dmmax) {
        int32_t size = MIN(dmmax, sectors - added);
        int32_t unusable = address == 0 ? CLSIZE : 0;
        if (!rmadd(&swapmap, address + unusable, size - unusable)) {
            break;
        }
        added += size;
    }
    return added;
}

int swap_add_device(Device device)
{
    int32_t sectors = MIN((int32_t)device_sectors(device) & -CLSIZE, MAX_STRIPES * dmmax);
    if (sectors < dmmin) {
        return ENXIO;
    }
    if (device_write_locked(device)) {
        return EROFS;
    }
    if (swap_device_in_use(device) || device_is_mounted(device)) {
        return EBUSY;
    }
    int index = 0;
    while (index < NSWDEV && devices[index].sw_nblks != 0) {
        index++;
    }
    sectors = index < NSWDEV ? add_stripes(index, sectors) : 0;
    if (sectors == 0) {
        return ENOSPC;
    }
    devices[index] = (Swdevt){device, sectors};
    cnt.v_swapon++;
    PROBE2(SWAP_ON, device, sectors);
    return 0;
}

int sys_swapon(const void *arguments, UNUSED int32_t *result)
{
    const char *const *path = arguments;
    Device device;
    if (!suser()) {
        return EPERM;
    }
    int error = path_block_device(*path, &device);
    return error != 0 ? error : swap_add_device(device);
}

int32_t swap_allocate(int sectors)
{
    int32_t address = rmalloc(&swapmap, sectors);
    if (address == 0) {
        cnt.v_noswap++;
    } else {
        PROBE2(SWAP_ALLOCATE, address, sectors);
    }
    return address;
}

void swap_free(int32_t address, int sectors)
{
    PROBE2(SWAP_FREE, address, sectors);
    rmfree(&swapmap, address, sectors);
}

void swap_aim(Transfer *transfer, int32_t address)
{
    int32_t stripe = address / dmmax;
    transfer->device = devices[stripe % NSWDEV].sw_dev;
    transfer->sector = stripe / NSWDEV * dmmax + (address & (dmmax - 1));
    PROBE3(SWAP_IO, address, transfer->bytes >> PGSHIFT, transfer->write);
}
