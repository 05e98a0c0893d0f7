/*
 * The states of a user's page, as its PTE shows them.
 *
 * The hardware looks at the protection and the valid bit, and if that is set, at the modify bit and
 * the frame. The rest of an invalid PTE is the kernel's, and says where the page can be found. The
 * two formats are Berkeley's; fill-on-demand, bit 25, tells them apart.
 *
 *    31 30    27 26  25  24    20                    0
 *   | V |  prot | M | 0 |     |        frame          |    the page has had contents
 *   | 0 |  prot | 0 | 1 | T |          block          |    fill-on-demand
 */
#ifndef VM_PTE_STATE_H
#define VM_PTE_STATE_H

#include "mmu/pte.h"

#include <stdbool.h>
#include <stdint.h>

#define TEXT_PROTECTION PTE_PROTECTION(PROTECTION_UR)
#define DATA_PROTECTION PTE_PROTECTION(PROTECTION_UW)
#define PTE_ZERO_FILL PTE_FILL_ON_DEMAND
#define PTE_FILE_FILL (PTE_FILL_ON_DEMAND | PTE_FILL_FROM_TEXT)

typedef enum PteState {
    PAGE_RESIDENT,       /* valid: a touch does not fault */
    PAGE_RECLAIMABLE,    /* invalid, with a frame, which may be free or still being read into */
    PAGE_ON_SWAP,        /* invalid, frame 0: at its own place on swap, which vtod() finds */
    PAGE_ZERO_FILL,      /* T = 0, block 0: never touched, and to be filled with zeros */
    PAGE_FILE_FILL,      /* T = 1: never touched, and to be read from that block of its program */
    PAGE_ON_SHARED_SWAP, /* T = 0, with a block: at that swap address. Only fork=cow makes these */
} PteState;

/* The sector or swap address in a fill-on-demand PTE. */
static inline int32_t pte_block(uint32_t entry)
{
    return entry & PTE_BLOCK_MASK;
}

/* The state of a page of text, data or stack. */
static inline PteState pte_state(uint32_t entry)
{
    if (entry & PTE_VALID) {
        return PAGE_RESIDENT;
    }
    if (!(entry & PTE_FILL_ON_DEMAND)) {
        return entry & PTE_FRAME_MASK ? PAGE_RECLAIMABLE : PAGE_ON_SWAP;
    }
    if (entry & PTE_FILL_FROM_TEXT) {
        return PAGE_FILE_FILL;
    }
    return pte_block(entry) == 0 ? PAGE_ZERO_FILL : PAGE_ON_SHARED_SWAP;
}

/* Whether the page is resident or reclaimable. */
static inline bool has_frame(uint32_t entry)
{
    return !(entry & PTE_FILL_ON_DEMAND) && (entry & PTE_FRAME_MASK) != 0;
}

/* Writes the two PTEs of a cluster. The second names the frame or sector after the first's. */
static inline void pte_pair_set(uint32_t *pte, uint32_t entry)
{
    pte[0] = entry;
    pte[1] = entry & PTE_BLOCK_MASK ? entry + 1 : entry;
}

#endif
