/* Sines and their kin, from Taylor series after the argument has been made small. */
#include "lib/math/parts.h"

#define QUARTER_TURN ((struct pair){0xc90fdaa22168c2p-55, 0xd313198a2e0370p-113})

/* Takes away a multiple of pi / 2, in parts so short that their products with it are exact. */
static int reduce_small(double angle, struct pair *rest)
{
    const int turns = (int)(angle / QUARTER_TURN.high + 0.5);
    *rest = exact_sum(angle - turns * 0xc90fdaa2p-31, -turns * 0x85a308d3p-65);
    *rest = exact_sum(rest->high, rest->low - turns * 0x98cc51701b839ap-124);
    return turns;
}

/* Multiplies the angle by 2 / pi, 28 bits by 28 at a time, and drops whole turns from each product.
 * What is left is exact however large the angle is. */
static int reduce_large(double angle, struct pair *rest)
{
    static const int32_t two_over_pi[] = {0xa2f9836, 0xe4e4415, 0x29fc275, 0x7d1f534, 0xddc0db6,
                                          0x295993c, 0x439041f, 0xe5163ab, 0xdebbc56};
    int exponent;
    const double fraction = frexp(angle, &exponent);
    const double halves[] = {upper_half(fraction), fraction - upper_half(fraction)};
    struct pair sum = {0, 0};
    int turns = 0;
    for (int i = 0; i < COUNT_OF(two_over_pi) && exponent - 28 * (i + 1) > -156; i++) {
        for (int half = 0; half < 2; half++) {
            const int scale = exponent - 28 * (i + 1);
            double term =
                halves[half] * two_over_pi[i] * ldexp(1, scale / 2) * ldexp(1, scale - scale / 2);
            term -= 4 * trunc(term / 4);
            const struct pair next = exact_sum(sum.high, term);
            const int whole = (int)round(next.high);
            turns += whole;
            sum = exact_sum(next.high - whole, next.low + sum.low);
        }
    }
    *rest = __pair_product(sum, QUARTER_TURN);
    return turns;
}

/* Splits an angle from 0 up into quarter turns, which it returns, and a rest within pi / 4. */
static int reduce(double angle, struct pair *rest)
{
    return angle < 0x1p20 ? reduce_small(angle, rest) : reduce_large(angle, rest);
}

static double small_sine(struct pair x)
{
    static const double terms[] = {
        -1 / 6.0,        1 / 120.0,        -1 / 5040.0,          1 / 362880.0,
        -1 / 39916800.0, 1 / 6227020800.0, -1 / 1307674368000.0, 1 / 355687428096000.0};
    const double square = x.high * x.high;
    return x.high + (x.low + x.high * square * __polynomial(square, terms, COUNT_OF(terms)));
}

static double small_cosine(struct pair x)
{
    static const double terms[] = {
        1 / 24.0,        -1 / 720.0,         1 / 40320.0,          -1 / 3628800.0,
        1 / 479001600.0, -1 / 87178291200.0, 1 / 20922789888000.0, -1 / 6402373705728000.0};
    const double square = x.high * x.high;
    const double tail = square * square * __polynomial(square, terms, COUNT_OF(terms));
    return 1 - (square / 2 - (tail - x.high * x.low));
}

static double sine_of(int turns, struct pair rest)
{
    return negated_if(turns & 2, turns & 1 ? small_cosine(rest) : small_sine(rest));
}

double sin(double angle)
{
    struct pair rest;
    const int turns = reduce(fabs(angle), &rest);
    return negated_if(angle < 0, sine_of(turns, rest));
}

double cos(double angle)
{
    struct pair rest;
    const int turns = reduce(fabs(angle), &rest);
    return sine_of(turns + 1, rest);
}

/* No double is near enough to a multiple of pi / 2 for the quotient to overflow. */
double tan(double angle)
{
    struct pair rest;
    const int turns = reduce(fabs(angle), &rest);
    return negated_if(angle < 0, sine_of(turns, rest) / sine_of(turns + 1, rest));
}

/* For x from 0 to 1: with c the quarter at or below x, atan x = atan c + atan (x - c) / (1 + xc).
 */
static struct pair small_arctangent(double x)
{
    static const struct pair of_quarters[] = {{0, 0},
                                              {0xfadbafc96406ebp-58, 0xab6e3cf7afbd11p-117},
                                              {0xed63382b0dda7bp-57, 0x8adfc88bd97875p-114},
                                              {0xa4bc7d1934f709p-56, 0x9066a1fca915f7p-114},
                                              {0xc90fdaa22168c2p-56, 0xd313198a2e0370p-114}};
    static const double terms[] = {-1 / 3.0,  1 / 5.0,   -1 / 7.0, 1 / 9.0,   -1 / 11.0,
                                   1 / 13.0,  -1 / 15.0, 1 / 17.0, -1 / 19.0, 1 / 21.0,
                                   -1 / 23.0, 1 / 25.0,  -1 / 27.0};
    const int quarters = (int)(4 * x);
    const double c = quarters * 0.25, t = (x - c) / (1 + x * c);
    const double tail = t * t * t * __polynomial(t * t, terms, COUNT_OF(terms));
    const struct pair head = exact_sum(of_quarters[quarters].high, t);
    return (struct pair){head.high, head.low + of_quarters[quarters].low + tail};
}

/* So many quarter turns, less an angle. */
static struct pair complement(int turns, struct pair angle)
{
    const struct pair head = exact_sum(turns * QUARTER_TURN.high, -angle.high);
    return (struct pair){head.high, head.low + turns * QUARTER_TURN.low - angle.low};
}

double atan2(double y, double x)
{
    if (x == 0 && y == 0) {
        return 0;
    }
    struct pair angle = fabs(y) <= fabs(x) ? small_arctangent(fabs(y / x))
                                           : complement(1, small_arctangent(fabs(x / y)));
    if (x < 0) {
        angle = complement(2, angle);
    }
    return negated_if(y < 0, angle.high + angle.low);
}

double atan(double x)
{
    return atan2(x, 1);
}

/* The other side of a right triangle whose hypotenuse is 1. */
static double other_side(double x)
{
    return sqrt(fabs(x) < 0.5 ? 1 - x * x : (1 - x) * (1 + x));
}

double asin(double x)
{
    return fabs(x) > 1 ? domain_error() : atan2(x, other_side(x));
}

double acos(double x)
{
    return fabs(x) > 1 ? domain_error() : atan2(other_side(x), x);
}
