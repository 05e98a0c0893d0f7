/* Where the bundled guest is: beside the program in a build folder, or where it was installed. */
#include "emu/session/bundled.h"

#include <stdlib.h>

#include "emu/host/path.h"
#include "emu/host/program.h"
#include "emu/session/session.h"

static bool exists_in(const char *folder, const char *below, const char *name, char path[PATH_MAX])
{
    return snprintf(path, PATH_MAX, "%s/%s%s", folder, below, name) < PATH_MAX &&
           host_path_exists(path);
}

/* The second place lets an installed tree be moved as a whole. */
static bool exists_near_program(const char *name, char path[PATH_MAX])
{
    char program[PATH_MAX];
    char folder[PATH_MAX];
    if (!host_program_path(program)) {
        return false;
    }
    path_folder(program, folder);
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
    return session_find_bundled(name, bundled) && host_same_file(bundled, path);
}

bool is_bundled_disk(const char *path)
{
    char test[PATH_MAX];
    snprintf(test, sizeof test, "tests/%s", path_last_name(path));
    return is_bundled_as(path, "system.dsk") || is_bundled_as(path, test);
}
