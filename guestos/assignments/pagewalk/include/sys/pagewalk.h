/* The system call pagewalk, which translates an address as the hardware does and shows each step.
 */
#ifndef GUEST_SYS_PAGEWALK_H
#define GUEST_SYS_PAGEWALK_H

#include <stdint.h>

/* A program calls syscall(SYS_pagewalk, address, &walk). */
#define SYS_pagewalk 152

struct page_walk {
    uint32_t pte_virtual;         /* where the page's PTE is, in system space */
    uint32_t system_pte_physical; /* where the system PTE that maps that address is, in memory */
    uint32_t pte_physical;        /* where the page's PTE is, in memory */
    uint32_t pte;                 /* what it holds */
    uint32_t physical;            /* where the byte is, in memory; 0 unless the PTE is valid */
};

#endif
