#include "emu/regress/tap.h"

#include <string.h>

#include "tests/support/suite.h"

static const struct {
    const char *text;
    const char *problem;
    size_t passed, failed, skipped;
} reports[] = {
    {"1..2\nok 1\nok 2 - two\n", "", 2, 0, 0},
    {"booting\nok\nnoise\nnot ok\n1..2", "", 1, 1, 0},
    {"okay\n ok 1\nok 1\n1..1\n1..3 of them\n", "", 1, 0, 0},
    {"ok 1 # SKIP no tape\nnot ok 2 # todo\nok 3 # TODO\n1..3\n", "", 1, 0, 2},
    {"not ok 1 # SKIP\nnot ok 2 - a \\# TODO\n1..2\n", "", 0, 2, 0},
    {"1..0 # SKIP no tape\n", "", 0, 0, 0},
    {"ok 1 - no panic: good\n# panic: in a comment\n1..1\n", "", 1, 0, 0},
    {"", "it reported no test", 0, 0, 0},
    {"1..0\n", "it reported no test", 0, 0, 0},
    {"ok\nok 1 - memhog ran\nok\n1..1\nok\n", "", 1, 0, 0},
    {"ok 1\nok\nok\nok 3\n1..3\n", "", 3, 0, 0},
    {"1..2\nok 1\nok\n", "it broke its plan: 2 planned, 1 reported", 1, 0, 0},
    {"ok 1\n", "it printed no plan, such as 1..1", 1, 0, 0},
    {"1..2\nok 1\n", "it broke its plan: 2 planned, 1 reported", 1, 0, 0},
    {"1..1\nok 1\nok 2\n", "it broke its plan: 1 planned, 2 reported", 2, 0, 0},
    {"1..3\n", "it broke its plan: 3 planned, 0 reported", 0, 0, 0},
    {"1..1\nok 1\n1..1\n", "it printed two plans", 1, 0, 0},
    {"ok 1\n1..2\nok 2\n", "a test came after the closing plan", 2, 0, 0},
    {"1..2\nok 1\nok 1\n", "test 1 came where test 2 was due", 2, 0, 0},
    {"1..1\nok 1\nBail out! no disk\n", "it bailed out: no disk", 1, 0, 0},
    {"1..1\nok 1\npanic: trap\n", "it panicked: panic: trap", 1, 0, 0},
};

START_TEST(judges_reports)
{
    Tap tap;
    tap_parse(&tap, reports[_i].text);
    ck_assert_str_eq(tap.problem.message, reports[_i].problem);
    ck_assert_uint_eq(tap.totals[TAP_PASSED], reports[_i].passed);
    ck_assert_uint_eq(tap.totals[TAP_FAILED], reports[_i].failed);
    ck_assert_uint_eq(tap.totals[TAP_SKIPPED], reports[_i].skipped);
    tap_free(&tap);
}
END_TEST

static bool spells(TextSpan span, const char *text)
{
    return (size_t)span.length == strlen(text) && memcmp(span.start, text, strlen(text)) == 0;
}

START_TEST(keeps_names_and_comments)
{
    Tap tap;
    tap_parse(&tap, "not ok 1 - adding\n# found 3\n# expected 4\nnoise\n# other\nok 2 bare\n");
    ck_assert(spells(tap.tests[0].name, "adding"));
    ck_assert(spells(tap.tests[0].comments, "\n# found 3\n# expected 4"));
    ck_assert(spells(tap.tests[1].name, "bare"));
    ck_assert(spells(tap.tests[1].comments, ""));
    tap_free(&tap);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, judges_reports, 0, sizeof reports / sizeof *reports);
    tcase_add_test(tests, keeps_names_and_comments);
}
