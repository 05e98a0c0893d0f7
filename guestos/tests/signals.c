/* Signals: from faults, from other processes and from timers. */
#include <pattern.h>
#include <stdlib.h>

#include "tests/support/child.h"

#define PSL_CURRENT_MODE 0x03000000

static volatile int caught, caught_code;
static char *volatile handler_stack;

static void count_signal(int number)
{
    (void)number;
    handler_stack = __builtin_frame_address(0);
    caught++;
}

static void catch_with(int number, sig_context_t handler, int flags)
{
    sigvec(number, &(struct sigvec){.sv_context_handler = handler, .sv_flags = flags}, NULL);
}

static void count_with(int number, int flags)
{
    sigvec(number, &(struct sigvec){.sv_handler = count_signal, .sv_flags = flags}, NULL);
}

static void start_timer(int which, int interval)
{
    setitimer(which, &(struct itimerval){{0, interval}, {0, 50000}}, NULL);
}

#define EXECUTES(name, text)                                                                       \
    static bool name(void)                                                                         \
    {                                                                                              \
        __asm__ volatile(text);                                                                    \
        return true;                                                                               \
    }

EXECUTES(halts, "halt")
EXECUTES(breaks, "bpt")
EXECUTES(calls_customer, "xfc")
EXECUTES(divides_by_zero, "clrl %r1; divl2 %r1,%r0")
EXECUTES(reads_beyond_break, "tstl 0x3f000000")
EXECUTES(reads_below_stack_limit, "tstl 0x50000000")
EXECUTES(writes_text, "clrl main")
EXECUTES(writes_kernel, "clrl 0x80000000")
EXECUTES(writes_u_area, "clrl 0x7ffffffc")
EXECUTES(calls_unknown, "chmk $199")
EXECUTES(calls_negative, "chmk $-3")

static void note_code(int number, int code, struct sigcontext *context)
{
    (void)number;
    caught_code = code;
    context->sc_pc += code == ILL_PRIVIN_FAULT; /* past the HALT */
}

static bool handler_gets_code_and_context(void)
{
    catch_with(SIGFPE, note_code, 0);
    catch_with(SIGILL, note_code, 0);
    return divides_by_zero() && caught_code == FPE_INTDIV_TRAP && halts() &&
           caught_code == ILL_PRIVIN_FAULT;
}

static void test_faults(void)
{
    check_dies(halts, SIGILL, "a privileged instruction gives SIGILL");
    check_dies(breaks, SIGTRAP, "BPT gives SIGTRAP");
    check_dies(calls_customer, SIGEMT, "XFC gives SIGEMT");
    check_dies(divides_by_zero, SIGFPE, "division by zero gives SIGFPE");
    check_dies(reads_beyond_break, SIGSEGV, "reading beyond the break gives SIGSEGV");
    check_dies(reads_below_stack_limit, SIGSEGV, "so does reading below the stack's limit");
    check_dies(writes_text, SIGBUS, "writing text gives SIGBUS");
    check_dies(writes_kernel, SIGBUS, "so does writing the kernel");
    check_dies(writes_u_area, SIGBUS, "so does writing the u area");
    check_dies(calls_unknown, SIGSYS, "an unknown system call gives SIGSYS");
    check_dies(calls_negative, SIGSYS, "so does a negative one");
    check_in_child(handler_gets_code_and_context, "a handler gets the code, and may move the PC");
}

static bool blocked_signal_waits(void)
{
    count_with(SIGUSR1, 0);
    sigblock(sigmask(SIGUSR1));
    kill(getpid(), SIGUSR1);
    kill(getpid(), SIGUSR1);
    return caught == 0 && fails_with(sigpause(0), EINTR) && caught == 1 &&
           sigsetmask(0) == sigmask(SIGUSR1) && caught == 1;
}

static bool kill_cannot_be_refused(void)
{
    sigblock(~0U);
    return signal(SIGKILL, SIG_IGN) == SIG_ERR && (sigblock(0) & sigmask(SIGKILL)) == 0 &&
           fails_with(kill(getpid(), 99), EINVAL) && fails_with(kill(29999, 0), ESRCH);
}

static bool handler_runs_on_its_stack(void)
{
    char *stack = (char *)grow_by_kb(4);
    sigstack(&(struct sigstack){.ss_sp = stack + 4 * KB}, NULL);
    count_with(SIGUSR1, SV_ONSTACK);
    kill(getpid(), SIGUSR1);
    return handler_stack > stack && handler_stack < stack + 4 * KB;
}

static void ask_for_kernel_mode(int number, int code, struct sigcontext *context)
{
    (void)number, (void)code;
    context->sc_ps &= ~PSL_CURRENT_MODE;
}

static bool tries_for_kernel_mode(void)
{
    catch_with(SIGUSR1, ask_for_kernel_mode, 0);
    kill(getpid(), SIGUSR1);
    return halts();
}

static bool has_no_stack_for_handler(void)
{
    sigstack(&(struct sigstack){.ss_sp = (char *)0x80001000}, NULL);
    count_with(SIGUSR1, SV_ONSTACK);
    return kill(getpid(), SIGUSR1) == 0;
}

static int ends[2];

static void write_to_pipe(int number)
{
    write(ends[1], &number, 1);
}

static bool read_is_restarted_or_interrupted(void)
{
    char byte;
    pipe(ends);
    signal(SIGALRM, write_to_pipe);
    start_timer(ITIMER_REAL, 0);
    const bool restarted = read(ends[0], &byte, 1) == 1;
    count_with(SIGALRM, SV_INTERRUPT);
    start_timer(ITIMER_REAL, 0);
    return restarted && fails_with(read(ends[0], &byte, 1), EINTR);
}

static bool writes_to_nobody(void)
{
    pipe(ends);
    close(ends[0]);
    return write(ends[1], "", 1) == 1;
}

/* The pattern is written and checked in registers, which each signal must give back. */
static bool timers_interrupt_work(void)
{
    uint32_t *memory = grow_by_kb(16);
    for (int which = ITIMER_REAL; which <= ITIMER_PROF; which++) {
        count_with((int[]){SIGALRM, SIGVTALRM, SIGPROF}[which], 0);
        start_timer(which, 20000);
        for (caught = 0; caught < 5;) {
            write_pattern(memory, 16, which);
            verify_pattern(memory, 16, which);
        }
        setitimer(which, &(struct itimerval){0}, NULL);
    }
    return true;
}

static void test_handlers(void)
{
    check_in_child(blocked_signal_waits, "a blocked signal waits, and comes once");
    check_in_child(kill_cannot_be_refused, "SIGKILL cannot be ignored or blocked");
    check_in_child(handler_runs_on_its_stack, "a handler runs on the signal stack");
    check_dies(tries_for_kernel_mode, SIGILL, "sigreturn does not grant kernel mode");
    check_dies(has_no_stack_for_handler, SIGILL, "a signal with no stack to go on is fatal");
    check_in_child(read_is_restarted_or_interrupted, "a read is restarted, or fails with EINTR");
    check_dies(writes_to_nobody, SIGPIPE, "a pipe with no reader gives SIGPIPE");
    check_in_child(timers_interrupt_work, "the three timers interrupt work and leave it intact");
}

static bool pauses(void)
{
    return pause();
}

static void test_jobs(void)
{
    const pid_t leader = start_child(pauses), member = start_child(pauses);
    check(setpgrp(leader, leader) == 0 && setpgrp(member, leader) == 0 && getpgrp(member) == leader,
          "children can be put in a group");
    int status;
    check(wait3(&status, WNOHANG, NULL) == 0, "wait3 need not wait");
    count_with(SIGCHLD, 0);
    kill(member, SIGSTOP);
    check(wait3(&status, WUNTRACED, NULL) == member && WIFSTOPPED(status) &&
              WSTOPSIG(status) == SIGSTOP && caught == 1,
          "a parent hears that its child has stopped");
    killpg(leader, SIGTERM);
    check(wait(&status) == leader && status == SIGTERM, "a signal reaches a group");
    kill(member, SIGCONT);
    check(wait(&status) == member && status == SIGTERM, "a stopped member, once it continues");
    check(fails_with(wait(&status), ECHILD), "then no child is left");
}

int main(void)
{
    test_faults();
    test_handlers();
    test_jobs();
    return finish();
}
