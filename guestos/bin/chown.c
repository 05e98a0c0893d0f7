/* chown OWNER[.GROUP] FILE...: both are numbers. */
#include <err.h>
#include <files.h>
#include <string.h>
#include <unistd.h>

#define SYNOPSIS "OWNER[.GROUP] FILE..."
#define UNCHANGED (-1)

static int owner, group = UNCHANGED;

static int change_owner(const char *path)
{
    return chown(path, owner, group);
}

int main(int argc, char **argv)
{
    if (argc < 3) {
        usage(SYNOPSIS);
    }
    char *dot = strchr(argv[1], '.');
    if (dot != NULL) {
        *dot = '\0';
        group = number_argument("GROUP", dot + 1, 0, INT16_MAX);
    }
    owner = number_argument("OWNER", argv[1], 0, INT16_MAX);
    return for_each_path(argv + 2, SYNOPSIS, change_owner);
}
