/* Running a command of the shell's. */
#include <stdlib.h>
#include <unistd.h>

/* While the command runs, the keyboard's signals are for it alone. */
int system(const char *command)
{
    if (command == NULL) {
        return access("/bin/sh", X_OK) == 0;
    }
    const pid_t child = vfork();
    if (child == 0) {
        execv("/bin/sh", (char *[]){(char *)"sh", (char *)"-c", (char *)command, NULL});
        _exit(127);
    }
    if (child < 0) {
        return -1;
    }
    const sig_t on_interrupt = signal(SIGINT, SIG_IGN), on_quit = signal(SIGQUIT, SIG_IGN);
    int status;
    pid_t ended;
    do {
        ended = wait(&status);
    } while (ended != child && (ended >= 0 || errno == EINTR));
    signal(SIGINT, on_interrupt);
    signal(SIGQUIT, on_quit);
    return ended == child ? status : -1;
}
