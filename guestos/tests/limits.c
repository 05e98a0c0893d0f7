/* Limits, and running out of swap and of processes: each gives an error, and the system recovers.
 */
#include <a.out.h>

#include "tests/support/memory.h"

#define NOBODY 99
#define STACK_TOP 0x7FFFEC00

static bool data_stops_at_limit(void)
{
    set_limit(RLIMIT_DATA, 300 * KB);
    return try_grow_by_kb(200) != NULL && try_grow_by_kb(200) == NULL && errno == ENOMEM;
}

static bool uses_much_stack(void)
{
    volatile char frame[300 * KB];
    frame[0] = true;
    return frame[0];
}

static bool exceeds_stack_limit(void)
{
    bool (*volatile not_inlined)(void) = uses_much_stack;
    set_limit(RLIMIT_STACK, 200 * KB);
    return not_inlined();
}

static bool reaches_stack_limit(void)
{
    set_limit(RLIMIT_STACK, 200 * KB);
    return *(volatile char *)(STACK_TOP - 200 * KB) == 0;
}

static bool passes_stack_limit_by_a_byte(void)
{
    return reaches_stack_limit() && *(volatile char *)(STACK_TOP - 200 * KB - 1) == 0;
}

static bool exceeds_time_limit(void)
{
    set_limit(RLIMIT_CPU, 1);
    const time_t start = time(NULL);
    while (time(NULL) < start + 5) {
    }
    return true;
}

static bool exceeds_file_limit(void)
{
    set_limit(RLIMIT_FSIZE, 4);
    return write(creat("file", 0644), "too long", 8) == 8;
}

static bool cannot_raise_hard_limit(void)
{
    setreuid(NOBODY, NOBODY);
    return setrlimit(RLIMIT_DATA, &(struct rlimit){900 * KB, 900 * KB}) == 0 &&
           fails_with(setrlimit(RLIMIT_DATA, &(struct rlimit){900 * KB, 901 * KB}), EPERM) &&
           fails_with(vminfo(VMINFO_SET_TUNABLE, 0, NULL, 10), EPERM) &&
           fails_with(swapon("/dev/hp0d"), EPERM);
}

static void test_limits(void)
{
    check_in_child(data_stops_at_limit, "sbrk fails at the limit on data");
    check_in_child(uses_much_stack, "the stack grows within its limit");
    check_dies(exceeds_stack_limit, SIGSEGV, "and not beyond");
    check_in_child(reaches_stack_limit, "it can have the limit's last byte");
    check_dies(passes_stack_limit_by_a_byte, SIGSEGV, "but not the next");
    check_dies(exceeds_time_limit, SIGXCPU, "the limit on time gives SIGXCPU");
    check_dies(exceeds_file_limit, SIGXFSZ, "the limit on files gives SIGXFSZ");
    check_in_child(cannot_raise_hard_limit, "only the superuser raises limits or tunes");
}

static bool pauses(void)
{
    return pause();
}

/* Starts sleeping children until fork fails, and leaves their number and the cause. */
static int fork_until_refused(pid_t *children, int room, int *cause)
{
    int count = 0;
    while (count < room && (children[count] = fork()) > 0) {
        count++;
    }
    if (count < room && children[count] == 0) {
        _exit(pauses());
    }
    *cause = errno;
    return count;
}

/* If the exec fails, the child exits with the cause. */
static pid_t vfork_and_execute(const char *path)
{
    const pid_t child = vfork();
    if (child == 0) {
        execv(path, (char *[]){(char *)path, NULL});
        _exit(errno);
    }
    return child;
}

static void end_children(const pid_t *children, int count)
{
    while (count > 0) {
        end_child(children[--count]);
    }
}

static bool stops_at_users_share(void)
{
    pid_t children[8];
    int cause;
    setreuid(NOBODY, NOBODY);
    const int count = fork_until_refused(children, 8, &cause);
    end_children(children, count);
    return count + 1 == tunable("maxuprc") && cause == EAGAIN;
}

static void test_full_process_table(void)
{
    const struct holdings before = holdings();
    pid_t children[64];
    int cause;
    const int count = fork_until_refused(children, 64, &cause);
    check_equal(before.processes + count, tunable("nproc"), "every slot of the table can be used");
    check_equal(cause, EAGAIN, "then fork fails");
    check(fails_with(vfork_and_execute("/bin/sync"), EAGAIN), "and so does vfork");
    end_children(children, count);
    check(all_given_back(before), "all is given back");
    check_in_child(stops_at_users_share, "an ordinary user stops at maxuprc");
}

static void test_full_swap(void)
{
    const struct holdings before = holdings();
    uint32_t *own = grow_by_kb(1500);
    write_pattern(own, 1500, 1);
    start_counting();

    while (try_grow_by_kb(256) != NULL) {
    }
    check(errno == ENOMEM && counted("noswap") == 1, "noswap: sbrk fails when swap is full");
    check(fails_with(fork(), ENOMEM), "so does fork");
    check(WEXITSTATUS(status_of(vfork_and_execute("hungry"))) == ENOMEM,
          "so does exec, and the caller lives on");
    check(find_wrong_word(own, 1500, 1) == NULL, "what was reserved can still be paged");

    brk(own);
    check(all_given_back(before), "shrinking gives the space back");
    check_in_child(uses_much_stack, "and fork works again");
}

/* The fork finds swap for the child's page table and data, and then none for its stack. */
static bool refused_fork_keeps_no_swap(void)
{
    set_limit(RLIMIT_STACK, 2000 * KB);
    *(volatile char *)(STACK_TOP - 2000 * KB) = 1;
    pid_t children[16];
    int cause;
    const int count = fork_until_refused(children, 16, &cause);
    const int left = vm_summary().swap_free;
    const bool kept_none = fails_with(fork(), ENOMEM) && (int)vm_summary().swap_free == left;
    end_children(children, count);
    return kept_none && left > 100 * PAGES_PER_KB;
}

/* A header alone, which asks for 8 MB of zeros. */
static void make_hungry_program(void)
{
    const struct exec header = {.a_magic = OMAGIC, .a_text = 4, .a_bss = 8 * KB * KB};
    const int fd = creat("hungry", 0755);
    write(fd, &header, sizeof header);
    write(fd, "\0\0\0", 4);
    close(fd);
}

int main(void)
{
    test_limits();
    test_full_process_table();
    check_in_child(refused_fork_keeps_no_swap, "a fork that is refused half way keeps no swap");
    make_hungry_program();
    test_full_swap();
    return finish();
}
