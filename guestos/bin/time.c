/* time COMMAND...: runs a command, then tells on stderr what it cost in time and in paging. */
#include <err.h>
#include <string.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

static void print_time(int milliseconds, const char *name)
{
    fprintf(stderr, "%5d.%02d %s", milliseconds / 1000, milliseconds % 1000 / 10, name);
}

int main(int argc, char **argv)
{
    if (argc < 2) {
        usage("COMMAND [ARGUMENT]...");
    }
    const uint32_t start = milliseconds_now();
    const pid_t child = fork();
    if (child < 0) {
        err(1, "cannot fork");
    }
    if (child == 0) {
        execvp(argv[1], argv + 1);
        err(127, "%s", argv[1]);
    }
    signal(SIGINT, SIG_IGN);
    signal(SIGQUIT, SIG_IGN);
    int status;
    struct rusage used;
    while (wait3(&status, 0, &used) != child) {
    }

    if (WIFSIGNALED(status)) {
        warnx("%s: %s", argv[1], strsignal(WTERMSIG(status)));
    }
    print_time(milliseconds_now() - start, "real");
    print_time(milliseconds_in(used.ru_utime), "user");
    print_time(milliseconds_in(used.ru_stime), "sys\n");
    fprintf(stderr, "%8d reclaims, %d page-ins, %d swaps, %d KB resident at most\n", used.ru_minflt,
            used.ru_majflt, used.ru_nswap, used.ru_maxrss);
    fprintf(stderr, "%8d blocks read, %d written\n", used.ru_inblock, used.ru_oublock);
    return WIFSIGNALED(status) ? 128 + WTERMSIG(status) : WEXITSTATUS(status);
}
