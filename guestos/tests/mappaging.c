/* Mappings larger than memory are paged and swapped, and give back all that they took. */
#include <lesson.h>

#include "tests/support/mapping.h"

#define SMALL 48

static int large; /* more than there is memory */

static void test_large(const char *kind, int flags, int file)
{
    const bool to_file = file != NO_FILE && flags == MAP_SHARED;
    char *pages = map_pages(flags, file, 0, large);
    start_counting();
    stamp(pages, 0, large, 2);
    const int out = clusters_in_state(pages, large, to_file ? VM_PAGE_IN_FILE : VM_PAGE_ON_SWAP);
    check(out > 0 && (counted("mapout") > 0) == to_file, "%s: pages go to %s", kind,
          to_file ? "the file" : "swap");
    check(has_stamps(pages, 0, large, 2), "%s: and come back", kind);
    if (file != NO_FILE) {
        check(file_has_stamps(file, 0, large, to_file ? 2 : 1), "%s: read agrees", kind);
    }
    if (flags == MAP_PRIVATE) {
        map_over(pages, flags, file, 0, SMALL);
        check(has_stamps(pages, 0, SMALL, file != NO_FILE), "%s: unmapping forgets swap", kind);
    }
    munmap(pages, large * KB);
}

/* The reader holds the file's lock and a buffer while it waits for memory that the file has. */
static void test_reading_under_pressure(int file)
{
    char *pages = map_pages(MAP_SHARED, file, 0, large);
    char *heap = (char *)grow_by_kb(large / 2);
    stamp(pages, 0, large, 3);
    lseek(file, 0, L_SET);
    check(read(file, heap, large / 2 * KB) == large / 2 * KB && has_stamps(heap, 0, large / 2, 3),
          "a file whose modified pages fill memory can be read");
    brk(heap);
    munmap(pages, large * KB);
}

static void test_clean_pages(int file)
{
    char *zeros = map_pages(MAP_PRIVATE, NO_FILE, 0, large);
    char *pages = map_pages(MAP_SHARED, file, 0, large);
    start_counting();
    check(has_stamps(zeros, 0, large, 0) && clusters_in_state(zeros, large, VM_PAGE_ON_SWAP) == 0,
          "zeros that are only read never go to swap");
    munmap(zeros, large * KB);
    check(has_stamps(pages, 0, large, 3) && counted("mapout") == 0, "nor do clean pages to a file");
    munmap(pages, large * KB);
}

/* The fourth is the only one that the child does not write. */
static _Noreturn void sleep_on_pages(char *kinds[4], int ready, int wake)
{
    bool right = has_stamps(kinds[0], 0, SMALL, 4) && has_stamps(kinds[1], 0, SMALL, 4);
    for (int i = 0; i < 3; i++) {
        stamp(kinds[i], 0, SMALL / 2, 5);
    }
    write(ready, "", 1);
    read(wake, &(char){0}, 1);
    for (int i = 0; i < 2; i++) {
        right &= has_stamps(kinds[i], 0, SMALL / 2, 5) &&
                 has_stamps(kinds[i] + SMALL / 2 * KB, SMALL / 2, SMALL / 2, 4);
    }
    _exit(!right || !has_stamps(kinds[2], 0, SMALL, 6) || !has_stamps(kinds[3], 0, SMALL, 6));
}

static void test_swapping(int file)
{
    char *kinds[] = {
        map_pages(MAP_PRIVATE, NO_FILE, 0, SMALL), map_pages(MAP_PRIVATE, file, 0, SMALL),
        map_pages(MAP_SHARED, NO_FILE, 0, SMALL), map_pages(MAP_SHARED, file, 0, SMALL)};
    for (int i = 0; i < 4; i++) {
        stamp(kinds[i], 0, SMALL, 4);
    }
    flood_memory();
    int ready[2], wake[2];
    pipe(ready);
    pipe(wake);
    const pid_t child = must_fork();
    if (child == 0) {
        sleep_on_pages(kinds, ready[1], wake[0]);
    }
    read(ready[0], &(char){0}, 1);
    const int swapper = tune("swapper", 0);
    check(is_swapped_for_sleeping(child), "a process with mappings of each kind is swapped out");
    tune("swapper", swapper);
    check(has_stamps(kinds[2], 0, SMALL / 2, 5), "its shared pages can still be had");
    for (int i = 0; i < 4; i++) {
        stamp(kinds[i], 0, SMALL, 6);
    }
    check(wakes_intact((struct sleeper){child, wake[1]}), "it returns to its own and to the new");
    munmap(kinds[3], 4 * SMALL * KB);
}

static bool leaves_mappings_to_exit(void)
{
    stamp(map_pages(MAP_PRIVATE, NO_FILE, 0, SMALL), 0, SMALL, 1);
    stamp(map_pages(MAP_SHARED, NO_FILE, 0, SMALL), 0, SMALL, 1);
    stamp(map_pages(MAP_SHARED, open("file", O_RDWR), 0, SMALL), 0, SMALL, 7);
    return true;
}

/* Memory is plentiful here, so nothing else moves once the first round has brought all text in. */
static void test_free_pages(int file)
{
    int lost = 0;
    for (int round = 0; round < 3; round++) {
        const int before = vm_summary().freemem;
        status_of(start_child(leaves_mappings_to_exit));
        lost = before - vm_summary().freemem;
    }
    check_equal(lost, 0, "exit frees every page");
    check(file_has_stamps(file, 0, SMALL, 7), "and writes the file's");
}

int main(void)
{
    large = vm_summary().paged / PAGES_PER_KB + 100;
    const int file = stamped_file("file", large, 1);
    test_free_pages(file);
    stamp_file(file, 0, SMALL, 1);
    test_large("private anonymous", MAP_PRIVATE, NO_FILE);
    test_large("shared anonymous", MAP_SHARED, NO_FILE);
    test_large("private file", MAP_PRIVATE, file);
    test_large("shared file", MAP_SHARED, file);
    test_reading_under_pressure(file);

    const struct holdings before = holdings();
    test_clean_pages(file);
    test_swapping(file);
    check(all_given_back(before), "nothing has leaked");
    return finish();
}
