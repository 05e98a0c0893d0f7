/* What the teaching workloads share. */
#include <err.h>
#include <lesson.h>
#include <pattern.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>
#include <vminfo.h>

#define MOST_ARGUMENT (1024 * 1024)

struct cost {
    int minor_faults, major_faults, swaps;
    uint32_t processor_time, real_time;
};

static struct cost at_last_row;

int optional_number(int argc, char **argv, int index, const char *name, int otherwise)
{
    return index < argc ? number_argument(name, argv[index], 1, MOST_ARGUMENT) : otherwise;
}

static int smaller(int left, int right)
{
    return left < right ? left : right;
}

int optional_size(int argc, char **argv, int index, int percent)
{
    if (index < argc) {
        return number_argument("KB", argv[index], 16, MOST_ARGUMENT);
    }
    const struct vm_summary summary = vm_summary();
    struct rlimit data;
    getrlimit(RLIMIT_DATA, &data);
    const int possible = smaller(data.rlim_cur / KB, summary.swap_free / PAGES_PER_KB) * 3 / 4;
    return smaller(summary.paged / PAGES_PER_KB * percent / 100, possible);
}

static struct cost cost_so_far(void)
{
    struct cost cost = {.real_time = milliseconds_now()};
    for (int who = RUSAGE_CHILDREN; who <= RUSAGE_SELF; who++) {
        struct rusage used;
        getrusage(who, &used);
        cost.minor_faults += used.ru_minflt;
        cost.major_faults += used.ru_majflt;
        cost.swaps += used.ru_nswap;
        cost.processor_time += milliseconds_in(used.ru_utime) + milliseconds_in(used.ru_stime);
    }
    return cost;
}

void start_table(void)
{
    printf("\n%-28s %8s %8s %6s %9s %9s\n", "", "reclaims", "page-ins", "swaps", "CPU s", "real s");
    fflush(stdout);
    at_last_row = cost_so_far();
}

static void print_seconds(uint32_t milliseconds)
{
    printf(" %6u.%02u", milliseconds / 1000, milliseconds % 1000 / 10);
}

void table_row(const char *format, ...)
{
    const struct cost now = cost_so_far();
    char label[32];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(label, sizeof label, format, arguments);
    va_end(arguments);

    printf("%-28s %8d %8d %6d", label, now.minor_faults - at_last_row.minor_faults,
           now.major_faults - at_last_row.major_faults, now.swaps - at_last_row.swaps);
    print_seconds(now.processor_time - at_last_row.processor_time);
    print_seconds(now.real_time - at_last_row.real_time);
    putchar('\n');
    fflush(stdout);
    at_last_row = cost_so_far();
}

pid_t must_fork(void)
{
    fflush(stdout);
    const pid_t child = fork();
    if (child < 0) {
        err(1, "cannot fork");
    }
    return child;
}

void wait_for_children(void)
{
    int failures = 0;
    for (int status; wait(&status) > 0;) {
        failures += status != 0;
    }
    if (failures > 0) {
        errx(1, "%d of its processes failed", failures);
    }
}
