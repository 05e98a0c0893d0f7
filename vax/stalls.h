/*
 * The detailed timing model: the 11/780's cache and write buffer. They hold no data here;
 * they only decide how long each reference waits.
 */
#ifndef VAX_STALLS_H
#define VAX_STALLS_H

#include <stdbool.h>
#include <stdint.h>

enum {
    CACHE_SETS = 512,
    CACHE_WAYS = 2,
    CACHE_BLOCK_SHIFT = 3,
    READ_MISS_CYCLES = 6,
    WRITE_DRAIN_CYCLES = 6,
};

typedef struct StallCounters {
    uint64_t translations; /* references that consulted the TB; those that missed are the MMU's */
    uint64_t reads;        /* longwords of data */
    uint64_t read_misses;
    uint64_t fetches; /* blocks of instructions */
    uint64_t fetch_misses;
    uint64_t writes;
    uint64_t write_stall_cycles;
    uint64_t unaligned;
} StallCounters;

typedef struct Stalls {
    uint32_t tag[CACHE_SETS * CACHE_WAYS]; /* block number plus one, or zero */
    uint32_t unused_tag;                   /* takes the store that a hit does not need */
    bool victim;
    uint32_t fetched;    /* the block that the instruction buffer took last */
    uint64_t write_done; /* the cycle at which the write buffer is empty */
    StallCounters counters;
    /*
     * Not state: a byte for each block, which translated code sets once it has seen the block in
     * the cache. With no translator, the mask is zero and this points at `unused_mark`.
     */
    uint8_t *resident;
    uint32_t resident_mask;
    uint8_t unused_mark;
} Stalls;

/*
 * Looks a block up, brings it in if it is absent, and returns 1 for a miss. It has no branch,
 * because the host can predict neither the way nor the miss.
 */
static inline uint32_t cache_misses(Stalls *stalls, uint32_t block)
{
    uint32_t *set = &stalls->tag[block % CACHE_SETS * CACHE_WAYS];
    const uint32_t tag = block + 1;
    const uint32_t missed = (uint64_t)(set[0] ^ tag) * (set[1] ^ tag) != 0;
    stalls->victim ^= missed;
    uint32_t *slots[] = {&stalls->unused_tag, &set[stalls->victim]};
    stalls->resident[(set[stalls->victim] - 1) & stalls->resident_mask & (0 - missed)] = 0;
    *slots[missed] = tag;
    return missed;
}

/* The cycles that a read of one aligned longword waits. */
static inline uint32_t stall_on_read(Stalls *stalls, uint32_t physical)
{
    const uint32_t missed = cache_misses(stalls, physical >> CACHE_BLOCK_SHIFT);
    stalls->counters.reads++;
    stalls->counters.read_misses += missed;
    return missed * READ_MISS_CYCLES;
}

/*
 * The cycles that a write of one aligned longword, made at cycle `now`, waits for the one before.
 * The cache is write-through and a write allocates nothing, so the tags are not involved.
 * An instruction is charged all at once, so `overlap` says how many of the cycles charged apart
 * from stalls really pass while this write drains: at least the write's own.
 */
static inline uint32_t stall_on_write(Stalls *stalls, uint64_t now, uint32_t overlap)
{
    const uint64_t backlog = stalls->write_done > now ? stalls->write_done - now : 0;
    const uint32_t wait = backlog < WRITE_DRAIN_CYCLES ? (uint32_t)backlog : WRITE_DRAIN_CYCLES - 1;
    stalls->write_done = now + wait + WRITE_DRAIN_CYCLES - overlap;
    stalls->counters.writes++;
    stalls->counters.write_stall_cycles += wait;
    return wait;
}

#endif
