/* Exponentials, logarithms, powers and the hyperbolic functions. Each takes the power of two out of
 * its argument or its result, and sums a Taylor series for what is left. */
#include "lib/math/parts.h"

/* The first part has 40 bits, so its product with an exponent is exact. */
#define LN2_HIGH 0xb17217f7d1p-40
#define LN2_LOW 0xcf79abc9e3b398p-96
#define LOG2_E ((struct pair){0xb8aa3b295c17f1p-55, -0x8882f0025f2dc6p-112})
#define LOG10_E ((struct pair){0xde5bd8a9372872p-57, -0xd59548aaa0a598p-114})

/* e to a power beyond this is out of range, whether up or down. */
#define LARGEST_POWER 100

/* (exp(x) - 1 - x) / (x * x), for x up to ln 2 / 2. */
static double exp_tail(double x)
{
    static const double terms[] = {
        1 / 2.0,         1 / 6.0,          1 / 24.0,         1 / 120.0,     1 / 720.0,
        1 / 5040.0,      1 / 40320.0,      1 / 362880.0,     1 / 3628800.0, 1 / 39916800.0,
        1 / 479001600.0, 1 / 6227020800.0, 1 / 87178291200.0};
    return __polynomial(x, terms, COUNT_OF(terms));
}

/* exp(x), times two to the power `scale`. */
static double scaled_exp(struct pair x, int scale)
{
    if (fabs(x.high) > LARGEST_POWER) {
        errno = ERANGE;
        return x.high > 0 ? HUGE_VAL : 0;
    }
    const int twos = (int)(x.high * LOG2_E.high + negated_if(x.high < 0, 0.5));
    const struct pair rest = exact_sum(x.high - twos * LN2_HIGH, x.low - twos * LN2_LOW);
    const double small = rest.low + rest.high * rest.high * exp_tail(rest.high);
    return ldexp(1 + (rest.high + small), twos + scale);
}

double exp(double x)
{
    return scaled_exp((struct pair){x, 0}, 0);
}

/* For x above 0. With m near 1 and s = (m - 1) / (m + 1), ln m = 2 (s + s^3 / 3 + s^5 / 5 ...). */
static struct pair precise_log(double x)
{
    static const double terms[] = {2 / 3.0,  2 / 5.0,  2 / 7.0,  2 / 9.0,  2 / 11.0, 2 / 13.0,
                                   2 / 15.0, 2 / 17.0, 2 / 19.0, 2 / 21.0, 2 / 23.0, 2 / 25.0};
    int twos;
    double m = frexp(x, &twos);
    if (m < M_SQRT2 / 2) {
        m *= 2;
        twos--;
    }
    const double f = m - 1, s = f / (m + 1);
    const double s_high = upper_half(s), f_high = upper_half(f);
    const double s_low = (f - 2 * s_high - s_high * f_high - s_high * (f - f_high)) / (m + 1);
    const double tail = s * s * s * __polynomial(s * s, terms, COUNT_OF(terms));
    const struct pair head = exact_sum(twos * LN2_HIGH, 2 * s_high);
    return exact_sum(head.high, head.low + twos * LN2_LOW + 2 * s_low + tail);
}

static double log_times(double x, struct pair factor)
{
    if (x == 0) {
        errno = ERANGE;
        return -HUGE_VAL;
    }
    return x < 0 ? domain_error() : __pair_product(precise_log(x), factor).high;
}

double log(double x)
{
    return log_times(x, (struct pair){1, 0});
}

double log2(double x)
{
    return log_times(x, LOG2_E);
}

double log10(double x)
{
    return log_times(x, LOG10_E);
}

/* By squaring and multiplying, so that a result that a double can hold is exact. The fraction's
 * powers stay in range, and so do their low parts, for exponents up to this. */
#define LARGEST_WHOLE_POWER 64

static double whole_power(double base, int power)
{
    int twos;
    struct pair factor = {frexp(base, &twos), 0}, product = {1, 0};
    if (factor.high < M_SQRT2 / 2) {
        factor.high *= 2;
        twos--;
    }
    for (int bits = power < 0 ? -power : power; bits != 0; bits /= 2) {
        if (bits % 2 != 0) {
            product = __pair_product(product, factor);
        }
        if (bits > 1) {
            factor = __pair_product(factor, factor);
        }
    }
    if (power < 0) {
        const double inverse = 1 / product.high;
        const struct pair one = __pair_product(product, (struct pair){inverse, 0});
        product.high = inverse + inverse * (1 - one.high - one.low);
    }
    return ldexp(product.high, twos * power);
}

static double positive_power(double base, double power)
{
    if (fabs(power) <= LARGEST_WHOLE_POWER && power == (int)power) {
        return whole_power(base, (int)power);
    }
    if (power == 0.5) {
        return sqrt(base);
    }
    /* No logarithm but 0 is below 2^-57, so a larger power could change nothing. */
    power = fabs(power) < 0x1p70 ? power : negated_if(power < 0, 0x1p70);
    return scaled_exp(__pair_product(precise_log(base), (struct pair){power, 0}), 0);
}

double pow(double base, double power)
{
    if (base == 0) {
        return power < 0 ? domain_error() : power == 0;
    }
    if (base > 0) {
        return positive_power(base, power);
    }
    if (power != trunc(power)) {
        return domain_error();
    }
    return negated_if(power / 2 != trunc(power / 2), positive_power(-base, power));
}

/* exp(x) - 1, for x from 0 to LARGE_ENOUGH. */
static double exp_less_one(double x)
{
    if (x > M_LN2) {
        return exp(x) - 1;
    }
    const double half = x / 2 + x * x / 4 * exp_tail(x / 2);
    return x < 0x1p-60 ? x : half * (half + 2);
}

/* Beyond this, exp(-x) is lost beside exp(x). */
#define LARGE_ENOUGH 21

double sinh(double x)
{
    if (fabs(x) > LARGE_ENOUGH) {
        return negated_if(x < 0, scaled_exp((struct pair){fabs(x), 0}, -1));
    }
    const double grown = exp_less_one(fabs(x));
    return negated_if(x < 0, (grown + grown / (grown + 1)) / 2);
}

double cosh(double x)
{
    const double half = scaled_exp((struct pair){fabs(x), 0}, -1);
    return half + 0.25 / half;
}

double tanh(double x)
{
    if (fabs(x) > LARGE_ENOUGH) {
        return negated_if(x < 0, 1);
    }
    const double grown = exp_less_one(2 * fabs(x));
    return negated_if(x < 0, grown / (grown + 2));
}
