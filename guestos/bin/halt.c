/* halt [-n], and under the name reboot the same without stopping. -n does not write the cache. */
#include <err.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/reboot.h>
#include <unistd.h>

int main(int argc, char **argv)
{
    int how = strcmp(program_name, "reboot") == 0 ? RB_AUTOBOOT : RB_HALT;
    if (argc == 2 && strcmp(argv[1], "-n") == 0) {
        how |= RB_NOSYNC;
    } else if (argc != 1) {
        usage("[-n]");
    }
    /* What was printed last should reach the console. */
    for (int queued; ioctl(STDOUT_FILENO, TIOCOUTQ, &queued) == 0 && queued > 0;) {
        sleep_milliseconds(20);
    }
    reboot(how);
    err(1, "cannot stop the system");
}
