/* What the files of the C library share. */
#ifndef GUEST_LIB_INTERNAL_H
#define GUEST_LIB_INTERNAL_H

#include <ctype.h>
#include <limits.h>
#include <stdarg.h>

/* Called by `start`. */
_Noreturn void run_program(int argc, char **argv);

/* Set by the first buffered write, so that a program without one does not link stdio. */
extern void (*flush_at_exit)(void);

/* The engine of printf: hands each character to `put`, and returns how many there were. */
int format_to(void (*put)(char character, void *context), void *context, const char *format,
              va_list arguments);

/* A digit's value in the bases up to 36, or INT_MAX. */
static inline int digit_value(char character)
{
    if (isdigit(character)) {
        return character - '0';
    }
    return isalpha(character) ? tolower(character) - 'a' + 10 : INT_MAX;
}

#endif
