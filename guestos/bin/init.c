/* Process 1: runs /etc/rc, then keeps a shell on the console. It also buries orphans, and has the
 * delayed writes of the buffer cache sent to the disk. */
#include <err.h>
#include <stdbool.h>
#include <unistd.h>

#define SYNC_SECONDS 30

static char *const environment[] = {(char *)"PATH=/bin:/etc:/bench", (char *)"HOME=/", NULL};

static void on_timer(int number)
{
    (void)number;
    const int saved_errno = errno;
    sync();
    errno = saved_errno;
}

/* Runs the shell on a script, or on the console, and returns its wait status. */
static int run_shell(const char *script)
{
    const pid_t shell = fork();
    if (shell == 0) {
        execve("/bin/sh", (char *[]){(char *)"sh", (char *)script, NULL}, environment);
        err(127, "/bin/sh");
    }
    int status = -1;
    if (shell < 0) {
        warn("cannot fork");
    }
    while (shell > 0 && wait(&status) != shell) {
    }
    return status;
}

int main(void)
{
    /* Berkeley's kernel opens nothing for init. */
    if (fcntl(STDIN_FILENO, F_GETFD) < 0) {
        open("/dev/console", O_RDWR);
        dup2(STDIN_FILENO, STDOUT_FILENO);
        dup2(STDIN_FILENO, STDERR_FILENO);
    }
    umask(022);
    signal(SIGALRM, on_timer);
    setitimer(ITIMER_REAL, &(struct itimerval){{SYNC_SECONDS, 0}, {SYNC_SECONDS, 0}}, NULL);

    if (access("/etc/rc", R_OK) == 0) {
        run_shell("/etc/rc");
    }
    while (true) {
        if (run_shell(NULL) != 0) {
            sleep(1); /* in case it can never start */
        }
    }
}
