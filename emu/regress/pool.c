/* Runs images in parallel. Each has its own process, which leaves its findings in nameless files,
 * so that what it printed survives even if it is killed. */
#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "emu/regress/image.h"
#include "emu/session/host.h"

enum { ENDING, CONSOLE, SCRIPT_OUTPUT, FILE_COUNT };

typedef struct Worker {
    pid_t pid; /* 0 before it starts and after it ends */
    FILE *files[FILE_COUNT];
    double start_time;
} Worker;

static void close_files(Worker *worker)
{
    for (int i = 0; i < FILE_COUNT; i++) {
        if (worker->files[i] != NULL) {
            fclose(worker->files[i]);
            worker->files[i] = NULL;
        }
    }
}

static _Noreturn void work(const Worker *worker, const Image *image, const RunSettings *settings)
{
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    setvbuf(worker->files[CONSOLE], NULL, _IOLBF, 0);
    const Ending ending =
        image_run(image, settings, worker->files[CONSOLE], worker->files[SCRIPT_OUTPUT]);
    fwrite(&ending, sizeof ending, 1, worker->files[ENDING]);
    _exit(fflush(NULL) != 0 || ferror(worker->files[CONSOLE]));
}

static bool start(Worker *worker, const Image *image, const RunSettings *settings, Error *error)
{
    for (int i = 0; i < FILE_COUNT; i++) {
        worker->files[i] = tmpfile();
        if (worker->files[i] == NULL) {
            return fail(error, "cannot make a temporary file: %s", strerror(errno));
        }
    }
    fflush(NULL);
    worker->start_time = host_seconds();
    const pid_t pid = fork();
    if (pid < 0) {
        return fail(error, "cannot start a process: %s; try fewer --jobs", strerror(errno));
    }
    if (pid == 0) {
        work(worker, image, settings);
    }
    worker->pid = pid;
    return true;
}

static char *read_all(FILE *file)
{
    const long size = fseek(file, 0, SEEK_END) == 0 ? ftell(file) : -1;
    char *text = size >= 0 && fseek(file, 0, SEEK_SET) == 0 ? malloc((size_t)size + 1) : NULL;
    if (text != NULL) {
        text[fread(text, 1, (size_t)size, file)] = '\0';
    }
    return text;
}

static bool collect(Worker *worker, Image *image, int status, Error *error)
{
    worker->pid = 0;
    image->host_seconds = host_seconds() - worker->start_time;
    if (WIFSIGNALED(status)) {
        fail(&image->ending.problem, "the emulator was ended by a signal: %s",
             strsignal(WTERMSIG(status)));
    } else if (status != 0 || fseek(worker->files[ENDING], 0, SEEK_SET) != 0 ||
               fread(&image->ending, sizeof image->ending, 1, worker->files[ENDING]) != 1) {
        fail(&image->ending.problem,
             "the emulator ended with status %d and no result; is /tmp full?", WEXITSTATUS(status));
    }
    image->console = read_all(worker->files[CONSOLE]);
    image->script_output = read_all(worker->files[SCRIPT_OUTPUT]);
    close_files(worker);
    if (image->console == NULL || image->script_output == NULL) {
        return fail(error, "cannot read what %s printed: %s", image->name, strerror(errno));
    }
    tap_parse(&image->tap, image->console);
    return true;
}

static bool collect_next(Worker *workers, Image *images, size_t started, Error *error)
{
    for (;;) {
        int status;
        const pid_t pid = wait(&status);
        if (pid < 0 && errno != EINTR) {
            return fail(error, "cannot wait for a run: %s", strerror(errno));
        }
        for (size_t i = 0; i < started; i++) {
            if (workers[i].pid == pid) {
                return collect(&workers[i], &images[i], status, error);
            }
        }
    }
}

bool run_images(Image *images, size_t count, const RunSettings *settings, size_t jobs,
                void (*finished)(void *context, const Image *image), void *context, Error *error)
{
    Worker *workers = calloc(count, sizeof *workers);
    if (workers == NULL) {
        return fail(error, "the host has no memory for %zu runs", count);
    }
    signal(SIGCHLD, SIG_DFL); /* if it came ignored, no status could be had */
    bool working = true;
    for (size_t started = 0, collected = 0, reported = 0; working && reported < count;) {
        if (started < count && started - collected < jobs) {
            working = start(&workers[started], &images[started], settings, error);
            started++;
            continue;
        }
        working = collect_next(workers, images, started, error);
        collected++;
        while (working && reported < started && workers[reported].pid == 0) {
            finished(context, &images[reported++]);
        }
    }
    for (size_t i = 0; i < count; i++) {
        if (workers[i].pid != 0) {
            kill(workers[i].pid, SIGKILL);
            waitpid(workers[i].pid, NULL, 0);
        }
        close_files(&workers[i]);
    }
    free(workers);
    return working;
}
