/* touch FILE...: sets the times of files to now, creating those that are absent. */
#include <files.h>
#include <unistd.h>

static int touch(const char *path)
{
    if (access(path, F_OK) < 0) {
        const int fd = creat(path, 0666);
        return fd < 0 ? -1 : close(fd);
    }
    const time_t now = time(NULL);
    return utimes(path, (struct timeval[]){{now, 0}, {now, 0}});
}

int main(int argc, char **argv)
{
    (void)argc;
    return for_each_path(argv + 1, "FILE...", touch);
}
