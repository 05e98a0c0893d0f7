#include "emu/monitor/expect.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "emu/monitor/pattern_cost.h"

enum { EXPANSION_LIMIT = 4096, EMPTY_CHOICE_LIMIT = 12 };

static void append(Argument *text, const char *more)
{
    while (*more != '\0' && text->length < LINE_LIMIT) {
        text->bytes[text->length++] = *more++;
    }
    text->bytes[text->length] = '\0';
}

/* The cursor is just past a backslash. */
static bool take_pattern_escape(Line *line, Argument *source)
{
    const char letter = *line->next++;
    if (isdigit((unsigned char)letter)) {
        return fail(line->error, "a pattern cannot refer back to a group");
    }
    if (letter == 'n' || letter == 'r') {
        return fail(line->error, "a pattern matches within one line; write $ for its end");
    }
    if (letter == 'd') {
        append(source, "[0-9]");
    } else if (letter == 't') {
        append(source, "\t");
    } else if (letter == '/') {
        append(source, "/");
    } else {
        append(source, (const char[]){'\\', letter, '\0'});
    }
    return true;
}

static bool take_pattern(Line *line, Argument *source)
{
    source->length = 0;
    while (*line->next != '/') {
        const char byte = *line->next;
        if (byte == '\0' || (byte == '\\' && line->next[1] == '\0')) {
            return fail(line->error, "the pattern has no closing /");
        }
        line->next++;
        if (byte != '\\') {
            append(source, (const char[]){byte, '\0'});
        } else if (!take_pattern_escape(line, source)) {
            return false;
        }
    }
    line->next++;
    return true;
}

static bool compile_pattern(Line *line, Expectation *expectation)
{
    const Argument *source = &expectation->text;
    if (source->length > PATTERN_LIMIT) {
        return fail(line->error, "a pattern may have %d characters at most", PATTERN_LIMIT);
    }
    const PatternCost cost = pattern_cost(source->bytes);
    if (!(cost.size <= EXPANSION_LIMIT)) {
        return fail(line->error, "the pattern's repeats make it longer than %d characters",
                    EXPANSION_LIMIT);
    }
    if (cost.empty_choices > EMPTY_CHOICE_LIMIT) {
        return fail(line->error,
                    "a pattern may have %d anchors and repeats of what may be empty, such as "
                    "(a*)*, at most",
                    EMPTY_CHOICE_LIMIT);
    }
    const int code = regcomp(&expectation->pattern, source->bytes, REG_EXTENDED | REG_NEWLINE);
    if (code != 0) {
        char reason[WORD_SIZE];
        regerror(code, &expectation->pattern, reason, sizeof reason);
        return fail(line->error, "the pattern is not a regular expression: %s", reason);
    }
    return true;
}

bool expectation_parse(Line *line, Expectation *expectation)
{
    expectation->is_pattern = line_accept(line, '/');
    if (expectation->is_pattern ? !take_pattern(line, &expectation->text)
                                : !line_text(line, "\"text\" or /pattern/", &expectation->text)) {
        return false;
    }
    if (expectation->text.length == 0) {
        return fail(line->error, "the text to wait for is empty");
    }
    return !expectation->is_pattern || compile_pattern(line, expectation);
}

void expectation_release(Expectation *expectation)
{
    if (expectation->is_pattern) {
        regfree(&expectation->pattern);
    }
}

/* Returns that the text does not ask for are passed over, so that "ok\n" matches "ok\r\n". */
static bool text_ends_at(const ConsoleMatcher *matcher, size_t end)
{
    const Argument *text = &matcher->wanted->text;
    size_t left = text->length;
    while (left > 0 && end > 0) {
        const char byte = matcher->unread[--end];
        if (byte == text->bytes[left - 1]) {
            left--;
        } else if (byte != '\r' || left == text->length) {
            return false;
        }
    }
    return left == 0;
}

static bool pattern_ends_at(ConsoleMatcher *matcher, size_t end)
{
    const char *unread = matcher->unread;
    size_t start = end - 1;
    while (start > 0 && unread[start - 1] != '\n' && end - start < PATTERN_LINE_LIMIT) {
        start--;
    }
    char text[PATTERN_LINE_LIMIT + 1];
    size_t length = 0;
    for (size_t i = start; i < end; i++) {
        if (unread[i] != '\r' && unread[i] != '\n' && unread[i] != '\0') {
            text[length++] = unread[i];
        }
    }
    text[length] = '\0';

    const int flags = (unread[end - 1] == '\n' ? 0 : REG_NOTEOL) |
                      (start > 0 && unread[start - 1] != '\n' ? REG_NOTBOL : 0);
    const regex_t *pattern = &matcher->wanted->pattern;
    regmatch_t groups[CAPTURE_COUNT];
    /* Finding the groups costs more, so first see whether there is a match at all. */
    if (regexec(pattern, text, 0, NULL, flags) != 0 ||
        regexec(pattern, text, CAPTURE_COUNT, groups, flags) != 0) {
        return false;
    }
    for (size_t i = 0; i < CAPTURE_COUNT; i++) {
        snprintf(matcher->captures[i], WORD_SIZE, "%.*s", (int)(groups[i].rm_eo - groups[i].rm_so),
                 groups[i].rm_so < 0 ? "" : text + groups[i].rm_so);
    }
    return true;
}

static void use_up(ConsoleMatcher *matcher, size_t length)
{
    matcher->length -= length;
    memmove(matcher->unread, matcher->unread + length, matcher->length);
}

static bool try_match(ConsoleMatcher *matcher, size_t end)
{
    if (matcher->wanted->is_pattern ? !pattern_ends_at(matcher, end)
                                    : !text_ends_at(matcher, end)) {
        return false;
    }
    matcher->wanted = NULL;
    use_up(matcher, end);
    return true;
}

void matcher_search(ConsoleMatcher *matcher, const Expectation *wanted)
{
    matcher->wanted = wanted;
    for (size_t end = 1; end <= matcher->length; end++) {
        if (try_match(matcher, end)) {
            return;
        }
    }
}

bool matcher_add(ConsoleMatcher *matcher, uint8_t byte)
{
    if (matcher->length == sizeof matcher->unread) {
        use_up(matcher, UNREAD_LIMIT);
    }
    matcher->unread[matcher->length++] = (char)byte;
    return matcher->wanted != NULL && try_match(matcher, matcher->length);
}
