/* Long multiplication and division by powers of two. */
#include "lib/libc/decimal.h"

#include <string.h>

/* Ten times two to this power fits an int, and a carry has at most CARRY_DIGITS. */
#define LONGEST_STEP 27
#define CARRY_DIGITS 9

static void multiply(struct decimal *number, int bits)
{
    int first = number->count + CARRY_DIGITS;
    int carry = 0;
    for (int from = number->count - 1; from >= 0 || carry != 0; from--) {
        carry += digit_at(number, from) << bits;
        number->digits[--first] = carry % 10;
        carry /= 10;
    }
    number->point += CARRY_DIGITS - first;
    number->count += CARRY_DIGITS - first;
    memmove(number->digits, number->digits + first, number->count);
}

static void divide(struct decimal *number, int bits)
{
    int from = 0, to = 0, remainder = 0;
    while (remainder >> bits == 0) {
        remainder = remainder * 10 + digit_at(number, from++);
    }
    number->point -= from - 1;
    while ((remainder != 0 || from <= number->count) && to < DECIMAL_DIGITS) {
        number->digits[to++] = remainder >> bits;
        remainder = (remainder & ((1 << bits) - 1)) * 10 + digit_at(number, from++);
    }
    number->count = to;
}

void __decimal_shift(struct decimal *number, int bits)
{
    while (bits != 0 && number->count != 0) {
        const int step = bits > LONGEST_STEP    ? LONGEST_STEP
                         : bits < -LONGEST_STEP ? -LONGEST_STEP
                                                : bits;
        if (step > 0) {
            multiply(number, step);
        } else {
            divide(number, -step);
        }
        bits -= step;
        while (number->count > DECIMAL_DIGITS || number->digits[number->count - 1] == 0) {
            number->count--;
        }
    }
}
