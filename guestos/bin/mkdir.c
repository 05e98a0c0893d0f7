/* mkdir [-p] DIRECTORY...: with -p, makes the parents too, and is content if it exists. */
#include <files.h>
#include <string.h>
#include <unistd.h>

static int make_one(const char *path)
{
    return mkdir(path, 0777);
}

static int make_with_parents(const char *path)
{
    struct stat status;
    for (char *slash = strchr(path, '/'); slash != NULL; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        make_one(path);
        *slash = '/';
    }
    return stat(path, &status) == 0 && S_ISDIR(status.st_mode) ? 0 : make_one(path);
}

int main(int argc, char **argv)
{
    const bool parents = argc > 1 && strcmp(argv[1], "-p") == 0;
    return for_each_path(argv + 1 + parents, "[-p] DIRECTORY...",
                         parents ? make_with_parents : make_one);
}
