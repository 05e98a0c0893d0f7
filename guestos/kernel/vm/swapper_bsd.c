/*
 * 4.3BSD's swapper. A process is swapped out because
 *   - it has slept for long, and memory is short or it has no pages left anyway;
 *   - the system is overloaded: paging has not kept up for some time; or
 *   - another has been out for too long and it has had a long turn.
 * The one that comes in has waited longest, allowing for its size and its nice value.
 */
#include "vm/swapper_policy.h"

#include "vm/pagedaemon.h"
#include "vm/vmmeter.h"

static bool evict_long_sleeper(void)
{
    for (Proc *process = allproc; process != NULL; process = process->p_nxt) {
        if (process->p_slptime > maxslp && (freemem < desfree || process->p_rssize == 0) &&
            may_be_forced_out(process, 0) && process->p_keep == 0) {
            return force_out(process, OBSERVER_SWAP_LONG_SLEEP, &cnt.v_swpsleep);
        }
    }
    return false;
}

static bool is_starving(const Proc *process)
{
    return process->p_time > 3 * maxslp;
}

static int32_t claim_to_memory(const Proc *process)
{
    return process->p_time - process->p_swrss / PAGES_IN_PER_SECOND - process->p_nice * 8;
}

/* Of those that want at most this much memory. However large or nice, the starving go first. */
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

/* A small process, such as a shell, is not worth a wait for somebody's turn to end. */
static bool admit_small_one(void)
{
    Proc *process = most_deserving(minfree);
    return process != NULL && bring_in(process);
}

/*
 * One that does not fit waits for half a turn, then comes in exchange for one whose turn is over.
 * If those in memory never last a whole turn, it comes in the end without an exchange.
 */
static bool admit_somebody(void)
{
    Proc *process = most_deserving(INT32_MAX);
    if (process == NULL) {
        return false;
    }
    if (fits_in_memory(process)) {
        return bring_in(process);
    }
    if (process->p_swrss > minfree && process->p_time > maxslp / 2) {
        Proc *victim = longest_resident(maxslp);
        if (force_out(victim, OBSERVER_SWAP_MAKE_ROOM, &cnt.v_swproom)) {
            bring_in(process);
            return true;
        }
        if (is_starving(process) &&
            ticks_since_boot - last_admission_tick > (uint32_t)maxslp * HZ) {
            return bring_in(process);
        }
    }
    return admit_small_one();
}

bool swap_as_bsd(void)
{
    return evict_long_sleeper() ||
           (is_overloaded() && relieve_shortfall(longest_resident(minres))) || admit_somebody();
}
