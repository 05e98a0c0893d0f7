#include "emu/host/workers.h"

#include <errno.h>
#include <sched.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#ifndef HOST_POSIX
#include <sys/prctl.h>
#endif

typedef struct Worker {
    pid_t pid;
    size_t job;
} Worker;

typedef struct WorkerPool {
    const Batch *batch;
    Worker workers[MOST_WORKERS];
    size_t running;
} WorkerPool;

static bool start(WorkerPool *pool, size_t job, Error *error)
{
    const Batch *batch = pool->batch;
    if (batch->prepare != NULL && !batch->prepare(batch->context, job, error)) {
        return false;
    }
    fflush(NULL);
    const pid_t pid = fork();
    if (pid < 0) {
        return fail(error, "cannot start a process: %s; try fewer --jobs", strerror(errno));
    }
    if (pid == 0) {
#ifndef HOST_POSIX
        prctl(PR_SET_PDEATHSIG, SIGKILL);
#endif
        _exit(batch->work(batch->context, job));
    }
    pool->workers[pool->running++] = (Worker){.pid = pid, .job = job};
    return true;
}

static WorkerEnd end_of(int status)
{
    return WIFSIGNALED(status) ? (WorkerEnd){.status = -1, .signal = strsignal(WTERMSIG(status))}
                               : (WorkerEnd){.status = WEXITSTATUS(status)};
}

static bool collect_next(WorkerPool *pool, Error *error)
{
    for (;;) {
        int status = 0;
        const pid_t pid = wait(&status);
        if (pid < 0 && errno != EINTR) {
            return fail(error, "cannot wait for a process: %s", strerror(errno));
        }
        for (size_t i = 0; i < pool->running; i++) {
            const Worker worker = pool->workers[i];
            if (worker.pid == pid) {
                pool->workers[i] = pool->workers[--pool->running];
                return pool->batch->collect(pool->batch->context, worker.job, end_of(status),
                                            error);
            }
        }
    }
}

/* A browser has no processes. */
#ifdef __EMSCRIPTEN__
enum { CAN_FORK = 0 };
#else
enum { CAN_FORK = 1 };
#endif

static bool run_in_this_process(const Batch *batch, Error *error)
{
    for (size_t job = 0; job < batch->count; job++) {
        if (batch->prepare != NULL && !batch->prepare(batch->context, job, error)) {
            return false;
        }
        const WorkerEnd end = {.status = batch->work(batch->context, job)};
        if (!batch->collect(batch->context, job, end, error)) {
            return false;
        }
    }
    return true;
}

bool run_batch(const Batch *batch, Error *error)
{
    if (!CAN_FORK) {
        return run_in_this_process(batch, error);
    }
    WorkerPool pool = {.batch = batch};
    signal(SIGCHLD, SIG_DFL); /* if it came ignored, no status could be had */
    bool working = true;
    for (size_t next = 0; working && (next < batch->count || pool.running > 0);) {
        const bool has_room = pool.running < batch->workers && pool.running < MOST_WORKERS;
        working = next < batch->count && has_room ? start(&pool, next++, error)
                                                  : collect_next(&pool, error);
    }
    for (size_t i = 0; i < pool.running; i++) {
        kill(pool.workers[i].pid, SIGKILL);
        waitpid(pool.workers[i].pid, NULL, 0);
    }
    return working;
}

size_t processor_count(void)
{
#ifdef HOST_POSIX
    const long count = sysconf(_SC_NPROCESSORS_ONLN);
    return count > 0 ? (size_t)count : 1;
#else
    cpu_set_t processors;
    return sched_getaffinity(0, sizeof processors, &processors) == 0
               ? (size_t)CPU_COUNT(&processors)
               : 1;
#endif
}
