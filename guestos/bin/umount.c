/* umount DEVICE...: detaches file systems. */
#include <files.h>
#include <unistd.h>

int main(int argc, char **argv)
{
    (void)argc;
    return for_each_path(argv + 1, "DEVICE...", umount);
}
