/*
 * The default swapper: 4.3BSD's outline, with changes that make it act sooner and more gently.
 * swapper_bsd43.c has Berkeley's own rules. A process is swapped out because
 *
 *   - it has slept for long, and memory is short or it has no pages left anyway;
 *   - the system is overloaded: paging has not kept up for some time; or
 *   - another has been out for too long and it has had a long turn.
 *
 * The one that comes in has waited longest, allowing for its size and its nice value. It comes when
 * all that it needs is free, or else in exchange for another.
 */
#include "vm/swapper_policy.h"

#include "vm/pagedaemon.h"

/* Whether a process has been out for three whole turns. */
static bool is_starving(const Proc *process)
{
    return process->p_time > 3 * maxslp;
}

/* Berkeley's formula: seconds out, less the seconds its pages will take to read, less its nice. */
static int32_t claim_to_memory(const Proc *process)
{
    return process->p_time - process->p_swrss / PAGES_IN_PER_SECOND - process->p_nice * 8;
}

/*
 * The process with the best claim, of those that want at most this much memory; or NULL. However
 * large or nice they are, the starving go first.
 */
static Proc *most_deserving(int32_t most_pages)
{
    Proc *chosen = NULL;
    int32_t best = INT32_MIN;
    for (Proc *process = allproc; process != NULL; process = process->p_nxt) {
        if (wants_to_come_in(process) && process->p_swrss <= most_pages) {
            int32_t claim =
                is_starving(process) ? INT16_MAX + process->p_time : claim_to_memory(process);
            if (claim > best) {
                chosen = process;
                best = claim;
            }
        }
    }
    return chosen;
}

/* A small process, such as a shell, need not wait for somebody's turn to end. May sleep. */
static bool admit_small_one(void)
{
    Proc *process = most_deserving(minfree);
    return process != NULL && bring_in(process, process->p_swrss);
}

/*
 * Brings a process in, and returns whether it moved any. One that does not fit waits for half a
 * turn, then comes in exchange for one whose turn is over. If those in memory never last a whole
 * turn, it comes in the end without an exchange. May sleep.
 */
static bool admit_somebody(void)
{
    Proc *process = most_deserving(INT32_MAX);
    if (process == NULL) {
        return false;
    }
    if (fits_in_memory(process)) {
        return bring_in(process, process->p_swrss);
    }
    if (process->p_swrss > minfree &&
        ABOVE("its time out of memory", SECONDS, process->p_time, maxslp / 2)) {
        if (force_out(longest_resident(maxslp), OBSERVER_SWAP_MAKE_ROOM)) {
            bring_in(process, process->p_swrss);
            return true;
        }
        if (is_starving(process) &&
            ticks_since_boot - last_admission_tick > (uint32_t)maxslp * HZ) {
            return bring_in(process, process->p_swrss);
        }
    }
    return admit_small_one();
}

/* Tries the three reasons in turn. May sleep. */
static bool act(void)
{
    return force_out(long_idle_sleeper(), OBSERVER_SWAP_LONG_SLEEP) ||
           (is_overloaded() && relieve_shortfall(longest_resident(minres))) || admit_somebody();
}

const SwapperPolicy bsd_swapper = {
    .about =
        {
            .name = "bsd",
            .summary = "Long sleepers leave when memory is short. When paging does not keep up, "
                       "the largest processes take turns in memory.",
            .source = HERE,
        },
    .act = act,
};
