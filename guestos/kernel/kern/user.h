/* The u area: what need be known of a process only while it is in memory. */
#ifndef KERN_USER_H
#define KERN_USER_H

#include "fs/files.h"
#include "kern/proc.h"
#include "vax/frame.h"
#include "vm/dmap.h"

#include <signal.h>

#define NGROUPS 16
#define SIGCODE_BYTES 24

typedef struct User {
    Pcb u_pcb;
    uint8_t u_sigcode[SIGCODE_BYTES]; /* the user runs this to call a signal's handler */
    Proc *u_procp;

    uid_t u_uid; /* effective */
    uid_t u_ruid;
    gid_t u_gid;
    gid_t u_rgid;
    int32_t u_ngroups;
    gid_t u_groups[NGROUPS];

    Dmap u_dmap;
    Dmap u_smap;

    uint32_t u_signal[NSIG]; /* handlers */
    uint32_t u_sigmask[NSIG];
    uint32_t u_sigonstack; /* signals with SV_ONSTACK */
    uint32_t u_sigintr;    /* signals with SV_INTERRUPT */
    uint32_t u_oldmask;    /* to restore after sigpause, if SOMASK */
    uint32_t u_code;       /* for the handler of SIGILL or SIGFPE */
    struct sigstack u_sigstack;

    struct rusage u_cru; /* of the children that it has waited for */
    struct itimerval u_timer[ITIMER_PROF + 1];
    struct rlimit u_rlimit[RLIM_NLIMITS];

    ProcessFiles files;
} User;

_Static_assert(sizeof(User) <= USER_STRUCT_PAGES * NBPG, "struct User overlaps the red zone");

/* The u area's clusters lie apart in memory. Others reach only the first: see user_of(). */
_Static_assert(offsetof(User, u_rlimit) <= CLBYTES, "too much of struct User is needed by others");

INLINE User *user_of(const Proc *process)
{
    return (User *)(KERNBASE + process->p_pcbb);
}

/* Every process finds its own at the same address in P1, so interrupts must not use it. */
extern User u;

/* The current process's registers as they were in user mode, at the top of its kernel stack. */
#define USER_FRAME ((TrapFrame *)KERNBASE - 1)

INLINE bool suser(void)
{
    return u.u_uid == 0;
}

/* Whether the current process has this group, as its effective one or in its list. */
bool groupmember(gid_t group);

#endif
