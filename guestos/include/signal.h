/* Signals. The system calls that use them are in <unistd.h>. */
#ifndef GUEST_SIGNAL_H
#define GUEST_SIGNAL_H

#define SIGHUP 1
#define SIGINT 2
#define SIGQUIT 3
#define SIGILL 4
#define SIGTRAP 5
#define SIGIOT 6
#define SIGEMT 7
#define SIGFPE 8
#define SIGKILL 9
#define SIGBUS 10
#define SIGSEGV 11
#define SIGSYS 12
#define SIGPIPE 13
#define SIGALRM 14
#define SIGTERM 15
#define SIGURG 16
#define SIGSTOP 17
#define SIGTSTP 18
#define SIGCONT 19
#define SIGCHLD 20
#define SIGTTIN 21
#define SIGTTOU 22
#define SIGIO 23
#define SIGXCPU 24
#define SIGXFSZ 25
#define SIGVTALRM 26
#define SIGPROF 27
#define SIGWINCH 28
#define SIGUSR1 30
#define SIGUSR2 31
#define NSIG 32
#define SIGABRT SIGIOT

#define SIG_DFL ((void (*)(int))0)
#define SIG_IGN ((void (*)(int))1)
#define SIG_ERR ((void (*)(int)) - 1)

#ifndef KERNEL
typedef int sig_atomic_t;

/* As in 4.3BSD, a handler stays in place, and its signal is blocked while it runs. */
void (*signal(int number, void (*handler)(int)))(int);
int raise(int number);
#endif

#ifndef __STRICT_ANSI__
#include <stdint.h>

/* The bit that stands for a signal in a mask. */
#define sigmask(number) (1U << ((number)-1))

/* The code that comes with SIGILL: reserved addressing mode, instruction or operand. */
#define ILL_RESAD_FAULT 0
#define ILL_PRIVIN_FAULT 1
#define ILL_RESOP_FAULT 2

/* The code that comes with SIGFPE is the one that the processor pushes. */
#define FPE_INTOVF_TRAP 1
#define FPE_INTDIV_TRAP 2
#define FPE_FLTOVF_TRAP 3
#define FPE_FLTDIV_TRAP 4
#define FPE_FLTUND_TRAP 5
#define FPE_DECOVF_TRAP 6
#define FPE_SUBRNG_TRAP 7
#define FPE_FLTOVF_FAULT 8
#define FPE_FLTDIV_FAULT 9
#define FPE_FLTUND_FAULT 10

/* What a handler interrupted. The kernel leaves it on the handler's stack; sigreturn resumes it. */
struct sigcontext {
    int32_t sc_onstack;
    uint32_t sc_mask;
    uint32_t sc_sp;
    uint32_t sc_fp;
    uint32_t sc_ap;
    uint32_t sc_pc;
    uint32_t sc_ps;
};

/* A handler is called with the signal, its code and the context. Most want only the first. */
typedef void (*sig_t)(int number);
typedef void (*sig_context_t)(int number, int code, struct sigcontext *context);

struct sigvec {
    union {
        sig_t sv_handler;
        sig_context_t sv_context_handler;
    };
    uint32_t sv_mask; /* blocked while the handler runs, besides the signal itself */
    uint32_t sv_flags;
};

#define SV_ONSTACK 1   /* run the handler on the stack given to sigstack */
#define SV_INTERRUPT 2 /* an interrupted system call fails with EINTR and is not restarted */

struct sigstack {
    char *ss_sp;
    int32_t ss_onstack;
};
#endif

#endif
