/* Reporting in TAP. A test calls `check` for each thing that should hold, and returns `finish()`.
 * These print with printf alone, so they serve on the bare machine too. */
#ifndef GUEST_TESTS_TAP_H
#define GUEST_TESTS_TAP_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

/* Each returns whether the test passed. */
bool check(bool holds, const char *format, ...) PRINTF_LIKE(2);
bool check_equal(uint32_t found, uint32_t expected, const char *format, ...) PRINTF_LIKE(3);

/* Prints a comment. */
void note(const char *format, ...) PRINTF_LIKE(1);

/* Prints the plan, and returns an exit status. */
int finish(void);

#endif
