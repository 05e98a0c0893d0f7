/* The 64-bit arithmetic and bit counting that GCC leaves to a library. The names are GCC's. */
#include <stdbool.h>
#include <stdint.h>

uint64_t __lshrdi3(uint64_t value, int count);
uint64_t __udivmoddi4(uint64_t dividend, uint64_t divisor, uint64_t *remainder);
uint64_t __udivdi3(uint64_t dividend, uint64_t divisor);
uint64_t __umoddi3(uint64_t dividend, uint64_t divisor);
int64_t __divdi3(int64_t dividend, int64_t divisor);
int64_t __moddi3(int64_t dividend, int64_t divisor);
int __cmpdi2(int64_t left, int64_t right);
int __ucmpdi2(uint64_t left, uint64_t right);
int __clzsi2(uint32_t value);
int __popcountsi2(uint32_t value);

/* These work on halves, since the same operation on the whole would call them again. */
union quad {
    uint64_t whole;
    struct {
        uint32_t low, high;
    };
};

uint64_t __lshrdi3(uint64_t value, int count)
{
    union quad quad = {value};
    if (count >= 32) {
        quad.low = quad.high >> (count - 32);
        quad.high = 0;
    } else if (count > 0) {
        quad.low = quad.low >> count | quad.high << (32 - count);
        quad.high >>= count;
    }
    return quad.whole;
}

/* Returns 0, 1 or 2 for less, equal or greater. */
int __ucmpdi2(uint64_t left, uint64_t right)
{
    const union quad first = {left}, second = {right};
    if (first.high != second.high) {
        return first.high < second.high ? 0 : 2;
    }
    return 1 + (first.low > second.low) - (first.low < second.low);
}

int __cmpdi2(int64_t left, int64_t right)
{
    const uint64_t sign = UINT64_C(1) << 63;
    return __ucmpdi2((uint64_t)left ^ sign, (uint64_t)right ^ sign);
}

/* Long division, a bit at a time, unless both numbers fit a longword. */
uint64_t __udivmoddi4(uint64_t dividend, uint64_t divisor, uint64_t *remainder)
{
    union quad bits = {dividend}, rest = {0};
    const union quad by = {divisor};
    if (bits.high == 0 && by.high == 0) {
        rest.low = bits.low % by.low;
        bits.low /= by.low;
    } else {
        for (int i = 0; i < 64; i++) {
            const bool carry = rest.high >> 31;
            rest.whole = rest.whole << 1 | bits.high >> 31;
            bits.whole <<= 1;
            if (carry || rest.whole >= divisor) {
                rest.whole -= divisor;
                bits.low |= 1;
            }
        }
    }
    if (remainder != 0) {
        *remainder = rest.whole;
    }
    return bits.whole;
}

uint64_t __udivdi3(uint64_t dividend, uint64_t divisor)
{
    return __udivmoddi4(dividend, divisor, 0);
}

uint64_t __umoddi3(uint64_t dividend, uint64_t divisor)
{
    uint64_t remainder;
    __udivmoddi4(dividend, divisor, &remainder);
    return remainder;
}

static uint64_t negated_if(bool negate, uint64_t value)
{
    return negate ? -value : value;
}

int64_t __divdi3(int64_t dividend, int64_t divisor)
{
    return negated_if((dividend < 0) != (divisor < 0), __udivdi3(negated_if(dividend < 0, dividend),
                                                                 negated_if(divisor < 0, divisor)));
}

int64_t __moddi3(int64_t dividend, int64_t divisor)
{
    return negated_if(dividend < 0, __umoddi3(negated_if(dividend < 0, dividend),
                                              negated_if(divisor < 0, divisor)));
}

int __clzsi2(uint32_t value)
{
    int zeros = 32;
    for (; value != 0; value >>= 1) {
        zeros--;
    }
    return zeros;
}

int __popcountsi2(uint32_t value)
{
    int ones = 0;
    for (; value != 0; value &= value - 1) {
        ones++;
    }
    return ones;
}
