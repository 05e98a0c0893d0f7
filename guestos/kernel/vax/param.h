/*
 * The sizes and addresses that the VAX and 4.3BSD's programs fix.
 *
 *   00000000  P0  text, then data and heap, growing up
 *   40000000  P1  the user's stack, growing down from USRSTACK
 *   7FFFEC00      the u area: struct User, a red zone, the kernel's stack
 *   80000000  S0  all of physical memory, in order, so the kernel comes first
 *                 usrpt: the page tables of P0 and P1, mapped by Userptmap
 *                 windows: device registers, the buffer cache
 */
#ifndef VAX_PARAM_H
#define VAX_PARAM_H

#define NBPG 512 /* bytes in a hardware page */
#define PGSHIFT 9
#define NPTEPG 128 /* PTEs in a page */

/* The kernel allocates, fills and frees pages only in aligned pairs, called clusters. */
#define CLSIZE 2
#define CLBYTES 1024
#define CLSHIFT 10

#define P1BASE 0x40000000
#define P1PAGES 0x200000
#define KERNBASE 0x80000000

#define UPAGES 10
#define USER_STRUCT_PAGES 3 /* the red zone is the next page */
#define UADDR (KERNBASE - UPAGES * NBPG)
#define USRSTACK UADDR

#define INTERRUPT_STACK_BYTES 2048
#define MAX_MEMORY 0x4000000

#define HZ 100 /* clock ticks in a second */

#endif
