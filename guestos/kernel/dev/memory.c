/* /dev/mem, /dev/kmem and /dev/null. */
#include "dev/drivers.h"
#include "kern/systm.h"
#include "mmu/pte.h"
#include "vax/machine.h"

enum { MINOR_MEM, MINOR_KMEM, MINOR_NULL };

static int memory_open(Device device, int flags)
{
    (void)flags;
    return DEVICE_MINOR(device) <= MINOR_NULL ? 0 : ENXIO;
}

/* Whether the kernel can touch this address of S0, and finds memory there and not a device. */
static bool is_accessible(uint32_t address, bool write)
{
    if (address < KERNBASE || (address - KERNBASE) >> PAGE_SHIFT >= mfpr(PR_SLR)) {
        return false;
    }
    uint32_t pte = *kvtopte((void *)address);
    Protection protection = (pte & PTE_PROTECTION_MASK) >> PTE_PROTECTION_SHIFT;
    bool read_only = protection == PROTECTION_KR || protection == PROTECTION_ER ||
                     protection == PROTECTION_SR || protection == PROTECTION_UR;
    return (pte & PTE_VALID) != 0 && (pte & PTE_FRAME_MASK) < physmem &&
           protection > PROTECTION_RESERVED && !(write && read_only);
}

/* The copy goes by the frame's own address, which stays mapped even if it sleeps in a fault. */
static int move(Device device, Io *io, bool write)
{
    while (io->remaining > 0) {
        uint32_t address = io->offset;
        if (DEVICE_MINOR(device) == MINOR_MEM) {
            if (address >> PAGE_SHIFT >= physmem) {
                return write ? ENOSPC : 0;
            }
            address += KERNBASE;
        }
        if (!is_accessible(address, write)) {
            return EFAULT;
        }
        uint32_t within = address & PAGE_OFFSET_MASK;
        uint32_t count = MIN(io->remaining, PAGE_SIZE - within);
        char *bytes = (char *)frame_address(*kvtopte((void *)address) & PTE_FRAME_MASK) + within;
        if (!is_accessible((uint32_t)bytes, write)) {
            return EFAULT;
        }
        int error = write ? io_collect(io, bytes, count) : io_deliver(io, bytes, count);
        if (error != 0) {
            return error;
        }
    }
    return 0;
}

static int memory_read(Device device, Io *io)
{
    return DEVICE_MINOR(device) == MINOR_NULL ? 0 : move(device, io, false);
}

static int memory_write(Device device, Io *io)
{
    if (DEVICE_MINOR(device) != MINOR_NULL) {
        return move(device, io, true);
    }
    io->remaining = 0;
    return 0;
}

const CharacterDriver memory_driver = {
    .open = memory_open, .read = memory_read, .write = memory_write};
