/* How an operand specifier is encoded: a mode in the high four bits, a register in the low four. */
#ifndef VAX_SPECIFIER_H
#define VAX_SPECIFIER_H

#include <stdbool.h>

#include "mmu/bytes.h"

/* Modes below SPECIFIER_INDEX are short literals. */
typedef enum Specifier {
    SPECIFIER_INDEX = 0x4,
    SPECIFIER_REGISTER = 0x5,
    SPECIFIER_REGISTER_DEFERRED = 0x6,
    SPECIFIER_AUTODECREMENT = 0x7,
    SPECIFIER_AUTOINCREMENT = 0x8,
    SPECIFIER_AUTOINCREMENT_DEFERRED = 0x9,
    SPECIFIER_BYTE_DISPLACEMENT = 0xA, /* then deferred; then the same for word and long */
} Specifier;

enum { LITERAL_COUNT = 64 };

static inline uint32_t displacement_size(uint32_t mode)
{
    return 1U << ((mode - SPECIFIER_BYTE_DISPLACEMENT) / 2);
}

static inline uint32_t displacement_mode(uint32_t size, bool deferred)
{
    return SPECIFIER_BYTE_DISPLACEMENT + (size & ~1U) + deferred;
}

/*
 * The fewest bytes that can hold a displacement. One from the PC counts from its own end: for that,
 * give the distance from its start.
 */
static inline uint32_t shortest_displacement(uint32_t distance, bool from_pc)
{
    for (uint32_t size = SIZE_BYTE; size <= SIZE_WORD; size++) {
        const uint32_t displacement = distance - (from_pc ? size : 0);
        if (sign_extend(displacement, size) == displacement) {
            return size;
        }
    }
    return SIZE_LONG;
}

#endif
