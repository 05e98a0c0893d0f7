/*
 * Every buffer owns a window of system space as large as the largest block, but only as much
 * memory is mapped there as its contents need. So a directory of one fragment costs one cluster.
 *
 * A buffer is in one of three states: empty, on a list of its own and without memory; busy; or
 * idle, on the list that runs from the oldest to the newest. Disk interrupts release buffers, so
 * the lists and `busy` change only at the disk's IPL.
 *
 * No process waits for memory while it holds a buffer, so the cache cannot deadlock.
 */
#include "fs/buffer.h"

#include "dev/device.h"
#include "fs/layout.h"
#include "kern/user.h"
#include "mmu/pte.h"
#include "vax/machine.h"

#define WINDOW_PAGES (MAX_BLOCK_SIZE / PAGE_SIZE)
#define MIN_CACHE_BYTES (48 * 1024)
#define MAX_CACHE_BYTES (1024 * 1024)
#define MAX_BUFFERS 256
#define HASH_CHAINS 64

/* A buffer never crosses a multiple of this, so all that overlap a sector share its chain. */
#define CHAIN_SECTORS (MAX_BLOCK_SIZE / SECTOR_SIZE)

static Buffer *buffers;
static int buffer_count;
static Buffer *chains[HASH_CHAINS];
static Buffer *empty_buffers;
static Buffer idle = {.older = &idle, .newer = &idle}; /* idle.newer is the oldest */

static uint32_t *spare_frames; /* a stack of the clusters that no buffer has */
static int spare_count;
static bool memory_wanted;

static Buffer **chain_of(Device device, uint32_t sector)
{
    return &chains[(sector / CHAIN_SECTORS + device) % HASH_CHAINS];
}

/* The first buffer that holds any of the sectors from `first` up to `end`, within one chain. */
static Buffer *find(Device device, uint32_t first, uint32_t end, bool only_dirty)
{
    for (Buffer *buffer = *chain_of(device, first); buffer != NULL; buffer = buffer->hash_next) {
        const Transfer *place = &buffer->transfer;
        if (place->sector < end && first < place->sector + place->bytes / SECTOR_SIZE &&
            place->device == device && (buffer->dirty || !only_dirty)) {
            return buffer;
        }
    }
    return NULL;
}

static void set_name(Buffer *buffer, Device device, uint32_t sector)
{
    Transfer *place = &buffer->transfer;
    if (place->device != NO_DEVICE) {
        Buffer **link = chain_of(place->device, place->sector);
        while (*link != buffer) {
            link = &(*link)->hash_next;
        }
        *link = buffer->hash_next;
    }
    place->device = device;
    place->sector = sector;
    if (device != NO_DEVICE) {
        Buffer **chain = chain_of(device, sector);
        buffer->hash_next = *chain;
        *chain = buffer;
    }
}

static int clusters_for(uint32_t bytes)
{
    return (bytes + CLBYTES - 1) / CLBYTES;
}

/* There must be enough spare clusters. */
static void set_size(Buffer *buffer, uint32_t bytes)
{
    int wanted = clusters_for(bytes) * CLSIZE;
    int page = clusters_for(buffer->transfer.bytes) * CLSIZE;
    for (; page > wanted; page -= CLSIZE) {
        spare_frames[spare_count++] = buffer->ptes[page - CLSIZE] & PTE_FRAME_MASK;
    }
    while (page < wanted) {
        uint32_t frame = spare_frames[--spare_count];
        for (int i = 0; i < CLSIZE; i++, page++) {
            buffer->ptes[page] =
                PTE_VALID | PTE_PROTECTION(PROTECTION_KW) | PTE_MODIFIED | (frame + i);
            tbis((uint32_t)buffer->data + page * PAGE_SIZE);
        }
    }
    buffer->transfer.bytes = bytes;
}

static void take(Buffer *buffer)
{
    buffer->older->newer = buffer->newer;
    buffer->newer->older = buffer->older;
    buffer->busy = true;
}

static void wait_for(Buffer *buffer)
{
    buffer->wanted = true;
    sleep(buffer, PRIBIO);
}

/* Takes the name and the memory of an idle buffer. */
static void make_empty(Buffer *buffer)
{
    take(buffer);
    set_name(buffer, NO_DEVICE, 0);
    set_size(buffer, 0);
    buffer->valid = false;
    buffer->dirty = false;
    buffer->busy = false;
    buffer->newer = empty_buffers;
    empty_buffers = buffer;
}

/* One step towards having memory and an empty buffer. May sleep: look again afterwards. */
static void reclaim_oldest(void)
{
    Buffer *oldest = idle.newer;
    if (oldest == &idle) {
        memory_wanted = true;
        sleep(&memory_wanted, PRIBIO);
    } else if (oldest->dirty) {
        take(oldest);
        oldest->aged = true;
        buffer_write_start(oldest);
    } else {
        make_empty(oldest);
    }
}

Buffer *buffer_get(Device device, uint32_t sector, uint32_t bytes)
{
    int ipl = splbio();
    Buffer *buffer;
    for (;;) {
        buffer = find(device, sector, sector + bytes / SECTOR_SIZE, false);
        if (buffer == NULL) {
            if (empty_buffers != NULL && spare_count >= clusters_for(bytes)) {
                buffer = empty_buffers;
                empty_buffers = buffer->newer;
                buffer->busy = true;
                set_name(buffer, device, sector);
                break;
            }
            reclaim_oldest();
        } else if (buffer->busy) {
            wait_for(buffer);
        } else if (buffer->transfer.sector != sector) {
            make_empty(buffer); /* only a damaged volume has blocks that overlap */
        } else if (spare_count + clusters_for(buffer->transfer.bytes) >= clusters_for(bytes)) {
            take(buffer);
            break;
        } else {
            reclaim_oldest();
        }
    }
    if (buffer->transfer.bytes != bytes) {
        set_size(buffer, bytes);
    }
    splx(ipl);
    return buffer;
}

Buffer *buffer_borrow(uint32_t bytes)
{
    return buffer_get(NO_DEVICE, 0, bytes);
}

void buffer_release(Buffer *buffer)
{
    int ipl = splbio();
    Buffer *older = buffer->aged || !buffer->valid ? &idle : idle.older;
    buffer->older = older;
    buffer->newer = older->newer;
    older->newer->older = buffer;
    older->newer = buffer;
    buffer->busy = false;
    buffer->aged = false;
    if (buffer->wanted) {
        buffer->wanted = false;
        wakeup(buffer);
    }
    if (memory_wanted) {
        memory_wanted = false;
        wakeup(&memory_wanted);
    }
    splx(ipl);
}

void buffer_move(Buffer *buffer, uint32_t sector)
{
    set_name(buffer, buffer->transfer.device, sector);
}

/* After a failed write the disk's version is the one that counts. */
static void note_result(Transfer *transfer)
{
    Buffer *buffer = transfer->context;
    buffer->valid = transfer->error == 0;
    buffer->dirty = false;
}

static void note_result_and_release(Transfer *transfer)
{
    note_result(transfer);
    buffer_release(transfer->context);
}

static void start(Buffer *buffer, bool write, void (*finished)(Transfer *transfer))
{
    buffer->transfer.write = write;
    buffer->transfer.finished = finished;
    transfer_start(&buffer->transfer);
}

/* A process pays for a block when it makes it dirty, whoever writes it in the end. */
static void make_dirty(Buffer *buffer)
{
    if (!buffer->dirty) {
        curproc->p_ru.ru_oublock++;
    }
    buffer->valid = true;
    buffer->dirty = true;
}

Buffer *buffer_read(Device device, uint32_t sector, uint32_t bytes)
{
    Buffer *buffer = buffer_get(device, sector, bytes);
    if (!buffer->valid) {
        curproc->p_ru.ru_inblock++;
        start(buffer, false, note_result);
        if (transfer_wait(&buffer->transfer) != 0) {
            buffer_release(buffer);
            return NULL;
        }
    }
    return buffer;
}

void buffer_read_ahead(Device device, uint32_t sector, uint32_t bytes)
{
    if (find(device, sector, sector + 1, false) != NULL) {
        return;
    }
    Buffer *buffer = buffer_get(device, sector, bytes);
    if (buffer->valid) {
        buffer_release(buffer);
    } else {
        curproc->p_ru.ru_inblock++;
        start(buffer, false, note_result_and_release);
    }
}

int buffer_write(Buffer *buffer)
{
    make_dirty(buffer);
    start(buffer, true, note_result);
    int error = transfer_wait(&buffer->transfer);
    buffer_release(buffer);
    return error;
}

void buffer_write_start(Buffer *buffer)
{
    make_dirty(buffer);
    start(buffer, true, note_result_and_release);
}

void buffer_write_later(Buffer *buffer)
{
    make_dirty(buffer);
    buffer_release(buffer);
}

int buffer_bypass(Buffer *borrowed, Device device, uint32_t sector, uint32_t sectors, bool write)
{
    Transfer *transfer = &borrowed->transfer;
    uint32_t bytes = transfer->bytes;
    transfer->device = device;
    transfer->sector = sector;
    transfer->bytes = sectors * SECTOR_SIZE;
    ++*(write ? &curproc->p_ru.ru_oublock : &curproc->p_ru.ru_inblock);
    start(borrowed, write, NULL);
    int error = transfer_wait(transfer);
    transfer->device = NO_DEVICE;
    transfer->bytes = bytes;
    return error;
}

/* Writes out, or with `discard` drops, the buffers within some sectors. */
static bool settle(Device device, uint32_t sector, uint32_t sectors, bool discard)
{
    bool found = false;
    uint32_t end = sector + sectors;
    int ipl = splbio();
    while (sector < end) {
        uint32_t chain_end = MIN(end, (sector | (CHAIN_SECTORS - 1)) + 1);
        Buffer *buffer = find(device, sector, chain_end, !discard);
        if (buffer == NULL) {
            sector = chain_end;
            continue;
        }
        found = true;
        if (buffer->busy) {
            wait_for(buffer);
        } else if (discard) {
            make_empty(buffer);
        } else {
            take(buffer);
            buffer_write(buffer);
        }
    }
    splx(ipl);
    return found;
}

bool buffer_flush(Device device, uint32_t sector, uint32_t sectors)
{
    return settle(device, sector, sectors, false);
}

void buffer_discard(Device device, uint32_t sector, uint32_t sectors)
{
    settle(device, sector, sectors, true);
}

/* To the rest of the cache a fence is a busy, dirty buffer that has no memory. */
bool buffer_fence(Buffer *fence, const Transfer *place)
{
    uint32_t end = place->sector + place->bytes / SECTOR_SIZE;
    int ipl = splbio();
    Buffer *buffer;
    while ((buffer = find(place->device, place->sector, end, false)) != NULL && !buffer->busy &&
           !buffer->dirty) {
        make_empty(buffer);
    }
    if (buffer == NULL) {
        *fence = (Buffer){
            .transfer = {.device = NO_DEVICE, .bytes = place->bytes}, .busy = true, .dirty = true};
        set_name(fence, place->device, place->sector);
    } else if (!buffer->busy) {
        take(buffer);
        buffer_write_start(buffer);
    }
    splx(ipl);
    return buffer == NULL;
}

void buffer_unfence(Buffer *fence)
{
    int ipl = splbio();
    set_name(fence, NO_DEVICE, 0);
    fence->busy = false;
    if (fence->wanted) {
        wakeup(fence);
    }
    splx(ipl);
}

/* All the writes start before any is awaited, which lets the driver sort them. */
void buffer_sync(Device device)
{
    for (Buffer *buffer = buffers; buffer < buffers + buffer_count; buffer++) {
        int ipl = splbio();
        if (buffer->dirty && !buffer->busy && buffer->transfer.device == device) {
            take(buffer);
            buffer_write_start(buffer);
        }
        splx(ipl);
    }
    for (Buffer *buffer = buffers; buffer < buffers + buffer_count; buffer++) {
        if (buffer->dirty && buffer->transfer.device == device) {
            buffer_flush(device, buffer->transfer.sector, 1);
        }
    }
}

void buffer_forget(Device device)
{
    for (Buffer *buffer = buffers; buffer < buffers + buffer_count; buffer++) {
        if (buffer->transfer.device == device) {
            buffer_discard(device, buffer->transfer.sector, 1);
        }
    }
}

/* As in 4.3BSD, a tenth of the first two megabytes and a twentieth of the rest. */
static uint32_t cache_bytes(uint32_t memory_bytes)
{
    uint32_t bytes = (memory_bytes + MIN(memory_bytes, 2U * 1024 * 1024)) / 20;
    return MIN(MAX(bytes, MIN_CACHE_BYTES), MAX_CACHE_BYTES);
}

void buffer_init(uint32_t memory_bytes)
{
    spare_count = cache_bytes(memory_bytes) / CLBYTES;
    spare_frames = nonpaged_allocate(spare_count * sizeof(uint32_t));
    uint32_t first_frame = *kvtopte(nonpaged_allocate(spare_count * CLBYTES)) & PTE_FRAME_MASK;
    for (int i = 0; i < spare_count; i++) {
        spare_frames[i] = first_frame + i * CLSIZE;
    }

    buffer_count = MIN(spare_count / 2, MAX_BUFFERS);
    buffers = nonpaged_allocate(buffer_count * sizeof(Buffer));
    for (Buffer *buffer = buffers; buffer < buffers + buffer_count; buffer++) {
        buffer->data = system_space_reserve(WINDOW_PAGES);
        buffer->ptes = kvtopte(buffer->data);
        buffer->transfer =
            (Transfer){.device = NO_DEVICE, .frames = buffer->ptes, .context = buffer};
        buffer->newer = empty_buffers;
        empty_buffers = buffer;
    }
}
