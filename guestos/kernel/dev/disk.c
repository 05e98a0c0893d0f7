/*
 * Disks as files, by their block or their raw device. Both bypass the cache through a borrowed
 * buffer, at any offset and length, and both keep the cache and the pager's text hash truthful.
 */
#include <fcntl.h>

#include "dev/drivers.h"
#include "fs/buffer.h"
#include "fs/layout.h"
#include "fs/staging.h"
#include "kern/user.h"
#include "vm/vm.h"

int disk_open(Device device, int flags)
{
    if (device_sectors(device) == 0) {
        return ENXIO;
    }
    return (flags & O_ACCMODE) != O_RDONLY && device_write_locked(device) ? EROFS : 0;
}

/* Moves the next bytes of `io`: as many as lie in one aligned block and in the partition. */
static int move_piece(Device device, Io *io, Buffer *buffer, bool write)
{
    uint32_t sector = io->offset / SECTOR_SIZE;
    uint32_t within = io->offset % SECTOR_SIZE;
    uint32_t count = MIN(io->remaining, MAX_BLOCK_SIZE - io->offset % MAX_BLOCK_SIZE);
    count = MIN(count, device_sectors(device) * SECTOR_SIZE - io->offset);
    uint32_t sectors = (within + count + SECTOR_SIZE - 1) / SECTOR_SIZE;
    char *bytes = (char *)buffer->data + within;

    int error = 0;
    if (!write || count != sectors * SECTOR_SIZE) {
        buffer_flush(device, sector, sectors);
        error = buffer_bypass(buffer, device, sector, sectors, false);
    }
    if (error != 0 || !write) {
        return error != 0 ? error : io_deliver(io, bytes, count);
    }
    error = io_collect(io, bytes, count);
    if (error == 0) {
        buffer_flush(device, sector, sectors);
        error = buffer_bypass(buffer, device, sector, sectors, true);
        buffer_discard(device, sector, sectors);
        munhash_sectors(device, sector, sectors);
    }
    return error;
}

static int move(Device device, Io *io, bool write)
{
    Buffer *buffer = buffer_borrow(MAX_BLOCK_SIZE);
    int error = 0;
    while (error == 0 && io->remaining > 0 && io->offset / SECTOR_SIZE < device_sectors(device)) {
        error = move_piece(device, io, buffer, write);
    }
    buffer_release(buffer);
    return error == 0 && write && io->remaining > 0 ? ENOSPC : error;
}

static int read_directly(void *device, Io *io)
{
    return move(*(Device *)device, io, false);
}

static int write_directly(void *device, Io *io)
{
    return move(*(Device *)device, io, true);
}

int disk_read(Device device, Io *io)
{
    return io_needs_staging(io) ? io_staged_read(io, read_directly, &device)
                                : read_directly(&device, io);
}

int disk_write(Device device, Io *io)
{
    return io_needs_staging(io) ? io_staged_write(io, write_directly, &device)
                                : write_directly(&device, io);
}

static Device block_device_of(Device raw)
{
    return MAKE_DEVICE(BLOCK_MAJOR_HP, DEVICE_MINOR(raw));
}

static int raw_open(Device device, int flags)
{
    return disk_open(block_device_of(device), flags);
}

static int raw_read(Device device, Io *io)
{
    return disk_read(block_device_of(device), io);
}

static int raw_write(Device device, Io *io)
{
    return disk_write(block_device_of(device), io);
}

const CharacterDriver raw_hp_driver = {.open = raw_open, .read = raw_read, .write = raw_write};
