/* The life of data pages: zero fill, the clock, page-outs, reclaims and page-ins. */
#include <sys/vadvise.h>

#include "tests/support/memory.h"

#define SMALL 64

static int memory_kb;

static void test_zero_fill(void)
{
    start_counting();
    uint32_t *memory = grow_by_kb(SMALL);
    check_counted("nzfod", SMALL * PAGES_PER_KB, "sbrk makes fill-on-demand PTEs");
    check_equal(clusters_in_state(memory, SMALL, VM_PAGE_ZERO_FILL), SMALL, "and takes no memory");
    start_counting();
    write_pattern(memory, SMALL, 1);
    check_equal(counted("zfod"), SMALL * PAGES_PER_KB, "zfod: each is filled at its first touch");

    const uint32_t garbage = frame_of(memory),
                   more_garbage = frame_of(memory + SMALL * WORDS_PER_KB - 1);
    brk(memory);
    grow_by_kb(SMALL);
    uint32_t bits = 0;
    for (int i = 0; i < SMALL * WORDS_PER_KB; i++) {
        bits |= memory[i];
    }
    check_equal(bits, 0, "memory that was given back returns as zeros");
    check(frame_of(memory) == garbage || frame_of(memory) == more_garbage,
          "garbage goes to the head of the free list");

    write_pattern(memory, SMALL, 2);
    vadvise(VA_FLUSH);
    check_equal(clusters_in_state(memory, SMALL, VM_PAGE_RECLAIMABLE), SMALL,
                "VA_FLUSH makes pages invalid and leaves them their frames");
    start_counting();
    verify_pattern(memory, SMALL, 2);
    check_counted("pgrec", SMALL, "touches reclaim them");
    check_equal(counted("pgin") + counted("pgfrec"), 0, "without the disk or the free list");
    brk(memory);
}

static bool reads_beyond_break(void)
{
    return *((volatile char *)sbrk(0) + KB);
}

static void use_stack(void)
{
    uint32_t frame[SMALL * WORDS_PER_KB];
    write_pattern(frame, SMALL, 3);
    verify_pattern(frame, SMALL, 3);
}

static void test_bounds(void)
{
    start_counting();
    check_dies(reads_beyond_break, SIGSEGV, "the data segment ends at the break's cluster");
    check_equal(counted("segv"), 1, "segv: that is a bounds fault");
    check_equal(signal_for_store(NULL), SIGBUS, "text cannot be written");
    check_equal(counted("prot"), 1, "prot: that is a protection fault");
    void (*volatile not_inlined)(void) = use_stack;
    not_inlined();
    check_counted("stkgrow", 1, "a fault below the stack grows it");
}

/* With lotsfree beyond reach the hands never stop, and nothing needs the pages that they free. */
static void test_clock(void)
{
    uint32_t *memory = grow_by_kb(SMALL);
    write_pattern(memory, SMALL, 4);
    start_counting();
    sleep(2);
    check_equal(counted("scan"), 0, "the hands stand still above lotsfree");

    const int lotsfree = tune("lotsfree", 2 * vm_summary().paged);
    const int slowscan = tune("slowscan", 400), fastscan = tune("fastscan", 400);
    start_counting();
    sleep(5);
    const int scanned = counted("scan");
    check(scanned >= 1700 && scanned <= 2100, "below it they move at the rate set: %d", scanned);
    tune("lotsfree", lotsfree);
    tune("slowscan", slowscan);
    tune("fastscan", fastscan);
    check_counted("rev", 1, "they go round");
    check_counted("inval", SMALL, "the front hand makes pages invalid");
    check_counted("pgpgout", SMALL * PAGES_PER_KB, "modified pages go to swap");
    check_counted("dfree", SMALL * PAGES_PER_KB, "the back hand frees them");
    check_equal(clusters_in_state(memory, SMALL, VM_PAGE_FREE), SMALL, "they keep their frames");

    uint32_t *other = grow_by_kb(SMALL);
    write_pattern(other, SMALL, 5);
    check_equal(clusters_in_state(memory, SMALL, VM_PAGE_FREE), SMALL,
                "useful pages go to the tail of the free list");
    start_counting();
    verify_pattern(memory, SMALL, 4);
    check_counted("pgfrec", SMALL, "touches take them back from it");
    check_equal(counted("pgin"), 0, "without the disk");
    brk(memory);
}

/* The hardest moment for a page-out: the owner changes the page while the disk is writing it. */
static void test_write_during_page_out(void)
{
    uint32_t *memory = grow_by_kb(SMALL), *leaving = NULL;
    write_pattern(memory, SMALL, 8);
    const int lotsfree = tune("lotsfree", 2 * vm_summary().paged);
    for (const time_t start = time(NULL); leaving == NULL && time(NULL) < start + 30;) {
        leaving = (uint32_t *)find_locked_cluster(memory, SMALL);
    }
    if (leaving != NULL) {
        write_pattern(leaving, 1, 9);
        vadvise(VA_FLUSH); /* now only the modify bit tells of it */
    }
    tune("lotsfree", lotsfree);
    if (check(leaving != NULL, "a process runs on while its pages are being written")) {
        flood_memory();
        check(find_wrong_word(leaving, 1, 9) == NULL, "and what it writes meanwhile is kept");
    }
    brk(memory);
}

/* Returns the pages to a page-out, and leaves the counters at what reading them back cost. */
static int go_out_and_return(uint32_t *memory, int klout, int klin)
{
    klout = tune("klout", klout);
    klin = tune("klin", klin);
    write_pattern(memory, SMALL, klin);
    start_counting();
    flood_memory();
    const int pages_per_write = counted("pgpgout") / counted("pgout");
    check_equal(clusters_in_state(memory, SMALL, VM_PAGE_ON_SWAP), SMALL, "idle pages end on swap");
    start_counting();
    verify_pattern(memory, SMALL, klin);
    tune("klout", klout);
    tune("klin", klin);
    return pages_per_write;
}

static void test_swap_transfers(void)
{
    uint32_t *memory = grow_by_kb(SMALL);
    check_equal(go_out_and_return(memory, 1, 1), PAGES_PER_KB, "klout=1 writes single clusters");
    check_counted("swfill", SMALL, "klin=1 reads each on its own");

    check(go_out_and_return(memory, 16, 4) > 8 * PAGES_PER_KB, "klout=16 gathers neighbours");
    check_counted("prepage", SMALL, "klin=4 reads them ahead");
    check(counted("swfill") < SMALL * 2 / 3, "and so reads less often");
    brk(memory);
}

static void test_overcommit(void)
{
    uint32_t *memory = grow_by_kb(2 * memory_kb);
    struct rusage before, after;
    getrusage(RUSAGE_SELF, &before);
    start_counting();
    write_pattern(memory, 2 * memory_kb, 6);
    check_counted("memwait", 1, "a process that outruns the pagedaemon waits for it");
    check(find_wrong_word(memory, 2 * memory_kb, 6) == NULL, "twice the memory comes back intact");
    check_counted("pgpgin", memory_kb * PAGES_PER_KB, "at least half of it from swap");
    getrusage(RUSAGE_SELF, &after);
    check(after.ru_majflt - before.ru_majflt >= memory_kb / 4 &&
              after.ru_oublock == before.ru_oublock,
          "getrusage tells of the faults, and of no write through the buffer cache");

    verify_pattern(memory, 2 * memory_kb, 6);
    start_counting();
    verify_pattern(memory, 2 * memory_kb, 6);
    check(counted("pgpgout") < counted("pgpgin") / 8, "clean pages are freed without a write");

    vadvise(VA_SEQL);
    start_counting();
    write_pattern(memory, 2 * memory_kb, 7);
    check_counted("seqfree", memory_kb, "VA_SEQL frees the pages behind a sweep");
    vadvise(VA_NORM);

    set_limit(RLIMIT_RSS, SMALL * KB);
    start_counting();
    verify_pattern(memory, 2 * memory_kb, 7);
    check_counted("rssfree", SMALL, "a process over its resident limit loses pages at once");
    brk(memory);
}

int main(void)
{
    const struct vm_summary summary = vm_summary();
    memory_kb = summary.paged / PAGES_PER_KB;
    check(summary.paged + summary.nonpaged <= summary.physmem && summary.freemem < summary.paged,
          "memory is divided into a nonpaged and a paged pool");
    check(tunable("handspread") == 200 && tunable("minfree") == 30, "boot arguments set tunables");
    clusters_in_state(NULL, 0, 0);
    test_zero_fill();
    test_bounds();
    test_clock();
    test_write_during_page_out();
    test_swap_transfers();
    test_overcommit();
    return finish();
}
