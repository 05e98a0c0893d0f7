/* The conversions of printf. */
#include <ctype.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

#include "lib/libc/internal.h"

struct output {
    void (*put)(char character, void *context);
    void *context;
    int count;
};

struct conversion {
    bool left_aligned;
    bool zero_padded;
    int width;
    int precision; /* negative if there is none */
};

static void emit(struct output *output, char character, int times)
{
    for (; times > 0; times--) {
        output->put(character, output->context);
        output->count++;
    }
}

static void emit_field(struct output *output, const struct conversion *conversion, bool negative,
                       const char *text, int length)
{
    const int padding = conversion->width - length - negative;
    if (!conversion->left_aligned && !conversion->zero_padded) {
        emit(output, ' ', padding);
    }
    emit(output, '-', negative);
    if (!conversion->left_aligned && conversion->zero_padded) {
        emit(output, '0', padding);
    }
    for (int i = 0; i < length; i++) {
        emit(output, text[i], 1);
    }
    if (conversion->left_aligned) {
        emit(output, ' ', padding);
    }
}

static void emit_number(struct output *output, const struct conversion *conversion, bool negative,
                        uint32_t magnitude, uint32_t base)
{
    char digits[11];
    char *first = digits + sizeof digits;
    do {
        *--first = "0123456789abcdef"[magnitude % base];
        magnitude /= base;
    } while (magnitude != 0);
    emit_field(output, conversion, negative, first, digits + sizeof digits - first);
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

/* Reads what lies between a % and its letter. */
static struct conversion parse_conversion(const char **format, va_list *arguments)
{
    struct conversion conversion = {.precision = -1};
    for (; **format == '-' || **format == '0'; ++*format) {
        conversion.left_aligned |= **format == '-';
        conversion.zero_padded |= **format == '0';
    }
    conversion.width = parse_count(format, arguments);
    if (**format == '.') {
        ++*format;
        conversion.precision = parse_count(format, arguments);
    }
    if (**format == 'l' || **format == 'z') {
        ++*format;
    }
    return conversion;
}

static void convert(struct output *output, const struct conversion *conversion, char letter,
                    va_list *arguments)
{
    switch (letter) {
    case 'd': {
        const int value = va_arg(*arguments, int);
        emit_number(output, conversion, value < 0, value < 0 ? -(uint32_t)value : (uint32_t)value,
                    10);
        break;
    }
    case 'u':
        emit_number(output, conversion, false, va_arg(*arguments, uint32_t), 10);
        break;
    case 'o':
        emit_number(output, conversion, false, va_arg(*arguments, uint32_t), 8);
        break;
    case 'x':
    case 'p':
        emit_number(output, conversion, false, va_arg(*arguments, uint32_t), 16);
        break;
    case 's': {
        const char *text = va_arg(*arguments, const char *);
        emit_field(output, conversion, false, text, strnlen(text, (size_t)conversion->precision));
        break;
    }
    case 'c':
        letter = (char)va_arg(*arguments, int);
        /* fall through */
    default:
        emit_field(output, conversion, false, &letter, 1);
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
            emit(&output, format[-1], 1);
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
