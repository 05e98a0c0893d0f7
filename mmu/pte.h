/*
 * The page table entry. Host and guest both include this file, so it needs no other header.
 *
 *   31  30    27  26  25  24  23  21 20                  0
 *  | V |  PROT  | M | 0 |  software |  page frame number  |   hardware format
 *  | 0 |  PROT  | M | 1 | T |     file system block       |   4.3BSD's fill-on-demand format
 *
 * With T clear the page is zeros, unless a block is named: then it is there, on swap.
 * The CPU reads V, PROT, M and the frame number. To it, a fill-on-demand entry is merely invalid.
 */
#ifndef MMU_PTE_H
#define MMU_PTE_H

#define PAGE_SHIFT 9
#define PAGE_SIZE 512U
#define PAGE_OFFSET_MASK 0x1FFU

#define PTE_VALID 0x80000000U
#define PTE_PROTECTION_MASK 0x78000000U
#define PTE_PROTECTION_SHIFT 27
#define PTE_MODIFIED 0x04000000U
#define PTE_FRAME_MASK 0x001FFFFFU

#define PTE_FILL_ON_DEMAND 0x02000000U
#define PTE_FILL_FROM_TEXT 0x01000000U /* with PTE_FILL_ON_DEMAND; clear means fill with zeros */
#define PTE_BLOCK_MASK 0x00FFFFFFU

/* A name gives the least privileged mode that may Read and the least that may Write. */
typedef enum Protection {
    PROTECTION_NA,
    PROTECTION_RESERVED,
    PROTECTION_KW,
    PROTECTION_KR,
    PROTECTION_UW,
    PROTECTION_EW,
    PROTECTION_ERKW,
    PROTECTION_ER,
    PROTECTION_SW,
    PROTECTION_SREW,
    PROTECTION_SRKW,
    PROTECTION_SR,
    PROTECTION_URSW,
    PROTECTION_UREW,
    PROTECTION_URKW,
    PROTECTION_UR,
} Protection;

/* The protection field of an entry, from a Protection. */
#define PTE_PROTECTION(code) ((unsigned)(code) << PTE_PROTECTION_SHIFT)

#endif
