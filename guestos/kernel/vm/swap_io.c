/*
 * Paging transfers that their caller waits for. Those that nobody waits for are in pageout.c.
 *
 * The caller takes one of a few swap buffers, which holds only the list of frames: the disk moves
 * the data straight to or from them. It starts the transfer, sleeps until the interrupt, and gives
 * the buffer back.
 */
#include "vm/swap.h"

#include "fs/lock.h"
#include "vax/machine.h"

#define SWAP_BUFFERS 8

/* The driver uses these at interrupt time, when the caller's stack is not mapped. */
typedef struct SwapBuffer {
    Transfer transfer;
    uint32_t frames[KLMAX_PAGES];
    bool busy;
} SwapBuffer;

static SwapBuffer buffers[SWAP_BUFFERS];
static bool buffer_wanted;

static Lock bounce_lock;
static uint8_t bounce[CLBYTES] __attribute__((aligned(NBPG)));

/*
 * Takes a buffer for these frames, of which there are KLMAX_PAGES at most. Sleeps if none is free.
 */
static SwapBuffer *take_buffer(const uint32_t *frames, int pages, bool write)
{
    SwapBuffer *buffer = buffers;
    while (buffer->busy) {
        if (++buffer == buffers + SWAP_BUFFERS) {
            buffer_wanted = true;
            sleep(buffers, PSWP + 1);
            buffer = buffers;
        }
    }
    buffer->busy = true;
    move_bytes(buffer->frames, frames, pages * sizeof *frames);
    buffer->transfer = (Transfer){.write = write, .bytes = pages * NBPG, .frames = buffer->frames};
    return buffer;
}

/* Does the transfer and gives the buffer back. Sleeps. Returns 0 or an errno. */
static int run_buffer(SwapBuffer *buffer)
{
    transfer_start(&buffer->transfer);
    int error = transfer_wait(&buffer->transfer);
    buffer->busy = false;
    if (buffer_wanted) {
        buffer_wanted = false;
        wakeup(buffers);
    }
    return error;
}

int swap_transfer(int32_t address, const uint32_t *frames, int pages, bool write)
{
    int error = 0;
    for (int done = 0; done < pages && error == 0; done += KLMAX_PAGES) {
        SwapBuffer *buffer = take_buffer(frames + done, MIN(pages - done, KLMAX_PAGES), write);
        swap_aim(&buffer->transfer, address + done);
        error = run_buffer(buffer);
    }
    return error;
}

int file_page_read(Device device, int32_t sector, const uint32_t *frames, int pages)
{
    SwapBuffer *buffer = take_buffer(frames, pages, false);
    buffer->transfer.device = device;
    buffer->transfer.sector = sector;
    return run_buffer(buffer);
}

void swap_or_panic(int32_t address, const uint32_t *frames, int pages, bool write)
{
    if (swap_transfer(address, frames, pages, write) != 0) {
        panic("disk error at swap address %d", address);
    }
}

void *bounce_acquire(void)
{
    lock_acquire(&bounce_lock);
    return bounce;
}

void bounce_transfer(int32_t address, bool write)
{
    swap_or_panic(address, kvtopte(bounce), CLSIZE, write);
}

void bounce_release(void)
{
    lock_release(&bounce_lock);
}
