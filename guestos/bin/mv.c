/* mv SOURCE... TARGET: renames, or copies a plain file that must change its file system. */
#include <err.h>
#include <files.h>
#include <unistd.h>

static bool move(const char *from, const char *to)
{
    if (rename(from, to) == 0) {
        return true;
    }
    if (errno != EXDEV) {
        warn("cannot rename %s to %s", from, to);
        return false;
    }
    return copy_file(from, to) && worked(unlink(from), from);
}

int main(int argc, char **argv)
{
    if (argc < 3) {
        usage("SOURCE... TARGET");
    }
    return for_each_pair(argc - 1, argv + 1, move);
}
