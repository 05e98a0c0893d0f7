#include "kern/proc.h"

#include "kern/tunable.h"
#include "vax/machine.h"

#define MAX_PID 30000

TUNABLE(nproc, AUTOMATIC, 5, 1024, BOOT_ONLY, "entries in the process table");

Proc *proc;
Proc *allproc;
Proc *curproc;

static Proc *freeproc;

void proc_init(void)
{
    if (nproc == AUTOMATIC) {
        nproc = MIN(32 + physmem / 256, 256);
    }
    proc = nonpaged_allocate(nproc * sizeof *proc);
    for (Proc *process = proc + nproc - 1; process >= proc; process--) {
        process->p_nxt = freeproc;
        freeproc = process;
    }
}

/* A group outlives its leader, so its number is not free either. */
static bool pid_is_in_use(int pid)
{
    for (const Proc *process = allproc; process != NULL; process = process->p_nxt) {
        if (process->p_pid == pid || process->p_pgrp == pid) {
            return true;
        }
    }
    return false;
}

static int new_pid(void)
{
    static int next;
    static bool wrapped;
    for (;;) {
        if (next == MAX_PID) {
            next = 1;
            wrapped = true;
        }
        int pid = next++;
        if (!wrapped || !pid_is_in_use(pid)) {
            return pid;
        }
    }
}

/* The clock walks allproc at interrupt time. */
Proc *proc_allocate(void)
{
    Proc *process = freeproc;
    if (process == NULL) {
        return NULL;
    }
    freeproc = process->p_nxt;
    clear_bytes(process, sizeof *process);
    process->p_stat = SIDL;
    process->p_pid = new_pid();
    process->p_ndx = process - proc;
    process->p_holder = process;
    int level = splhigh();
    process->p_nxt = allproc;
    allproc = process;
    splx(level);
    return process;
}

void proc_free(Proc *process)
{
    Proc **link = &allproc;
    while (*link != process) {
        link = &(*link)->p_nxt;
    }
    *link = process->p_nxt;
    int level = splhigh();
    process->p_stat = 0;
    process->p_nxt = freeproc;
    freeproc = process;
    splx(level);
}

Proc *pfind(int pid)
{
    for (Proc *process = allproc; process != NULL; process = process->p_nxt) {
        if (process->p_pid == pid && process->p_stat != SZOMB) {
            return process;
        }
    }
    return NULL;
}
