/* The C library, and the arithmetic that the compiler leaves to it. */
#include <errno.h>
#include <limits.h>
#include <pattern.h>
#include <setjmp.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "tests/support/tap.h"

/* Keeps the compiler from doing the work itself. */
static uint64_t opaque(uint64_t value)
{
    volatile uint64_t copy = value;
    return copy;
}

static void test_division(void)
{
    static const uint32_t cases[][4] = {
        {7, 2, 3, 1},
        {0xffffffff, 1, 0xffffffff, 0},
        {0xffffffff, 10, 429496729, 5},
        {0xffffffff, 0x80000000, 1, 0x7fffffff},
        {0x80000000, 0x80000001, 0, 0x80000000},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        const uint32_t dividend = opaque(cases[i][0]), divisor = opaque(cases[i][1]);
        check(dividend / divisor == cases[i][2] && dividend % divisor == cases[i][3], "%u / %u",
              dividend, divisor);
    }
    check(opaque(UINT64_MAX) / opaque(10) == 1844674407370955161U &&
              opaque(UINT64_MAX) % opaque(10) == 5,
          "unsigned division of quadwords");
    check((int64_t)opaque(-10000000001) / (int64_t)opaque(5000000000) == -2 &&
              (int64_t)opaque(-10000000001) % (int64_t)opaque(5000000000) == -1,
          "signed division of quadwords");
    check(opaque(0x123456789) * opaque(0x10001) == 0x123468ace6789, "their product");
    check(opaque(0x8000000100000000) >> opaque(4) == 0x0800000010000000 &&
              opaque(0x8000000100000000) >> opaque(33) == 0x40000000,
          "their shifts");
    check(opaque(0xffffffff) + opaque(1) == 0x100000000 && opaque(0) - opaque(1) == UINT64_MAX &&
              opaque(0x100000000) > opaque(0xffffffff) && (int64_t)opaque(-1) < (int64_t)opaque(0),
          "their sums and order");
}

static void test_large_blocks(void)
{
    enum { SIZE = 200 };
    uint32_t *memory = grow_by_kb(SIZE + 1);
    write_pattern(memory, SIZE, 1);
    memmove((char *)memory + 3, memory, SIZE * KB);
    memmove(memory, (char *)memory + 3, SIZE * KB);
    check(find_wrong_word(memory, SIZE, 1) == NULL, "memmove of overlapping blocks over 64 KB");
    memory[SIZE * WORDS_PER_KB] = 0;
    memset(memory, 7, SIZE * KB);
    check(memchr(memory, 0, SIZE * KB + 1) == &memory[SIZE * WORDS_PER_KB], "memset of one");
}

static void test_text(void)
{
    char text[48];
    snprintf(text, sizeof text, "%d|%5s|%-3c|%04x|%05d|%.2s|%%", INT_MIN, "ab", 'c', 255, -12,
             "xyz");
    check(strcmp(text, "-2147483648|   ab|c  |00ff|-0012|xy|%") == 0, "printf");
    check(snprintf(text, 4, "%u", (uint32_t)opaque(123456)) == 6 && strcmp(text, "123") == 0,
          "snprintf cuts short");
    check(strlcat(text, "4567", 6) == 7 && strcmp(text, "12345") == 0, "so does strlcat");
    char *rest;
    check(strtol(" -0x1fz", &rest, 0) == -31 && *rest == 'z', "strtol");
    check(strtol("2147483648", NULL, 10) == LONG_MAX && errno == ERANGE, "strtol on overflow");
    format_date(951827696, text);
    check(strcmp(text, "Tue Feb 29 12:34:56 2000") == 0, "a leap day");
}

static PRINTF_LIKE(2) void check_format(const char *expected, const char *format, ...)
{
    char text[80];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    check(strcmp(text, expected) == 0, "printf gives %s", text);
}

static void test_integer_formats(void)
{
    check_format("-7|BEEF|+3| 3|-3|0", "%i|%X|%+d|% d|%+d|%u", -7, 0xBEEF, 3, 3, -3, 0);
    check_format("007|  -007||5   |", "%.3d|%6.3d|%.0d|%*d|", 7, -7, 0, -4, 5);
    check_format("0x00ff|0XA|0|010|0|010", "%#06x|%#X|%#x|%#o|%#o|%#.3o", 255, 10, 0, 8, 0, 8);
    check_format("-1|65535|-128|ff|9", "%hd|%hu|%hhd|%hhx|%ld", 0xFFFF, -1, 0x180, -1, 9L);
    check_format("-9223372036854775808|18446744073709551615|1", "%lld|%llu|%d", INT64_MIN,
                 UINT64_MAX, 1);
    check_format("1777777777777777777777|123456789abcdef", "%llo|%llx", UINT64_MAX,
                 0x123456789ABCDEFULL);
}

static int compare(const void *left, const void *right)
{
    return *(const uint8_t *)left - *(const uint8_t *)right;
}

static void test_heap(void)
{
    enum { COUNT = 100 };
    uint8_t *blocks[COUNT] = {0};
    uint32_t seed = 1;
    bool intact = true;
    for (int step = 0; step < 1000; step++) {
        const int i = next_random(&seed) % COUNT;
        blocks[i] = realloc(blocks[i], 1 + step);
        memset(blocks[i], i, 1 + step);
    }
    for (int i = 0; i < COUNT; i++) {
        intact &= blocks[i] == NULL || *blocks[i] == i;
        free(blocks[i]);
    }
    check(intact, "blocks of the heap do not overlap");
    const void *top = sbrk(0);
    check(malloc(50 * KB) != NULL && sbrk(0) == top, "freed blocks are joined");
    check(malloc(SIZE_MAX) == NULL && calloc(1 << 16, 1 << 16) == NULL, "absurd sizes are refused");

    char letters[] = "thequickbrownfox";
    qsort(letters, strlen(letters), 1, compare);
    check(strcmp(letters, "bcefhiknooqrtuwx") == 0, "qsort");
}

static void test_jump(void)
{
    static jmp_buf place;
    const int value = setjmp(place);
    if (value == 0) {
        longjmp(place, 42);
    }
    check_equal(value, 42, "longjmp");
}

int main(void)
{
    test_division();
    test_large_blocks();
    test_text();
    test_integer_formats();
    test_heap();
    test_jump();
    return finish();
}
