/* The fields of a double, and arithmetic with twice its precision. */
#ifndef GUEST_LIB_MATH_PARTS_H
#define GUEST_LIB_MATH_PARTS_H

#include <errno.h>
#include <math.h>
#include <stdbool.h>
#include <stdint.h>

#define COUNT_OF(array) (int)(sizeof(array) / sizeof *(array))

/* D_floating: 0.1FRACTION in binary, times two to the power of the exponent less 128. The first
 * word has the sign, the exponent and 7 bits of the fraction; the other words follow, most
 * significant first. An exponent of 0 makes the number zero. */
union parts {
    double value;
    uint16_t words[4];
    struct {
        unsigned : 7;
        unsigned exponent : 8;
    };
};

#define EXPONENT_BIAS 128

/* A number held as a sum. `low` is at most a few of the last places of `high`. */
struct pair {
    double high;
    double low;
};

static inline double domain_error(void)
{
    errno = EDOM;
    return 0;
}

static inline double negated_if(bool negate, double value)
{
    return negate ? -value : value;
}

/* The sum, with what rounding loses. */
static inline struct pair exact_sum(double left, double right)
{
    const double high = left + right;
    const double from_right = high - left;
    return (struct pair){high, (left - (high - from_right)) + (right - from_right)};
}

/* The first 28 bits. The rest are 28 too, so the product of any two such halves is exact. */
static inline double upper_half(double value)
{
    union parts parts = {value};
    parts.words[2] &= 0xf000;
    parts.words[3] = 0;
    return parts.value;
}

/* The product, to about 110 bits. */
struct pair __pair_product(struct pair left, struct pair right);

/* The sum of terms[i] times x to the power i. */
double __polynomial(double x, const double *terms, int count);

#endif
