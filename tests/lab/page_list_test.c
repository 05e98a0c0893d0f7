/* Lists of pages as people write them. */
#include <stdlib.h>
#include <string.h>

#include "emu/lab/allocate.h"
#include "emu/lab/page_list.h"
#include "tests/support/suite.h"

typedef struct Case {
    const char *text;
    ListFormat format;
    const char *expected; /* the pages, or a part of the error */
} Case;

static const Case readable[] = {
    {"7 0 1 2", {0}, "7 0 1 2"},
    {"7, 0, 1,\n2.\n", {0}, "7 0 1 2"},
    {"[7,0,1,2]", {0}, "7 0 1 2"},
    {"7;0\t1 | 2", {0}, "7 0 1 2"},
    {"7->0 \u2192 1\u00a02", {0}, "7 0 1 2"},
    {"\"7\"\n\"0\"\n\n1.0\n02\n", {0}, "7 0 1 2"},
    {"```text\n\uff17\uff0c\uff10\n```\n", {0}, "7 0"},
    {"0x10 010", {0}, "16 10"},
    {"100,200,300", {0}, "100 200 300"},
    {"Homework 3\nFrames: 3, 4\nReference string: 7 0 1 2 # from the book", {0}, "7 0 1 2"},
    {"refs = {7, 0, 1, 2};", {0}, "7 0 1 2"},
    {"page,7,0,1,2", {0}, "7 0 1 2"},
    {"Page number\n7\n0\n", {0}, "7 0"},
    {"time,page,mode\n1,7,r\n2,0,w\n", {0}, "7 0w"},
    {"sep=;\n\"Note\";\"Page\"\n\"a; b\";7\n;0\n", {0}, "7 0"},
    {",page\n0,7\n1,0\n", {0}, "7 0"},
    {"time\tblock\n1\t7\n2\t0\n", {.column = "Block"}, "7 0"},
    {"time block\n1  7\n2  0\n", {.column = "2"}, "7 0"},
    {"1,7\n2,0\n", {.column = "2"}, "7 0"},
    {"Problem 2\nA b C a", {0}, "A B C A"},
    {"18446744073709551615 1", {0}, "18446744073709551615 1"},
    {"0172327103", {0}, "0 1 7 2 3 2 7 1 0 3"},
    {"Reference string: 701203.", {0}, "7 0 1 2 0 3"},
    {"7.000000000000000000e+00\n1.200000000000000000e+01\n", {0}, "7 12"},
    {"ff\n10\nbeef", {.radix = 16}, "0xff 0x10 0xbeef"},
    {"00000007 00000010", {.radix = 10}, "7 10"},
    /* Writes */
    {"7w 0r 1", {0}, "7w 0 1"},
    {"W7, R0", {0}, "7w 0"},
    {"7(W) 0(R)", {0}, "7w 0"},
    {"write 7\nread 0\n", {0}, "7w 0"},
    {"R W S", {0}, "R W S"},
    {"page,dirty\n7,True\n0,False\n", {0}, "7w 0"},
    {"page,mode\nA,w\nB,r\n", {0}, "Aw B"},
    {"page,who\n7,w\n0,x\n", {0}, "7 0"},
    /* Addresses */
    {"0052c3b0 R\n0052c3b4 W\n12e4d1c0 R\n", {.page_size = 4096}, "0x52c 0x52cw 0x12e4d"},
    {"W 0x1000\nR 0x2fff\n", {.page_size = 4096}, "0x1w 0x2"},
    {"beef\nface\n1000\n", {.page_size = 4096}, "0xb 0xf 0x1"},
    {"00401000\n00402000\n", {.page_size = 4096}, "0x401 0x402"},
    {"0100, 0432, 0101", {.page_size = 100}, "1 4 1"},
    {"1000 2000", {.page_size = 4096, .radix = 16}, "0x1 0x2"},
    {"==1== Lackey\n==1== \nI  04011070,3\n S 1fff0004a8,8\n L 2000,4\n M 3000,4\n==1== 1,234\n",
     {.page_size = 4096},
     "0x4011 0x1fff000w 0x2 0x3w"},
    {"page,Address,op\n9,0x1000,load\n9,0x2000,store\n", {.page_size = 4096}, "0x1 0x2w"},
    {"1 7f001000 W\n2 7f002000 R\n", {.column = "2", .page_size = 4096}, "0x7f001w 0x7f002"},
    /* Markdown, pandas, R and spreadsheets */
    {"# Table\n| time | **page** |\n|---|--:|\n| 1 | 7 |\n| 2 | `0` |\n", {0}, "7 0"},
    {"| time | block |\n|---|---|\n| 1 | 7 |\n| 2 | 0 |\n", {.column = "2"}, "7 0"},
    {"| page |\n|---|\n| 7 |\n| 0 |\n", {0}, "7 0"},
    {"   time  page\n0     5     7\n1     6     0\n\n[2 rows x 2 columns]\n", {0}, "7 0"},
    {"   time  block\n0     5     7\n1     6     0\n", {.column = "block"}, "7 0"},
    {"   page\n0     7\n1     0\n", {0}, "7 0"},
    {",0\n0,7\n1,0\n", {.column = "2"}, "7 0"},
    {"\"page\"\n\"1\" 7\n\"2\" 0\n", {0}, "7 0"},
    {"time page\n1 7\n2 0\n", {0}, "7 0"},
    {"#,page\n1,7\n2,0\n", {0}, "7 0"},
    {"reference,page\n1,7\n2,0\n", {0}, "7 0"},
    {"Pages,,\n,,\nnote,page,\n\"a\nb,5\",7,\n,,\nno. #2,0,\n", {0}, "7 0"},
    {"time,page\n1,7\ntime,page\n1,0\n", {0}, "7 0"},
};

static const Case refused[] = {
    {"# nothing\n", {0}, "no pages"},
    {"1 2\n3 x4", {0}, "list:2: \"x4\" is not a page"},
    {"l 2 3 4", {0}, "\"l\" is not a page"},
    {"page\nNaN\n7\n", {0}, "\"NaN\""},
    {"7\n#N/A\n0\n", {0}, "\"#N/A\""},
    {"-1 2", {0}, "\"-1\""},
    {"1.5 2", {0}, "\"1.5\""},
    {"1.000 2", {0}, "\"1.000\""},
    {"1-2-3", {0}, "\"1-2-3\""},
    {"18446744073709551616 1", {0}, "is not a page"},
    {"1 2 3\ntotal 6", {0}, "\"total\""},
    {"7\n1,024\n", {0}, "list:2: the commas"},
    {"time,block\n1,7\n2,0\n", {0}, "--column"},
    {"time,block\n1,7\n2,0\n", {.column = "page"}, "no column is headed"},
    {"time,page\n1,7\n2,\n", {0}, "list:3: column 2"},
    {"page\n7\n1\u00a0200\n", {0}, "list:3: the commas or spaces"},
    {"ff3a\n12\n", {0}, "list:1: \"ff3a\""},
    {"beef\n12\n", {0}, "--page-size"},
    {"c0de0000 R\n1000 W\n", {0}, "--page-size"},
    {"00401000\n00402000\n", {0}, "--radix"},
    {"address,op\n4096,r\n", {0}, "--page-size"},
    {"I  0101ab70,4\n S 1fff0014a8,8\n", {0}, "--page-size"},
    {"I  0101ab70,4\n S 1fff0014a8,8\n", {.column = "2"}, "needs no --column"},
    {"I  0101ab70,4\nhello\n", {.page_size = 4096}, "list:2: \"hello\""},
    {"R 1000 4\nW 2000 4\n", {.page_size = 4096}, "list:1: \"R\""},
    {"0 7f00\n2 7f04\n0 7f08\n", {.page_size = 4096}, "--column"},
    {"0x400a: W 0x7ffd\n", {.page_size = 4096}, "list:1"},
    {"7 0 R W", {0}, "its own R or W"},
    {"1.23E+05 1", {0}, "\"1.23E+05\""},
    {",0\n0,7\n1,0\n2,1\n", {0}, "--column"},
    {"1,7\n2,0\n3,1\n", {0}, "--column"},
    {"page,page\n1,7\n", {0}, "same heading"},
    {"time,page\n1,7\n2,1,024\n", {0}, "list:3: this row has 3"},
    {"time,page\n1,7\nTotal,7\n", {0}, "list:3: this row sums"},
    {"page,note\n7,\"a\n0,b\n", {0}, "closing quote"},
    {"   page\n0     7\n1     0\n..  ...\n99    1\n", {0}, "\"...\""},
};

static bool parse(const Case *example, PageList *list, Error *error)
{
    char *text = format_text("%s", example->text);
    const bool parsed = page_list_parse(list, text, "list", &example->format, error);
    free(text);
    return parsed;
}

START_TEST(a_list_is_read_as_it_was_meant)
{
    PageList list = {0};
    Error error;
    ck_assert_msg(parse(&readable[_i], &list, &error), "%s: %s", readable[_i].text, error.message);
    char pages[256] = "";
    for (size_t i = 0; i < list.references.count; i++) {
        char *end = stpcpy(pages + strlen(pages), i != 0 ? " " : "");
        page_list_name(&list, list.references.pages[i], end);
        if (list.references.writes != NULL && list.references.writes[i]) {
            stpcpy(end + strlen(end), "w");
        }
    }
    ck_assert_str_eq(pages, readable[_i].expected);
    page_list_release(&list);
}
END_TEST

START_TEST(a_doubtful_list_is_refused_with_the_cause)
{
    PageList list = {0};
    Error error;
    ck_assert_msg(!parse(&refused[_i], &list, &error), "%s", refused[_i].text);
    ck_assert_msg(strstr(error.message, refused[_i].expected) != NULL, "%s", error.message);
    page_list_release(&list);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_list_is_read_as_it_was_meant, 0, COUNT_OF(readable));
    tcase_add_loop_test(tests, a_doubtful_list_is_refused_with_the_cause, 0, COUNT_OF(refused));
}
