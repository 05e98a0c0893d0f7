/* Puts into words what a kernel says of the swap-out that it is starting. */
#ifndef EMU_OBSERVE_SWAP_DECISION_H
#define EMU_OBSERVE_SWAP_DECISION_H

#include "emu/observe/process_log.h"

/* Only at the OBSERVER_EVENT_SWAP_OUT of the process with this pid. */
void read_swap_decision(Kernel *kernel, int32_t pid, SwapDecision *decision);

/* The reason that the kernel gives at that event, or NULL. */
const Reason *swap_decision_reason(const Kernel *kernel);

#endif
