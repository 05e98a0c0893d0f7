/* What every unit test program defines; tests/support/main.c runs it and prints TAP. */
#ifndef TESTS_SUPPORT_SUITE_H
#define TESTS_SUPPORT_SUITE_H

#include <check.h>

/* Adds the program's tests to `tests`, with tcase_add_test and its kin. */
void add_tests(TCase *tests);

#endif
