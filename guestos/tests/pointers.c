/* Bad pointers and nonsense given to system calls: errors, and never a panic. */
#include <pattern.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <sys/syscall.h>
#include <vminfo.h>

#include "tests/support/child.h"

#define FUZZ_ROUNDS 30
#define CALLS_PER_ROUND 100
#define NOBODY 99

static int file, ends[2];

static bool faulted(int result, const char *call)
{
    const bool did = fails_with(result, EFAULT);
    if (!did) {
        note("%s returned %d, with error %d", call, result, errno);
    }
    return did;
}

#define FAULTS(call) (all &= faulted(call, #call))

static bool nothing_is_read_from(void *bad)
{
    bool all = true;
    FAULTS(write(file, bad, 64));
    FAULTS(write(ends[1], bad, 64));
    FAULTS(writev(file, bad, 8));
    FAULTS(writev(file, &(struct iovec){bad, 64}, 1));
    FAULTS(open(bad, O_RDONLY));
    FAULTS(rename("file", bad));
    FAULTS(symlink(bad, "link"));
    FAULTS(utimes("file", bad));
    FAULTS(execve(bad, (char *[]){NULL}, environ));
    FAULTS(execve("/bin/echo", (char *[]){bad, NULL}, environ));
    FAULTS(execve("/bin/echo", (char *[]){(char *)"echo", NULL}, bad));
    FAULTS(sigvec(SIGUSR1, bad, NULL));
    FAULTS(sigstack(bad, NULL));
    FAULTS(setitimer(ITIMER_REAL, bad, NULL));
    FAULTS(setrlimit(RLIMIT_CORE, bad));
    FAULTS(select(0, NULL, NULL, NULL, bad));
    FAULTS(ioctl(STDIN_FILENO, TIOCSETN, bad));
    return all;
}

static bool nothing_is_written_to(void *bad)
{
    bool all = true;
    lseek(file, 0, L_SET);
    write(ends[1], "a few bytes", 8);
    FAULTS(read(file, bad, 64));
    FAULTS(read(ends[0], bad, 8));
    FAULTS(stat("file", bad));
    FAULTS(fstat(file, bad));
    FAULTS(gettimeofday(bad, NULL));
    FAULTS(getrusage(RUSAGE_SELF, bad));
    FAULTS(getrlimit(RLIMIT_CORE, bad));
    FAULTS(getitimer(ITIMER_REAL, bad));
    FAULTS(sigvec(SIGUSR1, NULL, bad));
    FAULTS(ioctl(STDIN_FILENO, TIOCGETP, bad));
    FAULTS(vminfo(VMINFO_PROCESSES, 0, bad, 4096));
    const int raw = open("/dev/rhp0a", O_RDONLY);
    FAULTS(read(raw, bad, 512));
    close(raw);
    return all;
}

static bool has_bad_argument_pointer(void)
{
    int error;
    __asm__ volatile("pushl %%ap; movl $0x3f000000,%%ap; chmk %1; movl (%%sp)+,%%ap; movl %%r0,%0"
                     : "=m"(error)
                     : "i"(SYS_write)
                     : "memory");
    _exit(error != EFAULT);
}

static uint32_t seed;

static uint32_t any_argument(void)
{
    static char scratch[4 * KB] = "file";
    static const uint32_t edges[] = {0,          0x3fffffff, 0x7fffebfe, 0x7ffffffc, 0x7fffffff,
                                     0x80000000, 0x80000200, 0xbffffffe, 0xfffffffc, 0xffffffff};
    const uint32_t random = next_random(&seed) >> 3;
    switch (seed >> 8 & 7) {
    case 0:
        return next_random(&seed);
    case 1:
    case 2:
        return edges[random % (sizeof edges / sizeof *edges)];
    case 3:
        return (uintptr_t)sbrk(0) - random % 8;
    case 4:
    case 5:
        return (uintptr_t)scratch;
    default:
        return random % 8;
    }
}

/* It has no privilege and no terminal, so the worst it can do is to itself. */
static bool calls_at_random(void)
{
    for (int fd = 0; fd < file; fd++) {
        dup2(file, fd);
    }
    setpgrp(0, getpid());
    setreuid(NOBODY, NOBODY);
    signal(SIGSYS, SIG_IGN);
    for (int i = 0; i < CALLS_PER_ROUND; i++) {
        const int number = next_random(&seed) % (VMINFO_SYSTEM_CALL + 4);
        if (number != SYS_syscall && number != SYS_fork && number != SYS_vfork) {
            syscall(number, any_argument(), any_argument(), any_argument(), any_argument(),
                    any_argument());
        }
    }
    return true;
}

static void test_nonsense(void)
{
    int ended = 0;
    for (int round = 0; round < FUZZ_ROUNDS; round++) {
        seed = round << 16;
        const pid_t child = start_child(calls_at_random);
        sleep_milliseconds(500);
        kill(child, SIGKILL);
        ended += status_of(child) >= 0;
    }
    check_equal(ended, FUZZ_ROUNDS, "processes that make random system calls can all be ended");
}

int main(void)
{
    char *top = (char *)grow_by_kb(1) + KB;
    file = open("file", O_RDWR | O_CREAT, 0666);
    write(file, top - KB, KB);
    pipe(ends);
    top[-1] = top[-2] = 'x'; /* so that no string ends there */

    const struct {
        void *address;
        const char *name;
    } places[] = {
        {top - 2, "across the break"},           {(void *)0x3f000000, "beyond the break"},
        {(void *)0x50000000, "below the stack"}, {(void *)0x80000400, "in the kernel"},
        {(void *)0xfffffffe, "at the very top"},
    };
    for (size_t i = 0; i < sizeof places / sizeof *places; i++) {
        check(nothing_is_read_from(places[i].address), "EFAULT for input %s", places[i].name);
        check(nothing_is_written_to(places[i].address), "EFAULT for output %s", places[i].name);
    }
    check(nothing_is_written_to((void *)0x100), "EFAULT for output into text");
    check(nothing_is_written_to((void *)0x7fffec00), "EFAULT for output into the u area");
    check_in_child(has_bad_argument_pointer, "EFAULT for a bad argument pointer");
    test_nonsense();
    return finish();
}
