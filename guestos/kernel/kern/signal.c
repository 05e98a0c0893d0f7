#include "kern/signal.h"

#include "kern/lifecycle.h"
#include "kern/sched.h"

#define HANDLER_DEFAULT 0
#define HANDLER_IGNORE 1
#define IGNORED_BY_DEFAULT                                                                         \
    (sigmask(SIGURG) | sigmask(SIGCONT) | sigmask(SIGCHLD) | sigmask(SIGIO) | sigmask(SIGWINCH))

/* Interrupts send signals, so p_sig changes only at IPL_HIGH. */
static void discard(Proc *process, uint32_t signals)
{
    int level = splhigh();
    process->p_sig &= ~signals;
    splx(level);
}

void psignal(Proc *process, int number)
{
    uint32_t bit = sigmask(number);
    if (process->p_flag & (SSYS | SWEXIT)) {
        return;
    }
    int level = splhigh();
    if (number == SIGCONT) {
        process->p_sig &= ~STOP_SIGNALS;
    } else if (bit & STOP_SIGNALS) {
        process->p_sig &= ~sigmask(SIGCONT);
    }
    if (!(process->p_sigignore & bit)) {
        process->p_sig |= bit;
    }
    if (process->p_stat == SSTOP) {
        if (number == SIGCONT || number == SIGKILL) {
            setrun(process);
        }
    } else if (signal_is_pending(process)) {
        if (process->p_stat == SSLEEP && (process->p_flag & SINTR)) {
            setrun(process);
        } else if (process == curproc) {
            aston();
        }
    }
    splx(level);
}

void gsignal(int group, int number)
{
    for (Proc *process = allproc; process != NULL && group != 0; process = process->p_nxt) {
        if (process->p_pgrp == group) {
            psignal(process, number);
        }
    }
}

static void set_handler(int number, uint32_t handler)
{
    Proc *process = curproc;
    uint32_t bit = sigmask(number);
    int level = splhigh();
    u.u_signal[number] = handler;
    process->p_sigcatch &= ~bit;
    process->p_sigignore &= ~bit;
    if (handler == HANDLER_IGNORE || (handler == HANDLER_DEFAULT && (bit & IGNORED_BY_DEFAULT))) {
        process->p_sigignore |= bit;
        process->p_sig &= ~bit;
    } else if (handler != HANDLER_DEFAULT) {
        process->p_sigcatch |= bit;
    }
    splx(level);
}

void signals_init(void)
{
    curproc->p_sigignore = IGNORED_BY_DEFAULT;
}

void signals_exec(void)
{
    while (curproc->p_sigcatch != 0) {
        set_handler(lowest_bit(curproc->p_sigcatch) + 1, HANDLER_DEFAULT);
    }
    u.u_sigonstack = 0;
    u.u_sigstack = (struct sigstack){NULL, 0};
    aston(); /* for a stop that had to wait until a borrowed address space was given back */
}

void signal_set_mask(uint32_t mask)
{
    curproc->p_sigmask = mask & ~UNBLOCKABLE_SIGNALS;
    if (curproc->p_sig != 0) {
        aston();
    }
}

static void force_default(int number)
{
    set_handler(number, HANDLER_DEFAULT);
    curproc->p_sigmask &= ~sigmask(number);
}

/* An arithmetic trap or a breakpoint that is ignored need not recur, so those may be. */
void signal_trap(int number, uint32_t code)
{
    bool recurs = number == SIGSEGV || number == SIGBUS || number == SIGILL || number == SIGEMT;
    if (recurs && signal_is_shut_out(curproc, number)) {
        force_default(number);
    }
    u.u_code = code;
    psignal(curproc, number);
}

/* Nobody would continue an orphan: it ignores the keyboard's stop, and dies of the terminal's. */
static void stop(int number)
{
    Proc *process = curproc;
    bool orphan = process->p_pptr == INIT || process == INIT;
    int level = splhigh();
    bool still_wanted = process->p_sig & sigmask(number);
    process->p_sig &= ~sigmask(number);
    if (orphan && (number == SIGTTIN || number == SIGTTOU)) {
        psignal(process, SIGKILL);
    } else if (still_wanted && (number == SIGSTOP || !orphan)) {
        process->p_stat = SSTOP;
        process->p_xstat = number;
        process->p_flag &= ~SWTED;
        notify_parent(process);
        swtch();
    }
    splx(level);
}

/* The next signal that will kill the process or call a handler, or 0. It takes stops on the way. */
static int issig(void)
{
    Proc *process = curproc;
    for (;;) {
        uint32_t signals = deliverable_signals(process);
        if (signals == 0) {
            return 0;
        }
        int number = signals & sigmask(SIGKILL) ? SIGKILL : lowest_bit(signals) + 1;
        if (!(sigmask(number) & STOP_SIGNALS & ~process->p_sigcatch)) {
            return number;
        }
        stop(number);
    }
}

int signal_interruption(void)
{
    int number = issig();
    if (number == 0) {
        return 0;
    }
    return u.u_sigintr & sigmask(number) ? EINTR : ERESTART;
}

static void call_handler(int number)
{
    Proc *process = curproc;
    uint32_t mask_to_restore = process->p_flag & SOMASK ? u.u_oldmask : process->p_sigmask;
    process->p_flag &= ~SOMASK;
    process->p_ru.ru_nsignals++;
    if (!sendsig(u.u_signal[number], number, mask_to_restore)) {
        exit(SIGILL);
    }
    signal_set_mask(process->p_sigmask | u.u_sigmask[number] | sigmask(number));
}

void signals_deliver(void)
{
    Proc *process = curproc;
    for (int number = issig(); number != 0; number = issig()) {
        discard(process, sigmask(number));
        if (!(process->p_sigcatch & sigmask(number))) {
            exit(number);
        }
        call_handler(number);
    }
}

static uint32_t with_bit(uint32_t mask, uint32_t bit, bool set)
{
    return set ? mask | bit : mask & ~bit;
}

int sys_sigvec(const void *arguments, UNUSED int32_t *result)
{
    const struct {
        int32_t number;
        const struct sigvec *action;
        struct sigvec *old_action;
    } *given = arguments;
    int number = given->number;
    if (number <= 0 || number >= NSIG || number == SIGKILL || number == SIGSTOP) {
        return EINVAL;
    }
    uint32_t bit = sigmask(number);
    struct sigvec action;
    struct sigvec old = {
        .sv_handler = (sig_t)u.u_signal[number],
        .sv_mask = u.u_sigmask[number],
        .sv_flags =
            (u.u_sigonstack & bit ? SV_ONSTACK : 0) | (u.u_sigintr & bit ? SV_INTERRUPT : 0),
    };
    if ((given->action != NULL && copyin(given->action, &action, sizeof action) != 0) ||
        (given->old_action != NULL && copyout(&old, given->old_action, sizeof old) != 0)) {
        return EFAULT;
    }
    if (given->action == NULL) {
        return 0;
    }
    if (number == SIGCONT && action.sv_handler == SIG_IGN) {
        return EINVAL;
    }
    set_handler(number, (uint32_t)action.sv_handler);
    u.u_sigmask[number] = action.sv_mask & ~UNBLOCKABLE_SIGNALS;
    u.u_sigonstack = with_bit(u.u_sigonstack, bit, action.sv_flags & SV_ONSTACK);
    u.u_sigintr = with_bit(u.u_sigintr, bit, action.sv_flags & SV_INTERRUPT);
    return 0;
}

int sys_sigblock(const void *arguments, int32_t *result)
{
    const uint32_t *mask = arguments;
    result[0] = (int32_t)curproc->p_sigmask;
    signal_set_mask(curproc->p_sigmask | *mask);
    return 0;
}

int sys_sigsetmask(const void *arguments, int32_t *result)
{
    const uint32_t *mask = arguments;
    result[0] = (int32_t)curproc->p_sigmask;
    signal_set_mask(*mask);
    return 0;
}

/* The handler runs under the new mask; the old one comes back when it returns. */
int sys_sigpause(const void *arguments, UNUSED int32_t *result)
{
    const uint32_t *mask = arguments;
    u.u_oldmask = curproc->p_sigmask;
    curproc->p_flag |= SOMASK;
    signal_set_mask(*mask);
    while (sleep_interruptibly(&curproc->p_sig, PSLEP) == 0) {
    }
    return EINTR;
}

int sys_sigstack(const void *arguments, UNUSED int32_t *result)
{
    struct sigstack *const *addresses = arguments;
    struct sigstack stack = u.u_sigstack;
    if ((addresses[0] != NULL && copyin(addresses[0], &stack, sizeof stack) != 0) ||
        (addresses[1] != NULL && copyout(&u.u_sigstack, addresses[1], sizeof stack) != 0)) {
        return EFAULT;
    }
    u.u_sigstack = stack;
    return 0;
}

/* A shell may continue a job of its own that has become another user's. */
static int send(Proc *target, int number)
{
    if (!suser() && u.u_uid != target->p_uid && !(number == SIGCONT && is_descendant(target))) {
        return EPERM;
    }
    if (number != 0) {
        psignal(target, number);
    }
    return 0;
}

/* Group 0 means the caller's. Sending to everybody spares the caller, init and the daemons. */
static int send_to_many(int group, bool everybody, int number)
{
    int error = ESRCH;
    group = group == 0 ? curproc->p_pgrp : group;
    for (Proc *target = allproc; target != NULL; target = target->p_nxt) {
        bool chosen =
            everybody ? target != curproc && target != INIT : target->p_pgrp == group && group != 0;
        if (chosen && !(target->p_flag & SSYS)) {
            int outcome = send(target, number);
            error = error == 0 ? 0 : outcome;
        }
    }
    return error;
}

typedef struct KillArguments {
    int32_t target;
    uint32_t number;
} KillArguments;

int sys_kill(const void *arguments, UNUSED int32_t *result)
{
    const KillArguments *given = arguments;
    if (given->number >= NSIG) {
        return EINVAL;
    }
    if (given->target <= 0) {
        return send_to_many((int32_t) - (uint32_t)given->target, given->target == -1,
                            given->number);
    }
    Proc *target = pfind(given->target);
    return target == NULL ? ESRCH : send(target, given->number);
}

int sys_killpg(const void *arguments, UNUSED int32_t *result)
{
    const KillArguments *given = arguments;
    return given->number >= NSIG ? EINVAL : send_to_many(given->target, false, given->number);
}
