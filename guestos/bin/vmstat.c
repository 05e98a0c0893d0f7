/* vmstat -s prints every counter. vmstat [SECONDS [COUNT]] prints rates: first the means since
 * boot, then those of each interval. */
#include <err.h>
#include <limits.h>
#include <string.h>
#include <unistd.h>
#include <vminfo.h>

#define TICKS_PER_SECOND 100
#define LINES_PER_HEADING 20

static struct vm_counters before, now;

static void print_totals(void)
{
    vm_read_counters(&now);
    for (int i = 0; i < now.count; i++) {
        printf("%9u %s\n", now.counters[i].value, now.counters[i].meaning);
    }
}

static uint32_t growth(const char *name)
{
    return vm_counter(&now, name) - (before.count > 0 ? vm_counter(&before, name) : 0);
}

/* The growth of a counter for each 100 ticks: a rate a second, or for ticks a percentage. */
static int rate(const char *name, uint32_t ticks)
{
    return ((uint64_t)growth(name) * TICKS_PER_SECOND + ticks / 2) / ticks;
}

static void print_rates(void)
{
    const struct vm_summary summary = vm_summary();
    vm_read_counters(&now);
    uint32_t ticks = growth("user") + growth("system") + growth("idle");
    ticks += ticks == 0;

    printf("%2d %2d %2d %5d %5d", summary.running, summary.waiting, summary.swapped,
           summary.active_pages / PAGES_PER_KB, summary.freemem / PAGES_PER_KB);
    printf(" %4d %4d %4d %4d %4d %4d", rate("faults", ticks), rate("pgrec", ticks),
           rate("pgpgin", ticks) / PAGES_PER_KB, rate("pgpgout", ticks) / PAGES_PER_KB,
           rate("dfree", ticks) / PAGES_PER_KB, rate("scan", ticks));
    printf(" %2u %3u %4d %3d", growth("swpin"), growth("swpout"), rate("syscall", ticks),
           rate("swtch", ticks));
    printf(" %3d %3d %3d\n", rate("user", ticks), rate("system", ticks), rate("idle", ticks));
    fflush(stdout);
    before = now;
}

int main(int argc, char **argv)
{
    if (argc == 2 && strcmp(argv[1], "-s") == 0) {
        print_totals();
        return 0;
    }
    if (argc > 3 || (argc > 1 && argv[1][0] == '-')) {
        usage("-s | [SECONDS [COUNT]]");
    }
    const int interval = argc > 1 ? number_argument("SECONDS", argv[1], 1, 3600) : 0;
    int count = argc > 1 ? INT_MAX : 1;
    if (argc > 2) {
        count = number_argument("COUNT", argv[2], 1, INT_MAX);
    }
    for (int line = 0; line < count; line++) {
        if (line > 0) {
            sleep(interval);
        }
        if (line % LINES_PER_HEADING == 0) {
            puts("   procs   memory KB ---------- paging -----------  swaps   events       cpu %");
            puts(" r  b  w   avm   fre  flt   re   pi   po   fr   sr in out   sy  cs  us  sy  id");
        }
        print_rates();
    }
    return 0;
}
