/* du [-s] [PATH]...: prints the kilobytes under each directory; with -s, only the totals. */
#include <files.h>
#include <string.h>
#include <unistd.h>

static bool totals_only;

static bool add_tree(const char *path, void *sum);

static bool measure(const char *path, int *sum, bool named)
{
    struct stat status;
    if (!worked(lstat(path, &status), path)) {
        return false;
    }
    int sectors = status.st_blocks;
    const bool all = !S_ISDIR(status.st_mode) || for_each_entry(path, add_tree, &sectors);
    if (named || (S_ISDIR(status.st_mode) && !totals_only)) {
        printf("%d\t%s\n", (sectors + 1) / 2, path);
    }
    *sum += sectors;
    return all;
}

static bool add_tree(const char *path, void *sum)
{
    return measure(path, sum, false);
}

int main(int argc, char **argv)
{
    totals_only = argc > 1 && strcmp(argv[1], "-s") == 0;
    int sum = 0;
    bool all = argc > 1 + totals_only || measure(".", &sum, true);
    for (int i = 1 + totals_only; i < argc; i++) {
        all &= measure(argv[i], &sum, true);
    }
    return !all;
}
