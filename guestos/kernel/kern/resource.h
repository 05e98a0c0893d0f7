/* Who a process is, what it has used, and what it may use. */
#ifndef KERN_RESOURCE_H
#define KERN_RESOURCE_H

#include "kern/user.h"

void rusage_add(struct rusage *sum, const struct rusage *more);

SystemCall sys_getpriority, sys_setpriority, sys_getrlimit, sys_setrlimit, sys_getrusage;
SystemCall sys_getpagesize;

/* In identity.c. */
SystemCall sys_getpid, sys_getpgrp, sys_setpgrp;
SystemCall sys_getuid, sys_getgid, sys_setreuid, sys_setregid, sys_getgroups, sys_setgroups;
SystemCall sys_gethostname, sys_sethostname, sys_gethostid, sys_sethostid;

#endif
