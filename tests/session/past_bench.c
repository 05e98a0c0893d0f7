/*
 * What snapshots and going back cost, on the bundled guest paging hard in 8 MB for twenty guest
 * minutes. `make bench-past` runs it; its arguments are more options, such as --timing fast, and
 * WORKLOAD in the environment is another command for the guest.
 */
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

#include "emu/session/host.h"
#include "emu/session/loop.h"
#include "emu/session/session.h"

#define MINUTE (60 * vax_11_780.rate)
#define TURN (5 * vax_11_780.rate)

enum { REPEATS = 9 };

static const char paging[] = "memhog 4000 100000 &\rmemhog 5000 100000";

static void require(bool condition, const char *message)
{
    if (!condition) {
        fprintf(stderr, "past_bench: %s\n", message);
        exit(EXIT_FAILURE);
    }
}

static double processor_ms(void)
{
    return (double)host_processor_time() / 1e6;
}

static double peak_megabytes(void)
{
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    return (double)usage.ru_maxrss / 1024;
}

static Session *start(const Options *options)
{
    Error error;
    Session *session = session_create(options, NULL, &error);
    require(session != NULL, error.message);
    session_run_unattended(session, MINUTE);
    const char *workload = getenv("WORKLOAD") != NULL ? getenv("WORKLOAD") : paging;
    session_send(session, workload, strlen(workload));
    session_send(session, "\r", 1);
    return session;
}

static double run_turn(Session *session, uint64_t end)
{
    const double before = processor_ms();
    require(session_run_unattended(session, end) == SESSION_REACHED, "the guest stopped");
    return processor_ms() - before;
}

/* The two take turns, so that whatever else loads the host falls on both alike. */
static void compare_speeds(Session *keeping, Session *forgetting, uint64_t last, const char *which)
{
    double with_history = 0;
    double without = 0;
    for (uint64_t end = last - 10 * MINUTE + TURN; end <= last; end += TURN) {
        without += run_turn(forgetting, end);
        with_history += run_turn(keeping, end);
    }
    require(machine_state_hash(session_machine(keeping)) ==
                machine_state_hash(session_machine(forgetting)),
            "the two runs differ");
    const uint64_t reach = session_cycle(keeping) - session_oldest_cycle(keeping);
    printf("checkpoints   %.1f%% of speed in the %s ten minutes (%.0f ms against %.0f); the past "
           "reaches back %.0f s\n",
           100 * (1 - without / with_history), which, with_history, without,
           (double)reach / (double)vax_11_780.rate);
}

static int by_size(const void *left, const void *right)
{
    return (*(const double *)left > *(const double *)right) -
           (*(const double *)left < *(const double *)right);
}

typedef enum Action { REVERSE_STEP, SAVE, RESTORE } Action;

static bool act(Session *session, Action action, const char *path)
{
    if (action == REVERSE_STEP) {
        return session_reverse_step(session, 1) == SESSION_REACHED;
    }
    return action == SAVE ? session_save(session, path) : session_restore(session, path);
}

/* The machine runs on before each try, so that none profits from the one before. */
static void time_action(Session *session, Action action, const char *name, const char *path)
{
    double wall[REPEATS];
    double processor[REPEATS];
    for (size_t i = 0; i < REPEATS; i++) {
        run_turn(session, session_cycle(session) + TURN + i * TURN / REPEATS);
        const uint64_t wall_before = host_now();
        const double before = processor_ms();
        require(act(session, action, path), session_error(session));
        processor[i] = processor_ms() - before;
        wall[i] = (double)(host_now() - wall_before) / 1e6;
    }
    qsort(wall, REPEATS, sizeof *wall, by_size);
    qsort(processor, REPEATS, sizeof *processor, by_size);
    printf("%-13s median %5.1f ms, worst %5.1f ms (processor time: %5.1f and %5.1f)\n", name,
           wall[REPEATS / 2], wall[REPEATS - 1], processor[REPEATS / 2], processor[REPEATS - 1]);
}

int main(int argc, char **argv)
{
    Options options;
    Error error;
    options_init(&options);
    options.memory_size = 8 * 1024 * 1024;
    options.has_date = true;
    require(options_parse(&options, argc - 1, argv + 1, &error), error.message);
    Session *keeping = start(&options);
    options.history_size = 0;
    Session *forgetting = start(&options);

    /* The history's memory is first touched, which is dear, while it fills. */
    compare_speeds(keeping, forgetting, 11 * MINUTE, "first");
    compare_speeds(keeping, forgetting, 21 * MINUTE, "second");
    printf("memory        %.0f MB at the peak, for both machines\n", peak_megabytes());
    session_destroy(forgetting);

    const char *path = "past_bench.snap";
    time_action(keeping, REVERSE_STEP, "reverse-step", path);
    time_action(keeping, SAVE, "save", path);
    time_action(keeping, RESTORE, "restore", path);
    unlink(path);
    session_destroy(keeping);
    return EXIT_SUCCESS;
}
