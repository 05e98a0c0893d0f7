/*
 * When swap=lazy runs out of swap. Pages that cannot be written stay in memory, and so do their
 * processes and page tables. That is harmless until somebody waits for memory or for a table, and
 * goes on waiting: then the largest process is killed, and no other while that one may yet help.
 */
#include "vm/swap_lazy.h"

#include "kern/user.h"
#include "mmap/mmap.h"
#include "vm/space.h"
#include "vm/swap.h"
#include "vm/swapper.h"
#include "vm/vmmeter.h"

#include <signal.h>

#define LONGEST_PAUSE (2 * HZ) /* between two signs of one shortage */
#define REFUSAL_LASTS (2 * HZ) /* before a process that could not leave is tried again */
#define MEMORY_PATIENCE (3 * HZ)
#define TABLE_PATIENCE (10 * HZ)

/* A victim may be stuck behind one that waits for memory. After this long another is tried. */
#define VICTIM_PATIENCE (30 * HZ)

/* The ticks of its first and its latest sign. */
typedef struct Shortage {
    uint32_t first;
    uint32_t latest;
} Shortage;

static Shortage of_memory;
static Shortage of_tables;
static bool stuck;

/* Notes a sign of a shortage. If that has gone on for `patience` ticks, calls for a kill. */
static void note_sign(Shortage *shortage, uint32_t patience)
{
    uint32_t now = ticks_since_boot;
    if (now - shortage->latest > LONGEST_PAUSE) {
        shortage->first = now;
    }
    shortage->latest = now;
    if (now - shortage->first >= patience) {
        shortage->first = now;
        stuck = true;
        wakeup(PAGEDAEMON);
    }
}

void lazy_out_of_swap(void)
{
    if (!memory_available()) {
        note_sign(&of_memory, MEMORY_PATIENCE);
    }
}

/*
 * A clock that stops while the swapper runs. Finding that a large process cannot leave takes time.
 * By an ordinary clock the first refusal could lapse before the swapper had tried the last process,
 * and it would go round them for ever.
 */
static uint32_t ticks_of_others(void)
{
    return ticks_since_boot - SWAPPER->p_ticks;
}

bool lazy_may_swap_out(Proc *process)
{
    if (!(process->p_flag & SNOSWAP) && lazy_provide_all(process)) {
        return true;
    }
    process->p_stay_until = ticks_of_others() + REFUSAL_LASTS;
    swapper_wake(); /* to try another */
    return false;
}

bool lazy_must_stay(const Proc *process)
{
    return process->p_stay_until > ticks_of_others();
}

void lazy_out_of_tables(void)
{
    for (const Proc *process = allproc; process != NULL; process = process->p_nxt) {
        if (lazy_must_stay(process)) {
            note_sign(&of_tables, TABLE_PATIENCE);
            return;
        }
    }
}

/* The memory and swap, in pages, that killing the process would free. */
static int32_t holdings(const Proc *process)
{
    return process->p_rssize + process->p_swsize + mappings_anonymous(process);
}

/*
 * Whether killing it is safe, and would help. A child of vfork that is swapped out has only its
 * parent's swap to lose.
 */
static bool may_be_killed(const Proc *process)
{
    return !(process->p_flag & (SSYS | SWEXIT | SNOSWAP | SSWAP)) &&
           (process->p_flag & (SLOAD | SVFORK)) != SVFORK && process != INIT &&
           process->p_stat != SIDL;
}

/* The process to kill, or NULL. */
static Proc *largest(void)
{
    Proc *chosen = NULL;
    for (Proc *process = allproc; process != NULL; process = process->p_nxt) {
        if (may_be_killed(process) && (chosen == NULL || holdings(process) > holdings(chosen))) {
            chosen = process;
        }
    }
    return chosen;
}

/* Whether one that was killed has yet to finish exiting. */
static bool victim_is_dying(void)
{
    for (const Proc *process = allproc; process != NULL; process = process->p_nxt) {
        if ((process->p_flag & SNOSWAP) && process->p_stat != SZOMB) {
            return true;
        }
    }
    return false;
}

/*
 * Frees the swap of a victim that is out, since it may have no room to come in and exit. Its dmaps
 * are emptied where they lie. Sleeps; SSWAP keeps the swapper from bringing it in meanwhile.
 */
static void take_swap_from(Proc *victim)
{
    victim->p_flag |= SSWAP;
    User *user = bounce_acquire();
    bounce_transfer(victim->p_swaddr, false);
    dmap_resize(&user->u_dmap, 0);
    dmap_resize(&user->u_smap, 0);
    space_note_swap(victim, &user->u_dmap, &user->u_smap);
    bounce_transfer(victim->p_swaddr, true);
    bounce_release();
    victim->p_swrss = 0;
    victim->p_flag &= ~SSWAP;
    swapper_wake();
}

void lazy_kill_if_stuck(void)
{
    static uint32_t last_kill_tick;
    if (!stuck) {
        return;
    }
    stuck = false;
    Proc *victim = largest();
    if (victim == NULL ||
        (ticks_since_boot - last_kill_tick < VICTIM_PATIENCE && victim_is_dying())) {
        return;
    }
    printf("process %d (%s) killed: out of swap\n", victim->p_pid, victim->p_comm);
    cnt.v_swapkill++;
    last_kill_tick = ticks_since_boot;
    victim->p_flag |= SNOSWAP;
    psignal(victim, SIGKILL);
    wakeup(&freemem);
    if (!(victim->p_flag & SLOAD)) {
        take_swap_from(victim);
    }
}
