/* The arithmetic and the bit maps of which the file system's structures are made. */
#ifndef EMU_FFS_BITS_H
#define EMU_FFS_BITS_H

#include <stdbool.h>
#include <stdint.h>

#include "mmu/bytes.h"

static inline uint16_t load_le16(const uint8_t *bytes)
{
    return (uint16_t)load_little(bytes, SIZE_WORD);
}

static inline uint32_t load_le32(const uint8_t *bytes)
{
    return load_little(bytes, SIZE_LONG);
}

static inline void store_le16(uint8_t *bytes, uint16_t value)
{
    store_little(bytes, SIZE_WORD, value);
}

static inline void store_le32(uint8_t *bytes, uint32_t value)
{
    store_little(bytes, SIZE_LONG, value);
}

static inline uint32_t divide_up(uint32_t value, uint32_t unit)
{
    return value / unit + (value % unit != 0);
}

static inline uint32_t round_up(uint32_t value, uint32_t unit)
{
    return divide_up(value, unit) * unit;
}

static inline uint32_t smaller(uint32_t a, uint32_t b)
{
    return a < b ? a : b;
}

static inline bool map_test(const uint8_t *map, uint32_t bit)
{
    return (map[bit / 8] >> (bit % 8) & 1) != 0;
}

static inline void map_assign(uint8_t *map, uint32_t bit, bool value)
{
    const unsigned mask = 1U << (bit % 8);
    map[bit / 8] = (uint8_t)(value ? map[bit / 8] | mask : map[bit / 8] & ~mask);
}

#endif
