#include "emu/lab/list_words.h"

#include <ctype.h>
#include <string.h>

#include "emu/base/count.h"

ListWord word_of(const char *text)
{
    return (ListWord){text, (uint32_t)strlen(text)};
}

static ListWord after(ListWord word, uint32_t length)
{
    return (ListWord){word.start + length, word.length - length};
}

static bool starts_with(ListWord word, const char *prefix)
{
    return word.length >= strlen(prefix) && memcmp(word.start, prefix, strlen(prefix)) == 0;
}

/* The length of what parts two pages at the start of `text`, or 0. */
static uint32_t separator_length(ListWord text)
{
    static const char *const long_ones[] = {
        "->",     "=>",     "\u2192", "\u00a0", "\u202f", "\u2009", "\u200b", "\u3000", "\uff0c",
        "\u3001", "\uff1b", "\u2018", "\u2019", "\u201c", "\u201d", "\u27e8", "\u27e9"};
    if (text.length == 0 || isalnum((unsigned char)*text.start)) {
        return 0;
    }
    if (strchr(" \t\f\v,;|\"'()[]{}<>`", *text.start) != NULL) {
        return 1;
    }
    for (size_t i = 0; i < COUNT_OF(long_ones); i++) {
        if (starts_with(text, long_ones[i])) {
            return (uint32_t)strlen(long_ones[i]);
        }
    }
    return 0;
}

bool take_word(ListWord *rest, ListWord *word)
{
    for (uint32_t length; (length = separator_length(*rest)) != 0;) {
        *rest = after(*rest, length);
    }
    *word = (ListWord){rest->start, 0};
    while (rest->length != 0 && separator_length(*rest) == 0) {
        *rest = after(*rest, 1);
        word->length++;
    }
    return word->length != 0;
}

bool word_among(ListWord word, const char *names)
{
    for (;; names++) {
        uint32_t same = 0;
        while (same < word.length && names[same] != '|' &&
               tolower((unsigned char)names[same]) == tolower((unsigned char)word.start[same])) {
            same++;
        }
        if (same == word.length && (names[same] == '|' || names[same] == '\0')) {
            return true;
        }
        names = strchr(names, '|');
        if (names == NULL) {
            return false;
        }
    }
}

ListWord without_remark(ListWord text)
{
    static const char *const errors[] = {"#N/A",   "#DIV/0!", "#VALUE!", "#REF!",
                                         "#NAME?", "#NUM!",   "#NULL!"};
    const char *mark = memchr(text.start, '#', text.length);
    if (mark == NULL) {
        return text;
    }
    const uint32_t length = (uint32_t)(mark - text.start);
    for (size_t i = 0; i < COUNT_OF(errors); i++) {
        if (starts_with(after(text, length), errors[i])) {
            return text;
        }
    }
    return (ListWord){text.start, length};
}

/* How many of the first characters are among `characters`. */
static uint32_t span_of(ListWord word, const char *characters)
{
    uint32_t length = 0;
    while (length < word.length && strchr(characters, word.start[length]) != NULL) {
        length++;
    }
    return length;
}

bool word_consists_of(ListWord word, const char *characters)
{
    return word.length != 0 && span_of(word, characters) == word.length;
}

/* Appends the digits to `*number`. False if it overflows. */
static bool add_digits(ListWord digits, uint32_t radix, uint64_t *number)
{
    for (uint32_t i = 0; i < digits.length; i++) {
        const int digit = tolower((unsigned char)digits.start[i]);
        if (__builtin_mul_overflow(*number, radix, number) ||
            __builtin_add_overflow(*number, isdigit(digit) ? digit - '0' : digit - 'a' + 10,
                                   number)) {
            return false;
        }
    }
    return true;
}

/* What follows the point in 7.0 or 1.2000e+01. 1.000 may mean a thousand, and 1.23E+05 has lost
 * digits, so both are refused. */
static bool add_fraction(ListWord fraction, uint64_t *number)
{
    const ListWord digits = {fraction.start, span_of(fraction, DIGITS)};
    const ListWord rest = after(fraction, digits.length);
    uint64_t exponent = 0;
    if (rest.length == 0) {
        return span_of(digits, "0") == digits.length && digits.length != 3;
    }
    if (!(starts_with(rest, "e+") || starts_with(rest, "E+")) ||
        !word_consists_of(after(rest, 2), DIGITS) || !add_digits(after(rest, 2), 10, &exponent) ||
        exponent > digits.length) {
        return false;
    }
    const ListWord remainder = after(digits, (uint32_t)exponent);
    return span_of(remainder, "0") == remainder.length &&
           add_digits((ListWord){digits.start, (uint32_t)exponent}, 10, number);
}

bool read_list_number(ListWord word, uint32_t radix, uint64_t *number)
{
    if (starts_with(word, "0x") || starts_with(word, "0X")) {
        word = after(word, 2);
        radix = 16;
    }
    const ListWord digits = {word.start,
                             span_of(word, radix == 16 ? DIGITS "abcdefABCDEF" : DIGITS)};
    const ListWord rest = after(word, digits.length);
    *number = 0;
    if (digits.length == 0 || !add_digits(digits, radix, number)) {
        return false;
    }
    return rest.length == 0 ||
           (*rest.start == '.' &&
            (rest.length == 1 || (radix == 10 && add_fraction(after(rest, 1), number))));
}

bool is_numeral(ListWord word)
{
    uint64_t number;
    return word_consists_of(word, DIGITS "abcdefABCDEF") || read_list_number(word, 10, &number) ||
           read_list_number(word, 16, &number);
}

bool is_letter(ListWord word)
{
    return (word.length == 1 || (word.length == 2 && word.start[1] == '.')) &&
           isalpha((unsigned char)*word.start);
}

AccessMark mark_of(ListWord word)
{
    if (word.length == 0 || !isalpha((unsigned char)*word.start)) {
        return MARK_NONE;
    }
    if (word_among(word, "r|l|i|read|load|fetch")) {
        return MARK_READ;
    }
    return word_among(word, "w|s|m|write|store|modify") ? MARK_WRITE : MARK_NONE;
}

AccessMark take_attached_mark(ListWord *word)
{
    if (word->length < 2) {
        return MARK_NONE;
    }
    const bool leads = strchr("rRwW", *word->start) != NULL;
    const ListWord mark = {leads ? word->start : word->start + word->length - 1, 1};
    const ListWord rest = {word->start + leads, word->length - 1};
    if (!word_consists_of(mark, "rRwW") || !isdigit((unsigned char)*rest.start) ||
        !is_numeral(rest)) {
        return MARK_NONE;
    }
    *word = rest;
    return mark_of(mark);
}

void narrow_digits(char *text)
{
    char *to = text;
    for (const unsigned char *from = (unsigned char *)text; *from != '\0';) {
        const bool is_wide =
            from[0] == 0xEF && from[1] == 0xBC && from[2] >= 0x90 && from[2] <= 0x99;
        *to++ = (char)(is_wide ? '0' + from[2] - 0x90 : *from);
        from += is_wide ? 3 : 1;
    }
    *to = '\0';
}
