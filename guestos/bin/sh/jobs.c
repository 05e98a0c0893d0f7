/* The shell's children. On a terminal each job is a process group, so that ^C and ^Z reach the
 * one in the foreground alone. */
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "bin/sh/jobs.h"

#define NOT_STARTED 126
#define TERMINAL_SIGNALS                                                                           \
    (sigmask(SIGINT) | sigmask(SIGQUIT) | sigmask(SIGTERM) | sigmask(SIGTSTP) | sigmask(SIGTTIN) | \
     sigmask(SIGTTOU))

struct job *jobs;

void give_terminal(pid_t group)
{
    ioctl(STDERR_FILENO, TIOCSPGRP, &group);
}

static void set_handlers(uint32_t mask, sig_t handler)
{
    for (int number = 1; number < NSIG; number++) {
        if ((mask & sigmask(number)) != 0) {
            signal(number, handler);
        }
    }
}

void start_job_control(void)
{
    set_handlers(TERMINAL_SIGNALS & ~sigmask(SIGINT), SIG_IGN);
    setpgrp(0, shell.pid);
    give_terminal(shell.pid);
}

static void describe(struct job *job, const struct node *tree)
{
    if (tree == NULL) {
        return;
    }
    for (int i = 0; tree->kind == NODE_SIMPLE && i < tree->words.count; i++) {
        strlcat(job->command, " ", sizeof job->command);
        strlcat(job->command, tree->words.items[i], sizeof job->command);
    }
    describe(job, tree->first);
    if (tree->first != NULL && tree->second != NULL) {
        strlcat(job->command, tree->kind == NODE_PIPE ? " |" : ";", sizeof job->command);
    }
    describe(job, tree->second);
}

struct job *new_job(const struct node *command, bool background)
{
    int number = 1;
    struct job **link = &jobs;
    for (; *link != NULL; link = &(*link)->next) {
        number = (*link)->number + 1;
    }
    *link = must_realloc(NULL, sizeof **link);
    **link = (struct job){.number = number, .background = background};
    describe(*link, command);
    return *link;
}

int shell_status(int wait_status)
{
    if (WIFEXITED(wait_status)) {
        return WEXITSTATUS(wait_status);
    }
    return 128 + (WIFSTOPPED(wait_status) ? WSTOPSIG(wait_status) : WTERMSIG(wait_status));
}

int forget_job(struct job *job)
{
    struct job **link = &jobs;
    while (*link != job) {
        link = &(*link)->next;
    }
    *link = job->next;
    const int status = job->incomplete ? NOT_STARTED : shell_status(job->wait_status);
    free(job);
    return status;
}

static pid_t fork_or_complain(void)
{
    fflush(NULL);
    const pid_t child = fork();
    if (child < 0) {
        warn("cannot fork");
    }
    return child;
}

static void become_subshell(uint32_t signals_to_restore)
{
    if (shell.interactive) {
        set_handlers(signals_to_restore, SIG_DFL);
    }
    shell.interactive = false;
    jobs = NULL;
}

pid_t fork_helper(void)
{
    const pid_t child = fork_or_complain();
    if (child == 0) {
        become_subshell(sigmask(SIGINT) | sigmask(SIGQUIT) | sigmask(SIGTERM));
    }
    return child;
}

pid_t fork_member(struct job *job)
{
    if (job->count == MOST_MEMBERS) {
        warnx("a pipeline can have at most %d commands", MOST_MEMBERS);
    }
    const pid_t child = job->count < MOST_MEMBERS ? fork_or_complain() : -1;
    if (child < 0) {
        job->incomplete = true;
        return -1;
    }
    const pid_t member = child == 0 ? getpid() : child;
    job->members[job->count++] = member;
    job->alive++;

    /* Parent and child both do this, since either may run first. */
    if (shell.interactive) {
        setpgrp(member, job->members[0]);
        if (!job->background) {
            give_terminal(job->members[0]);
        }
    } else if (child == 0 && job->background) {
        set_handlers(sigmask(SIGINT) | sigmask(SIGQUIT), SIG_IGN);
        close(STDIN_FILENO);
        open("/dev/null", O_RDONLY);
    }
    if (child == 0) {
        become_subshell(TERMINAL_SIGNALS);
    }
    return child;
}

struct job *job_of(pid_t pid)
{
    for (struct job *job = jobs; job != NULL; job = job->next) {
        for (int i = 0; i < job->count; i++) {
            if (job->members[i] == pid) {
                return job;
            }
        }
    }
    return NULL;
}

/* Takes the news of one child. Returns as wait3 does. */
static pid_t collect(int options, int *wait_status)
{
    const pid_t pid = wait3(wait_status, options | (shell.interactive ? WUNTRACED : 0), NULL);
    struct job *job = pid > 0 ? job_of(pid) : NULL;
    if (job != NULL) {
        job->stopped = WIFSTOPPED(*wait_status);
        job->alive -= !job->stopped;
        if (job->stopped || pid == job->members[job->count - 1]) {
            job->wait_status = *wait_status;
        }
    }
    return pid;
}

int wait_for_helper(pid_t pid)
{
    int wait_status = 0;
    for (pid_t found; (found = collect(0, &wait_status)) != pid;) {
        if (found < 0 && errno != EINTR) {
            break;
        }
    }
    return shell_status(wait_status);
}

bool await_job(const struct job *job)
{
    int wait_status;
    while (job->alive > 0 && !job->stopped) {
        if (collect(0, &wait_status) < 0) {
            return false;
        }
    }
    return true;
}

static void show(FILE *stream, const struct job *job)
{
    const char *state = job->stopped ? "stopped" : "running";
    if (job->alive == 0 && WIFSIGNALED(job->wait_status)) {
        state = strsignal(WTERMSIG(job->wait_status));
    } else if (job->alive == 0) {
        state = WEXITSTATUS(job->wait_status) == 0 ? "done" : "failed";
    }
    fprintf(stream, "[%d] %5d %-8s%s\n", job->number, job->members[0], state, job->command);
}

int run_in_foreground(struct job *job)
{
    while (!await_job(job) && errno == EINTR) {
    }
    if (shell.interactive) {
        give_terminal(shell.pid);
    }
    if (job->stopped) {
        putc('\n', stderr);
        show(stderr, job);
        return shell_status(job->wait_status);
    }
    const int fatal = WTERMSIG(job->wait_status);
    if (fatal == SIGINT && shell.interactive) {
        putc('\n', stderr);
        shell.interrupted = true;
    } else if (fatal != 0 && fatal != SIGINT && fatal != SIGPIPE) {
        warnx("%s: %s", job->command + (*job->command == ' '), strsignal(fatal));
    }
    return forget_job(job);
}

int finish_starting(struct job *job)
{
    if (!job->background || job->count == 0) {
        return run_in_foreground(job);
    }
    shell.last_background = job->members[job->count - 1];
    if (shell.interactive) {
        fprintf(stderr, "[%d] %d\n", job->number, shell.last_background);
    }
    return 0;
}

void list_jobs(FILE *stream, bool all)
{
    int wait_status;
    while (jobs != NULL && collect(WNOHANG, &wait_status) > 0) {
    }
    for (struct job *job = jobs, *next; job != NULL; job = next) {
        next = job->next;
        if (all || job->alive == 0) {
            show(stream, job);
        }
        if (job->alive == 0) {
            forget_job(job);
        }
    }
}

void report_jobs(void)
{
    list_jobs(stderr, false);
}
