#include "emu/base/printable.h"

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

#include "emu/base/error.h"

size_t printable_length(const char *text)
{
    /* Below these a form is overlong, or one of the C1 controls. */
    static const uint32_t least[] = {[2] = 0xA0, [3] = 0x800, [4] = 0x10000};
    const uint8_t *bytes = (const uint8_t *)text;
    if (bytes[0] < 0xC0 || bytes[0] >= 0xF8) {
        return bytes[0] >= ' ' && bytes[0] <= '~';
    }
    const size_t length = 2U + (bytes[0] >= 0xE0) + (bytes[0] >= 0xF0);
    uint32_t code = bytes[0] & (0x7FU >> length);
    for (size_t i = 1; i < length; i++) {
        if ((bytes[i] & 0xC0) != 0x80) {
            return 0;
        }
        code = code << 6 | (bytes[i] & 0x3FU);
    }
    const bool is_surrogate = code >= 0xD800 && code < 0xE000;
    const bool is_character = code <= 0x10FFFF && code != 0xFFFE && code != 0xFFFF;
    return code >= least[length] && is_character && !is_surrogate ? length : 0;
}

char *make_printable(char *text)
{
    for (char *next = text; *next != '\0'; next += printable_length(next)) {
        if (printable_length(next) == 0) {
            *next = '?';
        }
    }
    return text;
}

void print_error(const char *program, const char *message)
{
    Error copy;
    fail(&copy, "%s", message);
    fprintf(stderr, "%s: %s\n", program, make_printable(copy.message));
}
