/* Running part of a test in a process of its own. */
#include "tests/support/child.h"

#include <lesson.h>
#include <stdlib.h>

pid_t start_child(bool (*body)(void))
{
    const pid_t child = must_fork();
    if (child == 0) {
        exit(!body());
    }
    return child;
}

int status_of(pid_t child)
{
    int status = -1;
    for (pid_t found; (found = wait(&status)) != child;) {
        if (found < 0 && errno != EINTR) {
            return -1;
        }
    }
    return status;
}

void end_child(pid_t child)
{
    kill(child, SIGKILL);
    status_of(child);
}

void check_in_child(bool (*body)(void), const char *name)
{
    check_equal(status_of(start_child(body)), 0, "%s", name);
}

void check_dies(bool (*body)(void), int number, const char *name)
{
    check_equal(WTERMSIG(status_of(start_child(body))), number, "%s", name);
}

bool fails_with(int result, int error)
{
    return result == -1 && errno == error;
}

void set_limit(int resource, int value)
{
    struct rlimit limit;
    getrlimit(resource, &limit);
    limit.rlim_cur = value;
    setrlimit(resource, &limit);
}

static int signal_for_touch(volatile char *address, bool store)
{
    const pid_t child = must_fork();
    if (child == 0) {
        const char byte = *address;
        if (store) {
            *address = byte;
        }
        _exit(0);
    }
    return WTERMSIG(status_of(child));
}

int signal_for_load(const char *address)
{
    return signal_for_touch((char *)address, false);
}

int signal_for_store(char *address)
{
    return signal_for_touch(address, true);
}
