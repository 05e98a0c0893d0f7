/* Reporting in TAP. */
#include "tests/support/tap.h"

static int test_count, failure_count;

static void end_line(const char *format, va_list arguments)
{
    vfprintf(stdout, format, arguments);
    putchar('\n');
    fflush(stdout);
}

static bool report(bool holds, const char *format, va_list arguments)
{
    failure_count += !holds;
    printf("%s %d - ", holds ? "ok" : "not ok", ++test_count);
    end_line(format, arguments);
    return holds;
}

bool check(bool holds, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    report(holds, format, arguments);
    va_end(arguments);
    return holds;
}

bool check_equal(uint32_t found, uint32_t expected, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    if (!report(found == expected, format, arguments)) {
        note("found %d (0x%x), expected %d (0x%x)", (int)found, found, (int)expected, expected);
    }
    va_end(arguments);
    return found == expected;
}

void note(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    printf("# ");
    end_line(format, arguments);
    va_end(arguments);
}

int finish(void)
{
    printf("1..%d\n", test_count);
    fflush(stdout);
    return failure_count > 0;
}
