#include "emu/regress/report.h"

#include <string.h>

#include "emu/base/printable.h"
#include "emu/machine/machine.h"

enum { LAST_LINES = 12 };

const char *image_problem(const TestImage *image)
{
    if (image->ending.problem.message[0] != '\0') {
        return image->ending.problem.message;
    }
    return image->tap.problem.message[0] != '\0' ? image->tap.problem.message : NULL;
}

bool image_passed(const TestImage *image)
{
    return image_problem(image) == NULL && image->tap.totals[TAP_FAILED] == 0;
}

static TextSpan whole(const char *text)
{
    return (TextSpan){text, (int)strlen(text)};
}

/* A guest must not be able to command the user's terminal, or to spoil the XML. */
static void put_visibly(FILE *out, char character)
{
    if ((character >= ' ' && character <= '~') || character == '\t') {
        putc(character, out);
    } else {
        fprintf(out, "\\x%02x", (unsigned char)character);
    }
}

static void put_comment(FILE *out, const char *margin, TextSpan text)
{
    for (int i = 0; i < text.length; i++) {
        if (text.start[i] == '\n') {
            continue;
        }
        if (i == 0 || text.start[i - 1] == '\n') {
            fputs(margin, out);
        }
        put_visibly(out, text.start[i]);
        if (i + 1 == text.length || text.start[i + 1] == '\n') {
            putc('\n', out);
        }
    }
}

static TextSpan last_lines(const char *text)
{
    const char *start = text + strlen(text);
    for (int lines = 0; start > text && lines <= LAST_LINES; start--) {
        lines += start[-1] == '\n';
    }
    return whole(start == text ? text : start + 1);
}

static void put_name(FILE *out, const char *name)
{
    char shown[PATH_MAX];
    snprintf(shown, sizeof shown, "%s", name);
    for (const char *next = make_printable(shown); *next != '\0'; next++) {
        if (*next == '#' || *next == '\\') {
            putc('\\', out);
        }
        putc(*next, out);
    }
}

static void put_summary(FILE *out, const TestImage *image)
{
    const Tap *tap = &image->tap;
    if (image_problem(image) != NULL) {
        putc('\n', out);
        put_comment(out, "# ", whole(image_problem(image)));
        return;
    }
    if (tap->skips_all) {
        fputs(" # SKIP the image skipped all its tests\n", out);
        return;
    }
    fprintf(out, ": %zu passed", tap->totals[TAP_PASSED]);
    if (tap->totals[TAP_FAILED] > 0) {
        fprintf(out, ", %zu failed", tap->totals[TAP_FAILED]);
    }
    if (tap->totals[TAP_SKIPPED] > 0) {
        fprintf(out, ", %zu skipped", tap->totals[TAP_SKIPPED]);
    }
    fprintf(out, " in %.1f s of guest time", image->ending.seconds);
    if (image->ending.invariant_checks > 0) {
        fprintf(out, "; invariants held at %llu points",
                (unsigned long long)image->ending.invariant_checks);
    }
    putc('\n', out);
}

void report_tap(FILE *out, const TestImage *image, size_t number, bool verbose)
{
    fprintf(out, "%s %zu - ", image_passed(image) ? "ok" : "not ok", number);
    put_name(out, image->name);
    put_summary(out, image);
    for (size_t i = 0; i < image->tap.count && !verbose; i++) {
        if (image->tap.tests[i].verdict == TAP_FAILED) {
            put_comment(out, "#   ", image->tap.tests[i].line);
            put_comment(out, "#   ", image->tap.tests[i].comments);
        }
    }
    if (verbose || image_problem(image) != NULL) {
        put_comment(out, "# console| ",
                    verbose ? whole(image->texts[TEXT_CONSOLE])
                            : last_lines(image->texts[TEXT_CONSOLE]));
        put_comment(out, "# monitor| ",
                    verbose ? whole(image->texts[TEXT_SCRIPT])
                            : last_lines(image->texts[TEXT_SCRIPT]));
    }
    put_comment(out, "# cause| ", whole(image->texts[TEXT_DIAGNOSIS]));
}

static void put_xml(FILE *out, const char *before, TextSpan text, const char *after)
{
    fputs(before, out);
    for (int i = 0; i < text.length; i++) {
        if (strchr("<>&\"", text.start[i]) != NULL) {
            fprintf(out, "&#%d;", text.start[i]);
        } else if (text.start[i] == '\n') {
            putc('\n', out);
        } else {
            put_visibly(out, text.start[i]);
        }
    }
    fputs(after, out);
}

static void put_case(FILE *out, const TestImage *image, const TapTest *test, const char *diagnosis)
{
    put_xml(out, "    <testcase classname=\"", whole(image->name), "\"");
    put_xml(out, " name=\"", test->name.length > 0 ? test->name : test->line, "\">");
    if (test->verdict == TAP_FAILED) {
        put_xml(out, "<failure message=\"", test->line, "\">");
        put_xml(out, "", test->comments, test->comments.length != 0 ? "\n" : "");
        put_xml(out, "", whole(diagnosis), "</failure>");
    } else if (test->verdict == TAP_SKIPPED) {
        fputs("<skipped/>", out);
    }
    fputs("</testcase>\n", out);
}

static void put_suite(FILE *out, const TestImage *image)
{
    const char *problem = image_problem(image);
    const TapTest run = {
        .verdict = problem != NULL ? TAP_FAILED : TAP_PASSED,
        .line = whole(problem != NULL ? problem : ""),
        .name = whole("the image keeps its plan and halts"),
        .comments = whole(image->texts[TEXT_SCRIPT]),
    };
    put_xml(out, "  <testsuite name=\"", whole(image->name), "\"");
    fprintf(out, " tests=\"%zu\" failures=\"%zu\" errors=\"0\" skipped=\"%zu\" time=\"%.3f\">\n",
            image->tap.count + 1, image->tap.totals[TAP_FAILED] + (problem != NULL),
            image->tap.totals[TAP_SKIPPED], image->host_seconds);
    /* The diagnosis is of the first wrong result, and of the run. */
    const char *diagnosis = image->texts[TEXT_DIAGNOSIS];
    for (size_t i = 0; i < image->tap.count; i++) {
        put_case(out, image, &image->tap.tests[i], diagnosis);
        diagnosis = image->tap.tests[i].verdict == TAP_FAILED ? "" : diagnosis;
    }
    put_case(out, image, &run, image->texts[TEXT_DIAGNOSIS]);
    put_xml(out, "    <system-out>", whole(image->texts[TEXT_CONSOLE]),
            "</system-out>\n  </testsuite>\n");
}

void report_junit(FILE *out, const TestImage *images, size_t count)
{
    fputs("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n", out);
    for (size_t i = 0; i < count; i++) {
        put_suite(out, &images[i]);
    }
    fputs("</testsuites>\n", out);
}
