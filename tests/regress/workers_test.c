/* The pool of processes behind `starvax test` and `starvax lab`. */
#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

#include "emu/host/workers.h"
#include "emu/lab/jobs.h"
#include "tests/support/suite.h"

enum { JOBS = 9, WORKERS = 3 };

typedef struct Tally {
    size_t started, ended, most_at_once;
    int statuses[JOBS];
} Tally;

static bool count_start(void *context, size_t job, Error *error)
{
    (void)error;
    Tally *tally = context;
    ck_assert_uint_eq(job, tally->started++);
    if (tally->started - tally->ended > tally->most_at_once) {
        tally->most_at_once = tally->started - tally->ended;
    }
    return true;
}

static int exit_with_number(void *context, size_t job)
{
    (void)context;
    return (int)job + 1;
}

static bool count_end(void *context, size_t job, WorkerEnd end, Error *error)
{
    (void)error;
    Tally *tally = context;
    tally->ended++;
    tally->statuses[job] = end.status;
    return true;
}

START_TEST(each_job_runs_once_and_only_so_many_at_a_time)
{
    Tally tally = {0};
    Error error;
    signal(SIGCHLD, SIG_IGN);
    const Batch batch = {JOBS, WORKERS, &tally, count_start, exit_with_number, count_end};
    ck_assert(run_batch(&batch, &error));
    ck_assert_uint_eq(tally.ended, JOBS);
    ck_assert_uint_eq(tally.most_at_once, WORKERS);
    for (int job = 0; job < JOBS; job++) {
        ck_assert_int_eq(tally.statuses[job], job + 1);
    }
}
END_TEST

static void die_or_hang(void *context, size_t job)
{
    (void)context;
    if (job == 1) {
        raise(SIGKILL);
    }
    pause();
}

START_TEST(a_job_that_dies_is_reported_and_ends_the_others)
{
    Crew crew = {.workers = WORKERS, .quiet = true};
    Error error;
    ck_assert(!run_jobs(&crew, "runs", JOBS, die_or_hang, NULL, &error));
    ck_assert_str_eq(error.message, "runs: only 0 of 9 were done: Killed; try fewer --jobs");
    ck_assert_int_eq(wait(NULL), -1);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, each_job_runs_once_and_only_so_many_at_a_time);
    tcase_add_test(tests, a_job_that_dies_is_reported_and_ends_the_others);
}
