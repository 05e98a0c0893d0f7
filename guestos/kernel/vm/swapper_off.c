/* No load control, to show thrashing. Whoever leaves over a page table comes straight back. */
#include "vm/swapper_policy.h"

bool swap_in_only(void)
{
    Proc *process = longest_out();
    return process != NULL && bring_in(process);
}
