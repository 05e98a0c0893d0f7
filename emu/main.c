/* The command line. */
#include <string.h>

#include "emu/ffs/command.h"
#include "emu/media/tape_command.h"

int main(int argc, char **argv)
{
    const char *first = argc > 1 ? argv[1] : "";
    if (strcmp(first, "disk") == 0) {
        return disk_command(argc - 2, argv + 2);
    }
    if (strcmp(first, "tape") == 0) {
        return tape_command(argc - 2, argv + 2);
    }
    return 2;
}
