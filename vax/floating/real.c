#include "vax/floating/real.h"

#include <ctype.h>

#include "vax/specifier.h"

#define TOP_BIT (UINT64_C(1) << 63)

/* Far beyond H_floating's range, and far within that of a Real's exponent. */
enum { DECIMAL_EXPONENT_LIMIT = 100000 };

ALWAYS_INLINE Real normalised(bool negative, int32_t exponent, Uint128 fraction)
{
    if (uint128_is_zero(fraction)) {
        return (Real){0};
    }
    const uint32_t shift = uint128_leading_zeros(fraction);
    return (Real){negative, exponent - (int32_t)shift, uint128_shift_left(fraction, shift)};
}

bool real_unpack(DataType type, const Datum *datum, Real *value)
{
    const uint32_t *longwords = datum->longwords;
    const Uint128 bits = {.high = join_words(longwords[0], longwords[1]),
                          .low = join_words(longwords[2], longwords[3])};
    const bool negative = bits.high & TOP_BIT;
    const int32_t exponent = (int32_t)(bits.high << 1 >> (64 - exponent_bits(type)));
    if (exponent == 0) {
        *value = (Real){0};
        return !negative;
    }
    *value = (Real){negative, exponent - exponent_bias(type),
                    uint128_shift_left(bits, exponent_bits(type))};
    value->fraction.high |= TOP_BIT;
    return true;
}

RealRange real_round(DataType type, Real *value)
{
    if (real_is_zero(*value)) {
        return REAL_IN_RANGE;
    }
    const uint32_t bits = fraction_bits(type);
    const Uint128 half = uint128_shift_left(uint128(1), REAL_BITS - 1 - bits);
    value->fraction = uint128_keep_high(uint128_add(value->fraction, half), bits);
    if (!(value->fraction.high & TOP_BIT)) {
        value->fraction.high = TOP_BIT;
        value->exponent++;
    }
    if (value->exponent <= -exponent_bias(type)) {
        *value = (Real){0};
        return REAL_UNDERFLOW;
    }
    return value->exponent >= exponent_bias(type) ? REAL_OVERFLOW : REAL_IN_RANGE;
}

Datum real_pack(DataType type, Real value)
{
    Datum datum = {{0}};
    if (!real_is_zero(value)) {
        const uint32_t exponent = (uint32_t)(value.exponent + exponent_bias(type));
        value.fraction.high &= ~TOP_BIT;
        Uint128 bits = uint128_shift_right(value.fraction, exponent_bits(type));
        bits.high |= (uint64_t)exponent << (63 - exponent_bits(type));
        bits.high |= value.negative ? TOP_BIT : 0;
        split_words(bits.high, &datum.longwords[0]);
        split_words(bits.low, &datum.longwords[2]);
    }
    return datum;
}

Real real_from_literal(uint32_t literal)
{
    return (Real){.exponent = (int32_t)(literal >> 3),
                  .fraction.high = TOP_BIT | (uint64_t)(literal & 7) << 60};
}

uint32_t literal_for(DataType type, const Datum *datum)
{
    uint32_t literal = 0;
    for (; literal < LITERAL_COUNT; literal++) {
        const Datum candidate =
            is_floating(type) ? real_pack(type, real_from_literal(literal)) : (Datum){{literal}};
        if (memcmp(&candidate, datum, sizeof candidate) == 0) {
            break;
        }
    }
    return literal;
}

Real real_from_integer(int64_t integer)
{
    const uint64_t magnitude = integer < 0 ? 0 - (uint64_t)integer : (uint64_t)integer;
    return normalised(integer < 0, 64, (Uint128){.high = magnitude});
}

WholePart real_whole_part(Real value, uint32_t size, bool rounded)
{
    if (value.exponent < 0) {
        return (WholePart){0};
    }
    /* Twice the value, so that its lowest bit is worth a half. */
    const uint32_t bits = (uint32_t)value.exponent + 1;
    const Uint128 doubled = bits <= REAL_BITS
                                ? uint128_shift_right(value.fraction, REAL_BITS - bits)
                                : uint128_shift_left(value.fraction, bits - REAL_BITS);
    const uint64_t magnitude = (doubled.low + rounded) >> 1;
    return (WholePart){
        .value = (uint32_t)(value.negative ? 0 - magnitude : magnitude),
        .overflow = value.exponent > 32 || magnitude >= (uint64_t)sign_bit(size) + value.negative,
    };
}

Real real_fraction_part(Real value)
{
    if (value.exponent <= 0) {
        return value;
    }
    return normalised(value.negative, 0,
                      uint128_shift_left(value.fraction, (uint32_t)value.exponent));
}

static bool is_smaller(Real first, Real second)
{
    if (real_is_zero(first) || real_is_zero(second) || first.exponent == second.exponent) {
        return uint128_is_less(first.fraction, second.fraction);
    }
    return first.exponent < second.exponent;
}

int real_compare(Real first, Real second)
{
    if (first.negative != second.negative) {
        return first.negative ? -1 : 1;
    }
    const int order = is_smaller(second, first) - is_smaller(first, second);
    return first.negative ? -order : order;
}

Real real_add(Real first, Real second, uint32_t bits)
{
    const bool swapped = is_smaller(first, second);
    const Real large = swapped ? second : first;
    const Real small = swapped ? first : second;
    if (real_is_zero(small)) {
        return large;
    }
    const uint32_t distance = (uint32_t)(large.exponent - small.exponent);
    const Uint128 aligned = uint128_shift_right(small.fraction, distance);
    int32_t exponent = large.exponent;
    Uint128 sum;
    if (large.negative == small.negative) {
        sum = uint128_add(large.fraction, aligned);
        if (uint128_is_less(sum, aligned)) {
            sum = uint128_shift_right(sum, 1);
            sum.high |= TOP_BIT;
            exponent++;
        }
    } else {
        /* Bits that were shifted out borrow from the last place. */
        const bool lost = uint128_is_less(uint128_shift_left(aligned, distance), small.fraction);
        sum = uint128_subtract(uint128_subtract(large.fraction, aligned), uint128(lost));
    }
    return normalised(large.negative, exponent, uint128_keep_high(sum, bits));
}

/* The high half of a product of 256 bits. */
static Uint128 high_product(Uint128 first, Uint128 second)
{
    const Uint128 high = uint128_product(first.high, second.high);
    if ((first.low | second.low) == 0) {
        return high;
    }
    const Uint128 left = uint128_add(uint128_product(first.high, second.low),
                                     uint128(uint128_product(first.low, second.low).high));
    const Uint128 right = uint128_add(uint128_product(first.low, second.high), uint128(left.low));
    return uint128_add(high, uint128_add(uint128(left.high), uint128(right.high)));
}

Real real_multiply(Real first, Real second, uint32_t bits)
{
    return normalised(first.negative != second.negative, first.exponent + second.exponent,
                      uint128_keep_high(high_product(first.fraction, second.fraction), bits));
}

Real real_divide(Real dividend, Real divisor)
{
    Uint128 remainder = dividend.fraction;
    Uint128 quotient = {0};
    bool carry = false;
    for (int bit = 0; bit < REAL_BITS; bit++) {
        quotient = uint128_shift_left(quotient, 1);
        if (carry || !uint128_is_less(remainder, divisor.fraction)) {
            remainder = uint128_subtract(remainder, divisor.fraction);
            quotient.low |= 1;
        }
        carry = remainder.high & TOP_BIT;
        remainder = uint128_shift_left(remainder, 1);
    }
    return normalised(dividend.negative != divisor.negative,
                      dividend.exponent - divisor.exponent + 1, quotient);
}

static Real power_of_ten(uint32_t count)
{
    Real power = real_from_integer(1);
    for (Real square = real_from_integer(10); count != 0; count >>= 1) {
        if (count & 1) {
            power = real_multiply(power, square, REAL_BITS);
        }
        square = real_multiply(square, square, REAL_BITS);
    }
    return power;
}

/* Reads the "e-5" that may end a number. */
static const char *parse_exponent(const char *text, int32_t *exponent)
{
    *exponent = 0;
    if (tolower((unsigned char)text[0]) != 'e') {
        return text;
    }
    const char *next = text + 1 + (text[1] == '-' || text[1] == '+');
    if (!isdigit((unsigned char)*next)) {
        return text;
    }
    for (; isdigit((unsigned char)*next); next++) {
        *exponent = *exponent < DECIMAL_EXPONENT_LIMIT ? *exponent * 10 + *next - '0' : *exponent;
    }
    *exponent = text[1] == '-' ? -*exponent : *exponent;
    return next;
}

const char *real_parse(const char *text, Real *value)
{
    const bool negative = *text == '-';
    text += negative || *text == '+';
    Real digits = {0};
    int32_t count = 0;
    int32_t places = 0;
    bool after_point = false;
    for (; isdigit((unsigned char)*text) || (*text == '.' && !after_point); text++) {
        if (*text == '.') {
            after_point = true;
            continue;
        }
        if (++count > DECIMAL_EXPONENT_LIMIT) {
            return NULL;
        }
        digits = real_add(real_multiply(digits, real_from_integer(10), REAL_BITS),
                          real_from_integer(*text - '0'), REAL_BITS);
        places += after_point;
    }
    if (count == 0) {
        return NULL;
    }
    int32_t exponent;
    text = parse_exponent(text, &exponent);
    exponent -= places;
    digits = exponent < 0 ? real_divide(digits, power_of_ten((uint32_t)-exponent))
                          : real_multiply(digits, power_of_ten((uint32_t)exponent), REAL_BITS);
    *value = negative ? real_negated(digits) : digits;
    return text;
}
