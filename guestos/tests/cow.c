/* Copy-on-write: what is shared, who copies, and that nobody sees another's writes. */
#include <lesson.h>
#include <signal.h>

#include "tests/support/memory.h"

#define SIZE 128
#define PAGES (SIZE * PAGES_PER_KB)
#define FEW 40 /* pages of stack and variables that a test itself writes */

static uint32_t *memory;
static uint32_t parents_frame;

static bool sees_first_pattern(void)
{
    return find_wrong_word(memory, SIZE, 1) == NULL;
}

static bool reads_in_parents_frame(void)
{
    return sees_first_pattern() && frame_of(memory) == parents_frame;
}

static bool writes_in_own_frame(void)
{
    write_pattern(memory, SIZE, 2);
    return find_wrong_word(memory, SIZE, 2) == NULL && frame_of(memory) != parents_frame;
}

static bool has_kernel_write(void)
{
    int ends[2];
    char *across_pages = (char *)memory + KB - 2;
    pipe(ends);
    write(ends[1], "abcd", 4);
    return read(ends[0], across_pages, 4) == 4 && across_pages[3] == 'd';
}

static void test_frames(void)
{
    parents_frame = frame_of(memory);
    start_counting();
    check_in_child(reads_in_parents_frame, "a child reads its parent's frames");
    check_counted("cowshare", PAGES, "fork shares them");
    check(counted("forkpg") == 0 && counted("cowcopy") < FEW, "and reading copies none");

    start_counting();
    check_in_child(writes_in_own_frame, "a child that writes gets frames of its own");
    check_counted("cowcopy", PAGES, "each is a copy");
    check_in_child(has_kernel_write, "so does one that has a system call write");
    check(sees_first_pattern(), "the parent sees neither");
    check_equal(signal_for_store(NULL), SIGBUS, "text stays read-only");

    start_counting();
    write_pattern(memory, SIZE, 1);
    check_counted("cowkeep", PAGES, "the last holder takes its pages");
    check(counted("cowcopy") == 0 && frame_of(memory) == parents_frame, "without a copy");
}

/* A child that sleeps, and then checks the first pattern. */
static struct sleeper start_witness(void)
{
    int wake[2];
    pipe(wake);
    const pid_t child = must_fork();
    if (child == 0) {
        char byte;
        read(wake[0], &byte, 1);
        _exit(!sees_first_pattern());
    }
    close(wake[0]);
    return (struct sleeper){child, wake[1]};
}

static void test_paging(void)
{
    const struct sleeper first = start_witness(), second = start_witness();
    check(is_swapped_for_sleeping(first.pid), "a holder of shared frames can be swapped out");
    flood_memory();
    check(clusters_in_state(memory, SIZE, VM_PAGE_ON_SWAP) > SIZE / 2, "or paged out");
    write_pattern(memory, SIZE, 3);
    check(wakes_intact(first) && wakes_intact(second), "and each keeps what it had at the fork");
    write_pattern(memory, SIZE, 1);
}

static void test_swap(void)
{
    flood_memory();
    start_counting();
    const struct sleeper first = start_witness(), second = start_witness();
    check_counted("cowswap", PAGES, "fork shares pages that are on swap");
    check(counted("pgpgin") < PAGES / 2, "without reading them");
    write_pattern(memory, SIZE, 4);
    flood_memory();
    check(wakes_intact(first), "the parent's page-outs go elsewhere");
    const int shared = vm_summary().swap_shared;
    check(shared >= PAGES, "the chunks last while one process names them");
    check(wakes_intact(second), "and are right for it too");
    check(find_wrong_word(memory, SIZE, 4) == NULL, "as the parent's pages are");
    check(vm_summary().swap_shared <= shared - PAGES / 2, "then they are freed");
}

/* Those that a child once shared are read-only on swap, and are read with their neighbours. */
static void test_mixed_kluster(void)
{
    write_pattern(memory, SIZE, 1);
    check_in_child(sees_first_pattern, "a child comes and goes");
    for (int place = 1; place < SIZE; place += 2) {
        write_pattern(memory + place * WORDS_PER_KB, 1, 5);
    }
    flood_memory();
    const int fd = open("/bin/sh", O_RDONLY);
    int done = 0;
    for (int place = 1; place < SIZE; place += 2) {
        lseek(fd, 0, L_SET);
        done += read(fd, memory + place * WORDS_PER_KB, KB) == KB;
    }
    check_equal(done, SIZE / 2, "a page that was made writable stays so through swap");
}

int main(void)
{
    memory = grow_by_kb(SIZE);
    write_pattern(memory, SIZE, 1);
    test_frames();
    test_paging();
    test_swap();
    test_mixed_kluster();
    return finish();
}
