#include "kern/lifecycle.h"

#include "kern/probe.h"
#include "kern/sched.h"
#include "kern/tunable.h"
#include "vm/space.h"
#include "vm/vmmeter.h"

#include <string.h>

TUNABLE(maxuprc, 40, 1, 1024, ANY_TIME, "processes that a user other than the superuser may have");

/* The table's last entry is kept for the superuser, who may need it to put things right. */
static bool user_may_fork(void)
{
    int all = 0;
    int own = 0;
    for (const Proc *process = allproc; process != NULL; process = process->p_nxt) {
        all++;
        own += process->p_uid == u.u_uid;
    }
    return all < nproc - 1 && own < maxuprc;
}

static void inherit(Proc *child, Proc *parent)
{
    child->p_pptr = parent;
    child->p_flag = parent->p_flag & (SSEQL | SUANOM);
    child->p_nice = parent->p_nice;
    child->p_pgrp = parent->p_pgrp;
    child->p_uid = parent->p_uid;
    child->p_sigmask = parent->p_sigmask;
    child->p_sigignore = parent->p_sigignore;
    child->p_sigcatch = parent->p_sigcatch;
    child->p_maxrss = parent->p_maxrss;
    move_bytes(child->p_comm, parent->p_comm, sizeof child->p_comm);
    setpri(child);
    child->p_pri = child->p_usrpri;
}

/* Returns 0 with a runnable child, or an errno. */
static int newproc(bool lend, ProcessFunction *function, Proc **result)
{
    Proc *child = suser() || user_may_fork() ? proc_allocate() : NULL;
    if (child == NULL) {
        return EAGAIN;
    }
    inherit(child, curproc);
    reshaping++;
    int error = lend ? space_lend(child) : space_fork(child, function);
    reshaping--;
    if (error != 0) {
        proc_free(child);
        return error;
    }
    files_fork(&u.files);
    child->p_time = 0;
    setrun(child);
    *result = child;
    return 0;
}

void fork_in_kernel(const char *name, ProcessFunction *function, uint32_t flags)
{
    Proc *child;
    if (newproc(false, function, &child) != 0 || !(child->p_flag & SLOAD)) {
        panic("there is no room for %s", name);
    }
    strlcpy(child->p_comm, name, sizeof child->p_comm);
    child->p_flag |= flags;
}

/* In the parent R1 is 0. */
int sys_fork(UNUSED const void *arguments, int32_t *result)
{
    Proc *child;
    int error = newproc(false, NULL, &child);
    if (error == 0) {
        cnt.v_fork++;
        result[0] = child->p_pid;
        result[1] = 0;
    }
    return error;
}

int sys_vfork(UNUSED const void *arguments, int32_t *result)
{
    Proc *child;
    int error = newproc(true, NULL, &child);
    if (error == 0) {
        cnt.v_vfork++;
        result[0] = child->p_pid;
        result[1] = 0;
        space_await_return(child);
    }
    return error;
}
