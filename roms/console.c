/* Printing on the console terminal. */
#include <stdarg.h>

#include "roms/boot.h"

enum { TXCS = 34, TXDB = 35, TXCS_READY = 0x80 };

static uint32_t transmit_status(void)
{
    uint32_t status;
    __asm__ volatile("mfpr %1, %0" : "=g"(status) : "i"(TXCS));
    return status;
}

static void wait_for_terminal(void)
{
    while ((transmit_status() & TXCS_READY) == 0) {
    }
}

static void put(char character)
{
    if (character == '\n') {
        put('\r');
    }
    wait_for_terminal();
    __asm__ volatile("mtpr %0, %1" : : "g"(character & 0x7f), "i"(TXDB));
}

static void put_number(int32_t number, int32_t base)
{
    if (number >= base) {
        put_number(number / base, base);
    }
    put("0123456789abcdef"[number % base]);
}

/* NOLINTNEXTLINE(readability-non-const-parameter): va_list is a pointer on this target. */
static void print_list(const char *format, va_list arguments)
{
    for (; *format != '\0'; format++) {
        if (*format != '%') {
            put(*format);
        } else if (*++format == 's') {
            for (const char *text = va_arg(arguments, const char *); *text != '\0'; text++) {
                put(*text);
            }
        } else {
            put_number(va_arg(arguments, int32_t) & INT32_MAX, *format == 'x' ? 16 : 10);
        }
    }
    wait_for_terminal();
}

void print(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    print_list(format, arguments);
    va_end(arguments);
}

void fail(const char *format, ...)
{
    print("boot: ");
    va_list arguments;
    va_start(arguments, format);
    print_list(format, arguments);
    va_end(arguments);
    print("\n");
    stop();
}
