/* Page faults. */
#ifndef VM_PAGEIN_H
#define VM_PAGEIN_H

#include <stdint.h>

/*
 * Makes valid the current process's page at this address, which the instruction at `pc` touched.
 * locore.S calls it for each translation-not-valid fault. May sleep.
 * Returns 0, or EIO after sending SIGKILL if the disk fails.
 */
int pagein(int32_t address, uint32_t pc);

/* The same for a page that the kernel wants and has not touched. */
#define PAGEIN(address) pagein(address, (uint32_t)__builtin_return_address(0))

#endif
