/* Page faults. */
#ifndef VM_PAGEIN_H
#define VM_PAGEIN_H

#include <stdint.h>

/*
 * Makes valid the current process's page at this address, as if it had touched it. May sleep.
 * Returns 0, or EIO after sending SIGKILL if the disk fails.
 */
int pagein(int32_t address);

#endif
