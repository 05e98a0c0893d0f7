/* churn [ROUNDS]: keeps Userptmap about three quarters full of page tables of many sizes, replacing
 * one in each round, and prints how fragmented the two resource maps were on average. */
#include <err.h>
#include <holder.h>
#include <lesson.h>
#include <vminfo.h>

#define HOLDERS 12
#define SMALLEST_TABLE 4
#define MOST_ENTRIES 512

/* The same on every run, so that each policy meets the same requests. */
static int draw(int limit)
{
    static uint32_t state;
    state = state * 69069 + 1;
    return (state >> 16) % limit;
}

static void add(struct vm_fragmentation *sum, struct vm_fragmentation sample)
{
    sum->internal += sample.internal;
    sum->external += sample.external;
}

static void print_mean(const char *map, struct vm_fragmentation sum, int rounds)
{
    printf("%-9s %7d%% %7d%%\n", map, sum.internal / rounds, sum.external / rounds);
}

int main(int argc, char **argv)
{
    static struct vm_counters before, after;
    if (argc > 2) {
        usage("[ROUNDS]");
    }
    const int rounds = optional_number(argc, argv, 1, "ROUNDS", 500);
    const struct vm_summary start = vm_summary();
    const int largest = start.usrpt_free * 3 / (2 * HOLDERS) - SMALLEST_TABLE;
    if (start.usrpt_free > MOST_ENTRIES || start.usrpt_free > start.paged / 2 ||
        largest <= SMALLEST_TABLE) {
        errx(1, "Userptmap is too large or too small; boot with --boot-args usrptsize=256");
    }

    pid_t holders[HOLDERS] = {0};
    struct vm_fragmentation tables = {0}, swap = {0};
    int failures = 0;
    vm_read_counters(&before);
    for (int round = 0; round < rounds; round++) {
        pid_t *holder = &holders[round < HOLDERS ? round : draw(HOLDERS)];
        stop_holder(holder);
        *holder = start_holder((SMALLEST_TABLE + draw(largest - SMALLEST_TABLE + 2)) & ~1);
        failures += *holder < 0;
        const struct vm_summary now = vm_summary();
        add(&tables, vm_usrpt_fragmentation(&now));
        add(&swap, vm_swap_fragmentation(&now));
    }
    vm_read_counters(&after);

    draw_map("Userptmap at the end:");
    puts("\nmean      internal external");
    print_mean("Userptmap", tables, rounds);
    print_mean("swap", swap, rounds);
    printf("%u requests found enough free, but not in one run.\n",
           vm_counter(&after, "rmfrag") - vm_counter(&before, "rmfrag"));
    for (int i = 0; i < HOLDERS; i++) {
        stop_holder(&holders[i]);
    }
    return failures != 0;
}
