/* Taking doubles apart and putting them together, and square roots. */
#include "lib/math/parts.h"

#include <float.h>

struct pair __pair_product(struct pair left, struct pair right)
{
    const double a = upper_half(left.high), b = left.high - a;
    const double c = upper_half(right.high), d = right.high - c;
    const double high = left.high * right.high;
    const double lost = (a * c - high) + a * d + b * c + b * d;
    return exact_sum(high, lost + (left.high * right.low + left.low * right.high));
}

double __polynomial(double x, const double *terms, int count)
{
    double sum = terms[--count];
    while (count > 0) {
        sum = sum * x + terms[--count];
    }
    return sum;
}

double fabs(double x)
{
    return negated_if(x < 0, x);
}

double frexp(double x, int *exponent)
{
    union parts parts = {x};
    if (x == 0) {
        *exponent = 0;
        return 0;
    }
    *exponent = (int)parts.exponent - EXPONENT_BIAS;
    parts.exponent = EXPONENT_BIAS;
    return parts.value;
}

/* In line, GCC may square the HUGE_VAL, and the assembler makes random bytes of the infinity. */
__attribute__((noinline)) double ldexp(double x, int exponent)
{
    union parts parts = {x};
    const int field = parts.exponent;
    if (x == 0) {
        return 0;
    }
    if (exponent > 255 - field || exponent < 1 - field) {
        errno = ERANGE;
        return exponent > 0 ? negated_if(x < 0, HUGE_VAL) : 0;
    }
    parts.exponent = field + exponent;
    return parts.value;
}

double trunc(double x)
{
    union parts parts = {x};
    if (parts.exponent < EXPONENT_BIAS + 32) {
        return (int32_t)x;
    }
    int fraction_bits = DBL_MANT_DIG - ((int)parts.exponent - EXPONENT_BIAS);
    for (int word = 3; fraction_bits > 0; word--, fraction_bits -= 16) {
        parts.words[word] &= 0xffffffff << fraction_bits;
    }
    return parts.value;
}

double modf(double x, double *whole)
{
    *whole = trunc(x);
    return x - *whole;
}

double floor(double x)
{
    const double whole = trunc(x);
    return whole > x ? whole - 1 : whole;
}

double ceil(double x)
{
    return -floor(-x);
}

double round(double x)
{
    const double whole = trunc(x);
    return whole + (int)(2 * (x - whole));
}

/* Long division. Each subtraction is of numbers within a factor of two, and so is exact. */
double fmod(double dividend, double divisor)
{
    if (divisor == 0) {
        return domain_error();
    }
    union parts rest = {fabs(dividend)};
    divisor = fabs(divisor);
    while (rest.value >= divisor) {
        union parts multiple = {divisor};
        multiple.exponent = rest.exponent;
        rest.value -= multiple.value <= rest.value ? multiple.value : multiple.value / 2;
    }
    return negated_if(dividend < 0, rest.value);
}

/* Newton's method. The last step works from the exact square, which settles the last bit. */
double sqrt(double x)
{
    if (x <= 0) {
        return x < 0 ? domain_error() : 0;
    }
    int exponent;
    x = frexp(x, &exponent);
    if (exponent % 2 != 0) {
        x *= 2;
        exponent--;
    }
    double root = 0.5 + 0.48 * x;
    for (int step = 0; step < 3; step++) {
        root = (root + x / root) / 2;
    }
    const struct pair square = __pair_product((struct pair){root, 0}, (struct pair){root, 0});
    return ldexp(root + (x - square.high - square.low) / (2 * root), exponent / 2);
}

double hypot(double x, double y)
{
    int exponent;
    if (frexp(fabs(x) > fabs(y) ? x : y, &exponent) == 0) {
        return 0;
    }
    /* The smaller may vanish, which is no error. */
    const int saved_errno = errno;
    x = ldexp(x, -exponent);
    y = ldexp(y, -exponent);
    errno = saved_errno;
    return ldexp(sqrt(x * x + y * y), exponent);
}
