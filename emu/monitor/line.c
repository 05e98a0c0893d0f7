#include "emu/monitor/line.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "emu/base/text_file.h"
#include "emu/machine/scheduler.h"
#include "emu/monitor/released_words.h"

/* Far beyond any run, and small enough to add to the present cycle. */
#define LONGEST_TIME 1e18

static bool is_blank(char character)
{
    return isspace((unsigned char)character);
}

static bool is_in_name(char character, const char *others)
{
    return isalnum((unsigned char)character) ||
           (character != '\0' && strchr(others, character) != NULL);
}

bool has_prefix(const char *text, const char *prefix)
{
    return strncasecmp(text, prefix, strlen(prefix)) == 0;
}

char line_peek(Line *line)
{
    while (is_blank(*line->next)) {
        line->next++;
    }
    return *line->next;
}

bool line_accept(Line *line, char character)
{
    if (line_peek(line) != character) {
        return false;
    }
    line->next++;
    return true;
}

bool line_accept_word(Line *line, const char *keyword)
{
    line_peek(line);
    const size_t length = strlen(keyword);
    if (!has_prefix(line->next, keyword) || is_in_name(line->next[length], "_-.(")) {
        return false;
    }
    line->next += length;
    return true;
}

bool line_at_end(Line *line)
{
    const char next = line_peek(line);
    return next == '\0' || next == ';' || next == '#' || next == '!';
}

bool line_end(Line *line)
{
    return line_at_end(line) || line_expected(line, "the end of the command");
}

bool line_expected(Line *line, const char *what)
{
    if (line_at_end(line)) {
        return fail(line->error, "expected %s", what);
    }
    return fail(line->error, "expected %s, not '%.40s'", what, line->next);
}

bool line_name(Line *line, const char *others, char name[WORD_SIZE])
{
    line_peek(line);
    size_t length = 0;
    while (length < WORD_SIZE - 1 && is_in_name(*line->next, others)) {
        name[length++] = *line->next++;
    }
    /* A name that does not fit is not cut in two, nor taken for its start. */
    while (is_in_name(*line->next, others)) {
        line->next++;
        name[length - 1] = LONG_NAME_MARK;
    }
    name[length] = '\0';
    return length != 0;
}

static bool take_quoted(Line *line, Argument *text)
{
    while (*line->next != '"') {
        if (*line->next == '\0') {
            return fail(line->error, "the text has no closing quote");
        }
        char byte = *line->next++;
        if (byte == '\\' && !read_escape(&line->next, &byte, line->error)) {
            return false;
        }
        text->bytes[text->length++] = byte;
    }
    line->next++;
    return true;
}

static bool at_curly_quote(const Line *line)
{
    return has_prefix(line->next, "\u201C") || has_prefix(line->next, "\u201D");
}

bool line_text(Line *line, const char *what, Argument *text)
{
    text->length = 0;
    if (line_at_end(line)) {
        return line_expected(line, what);
    }
    if (at_curly_quote(line)) {
        return fail(line->error, "these are curly quotes; write straight ones, \"like this\"");
    }
    if (line_accept(line, '"')) {
        if (!take_quoted(line, text)) {
            return false;
        }
    } else {
        while (*line->next != '\0' && *line->next != ';' && !is_blank(*line->next)) {
            text->bytes[text->length++] = *line->next++;
        }
    }
    text->bytes[text->length] = '\0';
    return true;
}

void line_rest(Line *line, Argument *text)
{
    line_peek(line);
    text->length = 0;
    bool quoted = false;
    bool escaped = false;
    while (*line->next != '\0' && (quoted || *line->next != ';')) {
        const char byte = *line->next++;
        quoted ^= byte == '"' && !escaped;
        escaped = byte == '\\' && !escaped;
        text->bytes[text->length++] = byte;
    }
    while (text->length > 0 && is_blank(text->bytes[text->length - 1])) {
        text->length--;
    }
    text->bytes[text->length] = '\0';
}

static bool expected_one_of(Line *line, const char *const *choices)
{
    char list[sizeof line->error->message / 4 * 3] = "";
    for (size_t i = 0; choices[i] != NULL; i++) {
        const size_t used = strlen(list);
        const char *joint = choices[i + 1] == NULL ? " or " : ", ";
        snprintf(list + used, sizeof list - used, "%s%s", i == 0 ? "" : joint, choices[i]);
    }
    return line_expected(line, list);
}

bool line_choice(Line *line, const char *const *choices, size_t *index)
{
    Line ahead = *line;
    char word[WORD_SIZE];
    if (!line_name(&ahead, "_-", word)) {
        return expected_one_of(line, choices);
    }
    size_t matches = 0;
    bool is_released = false;
    for (size_t i = 0; choices[i] != NULL; i++) {
        if (strcasecmp(choices[i], word) == 0) {
            *index = i;
            matches = 1;
            break;
        }
        if (has_prefix(choices[i], word) && is_released_choice(choices[i]) >= is_released) {
            matches = is_released_choice(choices[i]) == is_released ? matches + 1 : 1;
            is_released = is_released_choice(choices[i]);
            *index = i;
        }
    }
    if (matches != 1) {
        return expected_one_of(line, choices);
    }
    *line = ahead;
    return true;
}

/* `bare_unit` is the cycles in one, where no unit is written; 0 if one must be. */
static bool take_time(Line *line, double bare_unit, uint64_t *cycles)
{
    const double second = (double)line->rate;
    const struct {
        const char *name;
        double cycles;
    } units[] = {
        {"s", second},
        {"ms", second / 1e3},
        {"us", second / 1e6},
        {"c", 1},
    };
    line_peek(line);
    Line ahead = *line;
    ahead.next += strspn(line->next, "0123456789.");
    char *end = NULL;
    const double number = strtod(line->next, &end);
    if (ahead.next == line->next || end != ahead.next) {
        return false;
    }
    double unit = is_in_name(*end, "_") ? 0 : bare_unit;
    for (size_t i = 0; i < sizeof units / sizeof units[0]; i++) {
        if (line_accept_word(&ahead, units[i].name)) {
            unit = units[i].cycles;
            break;
        }
    }
    const double exact = number * unit;
    if (unit == 0 || exact > LONGEST_TIME) {
        return false;
    }
    *cycles = (uint64_t)(exact + 0.5);
    *line = ahead;
    return true;
}

bool line_accept_time(Line *line, uint64_t *cycles)
{
    return take_time(line, 0, cycles);
}

bool line_duration(Line *line, uint64_t *cycles)
{
    return take_time(line, (double)line->rate, cycles) ||
           line_expected(line, "a guest time such as 30s, 1.5ms, 20us or 1000c");
}
