/* cat [FILE]...: copies files, or the standard input, to the standard output. */
#include <files.h>
#include <string.h>
#include <unistd.h>

static bool copy_out(const char *path)
{
    const int fd = strcmp(path, "-") == 0 ? dup(STDIN_FILENO) : open(path, O_RDONLY);
    const bool copied = worked(fd, path) && copy_data(fd, path, STDOUT_FILENO, "standard output");
    close(fd);
    return copied;
}

int main(int argc, char **argv)
{
    bool all = argc > 1 || copy_out("-");
    for (int i = 1; i < argc; i++) {
        all &= copy_out(argv[i]);
    }
    return !all;
}
