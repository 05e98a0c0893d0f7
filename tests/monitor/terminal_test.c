/* Drives the emulator on a real pseudo-terminal, as a user would. */
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <pty.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <termios.h>
#include <unistd.h>

#include "tests/support/suite.h"

#define PROMPT ">>> "
#define CONTROL_C "\003"
#define CONTROL_D "\004"
#define CONTROL_P "\020"
#define CONTROL_U "\025"
#define UP "\033[A"

enum { PATIENCE_MILLISECONDS = 60000, SCREEN_SIZE = 65536 };

typedef struct Terminal {
    char folder[PATH_MAX / 2];
    pid_t child;
    int master;
    size_t length;
    char unread[SCREEN_SIZE];
} Terminal;

static const char *setting(const char *name, const char *otherwise)
{
    return getenv(name) != NULL ? getenv(name) : otherwise;
}

static void become_emulator(const Terminal *terminal, const char *command)
{
    char program[PATH_MAX];
    char script[PATH_MAX];
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/starvax", setting("BUILD", "build"));
    const bool has_program = realpath(path, program) != NULL;
    snprintf(path, sizeof path, "%s/tests/monitor/echo.script", setting("SOURCE", "."));
    if (has_program && realpath(path, script) != NULL && chdir(terminal->folder) == 0) {
        close(creat("halt.bin", 0600));
        if (truncate("halt.bin", 1) != 0) {
            _exit(127);
        }
        setenv("XDG_STATE_HOME", terminal->folder, 1);
        setenv("INPUTRC", "/dev/null", 1);
        setenv("TERM", "vt100", 1);
        execl(program, "starvax", "--headless", "--load", "halt.bin@0", "--start", "0x200",
              "--script", script, "-e", command, (char *)NULL);
    }
    _exit(127);
}

/* Waits for `text`, and uses up what came before it. */
static void await(Terminal *terminal, const char *text)
{
    char *found = NULL;
    while ((found = memmem(terminal->unread, terminal->length, text, strlen(text))) == NULL) {
        struct pollfd watched = {.fd = terminal->master, .events = POLLIN};
        const ssize_t count = poll(&watched, 1, PATIENCE_MILLISECONDS) != 1
                                  ? 0
                                  : read(terminal->master, terminal->unread + terminal->length,
                                         SCREEN_SIZE - terminal->length);
        ck_assert_msg(count > 0, "no '%s' in '%.*s'", text, (int)terminal->length % 2000,
                      terminal->unread);
        terminal->length += (size_t)count;
    }
    found += strlen(text);
    terminal->length -= (size_t)(found - terminal->unread);
    memmove(terminal->unread, found, terminal->length);
}

static void type(const Terminal *terminal, const char *keys)
{
    ck_assert_int_eq(write(terminal->master, keys, strlen(keys)), (ssize_t)strlen(keys));
}

/* Types a line, and waits for `answer` and the next prompt. */
static void converse(Terminal *terminal, const char *keys, const char *answer)
{
    type(terminal, keys);
    await(terminal, answer);
    await(terminal, PROMPT);
}

static void launch(Terminal *terminal, const char *command)
{
    terminal->length = 0;
    terminal->child =
        forkpty(&terminal->master, NULL, NULL, &(struct winsize){.ws_row = 40, .ws_col = 200});
    ck_assert_int_ge(terminal->child, 0);
    if (terminal->child == 0) {
        become_emulator(terminal, command);
    }
}

static void start(Terminal *terminal)
{
    snprintf(terminal->folder, sizeof terminal->folder, "%s/starvax-XXXXXX",
             setting("TMPDIR", "/tmp"));
    ck_assert_ptr_nonnull(mkdtemp(terminal->folder));
    launch(terminal, "echo ready");
    await(terminal, PROMPT);
}

/* The emulator must end with status 0 and leave the terminal as it found it. */
static void await_exit(const Terminal *terminal)
{
    int status = 0;
    struct termios modes;
    ck_assert_int_eq(waitpid(terminal->child, &status, 0), terminal->child);
    ck_assert_int_eq(status, 0);
    ck_assert_int_eq(tcgetattr(terminal->master, &modes), 0);
    ck_assert_uint_eq(modes.c_lflag & (ICANON | ECHO | ISIG), ICANON | ECHO | ISIG);
    close(terminal->master);
}

static void clean_up(const Terminal *terminal)
{
    static const char *const leftovers[] = {"starvax/history", "starvax", "unusual.txt", "halt.bin",
                                            ""};
    for (size_t i = 0; i < sizeof leftovers / sizeof leftovers[0]; i++) {
        char path[PATH_MAX];
        snprintf(path, sizeof path, "%s/%s", terminal->folder, leftovers[i]);
        remove(path);
    }
}

static void finish(const Terminal *terminal)
{
    type(terminal, "quit\r");
    await_exit(terminal);
    clean_up(terminal);
}

#ifdef HAVE_READLINE
START_TEST(tab_completes_commands_names_units_and_files)
{
    Terminal terminal;
    start(&terminal);
    converse(&terminal, "regi\t\r", "psl 0x041f0000");
    converse(&terminal, "print 1+astl\t\r", "0x5  5");
    converse(&terminal, "print cpu.instruc\t\r", "0x0  0");
    converse(&terminal, "help reverse-c\t\r", "Example: watch");
    converse(&terminal, "catch exception reserved-o\t\r", "set: exception reserved-operand");
    converse(&terminal, "log unusual.txt; echo echo found it; log off\r", "\n");
    converse(&terminal, "include unus\t\r", "found it");
    type(&terminal, "detach ts\t");
    await(&terminal, "ts0 ");
    type(&terminal, CONTROL_U "rev\t\t\t");
    await(&terminal, "reverse-continue ");
    type(&terminal, CONTROL_U);
    finish(&terminal);
}
END_TEST

START_TEST(history_is_kept_between_runs)
{
    Terminal terminal;
    start(&terminal);
    converse(&terminal, "print 1000 + 234\r", "1234");
    type(&terminal, CONTROL_D);
    await_exit(&terminal);
    launch(&terminal, "echo again");
    await(&terminal, PROMPT);
    converse(&terminal, UP "\r", "1234");
    kill(terminal.child, SIGTERM);
    await_exit(&terminal);
    clean_up(&terminal);
}
END_TEST
#endif

START_TEST(the_prompt_survives_being_stopped_and_continued)
{
    Terminal terminal;
    struct termios modes;
    int status = 0;
    start(&terminal);
    kill(terminal.child, SIGSTOP);
    ck_assert_int_eq(waitpid(terminal.child, &status, WUNTRACED), terminal.child);
    /* A shell puts its own modes back when a job stops. */
    ck_assert_int_eq(tcgetattr(terminal.master, &modes), 0);
    modes.c_lflag |= ICANON | ECHO;
    modes.c_iflag |= ICRNL;
    ck_assert_int_eq(tcsetattr(terminal.master, TCSANOW, &modes), 0);
    kill(terminal.child, SIGCONT);
    await(&terminal, PROMPT);
#ifdef HAVE_READLINE
    type(&terminal, "regi\t");
    await(&terminal, "registers");
    type(&terminal, CONTROL_U);
#endif
    converse(&terminal, "print 6 * 7\r", "0x2a  42");
    finish(&terminal);
}
END_TEST

START_TEST(control_c_drops_the_line_and_never_kills)
{
    Terminal terminal;
    start(&terminal);
    type(&terminal, "quit 9");
    await(&terminal, "quit 9");
    converse(&terminal, CONTROL_C, "\n");
    converse(&terminal, CONTROL_C, "\n");
    converse(&terminal, "print 6 * 7\r", "0x2a  42");
    finish(&terminal);
}
END_TEST

START_TEST(control_c_stops_a_wait_and_skips_the_rest)
{
    Terminal terminal;
    start(&terminal);
    type(&terminal, "send \"\\101\\102\"; expect \"never\"; quit 9\r");
    await(&terminal, "AB");
    converse(&terminal, CONTROL_C, "Stopped.");
    converse(&terminal, "print cycles > 0\r", "0x1  1");
    finish(&terminal);
}
END_TEST

START_TEST(the_console_has_the_terminal_until_control_p_or_a_signal)
{
    Terminal terminal;
    start(&terminal);
    type(&terminal, "send \"\\101\\102\"; continue\r");
    await(&terminal, "AB");
    type(&terminal, "x" CONTROL_C "y");
    await(&terminal, "x" CONTROL_C "y");
    converse(&terminal, CONTROL_P, "Stopped.");
    type(&terminal, "send \"\\103\\104\"; c\r");
    await(&terminal, "CD");
    kill(terminal.child, SIGINT);
    converse(&terminal, "", "Stopped.");
    converse(&terminal, "send \"\\0\"; c\r", "HALT instruction");
    finish(&terminal);
}
END_TEST

START_TEST(an_empty_line_steps_again_and_an_error_is_survived)
{
    Terminal terminal;
    start(&terminal);
    converse(&terminal, "step\r", "=> 0x00000203");
    converse(&terminal, "\r", "=> 0x00000200");
    converse(&terminal, "assert 0\r", "failed");
    converse(&terminal, "\r", "\n");
    converse(&terminal, "print instructions\r", "0x2  2");
    finish(&terminal);
}
END_TEST

void add_tests(TCase *tests)
{
#ifdef HAVE_READLINE
    tcase_add_test(tests, tab_completes_commands_names_units_and_files);
    tcase_add_test(tests, history_is_kept_between_runs);
#endif
    tcase_add_test(tests, the_prompt_survives_being_stopped_and_continued);
    tcase_add_test(tests, control_c_drops_the_line_and_never_kills);
    tcase_add_test(tests, control_c_stops_a_wait_and_skips_the_rest);
    tcase_add_test(tests, the_console_has_the_terminal_until_control_p_or_a_signal);
    tcase_add_test(tests, an_empty_line_steps_again_and_an_error_is_survived);
}
