#include "emu/session/host.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <string.h>
#include <sys/signalfd.h>
#include <time.h>
#include <unistd.h>

/* A closed standard descriptor would be reused for a disk image, and then printed on. */
static void fill_standard_descriptors(void)
{
    for (int fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++) {
        if (fcntl(fd, F_GETFD) < 0) {
            (void)open("/dev/null", O_RDWR);
        }
    }
}

bool host_open(Host *host, Error *error)
{
    fill_standard_descriptors();
    *host = (Host){.input_is_terminal = isatty(STDIN_FILENO), .at_line_start = true};
    sigset_t signals;
    sigemptyset(&signals);
    sigaddset(&signals, SIGINT);
    sigaddset(&signals, SIGTERM);
    sigaddset(&signals, SIGCONT);
    /* nohup asks, by ignoring it, that a hangup end nothing. */
    struct sigaction hangup;
    if (sigaction(SIGHUP, NULL, &hangup) != 0 || hangup.sa_handler != SIG_IGN) {
        sigaddset(&signals, SIGHUP);
    }
    /* A lost reader or a file that may not grow is an error of the write, not the process's end. */
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    sigprocmask(SIG_BLOCK, &signals, &host->original_mask);
    host->signal_fd = signalfd(-1, &signals, SFD_NONBLOCK | SFD_CLOEXEC);
    return host->signal_fd >= 0 || fail(error, "cannot receive signals: %s", strerror(errno));
}

void host_close(Host *host)
{
    host_flush(host);
    host_set_raw(host, false);
    host_take_signals(host);
    close(host->signal_fd);
    sigprocmask(SIG_SETMASK, &host->original_mask, NULL);
}

/* A job in the background, as under timeout(1), would be stopped for touching its terminal. */
static bool owns_terminal(void)
{
    const pid_t owner = tcgetpgrp(STDIN_FILENO);
    return owner <= 0 || owner == getpgrp();
}

static void apply_raw_modes(const Host *host)
{
    struct termios modes = host->original_modes;
    modes.c_iflag &= ~(tcflag_t)(ICRNL | INLCR | IGNCR | IXON | ISTRIP | BRKINT);
    modes.c_lflag &= ~(tcflag_t)(ICANON | ECHO | IEXTEN);
    if (!host->has_window) {
        modes.c_lflag &= ~(tcflag_t)ISIG;
        modes.c_oflag &= ~(tcflag_t)OPOST;
    }
    modes.c_cc[VMIN] = 1;
    modes.c_cc[VTIME] = 0;
    tcsetattr(STDIN_FILENO, TCSANOW, &modes);
}

void host_set_raw(Host *host, bool raw)
{
    if (!host->input_is_terminal || raw == host->is_raw || !owns_terminal()) {
        return;
    }
    if (!raw) {
        tcsetattr(STDIN_FILENO, TCSANOW, &host->original_modes);
        host->is_raw = false;
    } else if (tcgetattr(STDIN_FILENO, &host->original_modes) == 0) {
        apply_raw_modes(host);
        host->is_raw = true;
    }
}

bool host_take_signals(Host *host)
{
    bool interrupted = false;
    struct signalfd_siginfo info;
    while (read(host->signal_fd, &info, sizeof info) == sizeof info) {
        interrupted |= info.ssi_signo == SIGINT;
        host->quitting |= info.ssi_signo == SIGTERM || info.ssi_signo == SIGHUP;
        if (info.ssi_signo == SIGCONT && host->is_raw) {
            host->is_raw = owns_terminal();
        }
        if (info.ssi_signo == SIGCONT && host->is_raw) {
            apply_raw_modes(host);
        }
    }
    return interrupted;
}

size_t host_read(Host *host, uint8_t *bytes, size_t size)
{
    struct pollfd input = {.fd = STDIN_FILENO, .events = POLLIN};
    if (host->input_ended || poll(&input, 1, 0) <= 0) {
        return 0;
    }
    const ssize_t count = read(STDIN_FILENO, bytes, size);
    host->input_ended = count == 0 || (count < 0 && errno != EINTR && errno != EAGAIN);
    return count > 0 ? (size_t)count : 0;
}

/* Waits until standard output has room. False if the process is told to end meanwhile. */
static bool wait_for_room(const Host *host)
{
    enum { LOOK_MILLISECONDS = 100 };
    struct pollfd output = {.fd = STDOUT_FILENO, .events = POLLOUT};
    while (poll(&output, 1, LOOK_MILLISECONDS) == 0) {
        sigset_t pending;
        sigpending(&pending);
        if (host->quitting || sigismember(&pending, SIGTERM) || sigismember(&pending, SIGHUP)) {
            return false;
        }
    }
    return true;
}

void host_flush(Host *host)
{
    fflush(stdout);
    for (size_t done = 0;
         done < host->output_size && host->output_error == 0 && wait_for_room(host);) {
        const ssize_t count = write(STDOUT_FILENO, host->output + done, host->output_size - done);
        if (count >= 0) {
            done += (size_t)count;
        } else if (errno != EINTR && errno != EAGAIN) {
            host->output_error = errno;
            host->quitting = true;
        }
    }
    host->output_size = 0;
}

void host_put(Host *host, uint8_t byte)
{
    if (host->output_size == sizeof host->output) {
        host_flush(host);
    }
    host->output[host->output_size++] = byte;
    if (byte == '\n' || byte >= ' ') {
        host->at_line_start = byte == '\n';
    }
}

static uint64_t read_clock(clockid_t clock)
{
    struct timespec now;
    clock_gettime(clock, &now);
    return (uint64_t)now.tv_sec * 1000000000U + (uint64_t)now.tv_nsec;
}

double host_seconds(void)
{
    return (double)read_clock(CLOCK_MONOTONIC) / 1e9;
}

uint64_t host_now(void)
{
    return read_clock(CLOCK_BOOTTIME);
}

uint64_t host_processor_time(void)
{
    return read_clock(CLOCK_THREAD_CPUTIME_ID);
}
