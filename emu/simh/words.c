#include "emu/simh/words.h"

#include <ctype.h>
#include <string.h>

static bool is_blank(char byte)
{
    return isspace((unsigned char)byte);
}

static bool is_quote(char byte)
{
    return byte == '"' || byte == '\'';
}

static void set_word(SimhWord *word, const char *text, size_t length)
{
    word->length = length < SIMH_LINE_SIZE ? length : SIMH_LINE_SIZE - 1;
    memcpy(word->text, text, word->length);
    word->text[word->length] = '\0';
}

void simh_skip_blanks(const char **cursor)
{
    while (is_blank(**cursor)) {
        ++*cursor;
    }
}

static void move_past(const char **cursor, size_t length)
{
    *cursor += length;
    simh_skip_blanks(cursor);
}

bool simh_accept(const char **cursor, const char *text)
{
    if (strncasecmp(*cursor, text, strlen(text)) != 0) {
        return false;
    }
    move_past(cursor, strlen(text));
    return true;
}

bool simh_accept_word(const char **cursor, const char *word)
{
    const size_t length = strlen(word);
    return strncasecmp(*cursor, word, length) == 0 && (*cursor)[length] != '_' &&
           !isalnum((unsigned char)(*cursor)[length]) && simh_accept(cursor, word);
}

bool simh_take_word(const char **cursor, const char *ends, SimhWord *word)
{
    size_t length = 0;
    while (strchr(ends, (*cursor)[length]) == NULL && !is_blank((*cursor)[length])) {
        length++;
    }
    set_word(word, *cursor, length);
    move_past(cursor, length);
    return length != 0;
}

bool simh_take_name(const char **cursor, SimhWord *word)
{
    const char *end = is_quote(**cursor) ? strchr(*cursor + 1, **cursor) : NULL;
    if (end == NULL) {
        return simh_take_word(cursor, "", word);
    }
    set_word(word, *cursor + 1, (size_t)(end - *cursor - 1));
    move_past(cursor, (size_t)(end - *cursor + 1));
    return true;
}

void simh_take_rest(const char **cursor, SimhWord *word)
{
    const char *text = *cursor;
    size_t length = strlen(text);
    *cursor += length;
    while (length > 0 && is_blank(text[length - 1])) {
        length--;
    }
    if (length >= 2 && is_quote(text[0]) && text[length - 1] == text[0]) {
        text++;
        length -= 2;
    }
    set_word(word, text, length);
}

/* 36 for what is no digit of any radix. */
static uint32_t digit_value(char byte)
{
    if (isdigit((unsigned char)byte)) {
        return (uint32_t)(byte - '0');
    }
    const int letter = tolower((unsigned char)byte);
    return letter >= 'a' && letter <= 'z' ? (uint32_t)(letter - 'a' + 10) : 36;
}

/* Takes what follows a backslash. */
static bool take_escape(const char **cursor, char *byte)
{
    static const char letters[] = "rnftvbe\\'\"?";
    static const char meanings[] = "\r\n\f\t\v\b\033\\'\"?";
    const char *letter = **cursor != '\0' ? strchr(letters, **cursor) : NULL;
    if (letter != NULL) {
        *byte = meanings[letter - letters];
        ++*cursor;
        return true;
    }
    const uint32_t radix = **cursor == 'x' ? 16 : 8;
    *cursor += radix == 16;
    uint32_t value = 0;
    int digits = 0;
    for (; digits < (radix == 16 ? 2 : 3) && digit_value(**cursor) < radix; digits++) {
        value = value * radix + digit_value(*(*cursor)++);
    }
    *byte = (char)value;
    return digits != 0;
}

bool simh_take_string(const char **cursor, bool decodes, SimhWord *word, Error *error)
{
    const char quote = **cursor;
    if (!is_quote(quote)) {
        return fail(error, "a string in plain quotes, \" or ', is missing");
    }
    const char *next = *cursor + 1;
    for (word->length = 0; *next != quote; word->length++) {
        if (*next == '\0' || word->length >= SIMH_LINE_SIZE - 2) {
            return fail(error, "the string has no closing quote");
        }
        char *byte = &word->text[word->length];
        *byte = *next++;
        if (*byte == '\\' && decodes && !take_escape(&next, byte)) {
            return fail(error, "the string has an unknown escape; write \\\\ for a backslash");
        }
        if (*byte == '\\' && !decodes && *next != '\0') {
            word->text[++word->length] = *next++;
        }
    }
    word->text[word->length] = '\0';
    move_past(cursor, (size_t)(next + 1 - *cursor));
    return true;
}

SimhSwitches simh_take_switches(const char **cursor)
{
    SimhSwitches switches = 0;
    while (**cursor == '-') {
        SimhSwitches these = 0;
        size_t length = 1;
        for (uint32_t digit; (digit = digit_value((*cursor)[length])) >= 10 && digit < 36;
             length++) {
            these |= 1U << (digit - 10);
        }
        if (these == 0 || ((*cursor)[length] != '\0' && !is_blank((*cursor)[length]))) {
            break;
        }
        switches |= these;
        move_past(cursor, length);
    }
    return switches;
}

bool simh_take_number(const char **cursor, uint32_t radix, uint64_t *value)
{
    const char *next = *cursor;
    if (radix == 16 && strncasecmp(next, "0x", 2) == 0) {
        next += 2;
    }
    if (digit_value(*next) >= radix) {
        return false;
    }
    for (*value = 0; digit_value(*next) < radix; next++) {
        if (*value > (UINT64_MAX - digit_value(*next)) / radix) {
            return false;
        }
        *value = *value * radix + digit_value(*next);
    }
    move_past(cursor, (size_t)(next - *cursor));
    return true;
}

bool simh_take_count(const char **cursor, uint64_t *count)
{
    if (!simh_take_number(cursor, 10, count) || *count > UINT32_MAX) {
        return false;
    }
    if (simh_accept_word(cursor, "k")) {
        *count *= 1000;
    } else if (simh_accept_word(cursor, "m")) {
        *count *= 1000000;
    }
    return true;
}

bool simh_parse_number(const char *text, uint32_t radix, uint64_t *value)
{
    return simh_take_number(&text, radix, value) && *text == '\0';
}

bool simh_abbreviates(const char *word, const char *name)
{
    return word[0] != '\0' && strncasecmp(word, name, strlen(word)) == 0;
}

/* A quote that is never closed is an apostrophe. */
static size_t quoted_length(const char *text)
{
    for (size_t length = 1; text[length] != '\0'; length++) {
        if (text[length] == text[0]) {
            return length + 1;
        }
        length += text[length] == '\\' && text[length + 1] != '\0';
    }
    return 1;
}

size_t simh_unquoted_span(const char *text, const char *ends)
{
    size_t length = 0;
    while (strchr(ends, text[length]) == NULL) {
        length += is_quote(text[length]) ? quoted_length(text + length) : 1;
    }
    return length;
}
