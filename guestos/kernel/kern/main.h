/* The order in which the kernel starts and stops. */
#ifndef KERN_MAIN_H
#define KERN_MAIN_H

#include "kern/systm.h"

/* Called on the interrupt stack with mapping on. Takes the bootstrap's R10 and R11. */
__attribute__((noreturn)) void kernel_main(uint32_t boot_device, uint32_t boot_flags);

/* Syncs the disks, then halts or boots again, as these RB_ flags say. */
__attribute__((noreturn)) void boot(int flags);

SystemCall sys_reboot;

#endif
