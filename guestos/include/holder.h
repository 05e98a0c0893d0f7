/* Idle processes with large page tables, for the workloads that fragment Userptmap. */
#ifndef GUEST_HOLDER_H
#define GUEST_HOLDER_H

#include <sys/types.h>

/* Starts a process whose page table takes this many entries, and waits until it has them. Returns
 * -1 if it cannot have them. */
pid_t start_holder(int entries);

/* Ends the process, if there is one, and sets its number to -1. */
void stop_holder(pid_t *holder);

/* Draws Userptmap, and returns its longest free run. */
int draw_map(const char *caption);

#endif
