/* CHMK's operand is the call's number. The arguments are at AP, as CALLS left them. */
#include "fs/syscalls.h"
#include "kern/clock.h"
#include "kern/exec.h"
#include "kern/lifecycle.h"
#include "kern/main.h"
#include "kern/resource.h"
#include "kern/sched.h"
#include "kern/signal.h"
#include "kern/vminfo.h"
#include "mmap/mmap.h"
#include "vax/trap.h"
#include "vm/pagedaemon.h"
#include "vm/space.h"
#include "vm/swap.h"
#include "vm/vmmeter.h"

#include <sys/syscall.h>

#define MAX_ARGUMENTS 6
#define LARGEST_LITERAL 63 /* a larger number makes the instruction four bytes, not two */

typedef struct Sysent {
    SystemCall *function;
    uint32_t argument_bytes;
} Sysent;

/* Programs try these and do without, so they get an error and not SIGSYS. */
static int no_network(UNUSED const void *arguments, UNUSED int32_t *result)
{
    return EAFNOSUPPORT;
}

static int not_a_socket(UNUSED const void *arguments, UNUSED int32_t *result)
{
    return ENOTSOCK;
}

static int not_configured(UNUSED const void *arguments, UNUSED int32_t *result)
{
    return EINVAL;
}

#define CALL(name, count) [SYS_##name] = {sys_##name, (count) * sizeof(uint32_t)},

/* clang-format off */
static const Sysent sysent[] = {
    FILE_SYSTEM_CALLS(CALL)

    CALL(fork, 0) CALL(vfork, 0) CALL(execv, 2) CALL(execve, 3) CALL(exit, 1) CALL(wait, 0)

    CALL(brk, 1) CALL(getpagesize, 0) CALL(vadvise, 1) CALL(swapon, 1)
    CALL(mmap, 6) CALL(munmap, 2) CALL(mprotect, 3) CALL(msync, 3)
    [VMINFO_SYSTEM_CALL] = {sys_vminfo, 4 * sizeof(uint32_t)},

    CALL(sigvec, 3) CALL(sigblock, 1) CALL(sigsetmask, 1) CALL(sigpause, 1) CALL(sigstack, 2)
    CALL(sigreturn, 1) CALL(sigcleanup, 0) CALL(kill, 2) CALL(killpg, 2)

    CALL(gettimeofday, 2) CALL(settimeofday, 2) CALL(adjtime, 2)
    CALL(getitimer, 2) CALL(setitimer, 3)

    CALL(getpriority, 2) CALL(setpriority, 3) CALL(getrlimit, 2) CALL(setrlimit, 2)
    CALL(getrusage, 2)

    CALL(getpid, 0) CALL(getpgrp, 1) CALL(setpgrp, 2) CALL(getuid, 0) CALL(getgid, 0)
    CALL(setreuid, 2) CALL(setregid, 2) CALL(getgroups, 2) CALL(setgroups, 2)
    CALL(gethostname, 2) CALL(sethostname, 2) CALL(gethostid, 0) CALL(sethostid, 1)
    CALL(reboot, 1)

    [SYS_socket] = {no_network, 0}, [SYS_socketpair] = {no_network, 0},
    /* connect, accept; send, recv; bind, setsockopt, listen; recvmsg, sendmsg */
    [98 ... 99] = {not_a_socket, 0}, [101 ... 102] = {not_a_socket, 0},
    [104 ... 106] = {not_a_socket, 0}, [113 ... 114] = {not_a_socket, 0},
    /* getsockopt; recvfrom; sendto, shutdown; getpeername; getsockname */
    [118] = {not_a_socket, 0}, [125] = {not_a_socket, 0}, [133 ... 134] = {not_a_socket, 0},
    [141] = {not_a_socket, 0}, [150] = {not_a_socket, 0},

    [SYS_ptrace] = {not_configured, 0}, [SYS_profil] = {not_configured, 0},
    [SYS_acct] = {not_configured, 0}, [SYS_setquota] = {not_configured, 0},
    [SYS_quota] = {not_configured, 0},
};
/* clang-format on */

INLINE int dispatch(uint32_t number, const uint32_t *list, int32_t *result)
{
    uint32_t arguments[MAX_ARGUMENTS];
    if (number == SYS_syscall) {
        if (copyin(list++, arguments, sizeof *arguments) != 0) {
            return EFAULT;
        }
        number = arguments[0];
    }
    if (number >= COUNT_OF(sysent) || sysent[number].function == NULL) {
        psignal(curproc, SIGSYS);
        return EINVAL;
    }
    const Sysent *call = &sysent[number];
    if (call->argument_bytes != 0 && copyin(list, arguments, call->argument_bytes) != 0) {
        return EFAULT;
    }
    return call->function(arguments, result);
}

void system_call(TrapFrame *frame)
{
    int32_t result[2] = {0, (int32_t)frame->r[1]};
    cnt.v_syscall++;
    int error = dispatch(frame->code, (const uint32_t *)frame->ap + 1, result);
    if (error == 0) {
        frame->r[0] = result[0];
        frame->r[1] = result[1];
        frame->psl &= ~PSL_C;
    } else if (error == ERESTART) {
        frame->pc -= frame->code > LARGEST_LITERAL ? 4 : 2;
    } else if (error != EJUSTRETURN) {
        frame->r[0] = error;
        frame->psl |= PSL_C;
    }
    if (ast_pending) {
        return_to_user();
    }
}
