/* starvax with a pseudo-terminal as its console, on a program that echoes until it reads a q. */
#include <poll.h>
#include <pty.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include "tests/support/suite.h"

enum { PASTE_SIZE = 10240, SCREEN_SIZE = 65536 };

static const uint8_t echo_program[] = {
    0xdb, 0x20, 0x50, 0xe1, 0x07, 0x50, 0xf9, /* wait for RXCS */
    0xdb, 0x21, 0x51,                         /* mfpr RXDB, r1 */
    0x91, 0x51, 0x8f, 'q',  0x13, 0x0c,       /* cmpb r1, #'q'; beql done */
    0xdb, 0x22, 0x50, 0xe1, 0x07, 0x50, 0xf9, /* wait for TXCS */
    0xda, 0x51, 0x23, 0x11, 0xe4,             /* mtpr r1, TXDB; again */
    0xda, 0x8f, 0x01, 0x0f, 0x00, 0x00, 0x23, /* done: send "software done" */
};

typedef struct Terminal {
    const char *escape; /* for --escape, or NULL */
    pid_t child;
    int master;
    int slave;
    struct termios original;
    char screen[SCREEN_SIZE];
    size_t shown;
} Terminal;

static void exec_starvax(const Terminal *terminal)
{
    const int program = memfd_create("echo", 0);
    const char *build = getenv("BUILD");
    char path[4096];
    char load[64];
    snprintf(path, sizeof path, "%s/starvax", build != NULL ? build : "build");
    snprintf(load, sizeof load, "/proc/self/fd/%d@0", program);
    setenv("XDG_STATE_HOME", "/dev/null", 1);
    setenv("TERM", "dumb", 1);
    signal(SIGHUP, SIG_DFL);
    close(terminal->master);
    if (write(program, echo_program, sizeof echo_program) > 0 && setsid() > 0 &&
        ioctl(terminal->slave, TIOCSCTTY, 0) == 0) {
        for (int fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++) {
            dup2(terminal->slave, fd);
        }
        execl(path, path, "--headless", "--memory", "512K", "--load", load,
              terminal->escape != NULL ? "--escape" : NULL, terminal->escape, NULL);
    }
    _exit(127);
}

static struct termios modes_of(const Terminal *terminal)
{
    struct termios modes;
    ck_assert_int_eq(tcgetattr(terminal->slave, &modes), 0);
    return modes;
}

static void wait_until_console(const Terminal *terminal)
{
    while ((modes_of(terminal).c_lflag & ISIG) != 0) {
        ck_assert_int_eq(waitpid(terminal->child, NULL, WNOHANG), 0);
        poll(NULL, 0, 5);
    }
}

static void start(Terminal *terminal)
{
    ck_assert_int_eq(openpty(&terminal->master, &terminal->slave, NULL, NULL, NULL), 0);
    terminal->original = modes_of(terminal);
    terminal->child = fork();
    if (terminal->child == 0) {
        exec_starvax(terminal);
    }
    wait_until_console(terminal);
}

static void type(const Terminal *terminal, const char *keys)
{
    ck_assert_int_eq(write(terminal->master, keys, strlen(keys)), (ssize_t)strlen(keys));
}

/* Reads until `text` has been shown, and then clears the screen. */
static void expect(Terminal *terminal, const char *text)
{
    while (memmem(terminal->screen, terminal->shown, text, strlen(text)) == NULL) {
        const ssize_t count = read(terminal->master, terminal->screen + terminal->shown,
                                   SCREEN_SIZE - terminal->shown);
        ck_assert_int_gt(count, 0);
        terminal->shown += (size_t)count;
    }
    terminal->shown = 0;
}

static void expect_success(const Terminal *terminal)
{
    int status;
    ck_assert_int_eq(waitpid(terminal->child, &status, 0), terminal->child);
    ck_assert_int_eq(status, 0);
}

static void expect_tidy_end(const Terminal *terminal)
{
    expect_success(terminal);
    const struct termios modes = modes_of(terminal);
    ck_assert_uint_eq(modes.c_iflag, terminal->original.c_iflag);
    ck_assert_uint_eq(modes.c_oflag, terminal->original.c_oflag);
    ck_assert_uint_eq(modes.c_lflag, terminal->original.c_lflag);
}

START_TEST(control_keys_reach_the_guest_unchanged)
{
    Terminal terminal = {0};
    start(&terminal);
    const char *keys = "a\003\004\032\023\021\026\r\nz";
    type(&terminal, keys);
    expect(&terminal, keys);
    type(&terminal, "q");
    expect_tidy_end(&terminal);
}
END_TEST

START_TEST(the_escape_key_can_be_typed_changed_or_turned_off)
{
    static const struct {
        const char *escape, *typed, *echoed;
    } cases[] = {{NULL, "a\020\020z", "a\020z"},
                 {"^E", "a\020\005\005z", "a\020\005z"},
                 {"none", "a\020\005z", "a\020\005z"}};
    Terminal terminal = {.escape = cases[_i].escape};
    start(&terminal);
    type(&terminal, cases[_i].typed);
    expect(&terminal, cases[_i].echoed);
    type(&terminal, "q");
    expect_tidy_end(&terminal);
}
END_TEST

START_TEST(a_command_typed_right_after_the_escape_key_is_whole)
{
    Terminal terminal = {.escape = "ctrl-]"};
    start(&terminal);
    type(&terminal, "\035print 6 * 1000 + 789\n");
    expect(&terminal, "6789");
    type(&terminal, "quit\n");
    expect_tidy_end(&terminal);
}
END_TEST

START_TEST(a_paste_arrives_whole)
{
    Terminal terminal = {0};
    start(&terminal);
    char paste[PASTE_SIZE + 1] = {0};
    for (size_t i = 0; i < PASTE_SIZE; i++) {
        paste[i] = (char)(i % 61 == 60 ? '\r' : 'A' + i * i % 26);
    }
    /* The writer is apart, since the echo fills the terminal long before the paste is in. */
    const pid_t writer = fork();
    if (writer == 0) {
        _exit(write(terminal.master, paste, PASTE_SIZE) != PASTE_SIZE);
    }
    expect(&terminal, paste);
    waitpid(writer, NULL, 0);
    type(&terminal, "q");
    expect_tidy_end(&terminal);
}
END_TEST

START_TEST(control_p_enters_the_monitor_and_continue_leaves_it)
{
    Terminal terminal = {0};
    start(&terminal);
    type(&terminal, "\020");
    expect(&terminal, ">>> ");
    type(&terminal, "print 1000 + 234\r");
    expect(&terminal, "1234");
    type(&terminal, "continue\r");
    wait_until_console(&terminal);
    type(&terminal, "back");
    expect(&terminal, "back");
    type(&terminal, "q");
    expect_tidy_end(&terminal);
}
END_TEST

START_TEST(a_signal_restores_the_terminal)
{
    Terminal terminal = {0};
    start(&terminal);
    if (_i >= 2) {
        type(&terminal, "\020");
        expect(&terminal, ">>> ");
    }
    kill(terminal.child, _i % 2 == 0 ? SIGTERM : SIGHUP);
    expect_tidy_end(&terminal);
}
END_TEST

START_TEST(a_lost_terminal_ends_the_run)
{
    Terminal terminal = {0};
    start(&terminal);
    close(terminal.master);
    expect_success(&terminal);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, control_keys_reach_the_guest_unchanged);
    tcase_add_loop_test(tests, the_escape_key_can_be_typed_changed_or_turned_off, 0, 3);
    tcase_add_test(tests, a_command_typed_right_after_the_escape_key_is_whole);
    tcase_add_test(tests, a_paste_arrives_whole);
    tcase_add_test(tests, control_p_enters_the_monitor_and_continue_leaves_it);
    tcase_add_loop_test(tests, a_signal_restores_the_terminal, 0, 4);
    tcase_add_test(tests, a_lost_terminal_ends_the_run);
}
