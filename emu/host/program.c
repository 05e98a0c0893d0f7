#include "emu/host/program.h"

#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "emu/host/path.h"

/* Finds a program as the shell did. */
static bool search_for(const char *name, char path[PATH_MAX])
{
    const char *folders = getenv("PATH");
    if (strchr(name, '/') != NULL || folders == NULL) {
        return host_real_path(name, path);
    }
    for (;;) {
        const int length = (int)strcspn(folders, ":");
        char candidate[PATH_MAX];
        if (snprintf(candidate, sizeof candidate, "%.*s%s%s", length, folders,
                     length != 0 ? "/" : "", name) < PATH_MAX &&
            access(candidate, X_OK) == 0 && !host_path_is_folder(candidate)) {
            return host_real_path(candidate, path);
        }
        if (folders[length] == '\0') {
            return false;
        }
        folders += length + 1;
    }
}

void host_start_program(const char *name)
{
    char path[PATH_MAX];
    unsetenv("STARVAX");
    if (host_program_path(path) || (name != NULL && search_for(name, path))) {
        setenv("STARVAX", path, 1);
    }
    signal(SIGXFSZ, SIG_IGN);
}

void host_fill_standard_descriptors(bool writes_fail)
{
    for (int descriptor = STDIN_FILENO; descriptor <= STDERR_FILENO; descriptor++) {
        if (fcntl(descriptor, F_GETFD) < 0) {
            (void)open("/dev/null", writes_fail ? O_RDONLY : O_RDWR);
        }
    }
}

bool host_program_path(char path[PATH_MAX])
{
#ifndef HOST_POSIX
    if (host_read_link("/proc/self/exe", path, PATH_MAX)) {
        return true;
    }
#endif
    const char *noted = getenv("STARVAX");
    return noted != NULL && snprintf(path, PATH_MAX, "%s", noted) < PATH_MAX;
}

void host_become(char *const *arguments)
{
    fflush(NULL);
    signal(SIGXFSZ, SIG_DFL);
    execv(arguments[0], arguments);
}
