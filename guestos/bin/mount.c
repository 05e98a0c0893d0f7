/* mount [-r] DEVICE DIRECTORY: attaches a file system; with -r, for reading only. */
#include <err.h>
#include <string.h>
#include <unistd.h>

int main(int argc, char **argv)
{
    const int read_only = argc > 1 && strcmp(argv[1], "-r") == 0;
    if (argc != 3 + read_only) {
        usage("[-r] DEVICE DIRECTORY");
    }
    if (mount(argv[argc - 2], argv[argc - 1], read_only) < 0) {
        err(1, "%s on %s", argv[argc - 2], argv[argc - 1]);
    }
    return 0;
}
