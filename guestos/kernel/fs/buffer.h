/* The buffer cache. A buffer has one holder at a time, from getting it to releasing it. */
#ifndef FS_BUFFER_H
#define FS_BUFFER_H

#include "dev/transfer.h"

typedef struct Buffer {
    Transfer transfer; /* its device and sector name the contents; its bytes are their size */
    void *data;
    uint32_t *ptes; /* those that map `data` */
    bool valid;     /* `data` is at least as new as the disk */
    bool dirty;     /* `data` is newer; stays set until the write has ended */
    bool busy;
    bool wanted;
    bool aged; /* not worth keeping once released */
    struct Buffer *hash_next;
    struct Buffer *older;
    struct Buffer *newer;
} Buffer;

/*
 * Writes to the disk whatever the cache has that is newer within these sectors, for those who
 * bypass it. Sleeps. Returns whether there was anything.
 */
bool buffer_flush(Device device, uint32_t sector, uint32_t sectors);

/* Drops what the cache has of these sectors, written or not. */
void buffer_discard(Device device, uint32_t sector, uint32_t sectors);

/*
 * For one who writes to `place`, within a block, past the cache and must not sleep: makes the cache
 * have nothing of those sectors until buffer_unfence(), and whoever wants them wait. `fence` is the
 * caller's own. False if a buffer is in the way; if that is dirty, its write has been started.
 */
bool buffer_fence(Buffer *fence, const Transfer *place);
void buffer_unfence(Buffer *fence);

/*
 * The buffer for a block, without reading it: see `valid`. If it was cached at another size, it
 * keeps its contents and what it gains is undefined. The caller may hold no other buffer.
 */
Buffer *buffer_get(Device device, uint32_t sector, uint32_t bytes);

/* The buffer with the block's contents, or NULL after a disk error. */
Buffer *buffer_read(Device device, uint32_t sector, uint32_t bytes);

/* Starts reading a block that will soon be wanted. */
void buffer_read_ahead(Device device, uint32_t sector, uint32_t bytes);

/* Lends memory, at most MAX_BLOCK_SIZE bytes, that belongs to no block. */
Buffer *buffer_borrow(uint32_t bytes);

/* Reads or writes sectors with a borrowed buffer's memory, and waits. Returns 0 or an errno. */
int buffer_bypass(Buffer *borrowed, Device device, uint32_t sector, uint32_t sectors, bool write);

/* Makes a held buffer that of other sectors, of which the cache must have nothing. */
void buffer_move(Buffer *buffer, uint32_t sector);

/* Each of these four gives the buffer up. */
void buffer_release(Buffer *buffer);
int buffer_write(Buffer *buffer);        /* waits for the disk; 0 or an errno */
void buffer_write_start(Buffer *buffer); /* does not wait */
void buffer_write_later(Buffer *buffer); /* when its memory is needed, or at the next sync */

/* Writes every dirty buffer of the device and waits. */
void buffer_sync(Device device);

/* Drops every buffer of the device. */
void buffer_forget(Device device);

void buffer_init(uint32_t memory_bytes);

#endif
