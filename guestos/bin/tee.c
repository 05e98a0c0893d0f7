/* tee FILE: copies the standard input to the standard output and to a file. */
#include <err.h>
#include <unistd.h>

int main(int argc, char **argv)
{
    if (argc != 2) {
        usage("FILE");
    }
    const int fd = creat(argv[1], 0666);
    if (fd < 0) {
        err(1, "%s", argv[1]);
    }
    char block[BUFSIZ];
    int length;
    while ((length = read(STDIN_FILENO, block, sizeof block)) > 0) {
        if (write(fd, block, length) != length) {
            err(1, "%s", argv[1]);
        }
        if (write(STDOUT_FILENO, block, length) != length) {
            err(1, "standard output");
        }
    }
    return length < 0;
}
