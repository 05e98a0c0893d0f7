/* The rarer counts and swaps of bits behind GCC's built-in functions. The names are GCC's. */
#include <stdint.h>

#pragma GCC diagnostic ignored "-Wmissing-prototypes"

int __clzdi2(uint64_t value)
{
    const uint32_t high = value >> 32;
    return high != 0 ? __builtin_clz(high) : 32 + __builtin_clz((uint32_t)value);
}

int __ctzdi2(uint64_t value)
{
    const uint32_t low = value;
    return low != 0 ? __builtin_ctz(low) : 32 + __builtin_ctz(value >> 32);
}

int __ffsdi2(uint64_t value)
{
    return value != 0 ? __ctzdi2(value) + 1 : 0;
}

int __clrsbsi2(int32_t value)
{
    return __builtin_clz((uint32_t)(value < 0 ? ~value : value) << 1 | 1);
}

int __clrsbdi2(int64_t value)
{
    return __clzdi2((uint64_t)(value < 0 ? ~value : value) << 1 | 1);
}

int __popcountdi2(uint64_t value)
{
    return __builtin_popcount(value >> 32) + __builtin_popcount((uint32_t)value);
}

int __paritysi2(uint32_t value)
{
    for (int shift = 16; shift != 0; shift /= 2) {
        value ^= value >> shift;
    }
    return value & 1;
}

int __paritydi2(uint64_t value)
{
    return __paritysi2((uint32_t)(value >> 32) ^ (uint32_t)value);
}

/* A loop, since GCC would turn the usual shifts into a call to this very function. */
uint32_t __bswapsi2(uint32_t value)
{
    uint32_t swapped = 0;
    for (volatile int i = 0; i < 4; i++, value >>= 8) {
        swapped = swapped << 8 | (value & 0xff);
    }
    return swapped;
}

uint64_t __bswapdi2(uint64_t value)
{
    return (uint64_t)__bswapsi2((uint32_t)value) << 32 | __bswapsi2(value >> 32);
}
