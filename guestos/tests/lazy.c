/* Swap taken at page-out: sparse programs fit, and running out ends one process. */
#include <signal.h>

#include "tests/support/mapping.h"

#define LARGE 12000 /* KB: swap has room for one such, and not for two */
#define SMALL 64
#define STRIDE 512 /* the KB in a chunk of the largest size */

static void test_overcommit(void)
{
    const int free_before = vm_summary().swap_free;
    const struct sleeper first = start_sleeper(LARGE, SMALL), second = start_sleeper(LARGE, SMALL);
    check(2 * LARGE * PAGES_PER_KB > vm_summary().swap_size, "two processes are larger than swap");
    check(free_before - vm_summary().swap_free < LARGE / 4, "and take next to none of it");
    check(is_swapped_for_sleeping(first.pid), "one can be swapped out");
    flood_memory();
    check(wakes_intact(first) && wakes_intact(second), "and their pages come back");
}

static void test_fragmentation(void)
{
    const int slack = vm_summary().swap_slack;
    const struct sleeper sleeper = start_sparse_sleeper(STRIDE + SMALL, LARGE);
    check(is_swapped_for_sleeping(sleeper.pid) &&
              vm_summary().swap_slack - slack > (STRIDE - 3 * SMALL) * PAGES_PER_KB,
          "a last chunk's unused end is internal fragmentation, though others have no swap");
    wakes_intact(sleeper);
}

static void use(uint32_t *memory, int kilobytes)
{
    for (int place = 0; place < kilobytes; place++) {
        memory[place * WORDS_PER_KB] = 1;
    }
}

static bool uses_too_much(void)
{
    use(grow_by_kb(LARGE), LARGE);
    return true;
}

static bool uses_half(void)
{
    use(grow_by_kb(LARGE / 2), LARGE / 2);
    return true;
}

static bool maps_too_much(void)
{
    use((uint32_t *)map_pages(MAP_PRIVATE, NO_FILE, 0, LARGE / 4), LARGE / 4);
    use((uint32_t *)map_pages(MAP_SHARED, NO_FILE, 0, LARGE * 3 / 4), LARGE * 3 / 4);
    return true;
}

/* One page in each chunk takes all of that chunk, so a sparse sleeper uses up swap cheaply. */
static void test_exhaustion(void)
{
    const struct holdings before = holdings();
    const struct sleeper bystander = start_sparse_sleeper(LARGE / 2, STRIDE);
    flood_memory();
    start_counting();
    check_dies(uses_too_much, SIGKILL, "the process that fills memory and swap is killed");
    check_equal(counted("swapkill"), 1, "swapkill: and no other");
    check_dies(maps_too_much, SIGKILL, "so is one that does it with mappings");
    check(wakes_intact(bystander), "a smaller one keeps its pages");
    check(all_given_back(before), "nothing has leaked");
}

static void test_victim_on_swap(void)
{
    const struct sleeper holder = start_sparse_sleeper(LARGE, STRIDE);
    is_swapped_for_sleeping(holder.pid);
    start_counting();
    const pid_t smaller = start_child(uses_half);
    int status;
    check(wait(&status) == holder.pid && status == SIGKILL,
          "the largest is killed though it is out");
    check(status_of(smaller) == 0 && counted("swapkill") == 1, "and its swap serves the others");
}

/* Userptmap has room for two of the three, and swap for one. */
static void test_no_room_for_a_table(void)
{
    const struct holdings before = holdings();
    const struct sleeper out = start_sparse_sleeper(LARGE, STRIDE);
    is_swapped_for_sleeping(out.pid);
    const struct sleeper first = start_sparse_sleeper(LARGE, STRIDE);
    const struct sleeper second = start_sparse_sleeper(LARGE, STRIDE);
    start_counting();
    write(out.alarm, "", 1);
    check_equal(status_of(out.pid), SIGKILL,
                "a wait for a page table that nobody can give up ends");
    check(wakes_intact(second) && wakes_intact(first) && counted("swapkill") == 1,
          "with one victim");
    check(all_given_back(before), "and nothing has leaked");
}

int main(void)
{
    test_overcommit();
    test_fragmentation();
    test_exhaustion();
    test_victim_on_swap();
    test_no_room_for_a_table();
    return finish();
}
