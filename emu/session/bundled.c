/* Where the bundled guest is: beside the program in a build folder, or where it was installed. */
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "emu/session/internal.h"

static bool exists_in(const char *folder, const char *below, const char *name, char path[PATH_MAX])
{
    return snprintf(path, PATH_MAX, "%s/%s%s", folder, below, name) < PATH_MAX &&
           access(path, F_OK) == 0;
}

/* The second place lets an installed tree be moved as a whole. */
static bool exists_near_program(const char *name, char path[PATH_MAX])
{
    char folder[PATH_MAX] = {0};
    char *slash =
        readlink("/proc/self/exe", folder, sizeof folder - 1) > 0 ? strrchr(folder, '/') : NULL;
    if (slash == NULL) {
        return false;
    }
    *slash = '\0';
    return exists_in(folder, "guest/", name, path) ||
           exists_in(folder, "../share/starvax/guest/", name, path);
}

bool session_find_bundled(const char *name, char path[PATH_MAX])
{
    const char *chosen = getenv("STARVAX_DATADIR");
    if (chosen != NULL && chosen[0] != '\0') {
        return exists_in(chosen, "guest/", name, path) || exists_in(chosen, "", name, path);
    }
    return exists_near_program(name, path) || exists_in(STARVAX_DATADIR, "guest/", name, path);
}

static bool is_bundled_as(const char *path, const char *name)
{
    char bundled[PATH_MAX];
    struct stat ours;
    struct stat theirs;
    return session_find_bundled(name, bundled) && stat(bundled, &ours) == 0 &&
           stat(path, &theirs) == 0 && ours.st_dev == theirs.st_dev && ours.st_ino == theirs.st_ino;
}

bool is_bundled_disk(const char *path)
{
    char test[PATH_MAX];
    snprintf(test, sizeof test, "tests/%s", basename(path));
    return is_bundled_as(path, "system.dsk") || is_bundled_as(path, test);
}
