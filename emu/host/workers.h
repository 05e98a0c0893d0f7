/* Runs numbered jobs in parallel, each in a process of its own; in a browser, in turn in this one.
 */
#ifndef EMU_HOST_WORKERS_H
#define EMU_HOST_WORKERS_H

#include <stddef.h>

#include "emu/base/error.h"

enum { MOST_WORKERS = 256 };

typedef struct WorkerEnd {
    int status;         /* what `work` returned, or -1 if a signal ended the process */
    const char *signal; /* that signal in words, as "Killed"; else NULL */
} WorkerEnd;

typedef struct Batch {
    size_t count;
    size_t workers; /* how many jobs run at once: at least 1, and MOST_WORKERS for any more */
    void *context;
    /* Called here, just before a job's process starts. May be NULL. */
    bool (*prepare)(void *context, size_t job, Error *error);
    /* Called in the job's process. Returns its exit status. */
    int (*work)(void *context, size_t job);
    /* Called here as each process ends, in any order. */
    bool (*collect)(void *context, size_t job, WorkerEnd end, Error *error);
} Batch;

/* Starts the jobs in order. False as soon as `prepare` or `collect` is, or the host refuses a
 * process; the jobs that are still running are then killed. On Linux none outlives this process. */
bool run_batch(const Batch *batch, Error *error);

/* How many processors this process may use. */
size_t processor_count(void);

#endif
