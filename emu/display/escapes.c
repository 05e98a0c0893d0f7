#include "emu/display/escapes.h"

#include <stdio.h>
#include <string.h>

enum { BELL = 0x07, CANCEL = 0x18, ESCAPE = 0x1B, DELETE = 0x7F, LARGEST_PARAMETER = 255 };

static bool is_one_of(char byte, const char *set)
{
    return byte != '\0' && strchr(set, byte) != NULL;
}

static size_t after_escape(EscapeFilter *filter, char byte, char safe[ESCAPE_SIZE])
{
    *filter = (EscapeFilter){.state = IN_TEXT};
    if (byte == '[') {
        filter->state = IN_CONTROL;
    } else if (is_one_of(byte, "]PX^_")) {
        filter->state = IN_STRING;
    } else if (byte < '0') {
        filter->state = IN_CHARSET;
        filter->introducer = byte;
    } else if (is_one_of(byte, "78=>DEHMc")) {
        return (size_t)snprintf(safe, ESCAPE_SIZE, "\033%c", byte);
    }
    return 0;
}

/* Cursor keys, wrapping and the cursor's visibility. */
static bool is_safe_private_mode(const EscapeFilter *filter, char final)
{
    const uint32_t mode = filter->parameters[0];
    return is_one_of(final, "hl") && filter->count == 0 && (mode == 1 || mode == 7 || mode == 25);
}

static size_t end_control(const EscapeFilter *filter, char final, char safe[ESCAPE_SIZE])
{
    const bool is_private = filter->introducer == '?';
    if (filter->refused || !(is_private ? is_safe_private_mode(filter, final)
                                        : is_one_of(final, "@ABCDEFGHJKLMPXdfghlmr"))) {
        return 0;
    }
    int length = snprintf(safe, ESCAPE_SIZE, "\033[%s", is_private ? "?" : "");
    for (uint32_t i = 0; i <= filter->count; i++) {
        /* A parameter of zero means what a missing one does. */
        length += snprintf(safe + length, ESCAPE_SIZE - (size_t)length, "%.0u%c",
                           filter->parameters[i], i == filter->count ? final : ';');
    }
    return (size_t)length;
}

static size_t in_control(EscapeFilter *filter, char byte, char safe[ESCAPE_SIZE])
{
    uint32_t *parameter = &filter->parameters[filter->count];
    if (byte >= '0' && byte <= '9') {
        *parameter = *parameter * 10 + (uint32_t)(byte - '0');
        *parameter = *parameter < LARGEST_PARAMETER ? *parameter : LARGEST_PARAMETER;
    } else if (byte == ';' && filter->count + 1 < ESCAPE_PARAMETERS) {
        filter->count++;
    } else if (byte == '?') {
        filter->introducer = byte;
    } else if (byte < '@') {
        filter->refused = true;
    } else {
        filter->state = IN_TEXT;
        return end_control(filter, byte, safe);
    }
    return 0;
}

size_t escape_filter(EscapeFilter *filter, uint8_t byte, char safe[ESCAPE_SIZE])
{
    const char code = (char)(byte & DELETE);
    if (code == ESCAPE || code == CANCEL) {
        filter->state = code == ESCAPE ? IN_ESCAPE : IN_TEXT;
        return 0;
    }
    /* A string that never ends must not swallow the console. */
    if (filter->state == IN_STRING && (code == BELL || code == '\n')) {
        filter->state = IN_TEXT;
    }
    if (code == '\0' || code == DELETE || filter->state == IN_STRING) {
        return 0;
    }
    if (code < ' ' || filter->state == IN_TEXT) {
        safe[0] = code;
        return 1;
    }
    if (filter->state == IN_CHARSET) {
        filter->state = IN_TEXT;
        const bool known = is_one_of(filter->introducer, "()") && is_one_of(code, "0AB");
        return known ? (size_t)snprintf(safe, ESCAPE_SIZE, "\033%c%c", filter->introducer, code)
                     : 0;
    }
    return filter->state == IN_ESCAPE ? after_escape(filter, code, safe)
                                      : in_control(filter, code, safe);
}
