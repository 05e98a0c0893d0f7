/* nice [-n STEP] COMMAND...: runs a command at a lower priority, by default 10 steps lower. */
#include <err.h>
#include <string.h>
#include <unistd.h>

int main(int argc, char **argv)
{
    const int first = argc > 1 && strcmp(argv[1], "-n") == 0 ? 3 : 1;
    if (argc <= first) {
        usage("[-n STEP] COMMAND [ARGUMENT]...");
    }
    const int step = first == 3 ? number_argument("STEP", argv[2], 2 * PRIO_MIN, 2 * PRIO_MAX) : 10;
    if (setpriority(PRIO_PROCESS, 0, getpriority(PRIO_PROCESS, 0) + step) < 0) {
        err(1, "cannot change the priority");
    }
    execvp(argv[first], argv + first);
    err(127, "%s", argv[first]);
}
