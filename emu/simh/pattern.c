#include "emu/simh/pattern.h"

#include <ctype.h>
#include <regex.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "emu/base/count.h"
#include "emu/monitor/pattern_cost.h"

enum { SOURCE_LIMIT = 512, SIZE_LIMIT = 1000, EMPTY_CHOICE_LIMIT = 8 };

struct SimhPattern {
    regex_t compiled;
};

static const struct {
    char letter;
    bool is_class;
    const char *text;
} escapes[] = {{'r', false, "\r"}, {'n', false, "\n"},       {'t', false, "\t"},
               {'d', true, "0-9"}, {'s', true, "[:space:]"}, {'w', true, "[:alnum:]_"}};

static bool add_escape(char letter, bool in_brackets, char *end, Error *error)
{
    for (size_t i = 0; i < COUNT_OF(escapes); i++) {
        if (escapes[i].letter == letter) {
            const bool needs_brackets = escapes[i].is_class && !in_brackets;
            sprintf(end, "%s%s%s", needs_brackets ? "[" : "", escapes[i].text,
                    needs_brackets ? "]" : "");
            return true;
        }
    }
    if (letter == '\0' || isalnum((unsigned char)letter)) {
        return fail(error, "the pattern's escapes may be \\r \\n \\t \\d \\s \\w, or punctuation");
    }
    const bool is_special = !in_brackets && strchr(".[]()*+?{}|^$\\", letter) != NULL;
    sprintf(end, "%s%c", is_special ? "\\" : "", letter);
    return true;
}

static bool translate(const char *source, char extended[SOURCE_LIMIT], Error *error)
{
    enum { LONGEST_PIECE = 16 };
    bool in_brackets = false;
    extended[0] = '\0';
    for (size_t length = 0; *source != '\0'; source++, length = strlen(extended)) {
        if (length >= SOURCE_LIMIT - LONGEST_PIECE) {
            return fail(error, "the pattern is too long");
        }
        if (*source != '\\') {
            in_brackets = *source == '[' || (in_brackets && *source != ']');
            extended[length] = *source;
            extended[length + 1] = '\0';
        } else if (!add_escape(*++source, in_brackets, extended + length, error)) {
            return false;
        }
    }
    return true;
}

SimhPattern *pattern_create(const char *source, bool ignores_case, Error *error)
{
    char extended[SOURCE_LIMIT];
    if (!translate(source, extended, error)) {
        return NULL;
    }
    const PatternCost cost = pattern_cost(extended);
    if (cost.size > SIZE_LIMIT || cost.empty_choices > EMPTY_CHOICE_LIMIT) {
        fail(error, "the pattern would take too long to match; make it simpler");
        return NULL;
    }
    SimhPattern *pattern = malloc(sizeof *pattern);
    if (pattern == NULL ||
        regcomp(&pattern->compiled, extended, REG_EXTENDED | (ignores_case ? REG_ICASE : 0)) != 0) {
        fail(error, "the pattern is not an extended regular expression");
        free(pattern);
        return NULL;
    }
    return pattern;
}

void pattern_destroy(SimhPattern *pattern)
{
    if (pattern != NULL) {
        regfree(&pattern->compiled);
        free(pattern);
    }
}

bool pattern_find(const SimhPattern *pattern, const char *text, PatternMatch *match)
{
    const size_t length = strlen(text);
    const size_t skipped = length > PATTERN_REACH ? length - PATTERN_REACH : 0;
    regmatch_t groups[PATTERN_GROUP_LIMIT];
    text += skipped;
    if (regexec(&pattern->compiled, text, PATTERN_GROUP_LIMIT, groups,
                skipped != 0 ? REG_NOTBOL : 0) != 0) {
        return false;
    }
    const size_t count = pattern->compiled.re_nsub + 1;
    match->group_count = count < PATTERN_GROUP_LIMIT ? count : PATTERN_GROUP_LIMIT;
    for (size_t i = 0; i < match->group_count; i++) {
        match->groups[i].start = text + (groups[i].rm_so > 0 ? groups[i].rm_so : 0);
        match->groups[i].length = (size_t)(groups[i].rm_eo - groups[i].rm_so);
    }
    return true;
}
