/* ln [-s] EXISTING... NAME: makes hard or symbolic links. */
#include <err.h>
#include <files.h>
#include <string.h>
#include <unistd.h>

static bool make_hard_link(const char *existing, const char *name)
{
    struct stat status;
    if (!worked(stat(existing, &status), existing)) {
        return false;
    }
    /* The kernel lets the superuser do it, and the tree would be a tree no longer. */
    if (S_ISDIR(status.st_mode)) {
        warnx("%s: a directory can have only symbolic links", existing);
        return false;
    }
    return worked(link(existing, name), name);
}

static bool make_symbolic_link(const char *target, const char *name)
{
    return worked(symlink(target, name), name);
}

int main(int argc, char **argv)
{
    const bool symbolic = argc > 1 && strcmp(argv[1], "-s") == 0;
    const int first = 1 + symbolic;
    if (argc - first < 2) {
        usage("[-s] EXISTING... NAME");
    }
    return for_each_pair(argc - first, argv + first,
                         symbolic ? make_symbolic_link : make_hard_link);
}
