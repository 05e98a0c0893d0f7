/* Unsigned integers of 128 bits, on hosts with or without a type for them. */
#ifndef VAX_FLOATING_UINT128_H
#define VAX_FLOATING_UINT128_H

#include <stdbool.h>
#include <stdint.h>

typedef struct Uint128 {
    uint64_t high;
    uint64_t low;
} Uint128;

static inline Uint128 uint128(uint64_t value)
{
    return (Uint128){.low = value};
}

static inline bool uint128_is_zero(Uint128 value)
{
    return (value.high | value.low) == 0;
}

static inline bool uint128_is_less(Uint128 first, Uint128 second)
{
    return first.high != second.high ? first.high < second.high : first.low < second.low;
}

static inline Uint128 uint128_add(Uint128 first, Uint128 second)
{
    const uint64_t low = first.low + second.low;
    return (Uint128){.high = first.high + second.high + (low < first.low), .low = low};
}

static inline Uint128 uint128_subtract(Uint128 first, Uint128 second)
{
    return (Uint128){.high = first.high - second.high - (first.low < second.low),
                     .low = first.low - second.low};
}

/* Either shift takes any count. */
static inline Uint128 uint128_shift_left(Uint128 value, uint32_t count)
{
    if (count >= 64) {
        return (Uint128){.high = count < 128 ? value.low << (count - 64) : 0};
    }
    return (Uint128){.high = value.high << count | value.low >> 1 >> (63 - count),
                     .low = value.low << count};
}

static inline Uint128 uint128_shift_right(Uint128 value, uint32_t count)
{
    if (count >= 64) {
        return uint128(count < 128 ? value.high >> (count - 64) : 0);
    }
    return (Uint128){.high = value.high >> count,
                     .low = value.low >> count | value.high << 1 << (63 - count)};
}

/* Clears all but the `count` highest bits, 1 to 128. */
static inline Uint128 uint128_keep_high(Uint128 value, uint32_t count)
{
    if (count <= 64) {
        return (Uint128){.high = value.high & UINT64_MAX << (64 - count)};
    }
    return (Uint128){.high = value.high, .low = value.low & UINT64_MAX << (128 - count)};
}

/* `value` is not zero. */
static inline uint32_t uint128_leading_zeros(Uint128 value)
{
    return (uint32_t)(value.high != 0 ? __builtin_clzll(value.high)
                                      : 64 + __builtin_clzll(value.low));
}

#ifdef __SIZEOF_INT128__

__extension__ typedef unsigned __int128 HostUint128;

static inline Uint128 uint128_product(uint64_t first, uint64_t second)
{
    const HostUint128 product = (HostUint128)first * second;
    return (Uint128){.high = (uint64_t)(product >> 64), .low = (uint64_t)product};
}

/* (high * 2^64) / divisor, where `high` is less than the divisor. */
static inline uint64_t uint128_quotient(uint64_t high, uint64_t divisor)
{
    return (uint64_t)(((HostUint128)high << 64) / divisor);
}

#else

static inline Uint128 uint128_product(uint64_t first, uint64_t second)
{
    const Uint128 outer = {.high = (first >> 32) * (second >> 32),
                           .low = (first & UINT32_MAX) * (second & UINT32_MAX)};
    const Uint128 inner = uint128_add(uint128((first >> 32) * (second & UINT32_MAX)),
                                      uint128((first & UINT32_MAX) * (second >> 32)));
    return uint128_add(outer, uint128_shift_left(inner, 32));
}

static inline uint64_t uint128_quotient(uint64_t high, uint64_t divisor)
{
    uint64_t quotient = 0;
    for (int bit = 0; bit < 64; bit++) {
        const bool fits = high >> 63 || high << 1 >= divisor;
        high = (high << 1) - (fits ? divisor : 0);
        quotient = quotient << 1 | fits;
    }
    return quotient;
}

#endif

#endif
