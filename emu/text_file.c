#include "emu/text_file.h"

#include <ctype.h>
#include <errno.h>
#include <iconv.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

enum { FIRST_CAPACITY = 64 * 1024, TEXT_LIMIT = 64 * 1024 * 1024 };

/* Reads until the end of the file or until `limit` is passed. NULL, with errno, on failure. */
static uint8_t *read_stream(FILE *file, size_t limit, size_t *size)
{
    uint8_t *bytes = NULL;
    *size = 0;
    struct stat status;
    const bool is_sized = fstat(fileno(file), &status) == 0 && status.st_size > 0 &&
                          (uintmax_t)status.st_size <= limit;
    for (size_t capacity = is_sized ? (size_t)status.st_size + 1 : FIRST_CAPACITY;; capacity *= 2) {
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

uint8_t *read_whole_file(const char *path, size_t limit, size_t *size, Error *error)
{
    FILE *file = fopen(path, "rbe");
    uint8_t *bytes = file != NULL ? read_stream(file, limit, size) : NULL;
    if (bytes == NULL) {
        fail(error, "%s: %s; give the path of a readable file", path, strerror(errno));
    } else if (*size > limit) {
        fail(error, "%s: too large: at most %zu bytes fit", path, limit);
        free(bytes);
        bytes = NULL;
    }
    if (file != NULL) {
        fclose(file);
    }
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

/* Reads the escape that follows a backslash, and moves past it. -1 if there is no such escape. */
static int read_escape(char **cursor)
{
    static const char letters[] = "abefnrtv\\\"'?";
    static const char meanings[] = "\a\b\033\f\n\r\t\v\\\"'?";
    const char *letter = **cursor != '\0' ? strchr(letters, **cursor) : NULL;
    if (letter != NULL) {
        ++*cursor;
        return meanings[letter - letters];
    }
    const bool hex = **cursor == 'x';
    char *start = *cursor + hex;
    const size_t most = hex ? 2 : 3;
    const size_t available = strspn(start, hex ? "0123456789abcdefABCDEF" : "01234567");
    const size_t count = available < most ? available : most;
    char digits[4] = {0};
    memcpy(digits, start, count);
    *cursor = start + count;
    const long value = strtol(digits, NULL, hex ? 16 : 8);
    return count != 0 && value <= UINT8_MAX ? (int)value : -1;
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
    char *from = *cursor;
    while (blank_length(from) != 0) {
        from += blank_length(from);
    }
    *word = *from == '\0' || *from == '#' ? NULL : from;
    *length = 0;
    if (*word == NULL) {
        return true;
    }
    bool quoted = false;
    while (*from != '\0' && (quoted || blank_length(from) == 0)) {
        int character = (unsigned char)*from++;
        if (character == '"') {
            quoted = !quoted;
            continue;
        }
        if (quoted && character == '\\') {
            character = read_escape(&from);
        }
        if (character < 0) {
            return fail(error, "an unknown escape in quotes; write \\\\ for a backslash");
        }
        (*word)[(*length)++] = (char)character;
    }
    *cursor = from + blank_length(from);
    (*word)[*length] = '\0';
    return !quoted || fail(error, "the closing quote is missing");
}
