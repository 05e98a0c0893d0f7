/* Counting sectors, and the numbers that stand beside them in stored forms. */
#ifndef EMU_MEDIA_SECTOR_H
#define EMU_MEDIA_SECTOR_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include "emu/media/drive_type.h"
#include "mmu/bytes.h"

/* How many sectors so many bytes reach into. */
static inline uint64_t sectors_spanned(uint64_t bytes)
{
    return bytes / SECTOR_SIZE + (bytes % SECTOR_SIZE != 0);
}

/* True also of no bytes. */
static inline bool is_all_zeros(const uint8_t *bytes, size_t size)
{
    return size == 0 || (bytes[0] == 0 && memcmp(bytes, bytes + 1, size - 1) == 0);
}

/* These two move a little-endian number of 64 bits. */
static inline uint64_t load_le64(const uint8_t *bytes)
{
    return load_little(bytes, SIZE_LONG) | (uint64_t)load_little(bytes + SIZE_LONG, SIZE_LONG)
                                               << 32;
}

static inline void store_le64(uint8_t *bytes, uint64_t number)
{
    store_little(bytes, SIZE_LONG, (uint32_t)number);
    store_little(bytes + SIZE_LONG, SIZE_LONG, (uint32_t)(number >> 32));
}

#endif
