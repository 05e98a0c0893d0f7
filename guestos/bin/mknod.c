/* mknod PATH b|c MAJOR MINOR: makes a block or character device's file. */
#include <err.h>
#include <files.h>
#include <string.h>
#include <unistd.h>

int main(int argc, char **argv)
{
    if (argc != 5 || (strcmp(argv[2], "b") != 0 && strcmp(argv[2], "c") != 0)) {
        usage("PATH b|c MAJOR MINOR");
    }
    const int driver = number_argument("MAJOR", argv[3], 0, 255);
    const int unit = number_argument("MINOR", argv[4], 0, 255);
    const int type = *argv[2] == 'b' ? S_IFBLK : S_IFCHR;
    return !worked(mknod(argv[1], type | 0666, makedev(driver, unit)), argv[1]);
}
