/* Reads seeds from the console, and runs the stress for each. */
#include <err.h>
#include <lesson.h>
#include <stdlib.h>
#include <vminfo.h>

#include "tests/stress/stress.h"
#include "tests/support/child.h"
#include "tests/support/memory.h"

#define OVERCOMMIT 4
#define FEWEST_WORKERS 6
#define MOST_WORKERS 10
#define FORKERS_IF_TIGHT 2

static pid_t workers[MOST_WORKERS];
static int worker_count;

static _Noreturn void annoy_workers(void)
{
    for (;;) {
        const pid_t victim = workers[choose(worker_count)];
        sleep_milliseconds(choose(4000));
        if (choose(4) == 0) {
            kill(victim, SIGSTOP);
            sleep_milliseconds(choose(4000));
            kill(victim, SIGCONT);
        } else {
            kill(victim, SIGUSR1);
        }
    }
}

static int swap_kb(void)
{
    return vm_summary().swap_size / PAGES_PER_KB;
}

/* From 22 MB up, swap is the limit. What the workers then use is still more than 64 MB. */
static int kilobytes_to_use(void)
{
    const int wanted = OVERCOMMIT * vm_summary().physmem / PAGES_PER_KB, most = swap_kb() / 16 * 9;
    return wanted < most ? wanted : most;
}

/* Returns how many workers failed. */
static int run_workers(uint32_t seed, int total_kb)
{
    int arrivals[2], gate[2];
    const bool all_can_fork = 2 * total_kb < swap_kb() / 8 * 7;
    pipe(arrivals);
    pipe(gate);
    mappings_make_common_file();
    sigblock(sigmask(SIGUSR1));
    for (int i = 0; i < worker_count; i++) {
        workers[i] = must_fork();
        if (workers[i] == 0) {
            close(gate[1]);
            seed_choices(seed * MOST_WORKERS + i);
            mappings_start(i);
            work(total_kb / worker_count + 1, all_can_fork || i < FORKERS_IF_TIGHT, arrivals[1],
                 gate[0]);
        }
    }
    close(arrivals[1]);
    close(gate[0]);
    const pid_t nuisance = must_fork();
    if (nuisance == 0) {
        close(gate[1]);
        annoy_workers();
    }
    /* The gate opens when all are at their full size. */
    for (char byte; read(arrivals[0], &byte, 1) == 1;) {
    }
    close(arrivals[0]);
    close(gate[1]);

    int failures = 0;
    for (int i = 0, status; i < worker_count; i++) {
        const pid_t ended = wait(&status);
        if (status != 0) {
            note("process %d ended with status %x", ended, status);
            failures++;
        }
    }
    end_child(nuisance);
    return failures;
}

static void stress(uint32_t seed)
{
    seed_choices(seed);
    worker_count = FEWEST_WORKERS + choose(MOST_WORKERS - FEWEST_WORKERS + 1);
    tune("maxslp", choose(2) == 0 ? 20 : 2);
    const int total_kb = kilobytes_to_use();
    const struct holdings before = holdings();

    start_counting();
    check_equal(run_workers(seed, total_kb), 0, "seed %u: %d workers keep %d KB right", seed,
                worker_count, total_kb);
    check(counted("pgout") > 0 && counted("swfill") > 0, "seed %u: they were paged", seed);
    note("%d page-ins, %d page-outs, %d swap-outs, %d forks, %d vforks, %d execs", counted("pgin"),
         counted("pgout"), counted("swpout"), counted("fork"), counted("vfork"), counted("exec"));
    note("%d pages read from mapped files, %d written, %d copied", counted("mapin"),
         counted("mapout"), counted("mapcopy"));
    check(all_given_back(before), "seed %u: nothing has leaked", seed);
}

/* An earlier run may have added it. */
static void add_swap(const char *partition)
{
    if (swapon(partition) < 0 && errno != EBUSY) {
        err(1, "cannot swap on %s", partition);
    }
}

int main(int argc, char **argv)
{
    if (argc > 1) {
        return be_executed(argv);
    }
    add_swap("/dev/hp0e");
    add_swap("/dev/hp0f");
    char line[80] = "", *next = line;
    fputs("# seeds: ", stdout);
    fflush(stdout);
    fgets(line, sizeof line, stdin);
    for (uint32_t seed; (seed = strtol(next, &next, 10)) != 0;) {
        stress(seed);
    }
    return finish();
}
