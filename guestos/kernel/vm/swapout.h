/* Moving whole processes out of memory and back: the mechanism. The swapper says which. */
#ifndef VM_SWAPOUT_H
#define VM_SWAPOUT_H

#include "kern/proc.h"

#include <observer.h>

/*
 * Writes out a loaded process that nothing keeps in memory, and frees all that it had there.
 * Sleeps.
 */
void swapout(Proc *process, ObserverSwapReason reason);

/*
 * Reads back its u area and page table; it will fault for the rest. Sleeps. Returns false at once
 * if they have no room.
 */
bool swapin(Proc *process);

#endif
