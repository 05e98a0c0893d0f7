/* The console's terminal: what it shows, what it keeps, and what it refuses. */
#include <stdlib.h>
#include <string.h>

#include "emu/display/terminal.h"
#include "tests/observe/guest.h"
#include "tests/support/suite.h"

static Guest guest;
static Terminal *terminal;

static void set_up(void)
{
    guest = guest_create("1M", "fast");
    terminal = terminal_create(guest.session);
}

static void tear_down(void)
{
    terminal_destroy(terminal);
    guest_destroy(&guest);
}

static void print(const char *text)
{
    for (; *text != '\0'; text++) {
        terminal_put(terminal, (uint8_t)*text);
    }
}

static void expect_lines(int64_t first, int64_t last, const char *expected)
{
    char *text =
        terminal_copy(terminal, (TextPosition){first, 0}, (TextPosition){last, TERMINAL_COLUMNS});
    ck_assert_str_eq(text, expected);
    free(text);
}

START_TEST(a_vt100s_sequences_work)
{
    TerminalCell cells[TERMINAL_COLUMNS];
    print("rubbish\033[H\033[2Jone\r\ntwo\b\bX\033[4;3H\033[7mfour\033[m\033[1;2H\033[K");
    print("\033[3H\033(0lqk\033(B\t\310\351");
    expect_lines(0, 3, "o\ntXo\n┌─┐     Hi\n  four");
    terminal_get_line(terminal, 3, cells);
    ck_assert_uint_eq(cells[2].paper, cells[6].ink);
}
END_TEST

START_TEST(lines_that_scroll_off_are_kept_up_to_a_limit)
{
    enum { LINES = SCROLLBACK_LINES + 100 };
    for (int i = 0; i < LINES; i++) {
        char line[32];
        snprintf(line, sizeof line, "line %d\r\n", i);
        print(line);
    }
    ck_assert_int_eq(terminal_screen_line(terminal), LINES + 1 - TERMINAL_ROWS);
    ck_assert_int_eq(terminal_first_line(terminal), 77);
    expect_lines(76, 78, "\nline 77\nline 78");
    expect_lines(LINES - 1, LINES, "line 4099\n");
}
END_TEST

START_TEST(absurd_sequences_are_dropped)
{
    print("\033[9999999b\033[1;1;1;1;1;1;1;1;1;1;1;1;1;1;1;1;1;1;1;1;1;1;1;1;1;1;1;1;1;1;1;1;1m");
    print("\033]0;a title\007\033[?69h\033[6n\033#8ok\033Pendless\r\nagain");
    expect_lines(0, 1, "ok\n  again");
}
END_TEST

START_TEST(random_sequences_leave_it_working)
{
    static const char finals[] = "@ABCDEFGHJKLMPXbdfghlmrs";
    static const char *const others[] = {"\033M", "\033D", "\0337",  "\0338", "\n",
                                         "\t",    "\b",    "words ", "\033H"};
    uint64_t seed = 3;
    TextPosition cursor;
    for (int i = 0; i < 100000; i++) {
        char text[40];
        const uint32_t most = next_random(&seed) % 2 ? 30 : 300;
        const uint32_t choice = next_random(&seed);
        snprintf(text, sizeof text, "\033[%u;%u%c", choice % most, choice / most % most,
                 finals[next_random(&seed) % (sizeof finals - 1)]);
        print(text);
        print(others[next_random(&seed) % (sizeof others / sizeof *others)]);
        terminal_put(terminal, (uint8_t)next_random(&seed));
    }
    print("\030\033cwell");
    ck_assert(terminal_cursor(terminal, &cursor));
    expect_lines(cursor.line, cursor.line, "well");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, set_up, tear_down);
    tcase_add_test(tests, a_vt100s_sequences_work);
    tcase_add_test(tests, lines_that_scroll_off_are_kept_up_to_a_limit);
    tcase_add_test(tests, absurd_sequences_are_dropped);
    tcase_add_test(tests, random_sequences_leave_it_working);
}
