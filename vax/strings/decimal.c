#include "vax/strings/decimal.h"

#include <string.h>

uint32_t decimal_length(const Decimal *number)
{
    uint32_t length = DECIMAL_DIGITS;
    while (length > 0 && number->digits[length - 1] == 0) {
        length--;
    }
    return length;
}

int decimal_sign(const Decimal *number)
{
    if (decimal_length(number) == 0) {
        return 0;
    }
    return number->negative ? -1 : 1;
}

Decimal decimal_from_integer(int64_t integer)
{
    Decimal number = {.negative = integer < 0};
    uint64_t magnitude = integer < 0 ? 0 - (uint64_t)integer : (uint64_t)integer;
    for (uint32_t place = 0; magnitude != 0; place++) {
        number.digits[place] = (uint8_t)(magnitude % 10);
        magnitude /= 10;
    }
    return number;
}

static bool is_smaller(const uint8_t first[], const uint8_t second[], uint32_t count)
{
    while (count > 1 && first[count - 1] == second[count - 1]) {
        count--;
    }
    return first[count - 1] < second[count - 1];
}

/* Adds `factor` times the `count` digits of `addend` to `sum`, which has room for the carry. */
static void add_multiple(uint8_t sum[], const uint8_t addend[], uint32_t count, uint32_t factor)
{
    uint32_t carry = 0;
    for (uint32_t place = 0; place < count; place++) {
        const uint32_t column = sum[place] + addend[place] * factor + carry;
        sum[place] = (uint8_t)(column % 10);
        carry = column / 10;
    }
    sum[count] = (uint8_t)(carry % 10);
}

static void subtract_digits(uint8_t difference[], const uint8_t subtrahend[], uint32_t count)
{
    int borrow = 0;
    for (uint32_t place = 0; place < count; place++) {
        const int column = difference[place] - subtrahend[place] - borrow;
        borrow = column < 0;
        difference[place] = (uint8_t)(column + 10 * borrow) & 0xF;
    }
}

Decimal decimal_add(const Decimal *first, const Decimal *second)
{
    const bool swapped = is_smaller(first->digits, second->digits, PACKED_LENGTH_LIMIT);
    const Decimal *small = swapped ? first : second;
    Decimal sum = swapped ? *second : *first;
    if (first->negative == second->negative) {
        add_multiple(sum.digits, small->digits, PACKED_LENGTH_LIMIT, 1);
    } else {
        subtract_digits(sum.digits, small->digits, PACKED_LENGTH_LIMIT);
    }
    return sum;
}

Decimal decimal_multiply(const Decimal *first, const Decimal *second)
{
    Decimal product = {.negative = first->negative != second->negative};
    const uint32_t first_length = decimal_length(first);
    const uint32_t second_length = decimal_length(second);
    for (uint32_t place = 0; place < second_length; place++) {
        add_multiple(&product.digits[place], first->digits, first_length, second->digits[place]);
    }
    return product;
}

Decimal decimal_divide(const Decimal *dividend, const Decimal *divisor)
{
    Decimal quotient = {.negative = dividend->negative != divisor->negative};
    Decimal remainder = *dividend;
    const uint32_t width = decimal_length(divisor) + 1;
    for (uint32_t place = decimal_length(dividend); place-- > 0;) {
        uint8_t *part = &remainder.digits[place];
        while (quotient.digits[place] < 9 && !is_smaller(part, divisor->digits, width)) {
            subtract_digits(part, divisor->digits, width);
            quotient.digits[place]++;
        }
    }
    return quotient;
}

Decimal decimal_shift(const Decimal *number, int32_t places, uint32_t round)
{
    Decimal shifted = {.negative = number->negative};
    if (places >= 0) {
        const int32_t distance = places < PACKED_LENGTH_LIMIT ? places : PACKED_LENGTH_LIMIT;
        memcpy(&shifted.digits[distance], number->digits, PACKED_LENGTH_LIMIT);
        return shifted;
    }
    const int32_t distance = -places <= PACKED_LENGTH_LIMIT ? -places : PACKED_LENGTH_LIMIT + 1;
    memcpy(shifted.digits, &number->digits[distance], PACKED_LENGTH_LIMIT);
    if (number->digits[distance - 1] + round >= 10) {
        const Decimal one = {.negative = number->negative, .digits = {1}};
        return decimal_add(&shifted, &one);
    }
    return shifted;
}
