/* rmdir DIRECTORY...: removes empty directories. */
#include <files.h>
#include <unistd.h>

int main(int argc, char **argv)
{
    (void)argc;
    return for_each_path(argv + 1, "DIRECTORY...", rmdir);
}
