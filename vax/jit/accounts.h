/*
 * How translated code keeps time.
 *
 * One host register, the budget, holds the cycles that are left above a count of the instructions
 * that have run. One subtraction therefore settles both, and its sign tells whether time is up.
 * The detailed model's counters are packed in the same way, four to a word.
 */
#ifndef VAX_JIT_ACCOUNTS_H
#define VAX_JIT_ACCOUNTS_H

#include <stdint.h>

enum {
    COUNT_BITS = 16,
    /* In cycles. Nothing is counted more often than once a cycle, so no packed count overflows. */
    LONGEST_RUN = 60000,
};

#define BUDGET_CYCLE (INT64_C(1) << COUNT_BITS)

typedef enum PackedCount {
    COUNT_READS,
    COUNT_WRITES,
    COUNT_FETCHES,
    COUNT_WRITE_STALLS
} PackedCount;

static inline uint64_t packed_count(PackedCount which, uint32_t count)
{
    return (uint64_t)count << which * COUNT_BITS;
}

static inline uint32_t unpacked_count(uint64_t counts, PackedCount which)
{
    return (uint16_t)(counts >> which * COUNT_BITS);
}

#endif
