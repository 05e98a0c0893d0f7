/* Signals. Sending one only marks it pending; the receiver acts on it itself. See also proc.h. */
#ifndef KERN_SIGNAL_H
#define KERN_SIGNAL_H

#include "kern/user.h"

#define STOP_SIGNALS (sigmask(SIGSTOP) | sigmask(SIGTSTP) | sigmask(SIGTTIN) | sigmask(SIGTTOU))
#define UNBLOCKABLE_SIGNALS (sigmask(SIGKILL) | sigmask(SIGSTOP) | sigmask(SIGCONT))

/* A child of vfork must not stop: its parent would be stuck, unable to continue it. */
INLINE uint32_t deliverable_signals(const Proc *process)
{
    uint32_t signals = process->p_sig & ~process->p_sigmask;
    return process->p_flag & SVFORK ? signals & ~STOP_SIGNALS : signals;
}

INLINE bool signal_is_pending(const Proc *process)
{
    return process->p_sig != 0 && deliverable_signals(process) != 0;
}

/* The rest act on the current process. */

void signals_init(void);

/* After exec there are no handlers. */
void signals_exec(void);

void signal_set_mask(uint32_t mask);

/* Sends a signal for a fault. If it cannot be caught now the process dies: the fault would recur.
 */
void signal_trap(int number, uint32_t code);

/* For a sleep that a signal has ended. Stops if told to; returns 0, EINTR or ERESTART. */
int signal_interruption(void);

/* Acts on all that are deliverable: stops, dies, or arranges to call handlers. */
void signals_deliver(void);

SystemCall sys_sigvec;
SystemCall sys_sigblock;
SystemCall sys_sigsetmask;
SystemCall sys_sigpause;
SystemCall sys_sigstack;
SystemCall sys_kill;
SystemCall sys_killpg;

#endif
