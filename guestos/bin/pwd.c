/* pwd: prints the working directory, found by climbing to the root. */
#include <dirent.h>
#include <err.h>
#include <stdbool.h>
#include <unistd.h>

static bool is_at(const char *path, const struct stat *wanted)
{
    struct stat status;
    return lstat(path, &status) == 0 && status.st_dev == wanted->st_dev &&
           status.st_ino == wanted->st_ino;
}

/* Returns false at the root, whose path it leaves to the caller. */
static bool print_path(void)
{
    struct stat here;
    if (stat(".", &here) < 0) {
        err(1, ".");
    }
    if (is_at("..", &here)) {
        return false;
    }
    char **name = chdir("..") < 0 ? NULL : read_names(".");
    if (name == NULL) {
        err(1, "..");
    }
    while (*name != NULL && !is_at(*name, &here)) {
        name++;
    }
    if (*name == NULL) {
        errx(1, "the working directory has been removed");
    }
    print_path();
    printf("/%s", *name);
    return true;
}

int main(void)
{
    puts(print_path() ? "" : "/");
    return 0;
}
