#include "emu/lab/jobs.h"

#include <errno.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "emu/lab/allocate.h"
#include "emu/session/host.h"

#define SECONDS_BETWEEN_LINES 5.0

typedef struct Batch {
    size_t count;
    Job *job;
    void *context;
    atomic_size_t *next;
    int finished[2]; /* a pipe that carries a byte for each finished job */
} Batch;

void clear_progress(const Crew *crew)
{
    if (!crew->quiet && isatty(STDERR_FILENO)) {
        fputs("\r\033[K", stderr);
    }
}

void show_progress(Crew *crew, const char *format, ...)
{
    const double now = host_seconds();
    const bool on_terminal = isatty(STDERR_FILENO);
    if (crew->last_word == 0) {
        crew->last_word = now;
    }
    if (crew->quiet || (!on_terminal && now - crew->last_word < SECONDS_BETWEEN_LINES)) {
        return;
    }
    crew->last_word = now;
    clear_progress(crew);
    va_list arguments;
    va_start(arguments, format);
    vfprintf(stderr, format, arguments);
    va_end(arguments);
    fputs(on_terminal ? "" : "\n", stderr);
}

static _Noreturn void work(const Batch *batch)
{
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    close(batch->finished[0]);
    for (size_t index = (*batch->next)++; index < batch->count; index = (*batch->next)++) {
        batch->job(batch->context, index);
        if (write(batch->finished[1], "", 1) != 1) {
            _exit(EXIT_FAILURE);
        }
    }
    _exit(EXIT_SUCCESS);
}

/* Returns how many jobs were finished by the time that all workers had gone. */
static size_t follow(Crew *crew, const char *label, const Batch *batch)
{
    size_t done = 0;
    for (;;) {
        show_progress(crew, "%s: %zu of %zu done", label, done, batch->count);
        char byte;
        const ssize_t got = read(batch->finished[0], &byte, 1);
        if (got == 0 || (got < 0 && errno != EINTR)) {
            clear_progress(crew);
            return done;
        }
        done += got > 0;
    }
}

bool run_jobs(Crew *crew, const char *label, size_t count, Job *job, void *context, Error *error)
{
    Batch batch = {.count = count, .job = job, .context = context};
    if (pipe(batch.finished) != 0) {
        return fail(error, "cannot make a pipe: %s", strerror(errno));
    }
    batch.next = allocate_shared(1, sizeof *batch.next);
    pid_t *workers = allocate(crew->workers, sizeof *workers);
    size_t started = 0;
    fflush(NULL);
    for (; started < crew->workers && started < count; started++) {
        workers[started] = fork();
        if (workers[started] == 0) {
            work(&batch);
        }
        if (workers[started] < 0) {
            break;
        }
    }
    const char *cause = started == 0 ? strerror(errno) : "a process ended early";
    close(batch.finished[1]);
    const size_t done = follow(crew, label, &batch);
    close(batch.finished[0]);
    for (size_t i = 0; i < started; i++) {
        int status;
        if (waitpid(workers[i], &status, 0) > 0 && WIFSIGNALED(status)) {
            cause = strsignal(WTERMSIG(status));
        }
    }
    free(workers);
    free_shared(batch.next, 1, sizeof *batch.next);
    return done == count || fail(error, "%s: only %zu of %zu were done: %s; try fewer --jobs",
                                 label, done, count, cause);
}
