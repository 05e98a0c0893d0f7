/* Page tables in a small Userptmap, and fork and vfork. */
#include <lesson.h>

#include "tests/support/memory.h"

/* What an entry of Userptmap maps. */
#define KB_PER_ENTRY 64
#define DATA_KB 40

static uint32_t *data;

static bool data_is_intact(void)
{
    return find_wrong_word(data, DATA_KB, 1) == NULL;
}

static bool spoils_data(void)
{
    const bool was_intact = data_is_intact();
    write_pattern(data, DATA_KB, 2);
    return was_intact;
}

static void test_fork(void)
{
    start_counting();
    check_in_child(spoils_data, "the child of fork has its parent's memory");
    check(data_is_intact(), "as a copy");
    check_equal(counted("fork"), 1, "fork: one");
    check_counted("forkpg", DATA_KB * PAGES_PER_KB, "it copies page by page");

    const void *untouched = grow_by_kb(400);
    start_counting();
    check_in_child(spoils_data, "a larger parent forks");
    check(counted("forkpg") < 200 * PAGES_PER_KB, "pages that were never touched are not copied");
    brk((void *)untouched);

    static volatile int shared;
    start_counting();
    const pid_t child = vfork();
    if (child == 0) {
        sleep(1);
        shared = 1;
        _exit(0);
    }
    check(shared == 1 && status_of(child) == 0, "vfork lends the address space, and waits for it");
    check(counted("vfork") == 1 && counted("forkpg") == 0, "vfork: nothing is copied");
}

static int table_index(void)
{
    struct vm_process self;
    vm_find_process(getpid(), &self);
    return self.table_index;
}

/* A marker on the stack shows that P1's end of the table moves rightly too. */
static bool grows_intact(int entries)
{
    uint32_t on_stack[2 * WORDS_PER_KB];
    write_pattern(on_stack, 2, entries);
    grow_by_kb(entries * KB_PER_ENTRY)[entries * KB_PER_ENTRY * WORDS_PER_KB - 1] = 1;
    return find_wrong_word(on_stack, 2, entries) == NULL && data_is_intact();
}

static void test_growth(void)
{
    table_index();   /* its buffer comes first */
    grows_intact(8); /* a table that fits no hole goes after all the others */
    const int place = table_index();
    start_counting();
    check(grows_intact(2) && table_index() == place, "a table grows in place");
    check_equal(counted("ptgrow"), 1, "ptgrow: when the next entries are free");

    const struct sleeper neighbour = start_sleeper(0, 0);
    start_counting();
    check(grows_intact(2) && table_index() != place, "a table moves");
    check_equal(counted("ptmove"), 1, "ptmove: when they are not");
    wakes_intact(neighbour);
    brk(data + DATA_KB * WORDS_PER_KB);
}

static void test_fragmentation(void)
{
    enum { HOLDERS = 8 };
    struct sleeper holders[HOLDERS];
    const int entries = vm_summary().usrpt_free / HOLDERS & ~1;
    for (int i = 0; i < HOLDERS; i++) {
        holders[i] = start_sleeper((entries - 2) * KB_PER_ENTRY, 4);
    }
    bool intact = true;
    for (int i = 0; i < HOLDERS; i += 2) {
        intact &= wakes_intact(holders[i]);
    }
    const int wanted = 3 * entries;
    check(vm_summary().usrpt_free > wanted, "Userptmap has enough free entries, but in pieces");

    start_counting();
    check(grows_intact(wanted), "a table grows all the same");
    check_counted("ptswap", 1, "by way of swap");
    check_counted("swpmap", 1, "while the swapper clears a run for it");

    /* Three more tables of this size cannot fit. */
    const struct sleeper first = start_sleeper(0, 0), second = start_sleeper(0, 0);
    check_in_child(spoils_data, "a child is born though no run is left for its table");
    check_counted("forkswap", 1, "on swap");
    intact &= wakes_intact(first) && wakes_intact(second);
    for (int i = 1; i < HOLDERS; i += 2) {
        intact &= wakes_intact(holders[i]);
    }
    check(intact, "those who made room return intact");
    check(try_grow_by_kb(tunable("usrptsize") * KB_PER_ENTRY) == NULL && errno == ENOMEM,
          "a table that could never fit is refused");
}

int main(void)
{
    data = grow_by_kb(DATA_KB);
    write_pattern(data, DATA_KB, 1);
    test_fork();
    test_growth();
    test_fragmentation();
    return finish();
}
