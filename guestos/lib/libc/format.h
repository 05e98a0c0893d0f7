/* What printf's floating point shares with the rest of it. */
#ifndef GUEST_LIB_FORMAT_H
#define GUEST_LIB_FORMAT_H

#include <stdarg.h>
#include <stdbool.h>

struct output {
    void (*put)(char character, void *context);
    void *context;
    int count;
};

struct conversion {
    bool left_aligned;
    bool zero_padded;
    bool is_alternate; /* the flag # */
    const char *plus;  /* what stands before a signed number that is not negative */
    int width;
    int precision; /* negative if there is none */
    int bits;      /* of an integer argument */
};

/* Puts a character `times` times, which may be none or fewer. */
void __format_repeat(struct output *output, char character, int times);

/* Does %a, %e, %f, %g or a capital. tools/link-options decides whether a program gets it. */
void __format_floating(struct output *output, const struct conversion *conversion, char letter,
                       double value);

#endif
