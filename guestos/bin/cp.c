/* cp [-r] SOURCE... TARGET: copies files, and with -r directories too. */
#include <dirent.h>
#include <err.h>
#include <files.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* The first directory that was made for the present source, which must not be copied in turn. */
static struct stat destination;

static bool copy_tree(const char *from, const char *to);

static bool copy_into(const char *from, void *directory)
{
    char *to = join_path(directory, last_component(from));
    const bool copied = copy_tree(from, to);
    free(to);
    return copied;
}

static bool copy_tree(const char *from, const char *to)
{
    struct stat status;
    if (lstat(from, &status) < 0 || !S_ISDIR(status.st_mode)) {
        return copy_file(from, to);
    }
    if (status.st_dev == destination.st_dev && status.st_ino == destination.st_ino) {
        warnx("%s: a directory cannot be copied into itself", from);
        return false;
    }
    if (mkdir(to, (status.st_mode & 0777) | 0700) < 0 && errno != EEXIST) {
        return worked(-1, to);
    }
    if (destination.st_ino == 0) {
        stat(to, &destination);
    }
    return for_each_entry(from, copy_into, (char *)to);
}

static bool copy_source(const char *from, const char *to)
{
    destination.st_ino = 0;
    return copy_tree(from, to);
}

int main(int argc, char **argv)
{
    const bool recursive = argc > 1 && strcmp(argv[1], "-r") == 0;
    const int first = 1 + recursive;
    if (argc - first < 2) {
        usage("[-r] SOURCE... TARGET");
    }
    return for_each_pair(argc - first, argv + first, recursive ? copy_source : copy_file);
}
