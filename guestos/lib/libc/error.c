/* Words for errors and signals, and complaints. */
#include <assert.h>
#include <err.h>
#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>

static const char *const error_meanings[] = {
    [EPERM] = "not permitted",
    [ENOENT] = "no such file or directory",
    [ESRCH] = "no such process",
    [EINTR] = "interrupted",
    [EIO] = "input or output error",
    [ENXIO] = "no such device or address",
    [E2BIG] = "the arguments are too long",
    [ENOEXEC] = "not an executable",
    [EBADF] = "bad file descriptor",
    [ECHILD] = "no child process",
    [EAGAIN] = "too many processes",
    [ENOMEM] = "not enough memory or swap space",
    [EACCES] = "permission denied",
    [EFAULT] = "bad address",
    [ENOTBLK] = "not a block device",
    [EBUSY] = "in use",
    [EEXIST] = "it already exists",
    [EXDEV] = "on another file system",
    [ENODEV] = "the device cannot do that",
    [ENOTDIR] = "not a directory",
    [EISDIR] = "it is a directory",
    [EINVAL] = "invalid argument",
    [ENFILE] = "the system has too many open files",
    [EMFILE] = "too many open files",
    [ENOTTY] = "not a terminal",
    [ETXTBSY] = "the file is a running program",
    [EFBIG] = "the file is too large",
    [ENOSPC] = "the disk is full",
    [ESPIPE] = "cannot seek in a pipe",
    [EROFS] = "the file system is read-only",
    [EMLINK] = "too many links",
    [EPIPE] = "nobody reads the pipe",
    [EDOM] = "argument out of range",
    [ERANGE] = "result out of range",
    [EWOULDBLOCK] = "it would have to wait",
    [EOPNOTSUPP] = "not supported",
    [ELOOP] = "too many symbolic links",
    [ENAMETOOLONG] = "the name is too long",
    [ENOTEMPTY] = "the directory is not empty",
};

static const char *const signal_meanings[NSIG] = {
    [SIGHUP] = "hung up",
    [SIGINT] = "interrupted",
    [SIGQUIT] = "quit",
    [SIGILL] = "illegal instruction",
    [SIGTRAP] = "trace or breakpoint",
    [SIGIOT] = "aborted",
    [SIGEMT] = "XFC instruction",
    [SIGFPE] = "arithmetic exception",
    [SIGKILL] = "killed",
    [SIGBUS] = "protection violation",
    [SIGSEGV] = "segmentation violation",
    [SIGSYS] = "bad system call",
    [SIGPIPE] = "broken pipe",
    [SIGALRM] = "alarm",
    [SIGTERM] = "terminated",
    [SIGXCPU] = "over the CPU time limit",
    [SIGXFSZ] = "over the file size limit",
};

static const char *look_up(const char *const meanings[], size_t count, const char *kind, int number)
{
    static char unknown[24];
    if ((size_t)number < count && meanings[number] != NULL) {
        return meanings[number];
    }
    snprintf(unknown, sizeof unknown, "%s %d", kind, number);
    return unknown;
}

char *strerror(int error)
{
    return (char *)look_up(error_meanings, sizeof error_meanings / sizeof *error_meanings, "error",
                           error);
}

const char *strsignal(int number)
{
    return look_up(signal_meanings, NSIG, "signal", number);
}

void perror(const char *subject)
{
    const char *meaning = strerror(errno);
    if (subject != NULL && *subject != '\0') {
        fprintf(stderr, "%s: ", subject);
    }
    fprintf(stderr, "%s\n", meaning);
}

void __assertion_failed(const char *condition, const char *file, int line)
{
    warnx("%s:%d: assertion failed: %s", file, line, condition);
    abort();
}

static void complain(int error, const char *format, va_list arguments)
{
    fflush(stdout);
    fprintf(stderr, "%s: ", program_name);
    vfprintf(stderr, format, arguments);
    if (error != 0) {
        fprintf(stderr, ": %s", strerror(error));
    }
    putc('\n', stderr);
}

#define COMPLAIN(error, format)                                                                    \
    do {                                                                                           \
        va_list arguments;                                                                         \
        va_start(arguments, format);                                                               \
        complain(error, format, arguments);                                                        \
        va_end(arguments);                                                                         \
    } while (0)

void warn(const char *format, ...)
{
    COMPLAIN(errno, format);
}

void warnx(const char *format, ...)
{
    COMPLAIN(0, format);
}

void err(int status, const char *format, ...)
{
    COMPLAIN(errno, format);
    exit(status);
}

void errx(int status, const char *format, ...)
{
    COMPLAIN(0, format);
    exit(status);
}

void usage(const char *synopsis)
{
    fprintf(stderr, "usage: %s%s%s\n", program_name, *synopsis != '\0' ? " " : "", synopsis);
    exit(2);
}
