/* rm [-fr] PATH...: removes files; -r directories too, -f without minding absent ones. */
#include <dirent.h>
#include <err.h>
#include <files.h>
#include <string.h>
#include <unistd.h>

static bool forced, recursive;

static bool remove_path(const char *path, void *context)
{
    struct stat status;
    if (lstat(path, &status) < 0) {
        return (forced && errno == ENOENT) || worked(-1, path);
    }
    if (!S_ISDIR(status.st_mode)) {
        return worked(unlink(path), path);
    }
    if (!recursive) {
        warnx("%s: it is a directory; use -r", path);
        return false;
    }
    const char *name = last_component(path);
    if (strcmp(name, ".") == 0 || strcmp(name, "..") == 0 || strcmp(path, "/") == 0) {
        warnx("%s: this cannot be removed", path);
        return false;
    }
    return for_each_entry(path, remove_path, context) && worked(rmdir(path), path);
}

int main(int argc, char **argv)
{
    int option;
    while ((option = getopt(argc, argv, "fr")) != -1 && option != '?') {
        forced |= option == 'f';
        recursive |= option == 'r';
    }
    if (option == '?' || (optind == argc && !forced)) {
        usage("[-fr] PATH...");
    }
    bool all = true;
    for (int i = optind; i < argc; i++) {
        all &= remove_path(argv[i], NULL);
    }
    return !all;
}
