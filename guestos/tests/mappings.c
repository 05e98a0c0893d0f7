/* The calls that map memory: what they refuse, where they put things, and what children get. */
#include <lesson.h>
#include <string.h>

#include "tests/support/mapping.h"

#define PRIVATE_ZEROS (MAP_PRIVATE | MAP_ANON)
#define MOST_MAPPINGS 48
#define STACK_LIMIT 64 /* KB */

static char *pages;
static char *shared;

static int count_mappings(void)
{
    return vminfo(VMINFO_MAPPINGS, getpid(), NULL, 0);
}

static void test_refusals(void)
{
    int ends[2];
    pipe(ends);
    const int file = stamped_file("file", 1, 1);
    const int reader = open("file", O_RDONLY), writer = open("file", O_WRONLY);
    char *heap = (char *)grow_by_kb(1);
    CHECK_FAILS(mmap(NULL, 0, PROT_READ, PRIVATE_ZEROS, -1, 0), EINVAL);
    CHECK_FAILS(mmap(NULL, KB, 8, PRIVATE_ZEROS, -1, 0), EINVAL);
    CHECK_FAILS(mmap(NULL, KB, PROT_READ, MAP_ANON, -1, 0), EINVAL);
    CHECK_FAILS(mmap(NULL, KB, PROT_READ, MAP_SHARED | MAP_PRIVATE, file, 0), EINVAL);
    CHECK_FAILS(mmap(NULL, KB, PROT_READ, MAP_SHARED, file, 512), EINVAL);
    CHECK_FAILS(mmap(NULL, KB, PROT_READ, MAP_SHARED, file, -KB), EINVAL);
    CHECK_FAILS(mmap(NULL, 2 * KB, PROT_READ, MAP_SHARED, file, INT32_MAX & -KB), EINVAL);
    CHECK_FAILS(mmap(NULL, -1, PROT_READ, PRIVATE_ZEROS, -1, 0), ENOMEM);
    CHECK_FAILS(mmap(NULL, KB, PROT_READ, MAP_SHARED, 50, 0), EBADF);
    CHECK_FAILS(mmap(NULL, KB, PROT_READ, MAP_SHARED, ends[0], 0), ENODEV);
    CHECK_FAILS(mmap(NULL, KB, PROT_READ, MAP_SHARED, STDIN_FILENO, 0), ENODEV);
    CHECK_FAILS(mmap(NULL, KB, PROT_READ, MAP_PRIVATE, writer, 0), EACCES);
    CHECK_FAILS(mmap(NULL, KB, READ_WRITE, MAP_SHARED, reader, 0), EACCES);
    CHECK_FAILS(mmap(heap, KB, PROT_READ, PRIVATE_ZEROS | MAP_FIXED, -1, 0), ENOMEM);
    CHECK_FAILS(mmap(heap + 1, KB, PROT_READ, PRIVATE_ZEROS | MAP_FIXED, -1, 0), EINVAL);
    CHECK_FAILS(munmap(heap, KB), EINVAL);
    CHECK_FAILS(mprotect(heap, KB, PROT_READ), ENOMEM);
    CHECK_FAILS(msync(heap, KB, MS_SYNC), ENOMEM);
    check_equal(vm_summary().objects, 0, "and none leaves anything behind");

    char *view = mmap(NULL, KB, PROT_READ, MAP_SHARED, reader, 0);
    CHECK_FAILS(mprotect(view, KB, READ_WRITE), EACCES);
    CHECK_FAILS(mprotect(view, 2 * KB, PROT_READ), ENOMEM);
    CHECK_FAILS(munmap(view + 1, KB), EINVAL);
    CHECK_FAILS(munmap(view, 0), EINVAL);
    CHECK_FAILS(munmap(view, -KB), EINVAL);
    CHECK_FAILS(msync(view, KB, MS_SYNC | MS_ASYNC), EINVAL);
    munmap(view, 1);
    check(munmap(view, 1) == 0, "unmapping nothing is no error");
}

static void test_unmapping(void)
{
    pages = map_pages(MAP_PRIVATE, NO_FILE, 0, 12);
    check(has_stamps(pages, 0, 12, 0), "anonymous memory starts as zeros");
    stamp(pages, 0, 12, 1);
    munmap(pages + 4 * KB, 2 * KB);
    check(count_mappings() == 2 && has_stamps(pages, 0, 4, 1) &&
              has_stamps(pages + 6 * KB, 6, 6, 1),
          "unmapping the middle leaves both ends");
    check_equal(signal_for_load(pages + 5 * KB), SIGSEGV, "the hole gives SIGSEGV");
    check_equal(signal_for_load(pages + 12 * KB), SIGSEGV, "so does the page above");
    check_equal(signal_for_load(pages - 1), SIGSEGV, "and the page below");
    CHECK_FAILS(write(open("file", O_WRONLY), pages + 4 * KB - 1, 2), EFAULT);

    check(map_pages(MAP_PRIVATE, NO_FILE, 0, 2) == pages + 4 * KB,
          "the next mapping fills the hole");
    check(has_stamps(pages + 4 * KB, 4, 2, 0), "with zeros");
    check(count_mappings() == 1 || tunable("fork") != 0,
          "and joins both, unless a fork shares them");
    char *wish = pages - 100 * KB;
    check(mmap(wish, KB, PROT_READ, PRIVATE_ZEROS, -1, 0) == wish, "a free address is granted");
    check(mmap(wish, KB, PROT_READ, PRIVATE_ZEROS, -1, 0) == pages - KB, "a taken one is not");

    map_over(pages + 3 * KB, MAP_SHARED, NO_FILE, 0, 5);
    check(has_stamps(pages, 0, 3, 1) && has_stamps(pages + 3 * KB, 3, 5, 0) &&
              has_stamps(pages + 8 * KB, 8, 4, 1),
          "MAP_FIXED replaces just what it covers");
    check(munmap(wish, 112 * KB) == 0 && count_mappings() == 0, "one call unmaps several");
}

static void allow_and_go_on(int number)
{
    mprotect(pages, KB, number == SIGBUS ? READ_WRITE : PROT_NONE);
}

static void test_protection(int flags)
{
    const char *kind = flags == MAP_SHARED ? "shared" : "private";
    const int file = open("/bin/sh", O_RDONLY);
    pages = map_pages(flags, NO_FILE, 0, 3);
    stamp(pages, 0, 3, 1);
    mprotect(pages, KB, PROT_READ);
    mprotect(pages + KB, KB, PROT_NONE);
    check(signal_for_load(pages) == 0 && signal_for_store(pages) == SIGBUS,
          "%s: a read-only page gives SIGBUS to a store", kind);
    check(signal_for_load(pages + KB) == SIGBUS && signal_for_store(pages + 2 * KB) == 0,
          "%s: an inaccessible one to a load, and its neighbour is as it was", kind);
    check(fails_with(read(file, pages, 1), EFAULT) && fails_with(open(pages + KB, 0), EFAULT),
          "%s: system calls get EFAULT", kind);

    signal(SIGBUS, allow_and_go_on);
    *(volatile char *)&pages[100] = 7;
    signal(SIGBUS, SIG_DFL);
    check(pages[100] == 7, "%s: a handler can allow the store, which is then repeated", kind);
    mprotect(pages, 3 * KB, READ_WRITE);
    check(has_stamps(pages, 0, 3, 1) && count_mappings() == 1, "%s: the pages are kept", kind);
    munmap(pages, 3 * KB);
    close(file);
}

static void test_code(void)
{
    static const char returns_42[] = {0, 0, (char)0xd0, 42, 0x50, 0x04}; /* movl $42,r0; ret */
    pages = memcpy(map_pages(MAP_PRIVATE, NO_FILE, 0, 1), returns_42, sizeof returns_42);
    mprotect(pages, KB, PROT_EXEC);
    check_equal(((int (*)(void))pages)(), 42, "mapped code runs");
    munmap(pages, KB);
}

static bool sees_and_changes_both(void)
{
    const bool right = has_stamps(pages, 0, 8, 1) && has_stamps(shared, 0, 8, 1);
    stamp(pages, 0, 8, 2);
    stamp(shared, 0, 8, 2);
    return right && munmap(shared, 8 * KB) == 0;
}

/* Each child keeps what there was at its fork, whatever the parent and the others do later. */
static void test_generations(void)
{
    int gate[2];
    pid_t children[4];
    pipe(gate);
    stamp(pages, 0, 8, 10);
    for (int age = 0; age < 4; age++) {
        stamp(pages, 0, 4, 11 + age);
        if ((children[age] = must_fork()) == 0) {
            close(gate[1]);
            read(gate[0], &(char){0}, 1);
            stamp(pages + 7 * KB, 7, 1, 99);
            _exit(!has_stamps(pages, 0, 4, 11 + age) || !has_stamps(pages + 4 * KB, 4, 3, 10));
        }
    }
    map_over(pages + 4 * KB, MAP_PRIVATE, NO_FILE, 0, 2);
    close(gate[1]);
    int failures = 0;
    for (int status; wait(&status) > 0;) {
        failures += status != 0;
    }
    check_equal(failures, 0, "four children keep four versions of private pages");
    check(has_stamps(pages, 0, 4, 14) && has_stamps(pages + 4 * KB, 4, 2, 0) &&
              has_stamps(pages + 6 * KB, 6, 2, 10),
          "and the parent its own");
}

static void test_children(void)
{
    pages = map_pages(MAP_PRIVATE, NO_FILE, 0, 8);
    shared = map_pages(MAP_SHARED, NO_FILE, 0, 8);
    stamp(pages, 0, 8, 1);
    stamp(shared, 0, 8, 1);
    check_in_child(sees_and_changes_both, "a child of fork has its parent's mappings");
    check(has_stamps(pages, 0, 8, 1), "its private changes are its own");
    check(has_stamps(shared, 0, 8, 2), "and its shared ones are the parent's too");

    static char *added;
    if (vfork() == 0) {
        stamp(pages, 0, 8, 3);
        added = map_pages(MAP_PRIVATE, NO_FILE, 0, 200);
        stamp(added, 0, 200, 4);
        execv("/tests/mappings", (char *[]){(char *)"mappings", (char *)"count", NULL});
        _exit(1);
    }
    int status;
    wait(&status);
    check(has_stamps(pages, 0, 8, 3) && has_stamps(added, 0, 200, 4), "vfork lends them all");
    check_equal(status, 0, "exec drops them");
    test_generations();
    munmap(added, pages + 8 * KB - added);
}

static void test_copy_on_write(void)
{
    pages = map_pages(MAP_PRIVATE, NO_FILE, 0, 8);
    stamp(pages, 0, 8, 1);
    const uint32_t frame = frame_of(pages);
    for (uint32_t key = 2; key < 5; key++) {
        start_counting();
        signal_for_load(pages);
        stamp(pages, 0, key, key);
        check(counted("mapcopy") == 0 && frame_of(pages) == frame,
              "with fork=cow, fork %u copies no page, and the last holder keeps them", key - 1);
    }
    check(has_stamps(pages, 0, 4, 4) && has_stamps(pages + 4 * KB, 4, 4, 1), "they are right");
    munmap(pages, 8 * KB);
}

static int descend(int kilobytes)
{
    volatile char frame[KB];
    frame[0] = 1;
    return kilobytes == 0 ? 0 : descend(kilobytes - 1) + frame[0];
}

static bool grows_stack_above_mapping(void)
{
    set_limit(RLIMIT_STACK, STACK_LIMIT * KB);
    pages = map_pages(MAP_PRIVATE, NO_FILE, 0, 4);
    stamp(pages, 0, 4, 1);
    return descend(STACK_LIMIT - 8) == STACK_LIMIT - 8 && grow_by_kb(700) != NULL &&
           has_stamps(pages, 0, 4, 1);
}

static bool overflows_stack(void)
{
    grows_stack_above_mapping();
    set_limit(RLIMIT_STACK, 4 * STACK_LIMIT * KB);
    return descend(2 * STACK_LIMIT);
}

static bool fills_list(void)
{
    pages = map_pages(MAP_PRIVATE, NO_FILE, 0, 200);
    int holes = 0;
    while (munmap(pages + (4 * holes + 3) * KB, KB) == 0 && holes < MOST_MAPPINGS) {
        holes++;
    }
    return errno == ENOMEM && map_pages(MAP_SHARED, NO_FILE, 0, 2) != NULL &&
           count_mappings() == MOST_MAPPINGS &&
           fails_with(mprotect(pages + KB, KB, PROT_READ), ENOMEM) &&
           mmap(NULL, KB, PROT_READ, MAP_SHARED | MAP_ANON, -1, 0) == MAP_FAILED &&
           munmap(pages, 3 * KB) == 0 && count_mappings() == MOST_MAPPINGS - 1;
}

static bool fills_swap(void)
{
    const int half = vm_summary().swap_free / PAGES_PER_KB / 2 + 600;
    char *reserved = mmap(NULL, half * KB, PROT_NONE, PRIVATE_ZEROS, -1, 0);
    const bool costs_nothing = reserved != MAP_FAILED && vm_summary().object_swap == 0;
    grow_by_kb(half);
    return costs_nothing && fails_with(mprotect(reserved, half * KB, READ_WRITE), ENOMEM) &&
           vm_summary().object_swap == 0 && mprotect(reserved, KB, READ_WRITE) == 0 &&
           ++*reserved == 1;
}

int main(int argc, char **argv)
{
    if (argc > 1) {
        return strcmp(argv[1], "count") != 0 || count_mappings() != 0;
    }
    const struct holdings before = holdings();
    test_refusals();
    test_unmapping();
    test_protection(MAP_PRIVATE);
    test_protection(MAP_SHARED);
    test_code();
    test_children();
    if (tunable("fork") != 0) {
        test_copy_on_write();
    }
    check_in_child(grows_stack_above_mapping, "stack and heap grow, and a mapping keeps its pages");
    check_dies(overflows_stack, SIGSEGV, "the stack stops short of it, whatever its limit");
    check_in_child(fills_list, "a full list refuses more, but can be shortened");
    if (tunable("swap") == 0) {
        check_in_child(fills_swap, "swap is reserved when a private mapping becomes writable");
    }
    check(all_given_back(before), "nothing has leaked");
    return finish();
}
