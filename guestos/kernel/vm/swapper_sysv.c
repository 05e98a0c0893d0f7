/*
 * System V's swapper, which goes by time alone. The process that has been out longest comes in. To
 * make room, sleepers go first, and then whoever has been in longest. A runnable process stays for
 * two seconds wherever it is, so that moving it is not all that the machine does.
 */
#include "vm/swapper_policy.h"

#define RESIDENCE 2

/* Ranks the processes, and returns the active one that has been in memory longest, or NULL. */
static Proc *longest_in(void)
{
    for (Proc *process = allproc; process != NULL; process = process->p_nxt) {
        rank(process, process->p_time + process->p_nice,
             is_dormant(process)           ? "it is asleep, and cannot leave just now"
             : process->p_time < RESIDENCE ? "it has not been in memory for two seconds"
                                           : NULL);
    }
    return highest_ranked("the one longest in memory", "time in memory, plus nice",
                          OBSERVER_UNIT_SECONDS);
}

/* Swaps one process out of an overloaded machine, and returns whether it could. May sleep. */
static bool shed_load(void)
{
    return force_out(longest_sleeper(), OBSERVER_SWAP_SHORTFALL) || relieve_shortfall(longest_in());
}

/*
 * Brings the process in or makes room for it, and returns whether it did. If those in memory never
 * last two seconds, it comes in the end without an exchange. May sleep.
 */
static bool admit(Proc *process)
{
    if (fits_in_memory(process)) {
        return bring_in(process, process->p_swrss);
    }
    if (!AT_LEAST("its time out of memory", SECONDS, process->p_time, RESIDENCE)) {
        return false;
    }
    if (force_out(longest_sleeper(), OBSERVER_SWAP_MAKE_ROOM)) {
        return true;
    }
    if (force_out(longest_in(), OBSERVER_SWAP_MAKE_ROOM)) {
        bring_in(process, process->p_swrss);
        return true;
    }
    return process->p_time > maxslp && bring_in(process, process->p_swrss);
}

/* Admission comes before load control. May sleep. */
static bool act(void)
{
    Proc *process = longest_out();
    return (process != NULL && admit(process)) || (is_overloaded() && shed_load());
}

const SwapperPolicy system_v_swapper = {
    .about =
        {
            .name = "sysv",
            .summary = "The process that has been out longest comes in. To make room, sleepers go "
                       "first, and then the one that has been in longest.",
            .source = HERE,
        },
    .act = act,
};
