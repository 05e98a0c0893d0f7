/* Reading integers, and the small arithmetic of <stdlib.h>. */
#include <ctype.h>
#include <errno.h>
#include <limits.h>
#include <stdbool.h>
#include <stdlib.h>

#include "lib/libc/internal.h"

/* Moves past blanks, a sign and any 0x, and settles a base of 0. */
static const char *find_digits(const char *text, int *base, bool *negative)
{
    while (isspace(*text)) {
        text++;
    }
    *negative = *text == '-';
    text += *text == '-' || *text == '+';
    if ((*base == 0 || *base == 16) && text[0] == '0' && tolower(text[1]) == 'x' &&
        digit_value(text[2]) < 16) {
        *base = 16;
        return text + 2;
    }
    if (*base == 0) {
        *base = *text == '0' ? 8 : 10;
    }
    return text;
}

/* The same is wanted in two widths, so that a program that reads longs links no 64-bit division. */
#define DEFINE_READER(name, type)                                                                  \
    static type name(const char *text, char **rest, int base, bool is_signed)                      \
    {                                                                                              \
        bool negative;                                                                             \
        const char *at = find_digits(text, &base, &negative);                                      \
        const type limit = is_signed ? (type)-1 / 2 + negative : (type)-1;                         \
        type value = 0;                                                                            \
        for (; digit_value(*at) < base; text = ++at) {                                             \
            if (value > (limit - digit_value(*at)) / base) {                                       \
                errno = ERANGE;                                                                    \
                value = limit;                                                                     \
                negative &= is_signed;                                                             \
            } else {                                                                               \
                value = value * base + digit_value(*at);                                           \
            }                                                                                      \
        }                                                                                          \
        if (rest != NULL) {                                                                        \
            *rest = (char *)text;                                                                  \
        }                                                                                          \
        return negative ? -value : value;                                                          \
    }

DEFINE_READER(read_longword, uint32_t)
DEFINE_READER(read_quadword, uint64_t)

long strtol(const char *text, char **rest, int base)
{
    return (long)read_longword(text, rest, base, true);
}

unsigned long strtoul(const char *text, char **rest, int base)
{
    return read_longword(text, rest, base, false);
}

long long strtoll(const char *text, char **rest, int base)
{
    return (long long)read_quadword(text, rest, base, true);
}

unsigned long long strtoull(const char *text, char **rest, int base)
{
    return read_quadword(text, rest, base, false);
}

int atoi(const char *text)
{
    return strtol(text, NULL, 10);
}

long atol(const char *text)
{
    return strtol(text, NULL, 10);
}

int abs(int number)
{
    return number < 0 ? -number : number;
}

long labs(long number)
{
    return abs(number);
}

div_t div(int dividend, int divisor)
{
    return (div_t){dividend / divisor, dividend % divisor};
}

ldiv_t ldiv(long dividend, long divisor)
{
    return (ldiv_t){dividend / divisor, dividend % divisor};
}
