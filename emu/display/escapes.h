/*
 * Stands between the guest and libvterm, which trusts its input: some of its versions overrun an
 * array, or loop for ever, on an absurd control sequence. Only a VT102's sequences pass, with few
 * and small parameters.
 */
#ifndef EMU_DISPLAY_ESCAPES_H
#define EMU_DISPLAY_ESCAPES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { ESCAPE_PARAMETERS = 8, ESCAPE_SIZE = 48 };

typedef enum EscapeState { IN_TEXT, IN_ESCAPE, IN_CHARSET, IN_CONTROL, IN_STRING } EscapeState;

/* Starts as zeros. */
typedef struct EscapeFilter {
    EscapeState state;
    char introducer; /* of a character set; or '?' for a private mode */
    bool refused;
    uint32_t parameters[ESCAPE_PARAMETERS];
    uint32_t count;
} EscapeFilter;

/* Takes a byte, whose parity bit it drops. Returns how many bytes it has put in `safe`. */
size_t escape_filter(EscapeFilter *filter, uint8_t byte, char safe[ESCAPE_SIZE]);

#endif
