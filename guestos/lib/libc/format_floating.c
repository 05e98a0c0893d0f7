/* printf's floating point. The digits are exact, and a tie is rounded to the even one. */
#include <ctype.h>
#include <math.h>
#include <stddef.h>

#include "lib/libc/decimal.h"
#include "lib/libc/format.h"

/* A number as it will be shown, less its sign and padding. */
struct figure {
    struct decimal number; /* or hexadecimal, for %a */
    int whole_digits;      /* before the point */
    int decimals;
    bool has_point;
    char exponent_letter; /* 0 for none */
    int exponent;
    bool is_capital;
};

/* Takes the fraction's bits off 24 at a time, and adds each lot to the number. */
static void to_decimal(double magnitude, struct decimal *number)
{
    enum { PIECE_BITS = 24, PIECES = 3, MOST_DIGITS = 22 };
    int exponent;
    double fraction = frexp(magnitude, &exponent);
    char digits[MOST_DIGITS] = {0};
    for (int piece = 0; piece < PIECES; piece++) {
        fraction *= 1 << PIECE_BITS;
        int carry = (int)fraction;
        fraction -= carry;
        for (int i = MOST_DIGITS - 1; i >= 0; i--) {
            carry += digits[i] << PIECE_BITS;
            digits[i] = carry % 10;
            carry /= 10;
        }
    }
    number->count = 0;
    for (int i = 0; i < MOST_DIGITS; i++) {
        if (digits[i] != 0 || number->count != 0) {
            number->digits[number->count++] = digits[i];
        }
    }
    number->point = number->count != 0 ? number->count : 1;
    __decimal_shift(number, exponent - PIECES * PIECE_BITS);
}

/* Gives 1.DIGITS, and returns the power of two. */
static int to_hexadecimal(double magnitude, struct decimal *number)
{
    int exponent;
    double rest = 2 * frexp(magnitude, &exponent);
    number->point = 1;
    for (number->count = 0; rest != 0; number->count++) {
        number->digits[number->count] = (char)rest;
        rest = (rest - number->digits[number->count]) * 16;
    }
    return magnitude != 0 ? exponent - 1 : 0;
}

static void drop_last_zeros(struct decimal *number)
{
    while (number->count > 0 && number->digits[number->count - 1] == 0) {
        number->count--;
    }
}

static void round_to(struct decimal *number, int kept, int base)
{
    drop_last_zeros(number);
    if (kept >= number->count) {
        return;
    }
    const int next = digit_at(number, kept);
    const bool is_tie = next == base / 2 && kept + 1 == number->count;
    const bool rounds_up = is_tie ? digit_at(number, kept - 1) % 2 != 0 : next >= base / 2;
    while (rounds_up && digit_at(number, kept - 1) == base - 1) {
        kept--;
    }
    number->count = kept > 0 ? kept : 0;
    if (rounds_up && kept > 0) {
        number->digits[kept - 1]++;
    } else if (rounds_up) {
        number->digits[number->count++] = 1;
        number->point++;
    }
    drop_last_zeros(number);
}

static void use_exponent(struct figure *figure, char letter, int exponent)
{
    figure->exponent_letter = figure->is_capital ? toupper(letter) : letter;
    figure->exponent = exponent;
    figure->number.point = 1;
}

/* Leaves no zeros at the end of the decimals. */
static void fit_decimals(struct figure *figure)
{
    const int needed = figure->number.count - figure->number.point;
    figure->decimals = needed > 0 ? needed : 0;
}

static void shape_decimal(struct figure *figure, char letter, bool keeps_zeros)
{
    struct decimal *number = &figure->number;
    if (letter == 'f') {
        round_to(number, number->point + figure->decimals, 10);
    } else if (letter == 'e') {
        round_to(number, 1 + figure->decimals, 10);
        use_exponent(figure, 'e', number->point - 1);
    } else {
        const int significant = figure->decimals != 0 ? figure->decimals : 1;
        round_to(number, significant, 10);
        if (number->point < -3 || number->point > significant) {
            use_exponent(figure, 'e', number->point - 1);
        }
        figure->decimals = significant - number->point;
        if (!keeps_zeros) {
            fit_decimals(figure);
        }
    }
}

static void shape(struct figure *figure, const struct conversion *conversion, char letter,
                  double magnitude)
{
    figure->is_capital = isupper(letter);
    figure->exponent_letter = 0;
    figure->decimals = conversion->precision >= 0 ? conversion->precision : 6;
    if (tolower(letter) == 'a') {
        use_exponent(figure, 'p', to_hexadecimal(magnitude, &figure->number));
        if (conversion->precision < 0) {
            fit_decimals(figure);
        }
        round_to(&figure->number, 1 + figure->decimals, 16);
    } else {
        to_decimal(magnitude, &figure->number);
        shape_decimal(figure, tolower(letter), conversion->is_alternate);
    }
    figure->whole_digits = figure->number.point > 0 ? figure->number.point : 1;
    figure->has_point = figure->decimals != 0 || conversion->is_alternate;
}

static void emit_figure(struct output *output, const struct figure *figure)
{
    const char *alphabet = figure->is_capital ? "0123456789ABCDEF" : "0123456789abcdef";
    for (int place = -figure->whole_digits; place < figure->decimals; place++) {
        __format_repeat(output, alphabet[digit_at(&figure->number, figure->number.point + place)],
                        1);
        __format_repeat(output, '.', place == -1 && figure->has_point);
    }
    if (figure->exponent_letter != 0) {
        const int size = figure->exponent < 0 ? -figure->exponent : figure->exponent;
        __format_repeat(output, figure->exponent_letter, 1);
        __format_repeat(output, figure->exponent < 0 ? '-' : '+', 1);
        __format_repeat(output, '0' + size / 100, size >= 100);
        __format_repeat(output, '0' + size / 10 % 10,
                        size >= 10 || tolower(figure->exponent_letter) == 'e');
        __format_repeat(output, '0' + size % 10, 1);
    }
}

static void discard(char character, void *context)
{
    (void)character;
    (void)context;
}

void __format_floating(struct output *output, const struct conversion *conversion, char letter,
                       double value)
{
    struct figure figure;
    shape(&figure, conversion, letter, fabs(value));
    struct output trial = {discard, NULL, 0};
    if (conversion->width != 0) {
        emit_figure(&trial, &figure);
    }
    const char sign = value < 0 ? '-' : *conversion->plus;
    const bool is_hexadecimal = tolower(letter) == 'a';
    const int padding = conversion->width - trial.count - (sign != '\0') - 2 * is_hexadecimal;
    const bool pads_before = !conversion->left_aligned;
    __format_repeat(output, ' ', pads_before && !conversion->zero_padded ? padding : 0);
    __format_repeat(output, sign, sign != '\0');
    __format_repeat(output, '0', is_hexadecimal);
    __format_repeat(output, figure.is_capital ? 'X' : 'x', is_hexadecimal);
    __format_repeat(output, '0', pads_before && conversion->zero_padded ? padding : 0);
    emit_figure(output, &figure);
    __format_repeat(output, ' ', pads_before ? 0 : padding);
}
