#include "emu/host/signals.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <unistd.h>

#ifndef HOST_POSIX
#include <sys/signalfd.h>
#endif

#include "emu/base/count.h"

static const int caught[] = {SIGINT, SIGTERM, SIGHUP, SIGCONT};

struct Signals {
    int descriptor;
    sigset_t original_mask;
    struct sigaction original_actions[COUNT_OF(caught)];
};

static unsigned kind_of(int number)
{
    if (number == SIGINT) {
        return SIGNAL_INTERRUPT;
    }
    return number == SIGCONT ? SIGNAL_CONTINUE : SIGNAL_END;
}

#ifdef HOST_POSIX

/* A handler is given no context, so these two cannot be anything but global. */
static volatile sig_atomic_t pipe_input = -1;
static volatile sig_atomic_t end_is_pending;

static void pass_on(int number)
{
    const int cause = errno;
    const unsigned char kind = (unsigned char)kind_of(number);
    if (write(pipe_input, &kind, 1) == 1 && kind == SIGNAL_END) {
        end_is_pending = 1;
    }
    errno = cause;
}

static int start_catching(const sigset_t *wanted)
{
    int ends[2];
    if (pipe(ends) != 0) {
        return -1;
    }
    for (size_t i = 0; i < COUNT_OF(ends); i++) {
        fcntl(ends[i], F_SETFL, O_NONBLOCK);
        fcntl(ends[i], F_SETFD, FD_CLOEXEC);
    }
    pipe_input = ends[1];
    struct sigaction action = {.sa_flags = SA_RESTART};
    action.sa_handler = pass_on;
    sigemptyset(&action.sa_mask);
    for (size_t i = 0; i < COUNT_OF(caught); i++) {
        if (sigismember(wanted, caught[i])) {
            sigaction(caught[i], &action, NULL);
        }
    }
    sigprocmask(SIG_UNBLOCK, wanted, NULL);
    return ends[0];
}

static void stop_catching(const Signals *signals)
{
    for (size_t i = 0; i < COUNT_OF(caught); i++) {
        sigaction(caught[i], &signals->original_actions[i], NULL);
    }
    close(pipe_input);
    pipe_input = -1;
}

unsigned signals_take(Signals *signals)
{
    end_is_pending = 0;
    unsigned kinds = 0;
    for (unsigned char kind; read(signals->descriptor, &kind, 1) == 1;) {
        kinds |= kind;
    }
    return kinds;
}

bool signals_end_is_pending(const Signals *signals)
{
    (void)signals;
    return end_is_pending;
}

#else

static int start_catching(const sigset_t *wanted)
{
    const int descriptor = signalfd(-1, wanted, SFD_NONBLOCK | SFD_CLOEXEC);
    if (descriptor >= 0) {
        sigprocmask(SIG_BLOCK, wanted, NULL);
    }
    return descriptor;
}

/* The mask, which the caller puts back, is all that was changed. */
static void stop_catching(const Signals *signals)
{
    (void)signals;
}

unsigned signals_take(Signals *signals)
{
    unsigned kinds = 0;
    struct signalfd_siginfo info;
    while (read(signals->descriptor, &info, sizeof info) == sizeof info) {
        kinds |= kind_of((int)info.ssi_signo);
    }
    return kinds;
}

bool signals_end_is_pending(const Signals *signals)
{
    (void)signals;
    sigset_t pending;
    sigpending(&pending);
    return sigismember(&pending, SIGTERM) || sigismember(&pending, SIGHUP);
}

#endif

Signals *signals_open(void)
{
    Signals *signals = calloc(1, sizeof *signals);
    if (signals == NULL) {
        return NULL;
    }
    sigset_t wanted;
    sigemptyset(&wanted);
    for (size_t i = 0; i < COUNT_OF(caught); i++) {
        sigaction(caught[i], NULL, &signals->original_actions[i]);
        if (caught[i] != SIGHUP || signals->original_actions[i].sa_handler != SIG_IGN) {
            sigaddset(&wanted, caught[i]);
        }
    }
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    sigprocmask(SIG_BLOCK, NULL, &signals->original_mask);
    signals->descriptor = start_catching(&wanted);
    if (signals->descriptor < 0) {
        free(signals);
        return NULL;
    }
    return signals;
}

void signals_close(Signals *signals)
{
    if (signals == NULL) {
        return;
    }
    signals_take(signals);
    stop_catching(signals);
    close(signals->descriptor);
    sigprocmask(SIG_SETMASK, &signals->original_mask, NULL);
    free(signals);
}

int signals_descriptor(const Signals *signals)
{
    return signals->descriptor;
}
