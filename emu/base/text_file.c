#include "emu/base/text_file.h"

#include <ctype.h>
#include <errno.h>
#include <iconv.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { FIRST_CAPACITY = 64 * 1024, TEXT_LIMIT = 64 * 1024 * 1024 };

/* Reads until the end of the file or until `limit` is passed. NULL, with errno, on failure. */
static uint8_t *read_stream(FILE *file, size_t capacity, size_t limit, size_t *size)
{
    uint8_t *bytes = NULL;
    for (*size = 0;; capacity = capacity > limit / 2 ? limit + 1 : 2 * capacity) {
        uint8_t *larger = realloc(bytes, capacity + 1);
        if (larger == NULL) {
            break;
        }
        bytes = larger;
        *size += fread(bytes + *size, 1, capacity - *size, file);
        if (ferror(file)) {
            break;
        }
        if (*size < capacity || *size > limit) {
            bytes[*size] = 0;
            return bytes;
        }
    }
    free(bytes);
    return NULL;
}

static void unreadable(const char *path, Error *error)
{
    fail(error, "%s: %s; give the path of a readable file", path, strerror(errno));
}

/* A folder opens, but its first read fails. A pipe is not tried, since it cannot be rewound. */
static bool can_read(FILE *file)
{
    if (ftell(file) != 0) {
        return true;
    }
    if (getc(file) == EOF && ferror(file)) {
        return false;
    }
    rewind(file);
    return true;
}

FILE *open_to_read(const char *path, Error *error)
{
    FILE *file = fopen(path, "rbe");
    if (file != NULL && can_read(file)) {
        return file;
    }
    unreadable(path, error);
    if (file != NULL) {
        fclose(file);
    }
    return NULL;
}

/* The whole file's size, or 0 if it cannot be known. */
static uintmax_t size_of(FILE *file)
{
    const off_t place = ftello(file);
    if (place < 0 || fseeko(file, 0, SEEK_END) != 0) {
        return 0;
    }
    const off_t end = ftello(file);
    return fseeko(file, place, SEEK_SET) == 0 && end > 0 ? (uintmax_t)end : 0;
}

static uint8_t *read_rest(FILE *file, const char *path, size_t limit, size_t *size, Error *error)
{
    const uintmax_t known = size_of(file);
    if (known <= limit) {
        const size_t capacity = known != 0 ? (size_t)known + 1 : FIRST_CAPACITY;
        uint8_t *bytes = read_stream(file, capacity, limit, size);
        if (bytes == NULL) {
            unreadable(path, error);
            return NULL;
        }
        if (*size <= limit) {
            return bytes;
        }
        free(bytes);
    }
    fail(error, "%s: too large: at most %zu bytes fit", path, limit);
    return NULL;
}

uint8_t *read_whole_file(const char *path, size_t limit, size_t *size, Error *error)
{
    FILE *file = open_to_read(path, error);
    if (file == NULL) {
        return NULL;
    }
    uint8_t *bytes = read_rest(file, path, limit, size, error);
    fclose(file);
    return bytes;
}

/* The name of the text's wide encoding, by its mark or by the zero in its first character. */
static const char *wide_encoding(const uint8_t *bytes, size_t size)
{
    if (size < 2) {
        return NULL;
    }
    if ((bytes[0] == 0xff && bytes[1] == 0xfe) || (bytes[0] != 0 && bytes[1] == 0)) {
        return "UTF-16LE";
    }
    if ((bytes[0] == 0xfe && bytes[1] == 0xff) || (bytes[0] == 0 && bytes[1] != 0)) {
        return "UTF-16BE";
    }
    return NULL;
}

/* Returns the text in UTF-8, or NULL if it is not in `encoding`, and frees the original. */
static char *convert(char *text, size_t *size, const char *encoding)
{
    size_t room = *size * 2;
    char *converted = calloc(room + 1, 1);
    char *from = text;
    char *to = converted;
    iconv_t converter = iconv_open("UTF-8", encoding);
    const bool opened = (intptr_t)converter != -1;
    if (converted != NULL && opened && iconv(converter, &from, size, &to, &room) != (size_t)-1) {
        *size = (size_t)(to - converted);
    } else {
        free(converted);
        converted = NULL;
    }
    if (opened) {
        iconv_close(converter);
    }
    free(text);
    return converted;
}

static void clean_lines(char *text)
{
    static const char byte_order_mark[] = "\xef\xbb\xbf";
    char *to = text;
    for (const char *from = text; *from != '\0';) {
        const bool starts_line = to == text || to[-1] == '\n';
        if (starts_line && strncmp(from, byte_order_mark, strlen(byte_order_mark)) == 0) {
            from += strlen(byte_order_mark);
        } else if (*from == '\r') {
            const size_t returns = strspn(from, "\r");
            from += from[returns] == '\n' ? returns + 1 : 1;
            *to++ = '\n';
        } else {
            *to++ = *from++;
        }
    }
    *to = '\0';
}

char *read_text_file(const char *path, Error *error)
{
    size_t size;
    uint8_t *bytes = read_whole_file(path, TEXT_LIMIT, &size, error);
    if (bytes == NULL) {
        return NULL;
    }
    const char *encoding = wide_encoding(bytes, size);
    char *text = encoding != NULL ? convert((char *)bytes, &size, encoding) : (char *)bytes;
    /* Systems that keep files in whole blocks end text with a Ctrl-Z, or pad it with NULs. */
    while (text != NULL && size > 0 && (text[size - 1] == '\0' || text[size - 1] == '\032')) {
        text[--size] = '\0';
    }
    if (text == NULL || strlen(text) != size) {
        fail(error, "%s: not a text file; save it as UTF-8", path);
        free(text);
        return NULL;
    }
    clean_lines(text);
    return text;
}

/* Reads one to `most` digits. */
static bool read_code(const char **cursor, int radix, size_t most, char *byte, Error *error)
{
    char code[4] = "";
    const size_t available = strspn(*cursor, radix == 8 ? "01234567" : "0123456789abcdefABCDEF");
    const size_t length = available < most ? available : most;
    memcpy(code, *cursor, length);
    const long value = strtol(code, NULL, radix);
    if (length == 0 || value > UINT8_MAX) {
        return fail(error, "a character's code must be \\0 to \\377, or \\x00 to \\xff");
    }
    *cursor += length;
    *byte = (char)value;
    return true;
}

bool read_escape(const char **cursor, char *byte, Error *error)
{
    static const char letters[] = "abefnrtv\\\"'?";
    static const char meanings[] = "\a\b\033\f\n\r\t\v\\\"'?";
    const int letter = tolower((unsigned char)**cursor);
    if (letter >= '0' && letter <= '7') {
        return read_code(cursor, 8, 3, byte, error);
    }
    if (letter == 'x') {
        ++*cursor;
        return read_code(cursor, 16, 2, byte, error);
    }
    const char *known = letter == '\0' ? NULL : strchr(letters, letter);
    if (known == NULL) {
        return fail(error, "unknown escape '\\%.1s'; write \\\\ for a backslash", *cursor);
    }
    ++*cursor;
    *byte = meanings[known - letters];
    return true;
}

/* The length of the blank at `text`, or 0. Text pasted from a page often has no-break spaces. */
static size_t blank_length(const char *text)
{
    if (strncmp(text, "\xc2\xa0", 2) == 0) {
        return 2;
    }
    return isspace((unsigned char)*text) ? 1 : 0;
}

bool next_word(char **cursor, char **word, size_t *length, Error *error)
{
    while (blank_length(*cursor) != 0) {
        *cursor += blank_length(*cursor);
    }
    const char *from = *cursor;
    *word = *from == '\0' || *from == '#' ? NULL : *cursor;
    *length = 0;
    if (*word == NULL) {
        return true;
    }
    bool quoted = false;
    while (*from != '\0' && (quoted || blank_length(from) == 0)) {
        char character = *from++;
        if (character == '"') {
            quoted = !quoted;
            continue;
        }
        if (quoted && character == '\\' && !read_escape(&from, &character, error)) {
            return false;
        }
        (*word)[(*length)++] = character;
    }
    *cursor += (size_t)(from - *word) + blank_length(from);
    (*word)[*length] = '\0';
    return !quoted || fail(error, "the closing quote is missing");
}
