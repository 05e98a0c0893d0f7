/* Reading a double. As in the VAX's own arithmetic, a tie is rounded away from zero, so the digits
 * past those that are kept cannot matter. */
#include <ctype.h>
#include <errno.h>
#include <float.h>
#include <math.h>
#include <stdbool.h>
#include <stdlib.h>

#include "lib/libc/decimal.h"
#include "lib/libc/internal.h"

/* Reads digits with at most one point among them. NULL if there are none. */
static const char *read_digits(const char *text, int base, struct decimal *number)
{
    bool has_digits = false, is_past_point = false;
    number->count = number->point = 0;
    for (;; text++) {
        const int digit = digit_value(*text);
        if (*text == '.' && !is_past_point) {
            is_past_point = true;
        } else if (digit >= base) {
            return has_digits ? text : NULL;
        } else if (digit == 0 && number->count == 0) {
            has_digits = true;
            number->point -= is_past_point;
        } else {
            has_digits = true;
            number->point += !is_past_point;
            if (number->count < DECIMAL_DIGITS) {
                number->digits[number->count++] = digit;
            }
        }
    }
}

/* Moves past an exponent that starts with `letter`, if there is one, and returns it. */
static int read_exponent(const char **text, char letter)
{
    enum { BEYOND_ANY = 100000000 };
    const char *at = *text;
    if (tolower(*at++) != letter) {
        return 0;
    }
    const bool negative = *at == '-';
    at += *at == '-' || *at == '+';
    int exponent = 0;
    for (; isdigit(*at); *text = ++at) {
        exponent = exponent < BEYOND_ANY ? exponent * 10 + *at - '0' : exponent;
    }
    return negative ? -exponent : exponent;
}

/* Each step is exact until the sum has more than 56 bits, and the next one rounds it. Later digits
 * are less than half of its last place. A digit goes in bit by bit, lest it be rounded twice. */
static double from_hexadecimal(const struct decimal *number, int exponent)
{
    double sum = 0;
    int bits = 0;
    for (; bits < 4 * number->count && sum < 0x1p56; bits++) {
        sum = 2 * sum + (number->digits[bits / 4] >> (3 - bits % 4) & 1);
    }
    return ldexp(sum, 4 * number->point - bits + exponent);
}

/* Scales the number to lie from 1/2 up to 1, and then takes 56 bits of it. */
static double from_decimal(struct decimal *number)
{
    if (number->count == 0) {
        return 0;
    }
    if (number->point > DBL_MAX_10_EXP + 1 || number->point < DBL_MIN_10_EXP) {
        errno = ERANGE;
        return number->point > 0 ? HUGE_VAL : 0;
    }
    int exponent = 0;
    while (number->point != 0 || number->digits[0] < 5) {
        const int bits = number->point != 0 ? -3 * number->point : 1;
        __decimal_shift(number, bits);
        exponent -= bits;
    }
    __decimal_shift(number, DBL_MANT_DIG);
    double sum = 0;
    for (int i = 0; i < number->point; i++) {
        sum = sum * 10 + digit_at(number, i);
    }
    return ldexp(sum + (digit_at(number, number->point) >= 5), exponent - DBL_MANT_DIG);
}

double strtod(const char *text, char **rest)
{
    const char *at = text;
    while (isspace(*at)) {
        at++;
    }
    const bool negative = *at == '-';
    at += *at == '-' || *at == '+';
    struct decimal number;
    double magnitude = 0;
    const char *end =
        at[0] == '0' && tolower(at[1]) == 'x' ? read_digits(at + 2, 16, &number) : NULL;
    if (end != NULL) {
        magnitude = from_hexadecimal(&number, read_exponent(&end, 'p'));
    } else if ((end = read_digits(at, 10, &number)) != NULL) {
        number.point += read_exponent(&end, 'e');
        magnitude = from_decimal(&number);
    }
    if (rest != NULL) {
        *rest = (char *)(end != NULL ? end : text);
    }
    return negative ? -magnitude : magnitude;
}

double atof(const char *text)
{
    return strtod(text, NULL);
}
