/*
 * The targets under libFuzzer, which ignores the options that start with two dashes:
 *
 *     fuzzer --target=NAME --scratch=FOLDER [--seeds=FOLDER] [--seconds=N] [LIBFUZZER ARGUMENT]...
 *
 * Paths must be absolute. Runs and hangs are measured in processor time, so that a busy host
 * neither shortens the one nor fakes the other.
 */
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/time.h>
#include <time.h>

#include "tests/fuzz/scratch.h"
#include "tests/fuzz/target.h"

enum { HANG_SECONDS = 10, WIDEST_WINDOW = 32, ONE_FREE_MUTATION_IN = 8 };

int LLVMFuzzerInitialize(int *count, char ***arguments);
int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);
size_t LLVMFuzzerCustomMutator(uint8_t *bytes, size_t size, size_t room, unsigned random);
size_t LLVMFuzzerMutate(uint8_t *bytes, size_t size, size_t room);

/* libFuzzer's entry points and the signal handler carry no context. */
static const Target *target;
static long seconds_wanted; /* 0 for no end */
static volatile sig_atomic_t seconds_on_this_input;

static void count_second(int signal_number)
{
    (void)signal_number;
    if (++seconds_on_this_input > HANG_SECONDS) {
        abort();
    }
    /* The timer only samples, and runs ahead of the true figure. */
    struct timespec used;
    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &used);
    if (seconds_wanted != 0 && used.tv_sec >= seconds_wanted) {
        raise(SIGUSR1); /* libFuzzer's signal to finish */
    }
}

static void start_clock(void)
{
    const struct sigaction action = {.sa_handler = count_second, .sa_flags = SA_RESTART};
    const struct itimerval each_second = {.it_interval.tv_sec = 1, .it_value.tv_sec = 1};
    REQUIRE(sigaction(SIGPROF, &action, NULL) == 0);
    REQUIRE(setitimer(ITIMER_PROF, &each_second, NULL) == 0);
}

typedef struct SeedFolder {
    Seeds seeds;
    const char *path;
    unsigned count;
} SeedFolder;

static void write_seed(Seeds *seeds, const void *bytes, size_t size)
{
    SeedFolder *folder = (SeedFolder *)seeds;
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/seed-%u", folder->path, folder->count++);
    scratch_write(path, bytes, size);
}

static const char *option(char *const *arguments, const char *prefix, const char *otherwise)
{
    for (; *arguments != NULL; arguments++) {
        if (strncmp(*arguments, prefix, strlen(prefix)) == 0) {
            return *arguments + strlen(prefix);
        }
    }
    return otherwise;
}

/* NOLINTNEXTLINE(readability-non-const-parameter): libFuzzer's prototype. */
int LLVMFuzzerInitialize(int *count, char ***arguments)
{
    (void)count;
    target = target_find(option(*arguments, "--target=", ""));
    const char *scratch = option(*arguments, "--scratch=", NULL);
    if (target == NULL || scratch == NULL) {
        fputs("give --target=NAME and --scratch=FOLDER, or use tests/fuzz/run\n", stderr);
        exit(EXIT_FAILURE);
    }
    scratch_enter(scratch, target);
    scratch_allow_findings(option(*arguments, "-artifact_prefix=", NULL));
    SeedFolder folder = {.seeds.take = write_seed, .path = option(*arguments, "--seeds=", NULL)};
    if (folder.path != NULL) {
        target->make_seeds(&folder.seeds);
    }
    seconds_wanted = strtol(option(*arguments, "--seconds=", "0"), NULL, 10);
    start_clock();
    return 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    seconds_on_this_input = 0;
    scratch_run(target, bytes, size);
    return 0;
}

size_t LLVMFuzzerCustomMutator(uint8_t *bytes, size_t size, size_t room, unsigned random)
{
    if (!target->is_positional || size < WIDEST_WINDOW || random % ONE_FREE_MUTATION_IN == 0) {
        return LLVMFuzzerMutate(bytes, size, room);
    }
    random /= ONE_FREE_MUTATION_IN;
    const size_t width = 1 + random % WIDEST_WINDOW;
    LLVMFuzzerMutate(bytes + random / WIDEST_WINDOW % (size - width + 1), width, width);
    return size;
}
