/* Running a new program in the current process. */
#ifndef KERN_EXEC_H
#define KERN_EXEC_H

#include "kern/systm.h"

/* For process 1, with at most one argument. After 0 the process is ready to enter user mode. */
int exec_from_kernel(const char *path, const char *argument);

SystemCall sys_execv;
SystemCall sys_execve;

#endif
