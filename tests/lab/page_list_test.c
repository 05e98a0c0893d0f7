/* Lists of pages as people write them. */
#include <stdlib.h>
#include <string.h>

#include "emu/lab/allocate.h"
#include "emu/lab/page_list.h"
#include "tests/support/suite.h"

typedef struct Case {
    const char *text;
    const char *column;
    const char *expected; /* the pages, or a part of the error */
} Case;

static const Case readable[] = {
    {"7 0 1 2", NULL, "7 0 1 2"},
    {"7, 0, 1,\n2.\n", NULL, "7 0 1 2"},
    {"[7,0,1,2]", NULL, "7 0 1 2"},
    {"7;0\t1 | 2", NULL, "7 0 1 2"},
    {"7->0 \u2192 1\u00a02", NULL, "7 0 1 2"},
    {"\"7\"\n\"0\"\n\n1.0\n02\n", NULL, "7 0 1 2"},
    {"```text\n\uff17\uff0c\uff10\n```\n", NULL, "7 0"},
    {"0x10 010", NULL, "16 10"},
    {"100,200,300", NULL, "100 200 300"},
    {"Homework 3\nFrames: 3, 4\nReference string: 7 0 1 2 # from the book", NULL, "7 0 1 2"},
    {"refs = {7, 0, 1, 2};", NULL, "7 0 1 2"},
    {"page,7,0,1,2", NULL, "7 0 1 2"},
    {"Page number\n7\n0\n", NULL, "7 0"},
    {"time,page,mode\n1,7,r\n2,0,w\n", NULL, "7 0"},
    {"sep=;\n\"Note\";\"Page\"\n\"a; b\";7\n;0\n", NULL, "7 0"},
    {",page\n0,7\n1,0\n", NULL, "7 0"},
    {"time\tblock\n1\t7\n2\t0\n", "Block", "7 0"},
    {"time block\n1  7\n2  0\n", "2", "7 0"},
    {"1,7\n2,0\n", "2", "7 0"},
    {"Problem 2\nA b C a", NULL, "A B C A"},
    {"18446744073709551615", NULL, "18446744073709551615"},
};

static const Case refused[] = {
    {"# nothing\n", NULL, "no pages"},
    {"1 2\n3 x4", NULL, "list:2: \"x4\" is not a page"},
    {"l 2 3 4", NULL, "\"l\" is not a page"},
    {"page\nNaN\n7\n", NULL, "\"NaN\""},
    {"7\n#N/A\n0\n", NULL, "\"#N/A\""},
    {"-1 2", NULL, "\"-1\""},
    {"1.5 2", NULL, "\"1.5\""},
    {"1.000 2", NULL, "\"1.000\""},
    {"1-2-3", NULL, "\"1-2-3\""},
    {"18446744073709551616", NULL, "is not a page"},
    {"1 2 3\ntotal 6", NULL, "\"total\""},
    {"7\n1,024\n", NULL, "list:2: the commas"},
    {"time,block\n1,7\n2,0\n", NULL, "--column"},
    {"time,block\n1,7\n2,0\n", "page", "no column is headed"},
    {"time,page\n1,7\n2,\n", NULL, "list:3: column 2"},
};

static bool parse(const Case *example, PageList *list, Error *error)
{
    char *text = format_text("%s", example->text);
    const bool parsed = page_list_parse(list, text, "list", example->column, error);
    free(text);
    return parsed;
}

START_TEST(a_list_is_read_as_it_was_meant)
{
    PageList list = {0};
    Error error;
    ck_assert_msg(parse(&readable[_i], &list, &error), "%s", error.message);
    char pages[256] = "";
    for (size_t i = 0; i < list.references.count; i++) {
        char *end = stpcpy(pages + strlen(pages), i != 0 ? " " : "");
        page_list_name(&list, list.references.pages[i], end);
    }
    ck_assert_str_eq(pages, readable[_i].expected);
    page_list_release(&list);
}
END_TEST

START_TEST(a_doubtful_list_is_refused_with_the_cause)
{
    PageList list = {0};
    Error error;
    ck_assert(!parse(&refused[_i], &list, &error));
    ck_assert_msg(strstr(error.message, refused[_i].expected) != NULL, "%s", error.message);
    page_list_release(&list);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_list_is_read_as_it_was_meant, 0, COUNT_OF(readable));
    tcase_add_loop_test(tests, a_doubtful_list_is_refused_with_the_cause, 0, COUNT_OF(refused));
}
