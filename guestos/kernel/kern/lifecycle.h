/* The birth and death of processes. */
#ifndef KERN_LIFECYCLE_H
#define KERN_LIFECYCLE_H

#include "vax/context.h"

/* For process 0: makes a process that starts in the kernel, with these flags. */
void fork_in_kernel(const char *name, ProcessFunction *function, uint32_t flags);

/* Ends the current process, with this status for wait. */
__attribute__((noreturn)) void exit(int status);

/* Tells the parent that the process has stopped or died. */
void notify_parent(Proc *process);

/* Whether the process is the current one or descends from it. */
bool is_descendant(const Proc *process);

SystemCall sys_fork;
SystemCall sys_vfork;
SystemCall sys_exit;
SystemCall sys_wait;

#endif
