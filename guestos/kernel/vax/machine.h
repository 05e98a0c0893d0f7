/* What drivers need of the machine: system space, nonpaged memory and interrupts. */
#ifndef VAX_MACHINE_H
#define VAX_MACHINE_H

#include "vax/cpu.h"

#include <stddef.h>

#define SCB_CONSOLE_RECEIVE 0xF8
#define SCB_CONSOLE_TRANSMIT 0xFC

/* Whether the processor is an 11/750. Any other is taken for an 11/780. */
bool is_750(void);

/* A nexus has a vector for each of the levels 0x14 to 0x17. */
#define SCB_NEXUS(nexus, ipl) (0x100 + ((ipl)-0x14) * 0x40 + (nexus)*4)

extern uint32_t physmem; /* in pages */
extern uint32_t *Sysmap; /* the system page table */

/*
 * Takes zeroed memory for good from the nonpaged pool, which grows until process 0 exists. The
 * result is physically contiguous; it is page-aligned if `bytes` is a multiple of NBPG.
 */
void *nonpaged_allocate(size_t bytes);

/* Takes unmapped pages of system space for good. Map them through kvtopte(), then tbis(). */
void *system_space_reserve(uint32_t pages);

/* The entry of the system page table that maps a system address. */
INLINE uint32_t *kvtopte(const volatile void *address)
{
    return Sysmap + (((int32_t)address & 0x7FFFFFFF) >> PGSHIFT);
}

/* Where the kernel sees a frame of physical memory. */
INLINE void *frame_address(uint32_t frame)
{
    return (void *)(KERNBASE + (frame << PGSHIFT));
}

/* Reads a longword at a mapped address. Returns false if nothing answered. */
bool bus_read(const volatile void *address, uint32_t *value);

/* Has `handler(argument)` called, on the interrupt stack, for a console or nexus vector. */
void interrupt_attach(uint32_t vector, void (*handler)(int), int argument);

/* Ends the nonpaged pool, and returns the first frame after it. */
uint32_t nonpaged_close(void);

/* The frames left between the nonpaged pool and the message buffer. */
uint32_t nonpaged_room(void);

#define MSGBUF_PAGES 8 /* at the top of memory */

/* Called by locore.S with the bootstrap's registers. */
__attribute__((noreturn)) void machine_start(const char *arguments, uint32_t arguments_magic,
                                             uint32_t boot_device, uint32_t boot_flags);

/* Asks the console to end the run, or to boot again. */
__attribute__((noreturn)) void machine_stop(bool boot_again);

#endif
