/* The terminal driver, with TIOCSTI for a keyboard. */
#include "tests/fs.h"

#define LONG_LINE 3000

static volatile int last_signal;

static void remember(int number)
{
    last_signal = number;
}

static void type(const char *text)
{
    for (; *text != '\0'; text++) {
        ioctl(0, TIOCSTI, (char *)text);
    }
}

static void set_flags(int flags)
{
    struct sgttyb modes;
    ioctl(0, TIOCGETP, &modes);
    modes.sg_flags = flags;
    ioctl(0, TIOCSETP, &modes);
}

static int available(void)
{
    int count = -1;
    ioctl(0, FIONREAD, &count);
    return count;
}

static void test_editing(void)
{
    type("one\rtw");
    check_equal(available(), 4, "only whole lines are ready");
    type("o\n");
    check(reads(0, "one\n") && reads(0, "two\n"), "a read gives one line");
    type("wrong\025\177rite\177\177ght now \027\026\003\n");
    check(reads(0, "right \003\n"), "kill, erase, word erase and quoting");
    type("half\004\004");
    check(reads(0, "half") && reads(0, ""), "^D ends a read, and alone it ends the file");
    type("safe\n");
    REFUSED(read(0, BAD_ADDRESS, 5), EFAULT);
    check(reads(0, "safe\n"), "which loses nothing");

    static char line[LONG_LINE];
    int total = 0;
    for (int i = 0; i < LONG_LINE; i++) {
        type(i + 1 < LONG_LINE ? "x" : "\n");
        total += available() > 0 ? read(0, line, sizeof line) : 0;
    }
    check_equal(total, LONG_LINE, "a line longer than the queue arrives in pieces");
}

static void test_modes(void)
{
    type("ahead");
    set_flags(CRMOD | CBREAK);
    type("\177");
    check(reads(0, "ahead\177"), "cbreak mode has no editing, and keeps what was typed ahead");
    set_flags(RAW);
    type("\003\023\377");
    bool untouched = reads(0, "\003\023\377");
    type("raw\rrest");
    set_flags(CRMOD);
    check(untouched, "raw mode passes every byte");
    check(reads(0, "raw\n") && available() == 0, "leaving it makes lines of the input");
    type("\n");
    ioctl(0, TIOCFLUSH, &(int){1});
    fcntl(0, F_SETFL, FNDELAY);
    int error = read(0, &(char){0}, 1) < 0 ? errno : 0;
    fcntl(0, F_SETFL, 0);
    check_equal(error, EWOULDBLOCK, "TIOCFLUSH empties the queue");
}

/* Signals flush the output, so the reports so far are sent first. */
static bool raises(const char *text, int number)
{
    signal(number, remember);
    set_flags(CRMOD);
    type(text);
    signal(number, SIG_DFL);
    return last_signal == number;
}

static void test_signals(void)
{
    check(raises("lost\003", SIGINT) && raises("\034", SIGQUIT) && raises("\032", SIGTSTP),
          "^C, ^\\ and ^Z signal the foreground");
    type("\n");
    check(reads(0, "\n"), "and discard the input");
    signal(SIGWINCH, remember);
    struct winsize size = {24, 80, 0, 0};
    ioctl(0, TIOCSWINSZ, &size);
    check(last_signal == SIGWINCH && ioctl(0, TIOCGWINSZ, &size) == 0 && size.ws_col == 80,
          "a new window size is announced");
}

static void leave_foreground(void)
{
    signal(SIGTTOU, SIG_DFL);
    signal(SIGTTIN, SIG_DFL);
    setpgrp(0, getpid());
}

static bool read_in_background(void)
{
    leave_foreground();
    return reads(open("/dev/tty", O_RDONLY), "yours\n");
}

static bool write_in_background(void)
{
    leave_foreground();
    return write(1, "#\n", 2) == 2;
}

static bool read_unstoppably(void)
{
    leave_foreground();
    signal(SIGTTIN, SIG_IGN);
    return read(0, &(char){0}, 1) < 0 && errno == EIO;
}

static bool give_up_terminal(void)
{
    return ioctl(0, TIOCNOTTY, NULL) == 0 && open("/dev/tty", O_RDWR) < 0 && errno == ENXIO;
}

static int continue_in_foreground(int job)
{
    ioctl(0, TIOCSPGRP, &job);
    kill(job, SIGCONT);
    int status = next_status();
    ioctl(0, TIOCSPGRP, &(int){getpid()});
    return status;
}

static void test_job_control(void)
{
    type("yours\n");
    int job = spawn(read_in_background);
    check_equal(next_status(), SIGTTIN << 8 | WSTOPPED, "reading stops a background job");
    check_equal(continue_in_foreground(job), 0, "which reads once it is in the foreground");
    ioctl(0, TIOCLBIS, &(int){LTOSTOP});
    job = spawn(write_in_background);
    check_equal(next_status(), SIGTTOU << 8 | WSTOPPED, "with LTOSTOP, so does writing");
    check_equal(continue_in_foreground(job), 0, "until then");
    ioctl(0, TIOCLBIC, &(int){LTOSTOP});
    spawn(read_unstoppably);
    check_equal(next_status(), 0, "a job that ignores SIGTTIN gets EIO");
    spawn(give_up_terminal);
    check_equal(next_status(), 0, "/dev/tty needs a controlling terminal");
}

int main(void)
{
    int group = getpgrp(0);
    signal(SIGTTOU, SIG_IGN);
    setpgrp(0, getpid());
    ioctl(0, TIOCSPGRP, &(int){getpid()});
    set_flags(CRMOD);
    test_editing();
    test_modes();
    test_signals();
    test_job_control();
    set_flags(CRMOD | ECHO);
    ioctl(0, TIOCSPGRP, &group);
    return finish();
}
