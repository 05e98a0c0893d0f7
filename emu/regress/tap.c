#include "emu/regress/tap.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

typedef struct TapReader {
    Tap *tap;
    size_t room;
    bool has_plan;
    unsigned long planned;
    size_t tests_before_plan;
    /* Programs such as memhog print a bare "ok". It is a test only where all the tests are bare,
     * or where the next test's number leaves room for it. */
    bool has_fuller_test;
    size_t bare_count; /* since the last test */
    TextSpan bare_line;
} TapReader;

/* Keeps the first problem, since the later ones tend to follow from it. */
#define OBJECT(tap, ...)                                                                           \
    (void)((tap)->problem.message[0] == 0 && fail(&(tap)->problem, __VA_ARGS__))

static TextSpan after(TextSpan span, int count)
{
    return (TextSpan){span.start + count, span.length - count};
}

static TextSpan trimmed(TextSpan span)
{
    while (span.length > 0 && isblank((unsigned char)span.start[0])) {
        span = after(span, 1);
    }
    while (span.length > 0 && isblank((unsigned char)span.start[span.length - 1])) {
        span.length--;
    }
    return span;
}

static bool starts_with(TextSpan span, const char *prefix)
{
    return (size_t)span.length >= strlen(prefix) && memcmp(span.start, prefix, strlen(prefix)) == 0;
}

static bool take(TextSpan *span, const char *prefix)
{
    const bool found = starts_with(*span, prefix);
    *span = after(*span, found ? (int)strlen(prefix) : 0);
    return found;
}

static bool take_word(TextSpan *span, const char *word)
{
    TextSpan rest = *span;
    if (!take(&rest, word) || (rest.length > 0 && !isblank((unsigned char)rest.start[0]))) {
        return false;
    }
    *span = trimmed(rest);
    return true;
}

static bool take_number(TextSpan *span, unsigned long *number)
{
    if (span->length == 0 || !isdigit((unsigned char)span->start[0])) {
        return false;
    }
    char *end;
    *number = strtoul(span->start, &end, 10);
    *span = trimmed(after(*span, (int)(end - span->start)));
    return true;
}

/* A directive is a word, in either case, after the first # that has no backslash before it. */
static bool has_directive(TextSpan span, const char *word)
{
    for (int i = 0; i < span.length; i += span.start[i] == '\\' ? 2 : 1) {
        if (span.start[i] == '#') {
            const TextSpan rest = trimmed(after(span, i + 1));
            return (size_t)rest.length >= strlen(word) &&
                   strncasecmp(rest.start, word, strlen(word)) == 0;
        }
    }
    return false;
}

bool is_panic(TextSpan line)
{
    static const char announcement[] = "panic: ";
    return !starts_with(line, "ok ") && !starts_with(line, "#") &&
           memmem(line.start, (size_t)line.length, announcement, strlen(announcement)) != NULL;
}

bool is_ignored_boot_argument(TextSpan line)
{
    static const char verdict[] = " ignored: ";
    return starts_with(line, "boot argument ") &&
           memmem(line.start, (size_t)line.length, verdict, strlen(verdict)) != NULL;
}

static void add_test(TapReader *reader, TextSpan line, TextSpan rest, bool passed)
{
    Tap *tap = reader->tap;
    if (tap->count == reader->room) {
        TapTest *larger = reallocarray(tap->tests, 2 * reader->room + 16, sizeof *larger);
        if (larger == NULL) {
            OBJECT(tap, "the host has no memory for its report");
            return;
        }
        tap->tests = larger;
        reader->room = 2 * reader->room + 16;
    }
    unsigned long number;
    if (take_number(&rest, &number) && number != tap->count + 1) {
        OBJECT(tap, "test %lu came where test %zu was due", number, tap->count + 1);
    }
    if (reader->has_plan && reader->tests_before_plan > 0) {
        OBJECT(tap, "a test came after the closing plan");
    }
    take_word(&rest, "-");

    TapVerdict verdict = passed ? TAP_PASSED : TAP_FAILED;
    if (has_directive(rest, passed ? "skip" : "todo")) {
        verdict = TAP_SKIPPED;
    }
    tap->totals[verdict]++;
    tap->tests[tap->count++] = (TapTest){verdict, line, rest, {line.start + line.length, 0}};
}

static void read_test(TapReader *reader, TextSpan line, TextSpan rest, bool passed)
{
    if (passed && rest.length == 0 && reader->has_fuller_test) {
        reader->bare_count++;
        reader->bare_line = line;
        return;
    }
    TextSpan numbered = rest;
    unsigned long number = 0;
    take_number(&numbered, &number);
    for (; reader->bare_count > 0 && number > reader->tap->count + 1; reader->bare_count--) {
        add_test(reader, reader->bare_line, after(reader->bare_line, reader->bare_line.length),
                 true);
    }
    reader->bare_count = 0;
    add_test(reader, line, rest, passed);
}

static void add_comment(Tap *tap, TextSpan line)
{
    TextSpan *comments = tap->count > 0 ? &tap->tests[tap->count - 1].comments : NULL;
    if (comments != NULL && comments->start + comments->length + 1 == line.start) {
        comments->length += line.length + 1;
    }
}

static void add_plan(TapReader *reader, TextSpan rest)
{
    unsigned long planned;
    if (!take_number(&rest, &planned) || (rest.length > 0 && rest.start[0] != '#')) {
        return;
    }
    if (reader->has_plan) {
        OBJECT(reader->tap, "it printed two plans");
    }
    reader->has_plan = true;
    reader->planned = planned;
    reader->tests_before_plan = reader->tap->count;
    reader->tap->skips_all = planned == 0 && has_directive(rest, "skip");
}

static void read_line(TapReader *reader, TextSpan line)
{
    TextSpan rest = line;
    if (is_panic(line)) {
        OBJECT(reader->tap, "it panicked: %.*s", line.length, line.start);
    } else if (take_word(&rest, "ok")) {
        read_test(reader, line, rest, true);
    } else if (take_word(&rest, "not ok")) {
        read_test(reader, line, rest, false);
    } else if (take(&rest, "1..")) {
        add_plan(reader, rest);
    } else if (take(&rest, "Bail out!")) {
        OBJECT(reader->tap, "it bailed out:%.*s", rest.length, rest.start);
    } else if (take(&rest, "#")) {
        add_comment(reader->tap, line);
    }
}

/* Whether any test has a number or a name. */
static bool has_fuller_test(const char *text)
{
    while (*text != '\0') {
        const size_t length = strcspn(text, "\n");
        TextSpan rest = {text, (int)length};
        if ((take_word(&rest, "ok") || take_word(&rest, "not ok")) && rest.length != 0) {
            return true;
        }
        text += length + (text[length] == '\n');
    }
    return false;
}

void tap_parse(Tap *tap, const char *text)
{
    *tap = (Tap){0};
    TapReader reader = {.tap = tap, .has_fuller_test = has_fuller_test(text)};
    while (*text != '\0') {
        const size_t length = strcspn(text, "\n");
        read_line(&reader, (TextSpan){text, (int)length});
        text += length + (text[length] == '\n');
    }

    if (tap->count == 0 && reader.planned == 0 && !tap->skips_all) {
        OBJECT(tap, "it reported no test");
    } else if (!reader.has_plan) {
        OBJECT(tap, "it printed no plan, such as 1..%zu", tap->count);
    } else if (reader.planned != tap->count) {
        OBJECT(tap, "it broke its plan: %lu planned, %zu reported", reader.planned, tap->count);
    }
}

void tap_free(Tap *tap)
{
    free(tap->tests);
    *tap = (Tap){0};
}
