/* The conversions of printf. */
#include <ctype.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

#include "lib/libc/format.h"
#include "lib/libc/internal.h"

#pragma weak __format_floating
#define NOT_LINKED "(link with -Wl,-u,__format_floating)"

/* What a conversion prints, less the padding. */
struct field {
    const char *prefix;
    int zeros;
    const char *text;
    int length;
};

void __format_repeat(struct output *output, char character, int times)
{
    for (; times > 0; times--) {
        output->put(character, output->context);
        output->count++;
    }
}

static void emit_text(struct output *output, const char *text, int length)
{
    for (int i = 0; i < length; i++) {
        __format_repeat(output, text[i], 1);
    }
}

static void emit_field(struct output *output, const struct conversion *conversion,
                       struct field field)
{
    const int prefix_length = strlen(field.prefix);
    const int padding = conversion->width - prefix_length - field.zeros - field.length;
    const bool pads_with_zeros = conversion->zero_padded && conversion->precision < 0;
    if (!conversion->left_aligned && !pads_with_zeros) {
        __format_repeat(output, ' ', padding);
    }
    emit_text(output, field.prefix, prefix_length);
    if (!conversion->left_aligned && pads_with_zeros) {
        __format_repeat(output, '0', padding);
    }
    __format_repeat(output, '0', field.zeros);
    emit_text(output, field.text, field.length);
    if (conversion->left_aligned) {
        __format_repeat(output, ' ', padding);
    }
}

/* Divides by parts, so that the division of quadwords is not linked into every program. */
static uint32_t take_digit(uint64_t *number, uint32_t base)
{
    const uint32_t high = *number >> 32;
    const uint32_t middle = high % base << 16 | (uint32_t)*number >> 16;
    const uint32_t low = middle % base << 16 | (uint16_t)*number;
    *number = (uint64_t)(high / base) << 32 | (middle / base << 16 | low / base);
    return low % base;
}

static void emit_number(struct output *output, const struct conversion *conversion, char letter,
                        const char *sign, uint64_t magnitude)
{
    const uint32_t base = letter == 'u' ? 10 : letter == 'o' ? 8 : 16;
    const char *alphabet = letter == 'X' ? "0123456789ABCDEF" : "0123456789abcdef";
    char digits[22];
    char *first = digits + sizeof digits;
    while (magnitude != 0) {
        *--first = alphabet[take_digit(&magnitude, base)];
    }
    struct field field = {sign, 0, first, digits + sizeof digits - first};
    const int least = conversion->precision < 0 ? 1 : conversion->precision;
    if (least > field.length) {
        field.zeros = least - field.length;
    } else if (conversion->is_alternate && base == 8) {
        field.zeros = 1;
    }
    if (conversion->is_alternate && base == 16 && field.length != 0) {
        field.prefix = letter == 'X' ? "0X" : "0x";
    }
    emit_field(output, conversion, field);
}

static int parse_count(const char **format, va_list *arguments)
{
    if (**format == '*') {
        ++*format;
        return va_arg(*arguments, int);
    }
    int count = 0;
    while (isdigit(**format)) {
        count = count * 10 + *(*format)++ - '0';
    }
    return count;
}

static int parse_bits(const char **format)
{
    int bits = 32;
    for (; **format != '\0' && strchr("hlLjzt", **format) != NULL; ++*format) {
        if (**format == 'h') {
            bits /= 2;
        } else if (**format == 'j' || (**format == 'l' && (*format)[1] == 'l')) {
            bits = 64;
        }
    }
    return bits;
}

/* Reads what lies between a % and its letter. */
static struct conversion parse_conversion(const char **format, va_list *arguments)
{
    struct conversion conversion = {.plus = "", .precision = -1};
    for (; **format != '\0' && strchr("-0#+ ", **format) != NULL; ++*format) {
        conversion.left_aligned |= **format == '-';
        conversion.zero_padded |= **format == '0';
        conversion.is_alternate |= **format == '#';
        if (**format == '+' || (**format == ' ' && *conversion.plus == '\0')) {
            conversion.plus = **format == '+' ? "+" : " ";
        }
    }
    conversion.width = parse_count(format, arguments);
    if (conversion.width < 0) {
        conversion.left_aligned = true;
        conversion.width = -conversion.width;
    }
    if (**format == '.') {
        ++*format;
        conversion.precision = parse_count(format, arguments);
    }
    conversion.bits = parse_bits(format);
    return conversion;
}

static int64_t take_signed(va_list *arguments, int bits)
{
    if (bits == 64) {
        return va_arg(*arguments, int64_t);
    }
    const int value = va_arg(*arguments, int);
    return bits == 8 ? (int8_t)value : bits == 16 ? (int16_t)value : value;
}

static uint64_t take_unsigned(va_list *arguments, int bits)
{
    if (bits == 64) {
        return va_arg(*arguments, uint64_t);
    }
    const uint32_t value = va_arg(*arguments, uint32_t);
    return bits == 8 ? (uint8_t)value : bits == 16 ? (uint16_t)value : value;
}

static void convert(struct output *output, const struct conversion *conversion, char letter,
                    va_list *arguments)
{
    if (tolower(letter) == 'a' || (tolower(letter) >= 'e' && tolower(letter) <= 'g')) {
        const double value = va_arg(*arguments, double);
        if (__format_floating != NULL) {
            __format_floating(output, conversion, letter, value);
        } else {
            emit_text(output, NOT_LINKED, strlen(NOT_LINKED));
        }
        return;
    }
    switch (letter) {
    case 'd':
    case 'i': {
        const int64_t value = take_signed(arguments, conversion->bits);
        emit_number(output, conversion, 'u', value < 0 ? "-" : conversion->plus,
                    value < 0 ? -(uint64_t)value : (uint64_t)value);
        break;
    }
    case 'u':
    case 'o':
    case 'x':
    case 'X':
    case 'p':
        emit_number(output, conversion, letter, "", take_unsigned(arguments, conversion->bits));
        break;
    case 's': {
        const char *text = va_arg(*arguments, const char *);
        const size_t most = conversion->precision < 0 ? SIZE_MAX : (size_t)conversion->precision;
        emit_field(output, conversion, (struct field){"", 0, text, strnlen(text, most)});
        break;
    }
    case 'n':
        /* The low bytes come first. */
        memcpy(va_arg(*arguments, void *), &(int64_t){output->count}, conversion->bits / 8);
        break;
    case 'c':
        letter = (char)va_arg(*arguments, int);
        /* fall through */
    default:
        emit_field(output, conversion, (struct field){"", 0, &letter, 1});
    }
}

int format_to(void (*put)(char character, void *context), void *context, const char *format,
              va_list arguments)
{
    struct output output = {put, context, 0};
    va_list rest;
    va_copy(rest, arguments);
    while (*format != '\0') {
        if (*format++ != '%') {
            __format_repeat(&output, format[-1], 1);
            continue;
        }
        const struct conversion conversion = parse_conversion(&format, &rest);
        if (*format != '\0') {
            convert(&output, &conversion, *format++, &rest);
        }
    }
    va_end(rest);
    return output.count;
}

struct span {
    char *next;
    size_t room;
};

static void put_in_span(char character, void *context)
{
    struct span *span = context;
    if (span->room > 1) {
        *span->next++ = character;
        span->room--;
    }
}

int vsnprintf(char *buffer, size_t size, const char *format, va_list arguments)
{
    struct span span = {buffer, size};
    const int length = format_to(put_in_span, &span, format, arguments);
    if (size > 0) {
        buffer[size - span.room] = '\0';
    }
    return length;
}

int snprintf(char *buffer, size_t size, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const int length = vsnprintf(buffer, size, format, arguments);
    va_end(arguments);
    return length;
}

int vsprintf(char *buffer, const char *format, va_list arguments)
{
    return vsnprintf(buffer, SIZE_MAX, format, arguments);
}

int sprintf(char *buffer, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const int length = vsprintf(buffer, format, arguments);
    va_end(arguments);
    return length;
}
