/*
 * Swap space. Its addresses count sectors, and are dealt to the devices in stripes of dmmax, so
 * that paging keeps several drives busy. The stripes of a device that has not been added are never
 * free.
 *
 *   swap address   0        dmmax    2 dmmax  3 dmmax  4 dmmax
 *   device         |   0    |   1    |   2    |   3    |   0    | ...
 *
 * Every page has its place here from the moment it exists, so a page-out cannot fail; but see
 * swap_lazy.h.
 */
#ifndef VM_SWAP_H
#define VM_SWAP_H

#include "dev/transfer.h"
#include "kern/systm.h"
#include "vm/rmap.h"

#define NSWDEV 4

/* The most clusters, and pages, in one transfer. */
#define KLMAX 16
#define KLMAX_PAGES (KLMAX * CLSIZE)

typedef struct Swdevt {
    Device sw_dev;
    int32_t sw_nblks; /* 0 if the entry is unused */
} Swdevt;

extern Swdevt *swdevt;
extern int32_t nswdev;
extern Map swapmap;

/* Makes the map of swap, which is empty until a device is added. */
void swap_init(void);

/* Starts swapping on a partition. Returns 0 or an errno. */
int swap_add_device(Device device);
/* The same for the superuser, by the partition's path. May sleep. */
SystemCall sys_swapon;

/* The address of a run of sectors within one stripe, or 0. */
int32_t swap_allocate(int sectors);
/* Frees a whole run that swap_allocate() gave. */
void swap_free(int32_t address, int sectors);

/* Points a transfer, whose size and direction are set, at a swap address. */
void swap_aim(Transfer *transfer, int32_t address);

/*
 * Both move pages between memory and a disk, past the buffer cache, and sleep until that is done.
 * `frames` has a PTE or a frame number for each page. They return 0 or an errno.
 */
int swap_transfer(int32_t address, const uint32_t *frames, int pages, bool write);
int file_page_read(Device device, int32_t sector, const uint32_t *frames, int pages);

/* swap_transfer() for what the system cannot go on without. Sleeps. */
void swap_or_panic(int32_t address, const uint32_t *frames, int pages, bool write);

/*
 * Takes the one nonpaged cluster for what goes to or from swap and has no page of its own. Sleeps
 * while another has it.
 */
void *bounce_acquire(void);
/* Moves that cluster to or from swap. Sleeps. */
void bounce_transfer(int32_t address, bool write);
/* Lets the next have it. */
void bounce_release(void);

#endif
