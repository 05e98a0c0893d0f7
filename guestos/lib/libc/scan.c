/* The conversions of scanf. */
#include <ctype.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "lib/libc/internal.h"
#include "lib/libc/stream.h"

/* A number that is longer ends here. */
#define LONGEST_NUMBER 509

struct input {
    FILE *stream; /* or NULL, to read `text` */
    const char *text;
    int count; /* of the characters that were taken */
};

/* One conversion, as far as it has come. */
struct field {
    struct input *input;
    int room;          /* how many more characters it may take */
    void *destination; /* NULL if it assigns nothing */
    int size;          /* 0 by default; less for each h, and more for each l */
    char number[LONGEST_NUMBER + 1];
    int length;
};

static int peek(struct input *input)
{
    if (input->stream == NULL) {
        return input->text[input->count] != '\0' ? (uint8_t)input->text[input->count] : EOF;
    }
    return ungetc(getc(input->stream), input->stream);
}

static char take(struct input *input)
{
    input->count++;
    return input->stream != NULL ? (char)getc(input->stream) : input->text[input->count - 1];
}

static void skip_blanks(struct input *input)
{
    while (isspace(peek(input))) {
        take(input);
    }
}

/* Adds the next character to the number, if it is one of these. */
static bool accept(struct field *field, const char *characters)
{
    if (field->room == 0 || field->length == LONGEST_NUMBER) {
        return false;
    }
    const int next = peek(field->input);
    if (next <= 0 || strchr(characters, tolower(next)) == NULL) {
        return false;
    }
    field->room--;
    field->number[field->length++] = take(field->input);
    field->number[field->length] = '\0';
    return true;
}

/* Returns whether there were any. */
static bool accept_digits(struct field *field, int base)
{
    const int before = field->length;
    while (accept(field, &"fedcba9876543210"[16 - base])) {
    }
    return field->length != before;
}

static void store_integer(const struct field *field, int64_t value)
{
    if (field->destination != NULL) {
        /* The low bytes come first. */
        memcpy(field->destination, &value,
               field->size > 1    ? 8
               : field->size >= 0 ? 4
                                  : 3 + field->size);
    }
}

static bool scan_integer(struct field *field, int base, bool is_signed)
{
    accept(field, "+-");
    bool has_digits = accept(field, "0");
    if (has_digits && (base == 0 || base == 16) && accept(field, "x")) {
        base = 16;
    } else if (base == 0) {
        base = has_digits ? 8 : 10;
    }
    has_digits |= accept_digits(field, base);
    if (has_digits) {
        store_integer(field, is_signed ? strtoll(field->number, NULL, base)
                                       : (int64_t)strtoull(field->number, NULL, base));
    }
    return has_digits;
}

/* The largest doubles would round up past the largest float, and the conversion would fault. */
static float narrowed(double value)
{
    return value > __FLT_MAX__ ? __FLT_MAX__ : value < -__FLT_MAX__ ? -__FLT_MAX__ : (float)value;
}

static bool scan_floating(struct field *field)
{
    accept(field, "+-");
    const bool has_zero = accept(field, "0");
    const int base = has_zero && accept(field, "x") ? 16 : 10;
    bool has_digits = accept_digits(field, base) || (has_zero && base == 10);
    has_digits |= accept(field, ".") && accept_digits(field, base);
    if (has_digits && accept(field, base == 16 ? "p" : "e")) {
        accept(field, "+-");
        has_digits = accept_digits(field, 10);
    }
    if (has_digits && field->destination != NULL && field->size > 0) {
        *(double *)field->destination = atof(field->number);
    } else if (has_digits && field->destination != NULL) {
        *(float *)field->destination = narrowed(atof(field->number));
    }
    return has_digits;
}

/* Whether a character is in a set, which runs from just after its [ to its ]. */
static bool is_in_set(int character, const char *set, const char *end)
{
    const bool is_inverted = *set == '^';
    for (set += is_inverted; set < end; set++) {
        const uint8_t first = *set;
        set += set + 2 < end && set[1] == '-' ? 2 : 0;
        if (character >= first && character <= (uint8_t)*set) {
            return !is_inverted;
        }
    }
    return is_inverted;
}

/* Does %c, %s, or %[ with its set. */
static bool scan_text(struct field *field, char letter, const char *set, const char *set_end)
{
    char *text = field->destination;
    int length = 0;
    for (int next; length < field->room && (next = peek(field->input)) != EOF; length++) {
        if (letter == 's' ? isspace(next) : letter == '[' && !is_in_set(next, set, set_end)) {
            break;
        }
        const char taken = take(field->input);
        if (text != NULL) {
            text[length] = taken;
        }
    }
    if (text != NULL && letter != 'c' && length != 0) {
        text[length] = '\0';
    }
    return length != 0;
}

/* `*format` is just past the letter, and moves past a set. */
static bool convert(struct field *field, char letter, const char **format)
{
    if (letter == '[') {
        const char *set = *format;
        const char *first = set + (*set == '^');
        const char *end = *first != '\0' ? strchr(first + 1, ']') : NULL;
        *format = end != NULL ? end + 1 : set;
        return end != NULL && scan_text(field, letter, set, end);
    }
    if (letter == 'c' || letter == 's') {
        return scan_text(field, letter, NULL, NULL);
    }
    if (letter == 'd' || letter == 'i') {
        return scan_integer(field, letter == 'd' ? 10 : 0, true);
    }
    if (strchr("uoxXp", letter) != NULL) {
        return scan_integer(field, letter == 'u' ? 10 : letter == 'o' ? 8 : 16, false);
    }
    return strchr("aefg", tolower(letter)) != NULL && scan_floating(field);
}

/* Reads what follows a %, up to and with the letter, which it returns. */
static char start_field(struct field *field, const char **format, va_list *arguments)
{
    const bool assigns = **format != '*';
    *format += !assigns;
    field->destination = assigns ? va_arg(*arguments, void *) : NULL;
    field->room = field->size = field->length = 0;
    while (isdigit(**format)) {
        field->room = field->room * 10 + *(*format)++ - '0';
    }
    for (; **format != '\0' && strchr("hlLjzt", **format) != NULL; ++*format) {
        field->size += **format == 'h' ? -1 : **format == 'l' ? 1 : strchr("Lj", **format) ? 2 : 0;
    }
    if (field->room == 0) {
        field->room = **format == 'c' ? 1 : INT_MAX;
    }
    return *(*format)++;
}

static int scan(struct input *input, const char *format, va_list arguments)
{
    struct field field;
    field.input = input;
    int assigned = 0;
    bool has_converted = false;
    while (*format != '\0') {
        char letter = *format++;
        if (isspace(letter)) {
            skip_blanks(input);
            continue;
        }
        const bool is_literal = letter != '%' || *format == '%';
        if (letter == '%') {
            letter = is_literal ? *format++ : start_field(&field, &format, &arguments);
            if (strchr("c[n", letter) == NULL) {
                skip_blanks(input);
            }
        }
        if (!is_literal && letter == 'n') {
            store_integer(&field, input->count);
            continue;
        }
        const int next = peek(input);
        if (next == EOF) {
            return has_converted ? assigned : EOF;
        }
        if (is_literal ? next != (uint8_t)letter
                       : letter == '\0' || !convert(&field, letter, &format)) {
            break;
        }
        if (is_literal) {
            take(input);
        } else {
            has_converted = true;
            assigned += field.destination != NULL;
        }
    }
    return assigned;
}

#define RETURN_SCAN(...)                                                                           \
    va_list arguments;                                                                             \
    va_start(arguments, format);                                                                   \
    const int assigned = scan(&(struct input){__VA_ARGS__}, format, arguments);                    \
    va_end(arguments);                                                                             \
    return assigned

int scanf(const char *format, ...)
{
    RETURN_SCAN(.stream = stdin);
}

int fscanf(FILE *stream, const char *format, ...)
{
    RETURN_SCAN(.stream = stream);
}

int sscanf(const char *text, const char *format, ...)
{
    RETURN_SCAN(.text = text);
}
