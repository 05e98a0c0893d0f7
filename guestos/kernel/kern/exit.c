#include "kern/lifecycle.h"

#include "dev/device.h"
#include "kern/clock.h"
#include "kern/main.h"
#include "kern/probe.h"
#include "kern/resource.h"
#include "kern/sched.h"
#include "vm/space.h"

#include <sys/reboot.h>
#include <sys/wait.h>

void notify_parent(Proc *process)
{
    psignal(process->p_pptr, SIGCHLD);
    wakeup(&process->p_pptr->p_pptr);
}

bool is_descendant(const Proc *process)
{
    while (process != curproc && process != SWAPPER) {
        process = process->p_pptr;
    }
    return process == curproc;
}

/* A stopped child has lost whoever would have continued it. */
static void give_children_to_init(const Proc *parent)
{
    for (Proc *child = allproc; child != NULL; child = child->p_nxt) {
        if (child->p_pptr != parent) {
            continue;
        }
        child->p_pptr = INIT;
        if (child->p_stat == SZOMB) {
            notify_parent(child);
        } else if (child->p_stat == SSTOP) {
            psignal(child, SIGHUP);
            psignal(child, SIGCONT);
        }
    }
}

/* With process 1 gone there is nothing left to do. */
static __attribute__((noreturn)) void init_exited(int status)
{
    console_drain();
    if (WIFSIGNALED(status)) {
        files_sync();
        panic("process 1 was killed by signal %d", WTERMSIG(status));
    }
    printf("process 1 exited with status %d\n", WEXITSTATUS(status));
    boot(RB_HALT);
}

/* It is swappable until it has no more to wait for: closing a file can take any time. */
void exit(int status)
{
    Proc *process = curproc;
    PROBE2(EXIT, process, status);
    if (process == INIT) {
        init_exited(status);
    }
    alarm_cancel(process);
    process->p_flag |= SWEXIT;
    process->p_sigmask = UINT32_MAX;
    reshaping++;
    space_release();
    reshaping--;
    files_exit();

    give_children_to_init(process);
    rusage_add(&process->p_ru, &u.u_cru);
    process->p_xstat = status;
    reshaping++; /* until the next process has freed the page table and the u area */
    splhigh();
    process->p_stat = SZOMB;
    notify_parent(process);
    swtch_exit();
}

int sys_exit(const void *arguments, UNUSED int32_t *result)
{
    const int32_t *code = arguments;
    exit((*code & 0xFF) << 8);
}

static int reap(Proc *child, struct rusage *user_usage, int32_t *result)
{
    if (user_usage != NULL && copyout(&child->p_ru, user_usage, sizeof child->p_ru) != 0) {
        return EFAULT;
    }
    result[0] = child->p_pid;
    result[1] = child->p_xstat;
    rusage_add(&u.u_cru, &child->p_ru);
    proc_free(child);
    return 0;
}

/* The call is wait3, with its arguments in registers, if all four condition codes were set. */
int sys_wait(UNUSED const void *arguments, int32_t *result)
{
    bool is_wait3 = (USER_FRAME->psl & PSL_CONDITIONS) == PSL_CONDITIONS;
    uint32_t options = is_wait3 ? USER_FRAME->r[0] : 0;
    struct rusage *user_usage = is_wait3 ? (struct rusage *)USER_FRAME->r[1] : NULL;
    int error = 0;
    while (error == 0) {
        bool has_children = false;
        for (Proc *child = allproc; child != NULL; child = child->p_nxt) {
            if (child->p_pptr != curproc) {
                continue;
            }
            has_children = true;
            if (child->p_stat == SZOMB) {
                return reap(child, user_usage, result);
            }
            if (child->p_stat == SSTOP && (options & WUNTRACED) && !(child->p_flag & SWTED)) {
                child->p_flag |= SWTED;
                result[0] = child->p_pid;
                result[1] = child->p_xstat << 8 | WSTOPPED;
                return 0;
            }
        }
        if (!has_children) {
            return ECHILD;
        }
        if (options & WNOHANG) {
            result[1] = 0;
            return 0;
        }
        error = sleep_interruptibly(&curproc->p_pptr, PWAIT);
    }
    return error;
}
