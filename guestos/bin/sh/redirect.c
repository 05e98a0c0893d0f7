/* Redirections, and undoing them. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "bin/sh/sh.h"

enum { UNTOUCHED = 0, WAS_CLOSED = -1 };

static const struct saved_fds *innermost_saved;

/* The lines go in a file with no name, since they may be more than a pipe holds. */
static int open_document(const char *lines)
{
    char path[24];
    snprintf(path, sizeof path, "/tmp/sh%d", getpid());
    const int fd = open(path, O_RDWR | O_CREAT | O_EXCL, 0600);
    if (fd < 0) {
        return -1;
    }
    unlink(path);
    if (write(fd, lines, strlen(lines)) < 0) {
        close(fd);
        return -1;
    }
    lseek(fd, 0, L_SET);
    return fd;
}

static int open_target(const struct redirection *redirection, const char *target)
{
    switch (redirection->kind) {
    case REDIRECT_READ:
        return open(target, O_RDONLY);
    case REDIRECT_WRITE:
        return open(target, O_WRONLY | O_CREAT | O_TRUNC, 0666);
    case REDIRECT_APPEND:
        return open(target, O_WRONLY | O_CREAT | O_APPEND, 0666);
    case REDIRECT_DOCUMENT:
        return open_document(target);
    default:
        return dup(isdigit(target[0]) && target[1] == '\0' ? target[0] - '0' : -1);
    }
}

void move_fd(int from, int to)
{
    if (from != to) {
        dup2(from, to);
        close(from);
    }
}

static bool redirect_one(const struct redirection *redirection, const char *target)
{
    if (redirection->kind == REDIRECT_COPY && strcmp(target, "-") == 0) {
        close(redirection->fd);
        return true;
    }
    const int fd = open_target(redirection, target);
    if (fd < 0) {
        warn("%s", redirection->kind == REDIRECT_DOCUMENT ? "a here-document in /tmp" : target);
        return false;
    }
    move_fd(fd, redirection->fd);
    return true;
}

bool redirect(const struct redirection *redirection, struct saved_fds *saved)
{
    if (saved != NULL) {
        saved->outer = innermost_saved;
        innermost_saved = saved;
    }
    bool worked = true;
    for (; redirection != NULL && worked; redirection = redirection->next) {
        char *target = redirection->kind == REDIRECT_DOCUMENT ? expand_document(redirection->target)
                                                              : expand_string(redirection->target);
        if (saved != NULL && saved->copies[redirection->fd] == UNTOUCHED) {
            saved->copies[redirection->fd] = fcntl(redirection->fd, F_DUPFD, NAMED_FDS);
            fcntl(saved->copies[redirection->fd], F_SETFD, FD_CLOEXEC);
        }
        worked = redirect_one(redirection, target);
        free(target);
    }
    if (!worked) {
        shell.status = 1;
    }
    return worked;
}

void restore(const struct saved_fds *saved)
{
    fflush(NULL);
    for (int fd = 0; fd < NAMED_FDS; fd++) {
        if (saved->copies[fd] == WAS_CLOSED) {
            close(fd);
        } else if (saved->copies[fd] != UNTOUCHED) {
            move_fd(saved->copies[fd], fd);
            fcntl(fd, F_SETFD, 0);
        }
    }
    innermost_saved = saved->outer;
}

void restore_all(void)
{
    while (innermost_saved != NULL) {
        restore(innermost_saved);
    }
}
