/* Swap taken at page-out: sparse programs fit, and running out ends one process. */
#include <lesson.h>
#include <signal.h>

#include "tests/support/memory.h"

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

/* One page in each chunk takes all of that chunk, so little writing uses up swap. */
static struct sleeper start_swap_holder(void)
{
    int ready[2], wake[2];
    pipe(ready);
    pipe(wake);
    const pid_t child = must_fork();
    char byte;
    if (child == 0) {
        const int size = LARGE / 2;
        uint32_t *memory = grow_by_kb(size);
        for (int place = 0; place < size; place += STRIDE) {
            memory[place * WORDS_PER_KB] = place;
        }
        write(ready[1], "", 1);
        read(wake[0], &byte, 1);
        for (int place = 0; place < size; place += STRIDE) {
            if (memory[place * WORDS_PER_KB] != (uint32_t)place) {
                _exit(1);
            }
        }
        _exit(0);
    }
    read(ready[0], &byte, 1);
    return (struct sleeper){child, wake[1]};
}

static bool uses_too_much(void)
{
    uint32_t *memory = grow_by_kb(LARGE);
    for (int place = 0; place < LARGE; place++) {
        memory[place * WORDS_PER_KB] = 1;
    }
    return true;
}

static void test_exhaustion(void)
{
    const struct holdings before = holdings();
    const struct sleeper bystander = start_swap_holder();
    flood_memory();
    start_counting();
    check_dies(uses_too_much, SIGKILL, "the process that fills memory and swap is killed");
    check_equal(counted("swapkill"), 1, "swapkill: and no other");
    check(wakes_intact(bystander), "a smaller one keeps its pages");
    check(all_given_back(before), "nothing has leaked");
}

int main(void)
{
    test_overcommit();
    test_exhaustion();
    return finish();
}
