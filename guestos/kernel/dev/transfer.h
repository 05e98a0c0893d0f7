/* A transfer between a disk and physical memory: what the cache, the pager and the swapper queue.
 */
#ifndef DEV_TRANSFER_H
#define DEV_TRANSFER_H

#include <stdbool.h>
#include <stdint.h>

#define SECTOR_SIZE 512
#define SECTOR_SHIFT 9
#define MAX_TRANSFER_BYTES (63 * 1024)

typedef uint16_t Device; /* the major number in the high byte, the minor in the low */

/*
 * Interrupts use a Transfer and its `frames` while any process runs, so both must be in system
 * space: never on a kernel stack or at the u area's address in P1.
 */
typedef struct Transfer {
    Device device; /* a block device */
    bool write;
    uint32_t sector;        /* within the partition */
    uint32_t bytes;         /* whole sectors, at most MAX_TRANSFER_BYTES */
    const uint32_t *frames; /* a word per page; only PTE_FRAME_MASK counts, so PTEs will do */
    void (*finished)(struct Transfer *transfer); /* called at the disk's IPL; may be NULL */
    void *context;                               /* for `finished` */

    volatile bool done;
    int error; /* 0 or an errno, once done */

    struct Transfer *next; /* the driver's */
    int32_t cylinder;
} Transfer;

/*
 * Queues the transfer and returns without sleeping. At its end, which for a bad request is at
 * once, `done` is set, sleepers on the transfer are woken and `finished` is called.
 */
void transfer_start(Transfer *transfer);

/* Sleeps, deaf to signals, until the transfer is done. Returns its error. */
int transfer_wait(Transfer *transfer);

/* For drivers: ends a transfer. */
void transfer_finish(Transfer *transfer, int error);

#endif
