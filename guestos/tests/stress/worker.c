/* What a worker does. */
#include <err.h>
#include <lesson.h>
#include <pattern.h>
#include <stdlib.h>
#include <string.h>
#include <sys/vadvise.h>

#include "tests/stress/stress.h"
#include "tests/support/child.h"

#define ACTIONS_PER_PHASE 14
#define SMALL_SIZE 128
#define LONGEST_RUN 48
#define TABLE_KB 24

/* Each cluster of these starts with its number: one table in text, one in data. */
#define EIGHT(n)                                                                                   \
    {n}, {(n) + 1}, {(n) + 2}, {(n) + 3}, {(n) + 4}, {(n) + 5}, {(n) + 6},                         \
    {                                                                                              \
        (n) + 7                                                                                    \
    }
static const int text_table[TABLE_KB][WORDS_PER_KB] = {EIGHT(0), EIGHT(8), EIGHT(16)};
static int data_table[TABLE_KB][WORDS_PER_KB] = {EIGHT(0), EIGHT(8), EIGHT(16)};

static uint32_t choices;
static int large_forks_left;

void seed_choices(uint32_t seed)
{
    choices = next_random(&seed);
}

int choose(int limit)
{
    return next_random(&choices) % limit;
}

void require(bool holds, const char *what)
{
    if (!holds) {
        err(1, "process %d: %s", getpid(), what);
    }
}

static Run any_run(void)
{
    const int count = 1 + choose(LONGEST_RUN);
    return (Run){choose(heap_size() - count + 1), count};
}

static void read_tables(void)
{
    for (int i = 0; i < TABLE_KB; i++) {
        require(*(const volatile int *)text_table[i] == i && *(volatile int *)data_table[i] == i,
                "a page of the executable is wrong");
    }
}

int be_executed(char **argv)
{
    read_tables();
    write_pattern(grow_by_kb(32), 32, 0);
    return strcmp(argv[1], "child") != 0 || strcmp(environ[0], "PLACE=environment") != 0;
}

static _Noreturn void leave_or_execute(void)
{
    if (choose(2) == 0) {
        _exit(0);
    }
    execve(PROGRAM, (char *[]){(char *)PROGRAM, (char *)"child", NULL},
           (char *[]){(char *)"PLACE=environment", NULL});
    _exit(1);
}

static void change_some(void)
{
    heap_change(any_run());
}

static void check_scattered(void)
{
    for (int i = 0; i < 20; i++) {
        heap_check((Run){choose(heap_size()), 1});
    }
}

static void shrink_and_regrow(void)
{
    const int size = heap_size(), count = 1 + choose(size / 8);
    heap_resize(size - count);
    heap_resize(size);
    heap_change((Run){size - count, count});
}

static bool may_fork(void)
{
    return heap_size() <= SMALL_SIZE || (choose(4) == 0 && large_forks_left-- > 0);
}

/* The child must see what its parent had, and its changes must stay its own. */
static void fork_a_copy(void)
{
    if (!may_fork()) {
        return;
    }
    const Run run = any_run();
    const pid_t child = must_fork();
    if (child == 0) {
        check_scattered();
        heap_change(run);
        leave_or_execute();
    }
    heap_change(run);
    require(status_of(child) == 0, "the child of fork failed");
    heap_check(run);
}

static void fork_with_mappings(void)
{
    if (may_fork()) {
        mappings_fork();
    }
}

static void fork_and_kill(void)
{
    if (!may_fork()) {
        return;
    }
    const pid_t child = must_fork();
    if (child == 0) {
        for (;;) {
            change_some();
            shrink_and_regrow();
        }
    }
    sleep_milliseconds(choose(500));
    kill(child, SIGKILL);
    require(status_of(child) == SIGKILL, "a child failed before it was killed");
}

/* Here the child's changes are the parent's too. */
static void vfork_a_child(void)
{
    static Run run;
    run = any_run();
    const pid_t child = vfork();
    if (child == 0) {
        heap_change(run);
        mappings_change();
        leave_or_execute();
    }
    require(child > 0 && status_of(child) == 0, "vfork or its child failed");
    heap_check(run);
}

static void pass_through_file(void)
{
    char name[16];
    snprintf(name, sizeof name, "file%d", getpid());
    const Run run = any_run();
    const int fd = open(name, O_RDWR | O_CREAT, 0600), length = run.count * KB;
    require(write(fd, heap_address(run), length) == length, "cannot write a file");
    memset(heap_address(run), 0xee, length);
    require(choose(2) == 0 || fsync(fd) == 0, "cannot flush a file");
    lseek(fd, 0, L_SET);
    require(read(fd, heap_address(run), length) == length, "cannot read a file");
    require(close(fd) == 0 && unlink(name) == 0, "cannot remove a file");
    heap_check(run);
}

static void pass_through_pipe(void)
{
    int ends[2];
    const Run run = {any_run().first, 1};
    require(pipe(ends) == 0 && write(ends[1], heap_address(run), KB) == KB, "cannot fill a pipe");
    memset(heap_address(run), 0xee, KB);
    require(read(ends[0], heap_address(run), KB) == KB, "cannot read a pipe");
    close(ends[0]);
    close(ends[1]);
    heap_check(run);
}

/* The driver holds a buffer while it faults on the worker's pages. */
static void pass_through_raw_disk(void)
{
    const Run run = any_run();
    const int fd = open("/dev/rhp0d", O_RDWR), length = run.count * KB;
    const off_t place = getpid() % 128 * LONGEST_RUN * KB;
    lseek(fd, place, L_SET);
    require(write(fd, heap_address(run), length) == length, "cannot write the raw disk");
    memset(heap_address(run), 0xee, length);
    lseek(fd, place, L_SET);
    require(read(fd, heap_address(run), length) == length, "cannot read the raw disk");
    close(fd);
    heap_check(run);
}

static void descend(int depth)
{
    uint32_t frame[WORDS_PER_KB];
    write_pattern(frame, 1, depth);
    if (depth > 0) {
        descend(depth - 1);
    } else {
        change_some();
    }
    verify_pattern(frame, 1, depth);
}

static void use_stack(void)
{
    descend(choose(64));
}

static void change_habits(void)
{
    vadvise((int[]){VA_NORM, VA_NORM, VA_ANOM, VA_SEQL, VA_FLUSH}[choose(5)]);
    set_limit(RLIMIT_RSS, choose(3) == 0 ? (64 + choose(256)) * KB : RLIM_INFINITY);
    sleep_milliseconds(choose(3000));
}

static void on_signal(int number)
{
    uint32_t frame[WORDS_PER_KB];
    write_pattern(frame, 1, number);
    verify_pattern(frame, 1, number);
}

static void act(int times)
{
    static void (*const actions[])(void) = {
        change_some,        check_scattered,    shrink_and_regrow,
        fork_a_copy,        fork_and_kill,      vfork_a_child,
        pass_through_file,  pass_through_pipe,  pass_through_raw_disk,
        use_stack,          read_tables,        change_habits,
        mappings_change,    mappings_rearrange, mappings_use_common_file,
        fork_with_mappings,
    };
    while (times-- > 0) {
        actions[choose(sizeof actions / sizeof *actions)]();
    }
}

void work(int clusters, bool may_fork_when_large, int arrivals, int gate)
{
    large_forks_left = may_fork_when_large;
    signal(SIGVTALRM, on_signal);
    signal(SIGUSR1, on_signal);
    sigsetmask(0);
    setitimer(ITIMER_VIRTUAL, &(struct itimerval){{0, 30000}, {0, 30000}}, NULL);
    heap_start(clusters);
    heap_resize(SMALL_SIZE);
    act(ACTIONS_PER_PHASE);

    for (int step = 1; step <= ACTIONS_PER_PHASE; step++) {
        const int old_size = heap_size();
        heap_resize(SMALL_SIZE + (clusters - SMALL_SIZE) * step / ACTIONS_PER_PHASE);
        heap_change((Run){old_size, heap_size() - old_size});
        act(1);
    }
    char byte = 0;
    write(arrivals, &byte, 1);
    close(arrivals);
    read(gate, &byte, 1);

    act(ACTIONS_PER_PHASE);
    heap_check((Run){0, clusters});
    mappings_check();
    exit(0);
}
