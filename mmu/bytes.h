/* Little-endian values in byte arrays, at any alignment and on a host of any byte order. */
#ifndef MMU_BYTES_H
#define MMU_BYTES_H

#include <stdint.h>
#include <string.h>

/* For the few functions whose callers pass constants that must fold away. */
#define ALWAYS_INLINE static inline __attribute__((always_inline))
#define LIKELY(condition) __builtin_expect(!!(condition), 1)
#define UNLIKELY(condition) __builtin_expect(!!(condition), 0)

enum { SIZE_BYTE = 1, SIZE_WORD = 2, SIZE_LONG = 4, SIZE_QUAD = 8, SIZE_OCTA = 16 };

/* Converts between the host's byte order and the VAX's, either way. */
ALWAYS_INLINE uint32_t little_endian(uint32_t value)
{
    return __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? value : __builtin_bswap32(value);
}

/* `size` is 1 to 4. */
ALWAYS_INLINE uint32_t load_little(const uint8_t *bytes, uint32_t size)
{
    if (size == SIZE_LONG) {
        uint32_t value;
        memcpy(&value, bytes, sizeof value);
        return little_endian(value);
    }
    uint32_t value = bytes[0];
    if (size >= 2) {
        value |= (uint32_t)bytes[1] << 8;
    }
    if (size == 3) {
        value |= (uint32_t)bytes[2] << 16;
    }
    return value;
}

/* `size` is 1 to 4. */
ALWAYS_INLINE void store_little(uint8_t *bytes, uint32_t size, uint32_t value)
{
    if (size == SIZE_LONG) {
        const uint32_t little = little_endian(value);
        memcpy(bytes, &little, sizeof little);
        return;
    }
    bytes[0] = (uint8_t)value;
    if (size >= 2) {
        bytes[1] = (uint8_t)(value >> 8);
    }
    if (size == 3) {
        bytes[2] = (uint8_t)(value >> 16);
    }
}

/* The bits that a value of 1 to 4 bytes occupies. */
ALWAYS_INLINE uint32_t size_mask(uint32_t size)
{
    return UINT32_MAX >> (32 - 8 * size);
}

ALWAYS_INLINE uint32_t sign_bit(uint32_t size)
{
    return 1U << (8 * size - 1);
}

/* The two's complement number in the low `size` bytes of `value`. */
ALWAYS_INLINE int64_t signed_value(uint32_t value, uint32_t size)
{
    /* The exact-width types are two's complement, so reading the same bits as one is portable. */
    const union {
        uint8_t bits;
        int8_t number;
    } byte = {.bits = (uint8_t)value};
    const union {
        uint16_t bits;
        int16_t number;
    } word = {.bits = (uint16_t)value};
    const union {
        uint32_t bits;
        int32_t number;
    } longword = {.bits = value};
    if (size == SIZE_BYTE) {
        return byte.number;
    }
    return size == SIZE_WORD ? word.number : longword.number;
}

ALWAYS_INLINE uint32_t sign_extend(uint32_t value, uint32_t size)
{
    return (uint32_t)signed_value(value, size);
}

#endif
