/*
 * The fence around the scratch folder. The linker sends the product's calls through here (see
 * local.mk), since an input can name any file: a snapshot its images, a script its outputs.
 * A path that leads out is refused. No input may open a socket or start a process.
 */
#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdio.h>
#include <sys/types.h>

#include "tests/fuzz/scratch.h"
#include "tests/fuzz/target.h"

/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): the linker's names. */
#define WRAP(type, name, ...)                                                                      \
    type __real_##name(__VA_ARGS__);                                                               \
    type __wrap_##name(__VA_ARGS__);                                                               \
    type __wrap_##name(__VA_ARGS__)

static bool allows(const char *path, bool to_write)
{
    if (scratch_allows(path, to_write)) {
        return true;
    }
    errno = EACCES;
    return false;
}

WRAP(int, open, const char *path, int flags, ...)
{
    va_list arguments;
    va_start(arguments, flags);
    const mode_t mode =
        (flags & O_CREAT) || (flags & O_TMPFILE) == O_TMPFILE ? va_arg(arguments, mode_t) : 0;
    va_end(arguments);
    return allows(path, (flags & O_ACCMODE) != O_RDONLY) ? __real_open(path, flags, mode) : -1;
}

WRAP(FILE *, fopen, const char *path, const char *mode)
{
    return allows(path, mode[0] != 'r') ? __real_fopen(path, mode) : NULL;
}

WRAP(int, mkdir, const char *path, mode_t mode)
{
    return allows(path, true) ? __real_mkdir(path, mode) : -1;
}

WRAP(int, rename, const char *from, const char *to)
{
    return allows(from, true) && allows(to, true) ? __real_rename(from, to) : -1;
}

WRAP(int, unlink, const char *path)
{
    return allows(path, true) ? __real_unlink(path) : -1;
}

WRAP(int, socket, int domain, int type, int protocol)
{
    REQUIRE(!scratch_is_fenced());
    return __real_socket(domain, type, protocol);
}

WRAP(pid_t, fork, void)
{
    REQUIRE(!scratch_is_fenced());
    return __real_fork();
}
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */
