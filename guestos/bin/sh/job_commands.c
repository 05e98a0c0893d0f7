/* The commands jobs, wait, fg, bg and kill. */
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "bin/sh/jobs.h"

int builtin_jobs(int argc, char **argv)
{
    (void)argc, (void)argv;
    list_jobs(stdout, true);
    return 0;
}

/* A job is named by %NUMBER or by one of its processes. With no name, the newest is meant. */
static struct job *find_job(const char *name)
{
    struct job *found = name != NULL && *name != '%' ? job_of(strtol(name, NULL, 10)) : NULL;
    for (struct job *job = jobs; job != NULL; job = job->next) {
        if (name == NULL || (*name == '%' && job->number == strtol(name + 1, NULL, 10))) {
            found = job;
        }
    }
    if (found == NULL) {
        warnx("%s: no such job", name != NULL ? name : "%");
    }
    return found;
}

static int wait_for_job(struct job *job)
{
    if (!await_job(job)) {
        return 128 + SIGINT;
    }
    return job->stopped ? shell_status(job->wait_status) : forget_job(job);
}

int builtin_wait(int argc, char **argv)
{
    int status = 0;
    for (int i = 1; i < argc && !shell.interrupted; i++) {
        struct job *job = find_job(argv[i]);
        status = job != NULL ? wait_for_job(job) : 127;
    }
    for (struct job *job = jobs, *next; argc == 1 && job != NULL && !shell.interrupted;
         job = next) {
        next = job->next;
        wait_for_job(job);
    }
    return status;
}

static int signal_job(struct job *job, int number)
{
    if (shell.interactive) {
        return killpg(job->members[0], number);
    }
    int result = -1;
    for (int i = 0; i < job->count; i++) {
        result = kill(job->members[i], number) == 0 ? 0 : result;
    }
    return result;
}

static void resume(struct job *job)
{
    job->stopped = false;
    signal_job(job, SIGCONT);
}

int builtin_fg(int argc, char **argv)
{
    (void)argc;
    struct job *job = find_job(argv[1]);
    if (job == NULL) {
        return 1;
    }
    if (shell.interactive) {
        give_terminal(job->members[0]);
    }
    resume(job);
    return run_in_foreground(job);
}

int builtin_bg(int argc, char **argv)
{
    (void)argc;
    struct job *job = find_job(argv[1]);
    if (job != NULL) {
        resume(job);
    }
    return job == NULL;
}

/* Returns NSIG if it is neither the name nor the number of a signal. */
static int parse_signal(const char *text)
{
    static const char *const names[NSIG] = {
        [SIGHUP] = "HUP",   [SIGINT] = "INT",   [SIGQUIT] = "QUIT", [SIGKILL] = "KILL",
        [SIGALRM] = "ALRM", [SIGTERM] = "TERM", [SIGSTOP] = "STOP", [SIGTSTP] = "TSTP",
        [SIGCONT] = "CONT", [SIGUSR1] = "USR1", [SIGUSR2] = "USR2",
    };
    for (int number = 0; number < NSIG; number++) {
        if (names[number] != NULL && strcmp(names[number], text) == 0) {
            return number;
        }
    }
    char *rest;
    const int number = strtol(text, &rest, 10);
    return rest != text && *rest == '\0' && number >= 0 && number < NSIG ? number : NSIG;
}

static bool kill_one(const char *name, int number)
{
    char *rest;
    const pid_t pid = strtol(name + (*name == '%'), &rest, 10);
    if (*rest != '\0' || pid <= 0) {
        warnx("kill: %s is neither a process nor a job", name);
        return false;
    }
    struct job *job = *name == '%' ? find_job(name) : job_of(pid);
    if (*name == '%' && job == NULL) {
        return false;
    }
    if ((*name == '%' ? signal_job(job, number) : kill(pid, number)) < 0) {
        warn("kill: %s", name);
        return false;
    }
    /* A stopped process acts on these only once it runs. */
    if (job != NULL && job->stopped &&
        (number == SIGTERM || number == SIGHUP || number == SIGKILL || number == SIGCONT)) {
        resume(job);
    }
    return true;
}

int builtin_kill(int argc, char **argv)
{
    const int first = argc > 1 && argv[1][0] == '-' ? 2 : 1;
    const int number = first == 2 ? parse_signal(argv[1] + 1) : SIGTERM;
    if (first >= argc || number == NSIG) {
        warnx("usage: kill [-NUMBER | -NAME] PROCESS|%%JOB...");
        return 2;
    }
    int status = 0;
    for (int i = first; i < argc; i++) {
        status |= !kill_one(argv[i], number);
    }
    return status;
}
