/* No load control, to show thrashing. Whoever leaves over a page table comes straight back. */
#include "vm/swapper_policy.h"

/* Brings in a process that wants to run, whether it fits or not. May sleep. */
static bool act(void)
{
    Proc *process = longest_out();
    return process != NULL && bring_in(process, process->p_swrss);
}

const SwapperPolicy no_swapper = {
    .about =
        {
            .name = "off",
            .summary = "There is no load control. A process leaves memory only for the sake of a "
                       "page table, and comes back as soon as it can run.",
            .source = HERE,
        },
    .act = act,
};
