/* A bit for each byte of a page. Only the offset of an address within its page counts. */
#ifndef VAX_BYTE_SET_H
#define VAX_BYTE_SET_H

#include <stdbool.h>
#include <stdint.h>

#include "mmu/pte.h"

enum { BYTE_SET_WORD_BITS = 64, BYTE_SET_WORDS = PAGE_SIZE / BYTE_SET_WORD_BITS };

typedef struct ByteSet {
    uint64_t words[BYTE_SET_WORDS];
} ByteSet;

/* The bits of one word that the range from `start` to `end` covers. */
static inline uint64_t byte_set_range(uint32_t word, uint32_t start, uint32_t end)
{
    const uint32_t base = word * BYTE_SET_WORD_BITS;
    const uint64_t from = start > base ? UINT64_MAX << (start - base) : UINT64_MAX;
    return end < base + BYTE_SET_WORD_BITS ? from & ~(UINT64_MAX << (end - base)) : from;
}

/* The bytes lie within one page, here and below. */
static inline void byte_set_add(ByteSet *set, uint32_t address, uint32_t length)
{
    const uint32_t start = address & PAGE_OFFSET_MASK;
    const uint32_t end = start + length;
    for (uint32_t word = start / BYTE_SET_WORD_BITS; word * BYTE_SET_WORD_BITS < end; word++) {
        set->words[word] |= byte_set_range(word, start, end);
    }
}

static inline bool byte_set_meets(const ByteSet *set, uint32_t address, uint32_t length)
{
    const uint32_t start = address & PAGE_OFFSET_MASK;
    const uint32_t end = start + length;
    for (uint32_t word = start / BYTE_SET_WORD_BITS; word * BYTE_SET_WORD_BITS < end; word++) {
        if (set->words[word] & byte_set_range(word, start, end)) {
            return true;
        }
    }
    return false;
}

#endif
