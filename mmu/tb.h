/*
 * The translation buffer: valid PTEs, in a process half and a system half.
 *
 * The 11/780's has 32 sets of two entries in each half. Where misses cost nothing, a wide
 * direct-mapped shape serves instead, since it misses less. Either is part of the machine's
 * state: a guest that changes a PTE and omits TBIS sees the same stale entry on every run.
 */
#ifndef MMU_TB_H
#define MMU_TB_H

#include <stdbool.h>
#include <stdint.h>

#include "mmu/host_pages.h"

typedef enum TbShape { TB_SHAPE_WIDE, TB_SHAPE_780 } TbShape;
typedef enum TbHalf { TB_PROCESS, TB_SYSTEM, TB_HALVES } TbHalf;

enum { TB_780_SETS = 32, TB_780_WAYS = 2, TB_HALF_SLOTS = 16384 };

typedef struct Tb {
    uint32_t sets;
    uint32_t ways;
    /* Slot half * TB_HALF_SLOTS + set * ways + way. A tag is a page's last address, or zero. */
    uint32_t tag[TB_HALVES * TB_HALF_SLOTS];
    uint32_t pte[TB_HALVES * TB_HALF_SLOTS];
    bool victim; /* the way to replace: it flips on each use, standing in for random choice */

    /* A bit for each slot in use, so that a flush costs what was filled. */
    uint64_t used[TB_HALVES * TB_HALF_SLOTS / 64];
    /* A bit for each word of `used` that may not be zero. */
    uint64_t summary[TB_HALVES * TB_HALF_SLOTS / 64 / 64];
    HostPages *host_pages;
} Tb;

/* The first slot of the set that may hold `address`. */
static inline uint32_t tb_set_of(const Tb *tb, uint32_t address)
{
    return (address >> 31) * TB_HALF_SLOTS + ((address >> PAGE_SHIFT) & (tb->sets - 1)) * tb->ways;
}

/* The PTE that the TB holds for `address`, or zero. Changes nothing. */
static inline uint32_t tb_lookup(const Tb *tb, uint32_t address)
{
    const uint32_t first = tb_set_of(tb, address);
    const uint32_t last = first + tb->ways - 1;
    const uint32_t tag = address | PAGE_OFFSET_MASK;
    const uint32_t slot = tb->tag[first] == tag ? first : last;
    return tb->tag[slot] == tag ? tb->pte[slot] : 0;
}

/* The slot that a new entry gets: an empty one, or the way that `victim` names once it is flipped.
 */
static inline uint32_t tb_choose_slot(const Tb *tb, uint32_t address, bool *victim)
{
    const uint32_t first = tb_set_of(tb, address);
    const uint32_t last = first + tb->ways - 1;
    if (tb->tag[first] == 0 || tb->tag[last] == 0) {
        return tb->tag[first] == 0 ? first : last;
    }
    *victim = !*victim;
    return *victim ? last : first;
}

void tb_init(Tb *tb, TbShape shape, HostPages *host_pages);

/* Stores a valid PTE, in place of any that the TB holds for the same page. */
void tb_insert(Tb *tb, uint32_t address, uint32_t pte);

void tb_invalidate(Tb *tb, uint32_t address);
void tb_flush(Tb *tb, TbHalf half);

/* Rebuilds what follows from `tag`, after a tool has changed it. */
void tb_state_changed(Tb *tb);

#endif
