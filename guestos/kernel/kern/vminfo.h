/* The system call behind ps, vmstat and their kin. <sys/vmstat.h> describes it. */
#ifndef KERN_VMINFO_H
#define KERN_VMINFO_H

#include "kern/systm.h"

SystemCall sys_vminfo;

#endif
