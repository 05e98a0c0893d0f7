#include "emu/ffs/host_paths.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

bool host_failure(Ffs *fs, const char *host_path)
{
    return fail(&fs->error, "%s: %s", host_path, strerror(errno));
}

bool join_path(Ffs *fs, char path[PATH_MAX], const char *folder, const char *name)
{
    return snprintf(path, PATH_MAX, "%s/%s", folder, name) < PATH_MAX ||
           fail(&fs->error, "a path is too long: %s", folder);
}

void last_name(const char *path, char name[NAME_MAX + 1])
{
    size_t end = strlen(path);
    while (end > 0 && path[end - 1] == '/') {
        end--;
    }
    const char *start = path + end;
    while (start > path && start[-1] != '/') {
        start--;
    }
    snprintf(name, NAME_MAX + 1, "%.*s", (int)(path + end - start), start);
    if (name[0] == '\0' || strcmp(name, "..") == 0) {
        memcpy(name, ".", sizeof ".");
    }
}
