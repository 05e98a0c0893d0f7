/* The kernel's messages. */
#include "dev/device.h"
#include "kern/msgbuf.h"
#include "kern/probe.h"
#include "kern/systm.h"

#include <stdarg.h>

Msgbuf *msgbuf;

void msgbuf_init(void *place)
{
    msgbuf = place;
    if (msgbuf->magic != MSGBUF_MAGIC || msgbuf->next >= sizeof msgbuf->text ||
        msgbuf->count > sizeof msgbuf->text) {
        clear_bytes(msgbuf, sizeof *msgbuf);
        msgbuf->magic = MSGBUF_MAGIC;
    }
}

static void put(char character)
{
    if (msgbuf != NULL) {
        int level = splhigh();
        msgbuf->text[msgbuf->next] = character;
        msgbuf->next = (msgbuf->next + 1) % sizeof msgbuf->text;
        msgbuf->count = MIN(msgbuf->count + 1, sizeof msgbuf->text);
        splx(level);
    }
    console_put(character);
}

static void put_string(const char *text)
{
    while (*text != '\0') {
        put(*text++);
    }
}

static void put_number(uint32_t number, uint32_t base)
{
    char digits[12];
    char *first = &digits[sizeof digits - 1];
    *first = '\0';
    do {
        *--first = "0123456789abcdef"[number % base];
        number /= base;
    } while (number != 0);
    put_string(first);
}

static void put_signed(int32_t number)
{
    if (number < 0) {
        put('-');
    }
    put_number(number < 0 ? -(uint32_t)number : (uint32_t)number, 10);
}

static void put_formatted(const char *format, va_list *arguments)
{
    for (; *format != '\0'; format++) {
        if (*format != '%') {
            put(*format);
            continue;
        }
        switch (*++format) {
        case 'c':
            put((char)va_arg(*arguments, int));
            break;
        case 's':
            put_string(va_arg(*arguments, const char *));
            break;
        case 'd':
            put_signed(va_arg(*arguments, int32_t));
            break;
        case 'u':
        case 'o':
        case 'x':
            put_number(va_arg(*arguments, uint32_t), *format == 'u' ? 10 : *format == 'o' ? 8 : 16);
            break;
        default:
            put(*format);
            break;
        }
    }
}

void printf(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    put_formatted(format, &arguments);
    va_end(arguments);
}

/* It does not sync: what is in memory cannot be trusted, and the disks are kept repairable. */
void panic(const char *format, ...)
{
    splhigh();
    va_list arguments;
    va_start(arguments, format);
    put_string("panic: ");
    put_formatted(format, &arguments);
    put('\n');
    va_end(arguments);
    PROBE1(PANIC, format);
    for (;;) {
        __asm__ volatile("halt");
    }
}
