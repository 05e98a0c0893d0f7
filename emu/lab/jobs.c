#include "emu/lab/jobs.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "emu/host/clock.h"
#include "emu/host/terminal.h"
#include "emu/host/workers.h"

#define SECONDS_BETWEEN_LINES 5.0

typedef struct Jobs {
    Crew *crew;
    const char *label;
    size_t count;
    size_t done;
    LabJob *job;
    void *context;
} Jobs;

void clear_progress(const Crew *crew)
{
    if (!crew->quiet && host_is_terminal(HOST_STDERR)) {
        fputs("\r\033[K", stderr);
    }
}

void show_progress(Crew *crew, const char *format, ...)
{
    const double now = host_seconds();
    const bool on_terminal = host_is_terminal(HOST_STDERR);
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

static void show_count(const Jobs *jobs)
{
    show_progress(jobs->crew, "%s: %zu of %zu done", jobs->label, jobs->done, jobs->count);
}

static int work(void *context, size_t index)
{
    const Jobs *jobs = context;
    jobs->job(jobs->context, index);
    return EXIT_SUCCESS;
}

static bool collect(void *context, size_t index, WorkerEnd end, Error *error)
{
    (void)index;
    Jobs *jobs = context;
    if (end.status != 0) {
        return fail(error, "%s: only %zu of %zu were done: %s; try fewer --jobs", jobs->label,
                    jobs->done, jobs->count,
                    end.signal != NULL ? end.signal : "a process ended early");
    }
    jobs->done++;
    show_count(jobs);
    return true;
}

bool run_jobs(Crew *crew, const char *label, size_t count, LabJob *job, void *context, Error *error)
{
    Jobs jobs = {.crew = crew, .label = label, .count = count, .job = job, .context = context};
    const Batch batch = {.count = count,
                         .workers = crew->workers,
                         .context = &jobs,
                         .work = work,
                         .collect = collect};
    show_count(&jobs);
    const bool done = run_batch(&batch, error);
    clear_progress(crew);
    return done;
}
