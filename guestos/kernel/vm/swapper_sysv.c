/*
 * System V's swapper, which goes by time alone. The process that has been out longest comes in. To
 * make room, sleepers go first, and then whoever has been in longest. A runnable process stays for
 * two seconds wherever it is, so that moving it is not all that the machine does.
 */
#include "vm/swapper_policy.h"

#include "vm/vmmeter.h"

#define RESIDENCE 2

static Proc *longest_in(void)
{
    Proc *chosen = NULL;
    for (Proc *process = allproc; process != NULL; process = process->p_nxt) {
        if (may_be_forced_out(process, RESIDENCE) && !is_dormant(process) &&
            (chosen == NULL ||
             process->p_time + process->p_nice > chosen->p_time + chosen->p_nice)) {
            chosen = process;
        }
    }
    return chosen;
}

static bool shed_load(void)
{
    return force_out(longest_sleeper(0), OBSERVER_SWAP_SHORTFALL, &cnt.v_swpshort) ||
           relieve_shortfall(longest_in());
}

/* If those in memory never last two seconds, it comes in the end without an exchange. */
static bool admit(Proc *process)
{
    if (fits_in_memory(process)) {
        return bring_in(process);
    }
    if (process->p_time < RESIDENCE) {
        return false;
    }
    if (force_out(longest_sleeper(0), OBSERVER_SWAP_MAKE_ROOM, &cnt.v_swproom)) {
        return true;
    }
    if (force_out(longest_in(), OBSERVER_SWAP_MAKE_ROOM, &cnt.v_swproom)) {
        bring_in(process);
        return true;
    }
    return process->p_time > maxslp && bring_in(process);
}

bool swap_as_system_v(void)
{
    Proc *process = longest_out();
    return (process != NULL && admit(process)) || (is_overloaded() && shed_load());
}
